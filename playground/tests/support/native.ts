// The native commands, to compare with.

import { spawnSync, type SpawnSyncReturns } from "node:child_process";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../../../", import.meta.url));

export function native(
  command: "pl0c" | "pl0vm",
  words: string[],
  input = "",
  cwd?: string,
): SpawnSyncReturns<Buffer> {
  const ran = spawnSync(`${ROOT}target/release/${command}`, words, {
    input,
    cwd,
    maxBuffer: 1 << 28,
  });
  if (ran.error !== undefined) throw ran.error;
  return ran;
}

export function compiled(source: string, ...flags: string[]): Buffer {
  const ran = native("pl0c", ["-", "-o", "-", ...flags], source);
  if (ran.status !== 0) throw new Error(ran.stderr.toString());
  return ran.stdout;
}
