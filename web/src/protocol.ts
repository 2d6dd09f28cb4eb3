// What the page asks of the library, and what it gets back. `src/web/protocol.rs` is the other side.

export interface Exercise {
  blank: string;
  count: number | null;
  seed: number;
}

export type Job =
  | { kind: "catalog" }
  | { kind: "tree" }
  | { kind: "steps" }
  | { kind: "export"; format: string }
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

export interface Reply {
  catalog?: Catalog;
  html?: string;
  /** A file, in base64. */
  file?: string;
  /** An error, as the command line shows it. */
  message?: string;
  places?: Place[];
  remarks?: Remark[];
  /** Each rule of the rule file, with the offset of its name. */
  rules?: [string, number][];
}
