// The samples of the menu, which are those of the project.

import type { SourceFile } from "./work";

const files = import.meta.glob<string>(["../../../samples/*.{pl0,mj}", "../../../samples/modules/*.pl0"], {
  query: "?raw",
  import: "default",
  eager: true,
});

export interface Sample {
  name: string;
  title: string;
  text: string;
  modules: SourceFile[];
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
  "digits.mj": "Functions and switch",
  "queue.mj": "Structures and pointers",
  "account.mj": "Classes",
};

/** The comments at the end of a sample tell the tests what to expect. */
const EXPECTATION = /^\/\/ (input|out|lines|state|version):.*\n?/gm;

function read(path: string): string {
  return files[`../../../samples/${path}`] ?? "";
}

export const samples: Sample[] = Object.entries(TITLES).map(([path, title]) => {
  const text = read(path);
  const input = /^\/\/ input: (.*)/m.exec(text)?.[1];
  const imports = /^import (.*);/m.exec(text)?.[1]?.split(", ") ?? [];
  const modules = imports.map((name) => ({ name: `${name}.pl0`, text: read(`modules/${name}.pl0`), breakpoints: [] }));
  const name = path.replace("modules/", "");
  return { name, title, text: text.replace(EXPECTATION, "").trimEnd() + "\n", modules, input };
});

export const FIRST_SAMPLE = "countdown.pl0";
