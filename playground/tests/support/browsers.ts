import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

export const PAGE = new URL("../../dist/index.html", import.meta.url).href;

/** The system's own browser, so that none has to be downloaded. `variable` can name another. */
export function findBrowser(variable: string, names: string[]): string {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const candidates = names.flatMap((name) => folders.map((folder) => join(folder, name)));
  const found = process.env[variable] ?? candidates.find((path) => existsSync(path));
  if (found === undefined) throw new Error(`install ${names.join(" or ")}, or set ${variable}`);
  return found;
}
