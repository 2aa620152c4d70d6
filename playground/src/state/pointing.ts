// Pointing at a line, an instruction or a byte lights up the other two.

import { tryToAsk } from "../worker/client";
import { code, type Origin, pointed } from "./store";

/** Counts the pointings, since the answer to one may come after the next. */
let pointings = 0;

export function pointAtNothing(): void {
  pointings += 1;
  pointed.value = null;
}

async function point(origin: Origin, line: number | null, row: number | null): Promise<void> {
  const own = ++pointings;
  const location = await tryToAsk("locate", { line, row });
  if (own === pointings) pointed.value = location && { ...location, origin };
}

export function pointAtLine(line: number): void {
  if (code.value?.isOfSource !== true) return;
  if (pointed.value?.origin !== "source" || pointed.value.line !== line)
    void point("source", line, null);
}

export function pointAtRow(origin: Origin, row: number | null): void {
  if (row === null) pointAtNothing();
  else void point(origin, null, row);
}

/** Whether something of this line and this row of the listing is lit. */
export function isLit(line: number | null, row: number | null): boolean {
  const at = pointed.value;
  return at !== null && (at.origin === "source" ? at.line === line : at.row === row);
}
