// What the page asks of the library, and what it gets back. `src/web/protocol.rs` is the other side.

export interface Exercise {
  blank: string;
  count: number | null;
  seed: number;
}

export interface Moves {
  moves: string[];
  /** One more, which may be refused. */
  attempt?: string;
  /** The open goal that is chosen, counting from 0. */
  goal?: number;
  /** Whether a hint is wanted, and whether the sheet of rules is. */
  hint?: boolean;
  sheet?: boolean;
}

export interface Pointed {
  fold: string[];
  highlight: string[];
}

export type Job =
  | { kind: "catalog" | "steps" | "reduce" }
  | ({ kind: "tree"; lists: boolean } & Pointed)
  | ({ kind: "build" } & Moves)
  | { kind: "export"; format: string; of: Job }
  | { kind: "practise"; exercise: Exercise; answers: Record<string, string> }
  | { kind: "check"; derivation: string; against: boolean };

export interface Request {
  job: Job;
  system: string;
  /** The system's rule file, if it has been edited. */
  rules: string | null;
  program: string;
  /** The room for the tree, in ems. */
  width: number;
}

export type Editor = "program" | "rules" | "derivation";

/** Something to underline. Offsets count UTF-16 units. */
export interface Place {
  editor: Editor;
  from: number;
  to: number;
  message: string;
}

export interface Remark {
  grade: "right" | "wrong" | "note";
  text: string;
  /** The names of the blanks that it is about. */
  blanks: string[];
}

export interface Catalog {
  style: string;
  systems: { name: string; summary: string; example: string; source: string }[];
  /** By LaTeX's command, without its backslash. */
  signs: Record<string, string>;
}

/** A rule, with where it starts in its file, where its name does, and where it ends. */
export interface Listed {
  name: string;
  from: number;
  at: number;
  to: number;
  imported: { file: string; text: string } | null;
}

export interface Sign {
  sign: string;
  command: string;
  isInPrograms: boolean;
}

/** Where a proof stands. */
export interface Built {
  /** How many of the moves fit, and whether the attempt has been made after them. */
  played: number;
  isMade: boolean;
  goals: string[];
  /** The one that is chosen, and the rules for it. */
  goal: number;
  rules: { key: string; name: string; text: string }[];
  unknowns: string[];
  offers: { attempt: string; label: string }[];
  sheet: string | null;
}

/** What the frame of the deck tells the page. */
export interface Slide {
  step: string;
  /** For a screen reader. */
  said: string;
  /** In pixels, unless the slide fits any frame. */
  height: number | null;
}

export interface Reply {
  catalog?: Catalog;
  html?: string;
  /** A file, in base64. */
  file?: string;
  message?: string;
  places?: Place[];
  remarks?: Remark[];
  rules?: Listed[];
  signs?: Sign[];
  /** What a screen reader says for each blank, by its name. */
  labels?: Record<string, string>;
  /** The steps that can be pointed at, each with words for it. */
  steps?: [string, string][];
  built?: Built;
}
