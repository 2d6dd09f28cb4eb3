// Runs the library, away from the page. Its first message is the compiled module.
import type { Reply, Request } from "./protocol";

interface Exports {
  memory: WebAssembly.Memory;
  buffer(length: number): number;
  answer(): number;
}

const MOST_OVERFLOWS = 10;
let module: WebAssembly.Module;
let library: Exports | undefined;

async function run(request: Request, overflows: number): Promise<Reply> {
  library ??= (await WebAssembly.instantiate(module)).exports as unknown as Exports;
  const { memory } = library;
  const bytes = new TextEncoder().encode(JSON.stringify({ ...request, overflows }));
  const start = library.buffer(bytes.length) >>> 0;
  new Uint8Array(memory.buffer, start).set(bytes);
  const length = library.answer();
  const end = library.buffer(length) >>> 0;
  return JSON.parse(new TextDecoder().decode(new Uint8Array(memory.buffer, end, length))) as Reply;
}

// A browser's stack is small, and has no size that can be asked for. Each time that it overflows, the library
// starts afresh with lower limits, until one of those refuses the program in the usual words.
async function answer(request: Request): Promise<Reply> {
  for (let overflows = 0; ; overflows += 1) {
    try {
      return await run(request, overflows);
    } catch (error) {
      library = undefined;
      if (overflows === MOST_OVERFLOWS) return { message: `error: the browser could not finish this: ${String(error)}` };
    }
  }
}

onmessage = async ({ data }: MessageEvent<WebAssembly.Module | Request>) => {
  if (data instanceof WebAssembly.Module) module = data;
  else postMessage(await answer(data));
};
