// The page's whole state, as the part of its address after `#`. docs/web.md lists the keys.
import { deflateSync, inflateSync, strFromU8, strToU8 } from "fflate";

export const DEFAULTS = {
  system: "built-in",
  /** `null` is the system's own example, and its own rules. */
  program: null as string | null,
  rules: null as string | null,
  view: "tree",
  step: "1",
  blank: "values",
  count: "",
  seed: "0",
  derivation: "",
  against: "",
  /** Each of these three has a line for each move or step. */
  build: "",
  fold: "",
  highlight: "",
};

export type State = typeof DEFAULTS & { answers: Record<string, string> };

const ANSWER = "answer.";
const LONGEST_RULES = 1_000_000;
/** Browsers refuse to change an address many times a second, and a change is slow enough to hold up the tree. */
const PAUSE = 120;
/** The tab's own storage holds a change during that pause, in case of a reload. */
const UNSAVED = "derive-unsaved";

function packed(text: string): string {
  const bytes = Array.from(deflateSync(strToU8(text)), (byte) => String.fromCharCode(byte));
  return btoa(bytes.join("")).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

function unpacked(text: string): string {
  const bytes = Uint8Array.from(atob(text.replaceAll("-", "+").replaceAll("_", "/")), (c) => c.charCodeAt(0));
  const rules = inflateSync(bytes, { out: new Uint8Array(LONGEST_RULES) });
  if (rules.length >= LONGEST_RULES) throw new RangeError("too long");
  return strFromU8(rules);
}

/** A `+` stays a plus, and a `%` that starts no escape stays a percent sign, so a link can be written by hand. */
function decoded(text: string): string {
  return text.replace(/(%[\da-f]{2})+/gi, (run) =>
    new TextDecoder().decode(Uint8Array.from(run.slice(1).split("%"), (hex) => parseInt(hex, 16))),
  );
}

/** The state in the address, and the keys that could not be read. */
export function load(): [State, string[]] {
  const held = stored((storage) => JSON.parse(storage.getItem(UNSAVED) ?? "null") as { address: string; state: State } | null);
  const [arrival] = performance.getEntriesByType("navigation") as PerformanceNavigationTiming[];
  if (held?.address === location.href && arrival?.type !== "navigate") return [held.state, []];
  const [state, damaged]: [State, string[]] = [{ ...DEFAULTS, answers: {} }, []];
  for (const pair of location.hash.slice(1).split("&").filter(Boolean)) {
    const [key = "", ...rest] = pair.split("=");
    const value = decoded(rest.join("=")).replace(/\r\n?/g, "\n");
    try {
      if (key.startsWith(ANSWER)) state.answers[key.slice(ANSWER.length)] = value;
      else if (Object.hasOwn(DEFAULTS, key)) state[key as keyof typeof DEFAULTS] = key === "rules" ? unpacked(value) : value;
      else damaged.push(key);
    } catch {
      damaged.push(key);
    }
  }
  return [state, damaged];
}

export function link({ answers, ...state }: State): string {
  const changed = Object.entries(state).filter(([key, value]) => value !== DEFAULTS[key as keyof typeof DEFAULTS]);
  const given = Object.entries(answers).filter(([, value]) => value !== "");
  const pairs = [...changed, ...given.map(([name, value]) => [ANSWER + name, value] as const)];
  // The round trip through UTF-8 mends half a surrogate pair, which cannot be escaped.
  const escaped = (text: string): string => encodeURIComponent(strFromU8(strToU8(text)));
  const parts = pairs.map(([key, value]) => `${key}=${key === "rules" ? packed(value ?? "") : escaped(value ?? "")}`);
  return new URL(`#${parts.join("&")}`, location.href).href;
}

let pause: number | undefined;
let unsaved: State | undefined;

/** A browser may refuse all storage, and the address alone must then do. */
function stored<T>(use: (storage: Storage) => T): T | undefined {
  try {
    return use(sessionStorage);
  } catch {
    return undefined;
  }
}

function hold(state: State | undefined): void {
  unsaved = state;
  stored((storage) => { storage.setItem(UNSAVED, JSON.stringify(state ? { address: location.href, state } : null)); });
}

/** Writes `state` into the address, after a pause. */
export function save(state: State): void {
  hold(state);
  pause ??= setTimeout(() => {
    if (unsaved) history.replaceState(null, "", link(unsaved));
    // The storage keeps the change, since Firefox reloads the address that it had when the reload began.
    [pause, unsaved] = [undefined, undefined];
  }, PAUSE);
}

/** Leaves `old` in the browser's history, so that Back undoes the change to `fresh`. */
export function advance(old: State, fresh: State): void {
  hold(undefined);
  history.replaceState(null, "", link(old));
  history.pushState(null, "", link(fresh));
}

/** Calls `open` when the user goes to another address. Unlike `hashchange`, this event leaves no time for a late save to overwrite it. */
export function follow(open: () => void): void {
  addEventListener("popstate", () => {
    hold(undefined);
    open();
  });
}
