// Keeps the worker up to date with the source, and steps through its compile.

import { batch } from "@preact/signals";
import { ask } from "../worker/client";
import type { Diagnostic, Journey } from "../worker/protocol";
import * as store from "./store";
import { LONGEST_SOURCE, TOO_LONG } from "./work";

const REFUSAL: Diagnostic = {
  place: [0, 0],
  line: 1,
  column: 1,
  isError: true,
  message: TOO_LONG,
  help: "the command `pl0c` takes far larger ones",
  notes: [],
  fix: null,
};

/** With `keepsCode`, the last code stays in sight if the source has errors. */
export async function compile(keepsCode: boolean): Promise<void> {
  const { name, text, flags } = store.program.value;
  const fits = text.length <= LONGEST_SOURCE;
  // No source in either syntax is a lone `?`, so that stands in for one that is too long.
  const sent = fits ? text.toWellFormed() : "?";
  const compiled = await ask("compile", { name, text: sent, flags, keepsCode });
  batch(() => {
    store.diagnostics.value = fits ? compiled.diagnostics : [REFUSAL];
    store.omittedDiagnostics.value = compiled.omitted;
    store.compiledText.value = text;
    store.code.value = compiled.code;
    store.pointed.value = null;
  });
}

export async function moveScene(journey: Journey): Promise<void> {
  const { text, breakpoints } = store.program.value;
  const from = store.scene.value?.step ?? 0;
  const fits = text.length <= LONGEST_SOURCE;
  store.scene.value = fits ? await ask("scene", { from, journey, breakpoints }) : null;
}
