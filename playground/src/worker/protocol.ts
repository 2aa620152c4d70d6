// What the page asks of the module in wasm/, and what that replies.

/** From and to, in the units of JavaScript's strings. */
export type Place = [number, number];

export interface Flags {
  isMinijava: boolean;
  wordSize: number;
  classic: boolean;
  strict: boolean;
  ignoreCase: boolean;
  debugInfo: boolean;
  trapOverflow: boolean;
  memory: number;
}

export type Motion = "instruction" | "line" | "over" | "out" | "continue";
export type Journey = { forward: Motion } | { backward: Motion } | { to: number };

export interface Diagnostic {
  place: Place;
  line: number;
  column: number;
  isError: boolean;
  message: string;
  help: string | null;
  notes: { line: number; message: string }[];
  fix: { place: Place; text: string } | null;
}

export interface Compiled {
  diagnostics: Diagnostic[];
  omitted: number;
  code: Code | null;
}

export interface Code {
  listingRows: number;
  byteRows: number;
  length: number;
  problems: { isFault: boolean; text: string; row: number | null }[];
  readsInput: boolean;
  /** It reads more than numbers, so the end of the input may mean something to it. */
  readsText: boolean;
  usesHeap: boolean;
  /** It has modules, so its procedures have other numbers than in the compile. */
  isLinked: boolean;
  /** Its lines are those of the text in the editor. */
  isOfSource: boolean;
  /** The source has errors, and this is what it last compiled to. */
  isStale: boolean;
  comparison: { rows: number; firstByte: number | null; firstRow: number | null } | null;
}

export interface Instruction {
  kind: "instruction";
  line: number | null;
  offset: number;
  name: string;
  operands: string;
  comment: string | null;
  procedure: number;
  /** How many instructions stand before it in its procedure. */
  index: number;
}

export type ListingRow =
  | Instruction
  | { kind: "gap" }
  | { kind: "source"; line: number | null; number: number; module: string | null; text: string }
  | { kind: "constant"; index: number; value: string }
  | { kind: "undecoded"; bytes: number[] }
  | { kind: "problem"; isFault: boolean; text: string };

export interface Byte {
  value: number;
  /** The row of the listing that it belongs to, and whether it is that row's first byte. */
  row: number | null;
  isFirst: boolean;
  line: number | null;
  problem: string | null;
}

export type ByteRow =
  { kind: "title"; title: string } | { kind: "bytes"; start: number; bytes: Byte[] };

export interface ComparedRow {
  side: "both" | "own" | "compiled";
  text: string;
}

export interface Tables {
  listing: ListingRow;
  bytes: ByteRow;
  comparison: ComparedRow;
}

export interface Location {
  row: number;
  line: number | null;
  byteRow: number | null;
}

/** The end of a list. */
export interface Tail<Item> {
  skipped: number;
  items: Item[];
}

export interface BufferRow {
  offset: number;
  name: string;
  /** Null for a hole. */
  operands: string | null;
  isTouched: boolean;
}

export interface Scene {
  step: number;
  steps: number;
  sentence: string;
  change: "token" | "hook" | "scope" | "name" | "cut" | "constant" | "code" | "flush" | null;
  line: number | null;
  /** Of the instruction that this step has emitted or patched; and of where the compile has got to. */
  row: number | null;
  latestRow: number | null;
  token: { place: Place; text: string } | null;
  hook: { name: string; lectureName: string | null } | null;
  rules: Tail<string>;
  names: Tail<{ signature: string; placement: string }>;
  scopes: { start: number; procedure: number; title: string }[];
  constants: Tail<string>;
  buffers: (Tail<BufferRow> & { procedure: number; title: string; length: number })[];
  flushed: Tail<{ title: string; length: number; bytes: number[] }>;
  flushedProcedures: number[];
}

/** A list is cut short. */
export interface More {
  key: string;
  canUnfold: boolean;
}

export type Word =
  | { kind: "word"; id: string; text: string }
  | { kind: "pointer"; id: string; text: string; block: number | null };

export interface Part {
  name: string;
  value: Value;
}

export type Value =
  | Word
  | { kind: "record"; fields: Part[]; more: More | null }
  | { kind: "array"; count: number; items: Part[]; more: More | null };

export interface Variable extends Part {
  displacement: number;
  isReference: boolean;
}

export interface CallTitle {
  depth: number;
  name: string;
}

export interface Frame {
  title: CallTitle;
  record: { line: number | null; offset: number } | null;
  enclosing: CallTitle | null;
  variables: Variable[];
  moreVariables: More | null;
  operands: string[];
  hiddenOperands: number;
}

export interface Block {
  number: number;
  isLost: boolean;
  value: Value;
}

export interface Memory {
  /** Main's, and then the innermost. */
  frames: Frame[];
  hiddenCalls: number;
  moreCalls: More | null;
  blocks: Block[];
  moreBlocks: More | null;
}

export interface Machine {
  status: "paused" | "moving" | "waiting" | "breakpoint" | "ended" | "failed";
  sentence: string;
  time: number;
  furthest: number;
  isEndKnown: boolean;
  /** The index of the file that `line` is in, if the page has that. */
  file: number | null;
  /** Of the next instruction. */
  line: number | null;
  row: number | null;
  error: string | null;
  memory: Memory;
  console: {
    skipped: number;
    pieces: { isInput: boolean; text: string }[];
    input: string[];
    linesRead: number;
    hasEnded: boolean;
  };
}

/** For each list that has been unfolded, how many times. */
export type Unfolded = Record<string, number>;

export type Decoded =
  | { kind: "source"; text: string; isModule: boolean }
  | { kind: "code" }
  | { kind: "refused"; reason: string };

/** For each type of request, its fields and its reply. That is null if there is nothing to ask. */
export interface Exchanges {
  /** The first file is the program, and the others are modules. */
  compile: [
    { files: { name: string; text: string }[]; shown: number; flags: Flags; keepsCode: boolean },
    Compiled & { isModule: boolean },
  ];
  show: [{ shown: number }, Compiled];
  decode: [{ bytes: number[] }, Decoded];
  highlights: [{ from: number; to: number }, [Place, string][] | null];
  hover: [{ at: number }, { place: Place; signature: string; placement: string } | null];
  complete: [{ at: number }, { word: string; signature: string | null }[] | null];

  loadFile: [{ bytes: number[] | null }, Code | null];
  codeBytes: [object, number[] | null];
  rows: [{ table: keyof Tables; from: number; to: number }, Tables[keyof Tables][] | null];
  locate: [{ line: number | null; row: number | null }, Location | null];

  scene: [{ from: number; journey: Journey; breakpoints: number[] }, Scene | null];

  /** Gives the reason if the machine cannot be made. */
  start: [{ input: string[] }, string | null];
  /** With the breakpoints of each file. */
  begin: [{ journey: Journey; breakpoints: number[][] }, null];
  /** Each tells whether there is more to do. */
  advance: [{ steps: number }, boolean | null];
  explore: [{ steps: number }, boolean | null];
  /** Null ends the input. */
  type: [{ line: string | null }, null];
  clearInput: [object, null];
  machine: [{ unfolded: Unfolded }, Machine | null];
  /** The worker's own: advances for a moment, explores if it has stopped, and gives the machine. */
  travel: [{ advances: boolean; unfolded: Unfolded }, Machine | null];
}

export type Kind = keyof Exchanges;
export type Fields<K extends Kind> = Exchanges[K][0];
export type Reply<K extends Kind> = Exchanges[K][1];
export type Request = { [K in Kind]: { type: K } & Fields<K> }[Kind];
export type Answer = { reply: unknown } | { crash: string };
