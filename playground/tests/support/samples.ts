import { readdirSync, readFileSync } from "node:fs";
import { ROOT } from "./native";

/** The texts of a program's comments with this key. `tests/suite/programs.rs` explains them. */
export function comments(text: string, key: string): string[] {
  return [...text.matchAll(new RegExp(`// ${key}: ?(.*)`, "g"))].map((match) => match[1] ?? "");
}

/** The names of the programs in a folder of the project, and in the folders inside it. */
export function programsIn(folder: string): string[] {
  const names = readdirSync(ROOT + folder, { recursive: true, encoding: "utf8" });
  return names.filter((name) => /\.(pl0|mj)$/.test(name) && !name.startsWith("bench"));
}

export const samples = programsIn("samples").map((name) => ({
  name,
  input: comments(readFileSync(`${ROOT}samples/${name}`, "utf8"), "input"),
}));
