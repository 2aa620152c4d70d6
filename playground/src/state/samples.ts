// The samples of the menu, which are those of the project.

import type { SourceFile } from "./work";

const files = import.meta.glob<string>(
  ["../../../samples/*.{pl0,mj}", "../../../samples/{modules,compiler,lectures}/*.{pl0,mj}"],
  {
    query: "?raw",
    import: "default",
    eager: true,
  },
);

export interface Sample {
  name: string;
  title: string;
  text: string;
  modules: SourceFile[];
  machine: string;
  /** Something to type, if it reads. */
  input: string | undefined;
}

const TITLES: Record<string, string> = {
  "answer.pl0": "Three lines",
  "square.pl0": "Input and a procedure",
  "countdown.pl0": "A loop",
  "factorial.pl0": "Recursion and nesting",
  "gcd.pl0": "Euclid's algorithm",
  "primes.pl0": "Primes",
  "sieve.pl0": "Arrays: a sieve",
  "sort.pl0": "Parameters: sorting",
  "list.pl0": "A linked list",
  "tree.pl0": "A search tree",
  "queens.pl0": "Eight queens",
  "machine.pl0": "Case: a stack machine",
  "words.pl0": "Characters: counting words",
  "modules/calculator.pl0": "Modules: a calculator",
  "compiler/main.pl0": "A compiler for PL/0",
  "digits.mj": "Functions and switch",
  "queue.mj": "Structures and pointers",
  "account.mj": "Classes",
  "lectures/collatz.mj": "MiniJVM: a loop",
  "lectures/chain.mj": "CMa: functions and the heap",
  "lectures/squares.mj": "Z: data structures",
  "lectures/levels.pl0": "P-code: static links",
};

/** The comments at the end of a sample tell the tests what to expect. */
const EXPECTATION = /^\/\/ (input|out|lines|state|version|machine):.*\n?/gm;

const ROOT = "../../../samples/";

/** A sample with a folder of its own has the modules there, whose names start with a capital. */
export const samples: Sample[] = Object.entries(TITLES).map(([path, title]) => {
  const text = files[ROOT + path] ?? "";
  const input = /^\/\/ input: (.*)/m.exec(text)?.[1];
  const machine = /^\/\/ machine: (.*)/m.exec(text)?.[1] ?? "cl0";
  const name = path.replace(/.*\//, "");
  const folder = ROOT + path.slice(0, -name.length);
  const modules = Object.entries(files)
    .filter(([other]) => other.startsWith(folder) && /^[A-Z]/.test(other.slice(folder.length)))
    .map(([other, text]) => ({ name: other.slice(folder.length), text, breakpoints: [] }));
  return {
    name,
    title,
    text: text.replace(EXPECTATION, "").trimEnd() + "\n",
    modules,
    machine,
    input,
  };
});

export const FIRST_SAMPLE = "countdown.pl0";
