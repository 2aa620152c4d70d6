import { readdirSync, readFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { ROOT } from "./native";

/** The texts of a program's comments with this key. `tests/suite/programs.rs` explains them. */
export function comments(text: string, key: string): string[] {
  return [...text.matchAll(new RegExp(`// ${key}: ?(.*)`, "g"))].map((match) => match[1] ?? "");
}

const MODULE = /(^|\/)[A-Z]\w*\.pl0$/;

/** The modules beside a program. Their names start with a capital. */
export function modulesBeside(path: string): { name: string; text: string }[] {
  const names = readdirSync(dirname(path)).filter((name) => MODULE.test(name));
  return names.map((name) => ({ name, text: readFileSync(join(dirname(path), name), "utf8") }));
}

/** The names of the programs in a folder of the project, and in the folders inside it. */
export function programsIn(folder: string): string[] {
  const names = readdirSync(ROOT + folder, { recursive: true, encoding: "utf8" });
  const programs = names.filter(
    (name) => /\.(pl0|mj)$/.test(name) && !name.startsWith("bench") && !MODULE.test(name),
  );
  if (programs.length === 0) throw new Error(`there is no program in ${folder}`);
  return programs;
}

export const samples = programsIn("samples").map((name) => ({
  name: basename(name),
  input: comments(readFileSync(`${ROOT}samples/${name}`, "utf8"), "input"),
}));
