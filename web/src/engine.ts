// A worker that answers the latest request, and that can be stopped.
import type { Reply, Request } from "./protocol";

/** A request that has run for so many milliseconds is stopped for a newer one, and not waited for. */
const PATIENCE = 200;

interface Task {
  request: Request;
  /** With `undefined` if the task is dropped. */
  finish: (reply?: Reply) => void;
}

export class Engine {
  private worker?: Worker;
  private running?: Task;
  private waiting?: Task;
  private timer?: number;

  constructor(private readonly module: WebAssembly.Module) {}

  ask(request: Request): Promise<Reply | undefined> {
    return new Promise((finish) => {
      this.waiting?.finish();
      this.waiting = { request, finish };
      if (this.running) this.timer ??= setTimeout(this.stop, PATIENCE);
      else this.next();
    });
  }

  readonly stop = (): void => {
    this.worker?.terminate();
    this.worker = undefined;
    this.next();
  };

  private next(reply?: Reply): void {
    clearTimeout(this.timer);
    this.running?.finish(reply);
    [this.running, this.waiting, this.timer] = [this.waiting, undefined, undefined];
    if (this.running) (this.worker ??= this.start()).postMessage(this.running.request);
  }

  private start(): Worker {
    const worker = new Worker("worker.js");
    worker.onmessage = ({ data }: MessageEvent<Reply>) => {
      if (worker === this.worker) this.next(data);
    };
    worker.onerror = () => {
      this.worker = undefined;
      this.next({ message: "error: worker.js could not be run" });
    };
    worker.postMessage(this.module);
    return worker;
  }
}
