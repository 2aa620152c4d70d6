// Pointing at a line, an instruction or a byte lights up the other two.

import { tryToAsk } from "../worker/client";
import type { Location } from "../worker/protocol";
import { code, type Origin, pointed } from "./store";

/** Counts the pointings, since the answer to one may come after the next. */
let pointings = 0;

export function pointAtNothing(): void {
  pointings += 1;
  pointed.value = null;
}

async function point(origin: Origin, answer: Promise<Location | null>): Promise<void> {
  const own = ++pointings;
  const location = await answer;
  if (own === pointings) pointed.value = location && { ...location, origin };
}

export function pointAtLine(line: number): void {
  if (code.value?.isOfSource !== true) return;
  if (pointed.value?.origin !== "source" || pointed.value.line !== line)
    void point("source", tryToAsk("locate", { line, row: null }));
}

export function pointAtRow(origin: Origin, row: number | null): void {
  if (row === null) pointAtNothing();
  else void point(origin, tryToAsk("locate", { line: null, row }));
}

export function pointAtEntry(entry: number): void {
  void point("derivation", tryToAsk("locateEntry", { entry }));
}

/** Whether something of this line and this row of the listing is lit. */
export function isLit(line: number | null, row: number | null): boolean {
  const at = pointed.value;
  if (at === null) return false;
  if (at.origin === "source") return at.line === line;
  return row !== null && at.row <= row && row < (at.phrase?.endRow ?? at.row + 1);
}
