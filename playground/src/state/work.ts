// A piece of work: all that a link carries, and that a reload brings back.

import type { Flags, View } from "../worker/protocol";

export type Mode = "compiling" | "running";

export interface SourceFile {
  name: string;
  text: string;
  breakpoints: number[];
}

/** The file that is shown, and those in the tabs on either side. The first of all is the program. */
export interface Program extends SourceFile {
  before: SourceFile[];
  after: SourceFile[];
  flags: Flags;
  /** Code for a lecture's machine that the user has written, and whether it is shown and run. */
  ownText: string;
  usesOwnText: boolean;
}

export function filesOf({ before, after, name, text, breakpoints }: Program): SourceFile[] {
  return [...before, { name, text, breakpoints }, ...after];
}

/** The program of these files, with the one at `index` shown. */
export function showing(program: Program, files: SourceFile[], index: number): Program {
  return {
    ...program,
    ...files[index],
    before: files.slice(0, index),
    after: files.slice(index + 1),
  };
}

/** The name of the program's own file. */
export function nameOf(program: Program): string {
  return (program.before[0] ?? program).name;
}

export interface Work {
  program: Program;
  input: string[];
  mode: Mode;
  /** What is shown of the compile. */
  view: View;
  /** The step of the compile, or the time of the run. */
  position: number;
}

/** By the names in `Flags`. */
export const MACHINES = {
  cl0: ".cl0",
  minijvm: "MiniJVM",
  cma: "CMa",
  z: "Z",
  pcode: "P-code",
};

export const VIEWS: Record<View, string> = {
  follow: "All",
  automaton: "Automaton",
  graph: "Graph",
  names: "Names",
  code: "Code",
  tokens: "Tokens",
  tree: "Tree",
};

export const MEBIBYTE = 1 << 20;
export const WORD_SIZES = [2, 4, 8];
export const MEMORY_SIZES = [16, 64, 256, 1024].map((size) => size * MEBIBYTE);
/** For the lectures' machines. A small memory has short addresses. */
export const CELL_COUNTS = [100, 10_000, 10_000_000];
/** A recording takes several hundred times the room of its source. */
export const LONGEST_SOURCE = 300_000;
export const TOO_LONG =
  "the source has more than 300,000 characters, which is the playground's limit";

const USUAL_FLAGS: Flags = {
  machine: "cl0",
  variant: "",
  cells: 10_000,
  isMinijava: false,
  graphs: false,
  wordSize: 4,
  classic: false,
  strict: false,
  ignoreCase: false,
  debugInfo: false,
  trapOverflow: false,
  memory: 64 * MEBIBYTE,
};

/** What a program starts with, and what work of an earlier release may lack. */
const USUAL_PROGRAM = { before: [], after: [], ownText: "", usesOwnText: false };

export function freshWork(
  name: string,
  text: string,
  mode: Mode,
  modules: SourceFile[] = [],
): Work {
  const flags = { ...USUAL_FLAGS, isMinijava: /\.mj$/i.test(name) };
  return {
    program: { ...USUAL_PROGRAM, name, text, flags, breakpoints: [], after: modules },
    input: [],
    mode,
    view: "code",
    position: 0,
  };
}

function isCount(value: unknown): value is number {
  return Number.isSafeInteger(value) && (value as number) >= 0;
}

function isListOf(value: unknown, isItem: (item: unknown) => boolean): boolean {
  return Array.isArray(value) && value.every(isItem);
}

function isText(value: unknown): boolean {
  return typeof value === "string" && value.isWellFormed();
}

function fieldsOf(value: unknown): Record<string, unknown> {
  return value instanceof Object ? (value as Record<string, unknown>) : {};
}

function isFile(value: unknown): boolean {
  const { name, text, breakpoints } = fieldsOf(value);
  const isLine = (line: unknown): boolean => isCount(line) && line <= LONGEST_SOURCE;
  return isText(name) && isText(text) && isListOf(breakpoints, isLine);
}

/** Null unless `json` holds a whole piece of work. A flag that it lacks is as usual. */
export function parseWork(json: string): Work | null {
  let work: Record<string, unknown>;
  try {
    work = { view: "code", ...fieldsOf(JSON.parse(json)) };
  } catch {
    return null;
  }
  const program: Record<string, unknown> = { ...USUAL_PROGRAM, ...fieldsOf(work.program) };
  const flags: Record<string, unknown> = { ...USUAL_FLAGS, ...fieldsOf(program.flags) };
  const isSound =
    isFile(program) &&
    isListOf(program.before, isFile) &&
    isListOf(program.after, isFile) &&
    Object.entries(USUAL_FLAGS).every(([flag, usual]) => typeof flags[flag] === typeof usual) &&
    isText(program.ownText) &&
    typeof program.usesOwnText === "boolean" &&
    Object.hasOwn(MACHINES, flags.machine as string) &&
    isText(flags.variant) &&
    CELL_COUNTS.includes(flags.cells as number) &&
    WORD_SIZES.includes(flags.wordSize as number) &&
    MEMORY_SIZES.includes(flags.memory as number) &&
    isListOf(work.input, isText) &&
    (work.mode === "compiling" || work.mode === "running") &&
    Object.hasOwn(VIEWS, work.view as string) &&
    isCount(work.position);
  return isSound ? ({ ...work, program: { ...program, flags } } as unknown as Work) : null;
}
