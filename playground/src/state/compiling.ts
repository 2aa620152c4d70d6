// Keeps the worker up to date with the source, and steps through its compile.

import { batch } from "@preact/signals";
import { ask } from "../worker/client";
import type { Compiled, Diagnostic, Command } from "../worker/protocol";
import * as store from "./store";
import { filesOf, LONGEST_SOURCE, showing, TOO_LONG } from "./work";

const REFUSAL: Diagnostic = {
  range: [0, 0],
  line: 1,
  column: 1,
  isError: true,
  message: TOO_LONG,
  help: "the command `pl0c` takes far larger ones",
  notes: [],
  fix: null,
};

function fits(): boolean {
  const files = filesOf(store.program.value);
  return files.reduce((sum, { text }) => sum + text.length, 0) <= LONGEST_SOURCE;
}

function take(compiled: Compiled | null, text: string): void {
  if (compiled === null) return;
  batch(() => {
    store.isModule.value = compiled.isModule;
    store.diagnostics.value = fits() ? compiled.diagnostics : [REFUSAL];
    store.omittedDiagnostics.value = compiled.omitted;
    store.compiledText.value = text;
    store.code.value = compiled.code;
    store.pointed.value = null;
    store.verdict.value = null;
  });
}

/** With `keepsCode`, the last code stays in sight if the source has errors. */
export async function compile(keepsCode: boolean): Promise<void> {
  const program = store.program.value;
  // No source in either syntax is a lone `?`, so that stands in for one that is too long.
  const files = filesOf(program).map(({ name, text }) => ({
    name,
    text: fits() ? text.toWellFormed() : "?",
  }));
  const [shown, { flags }] = [store.shown.value, program];
  const ownText = store.usesOwnText.value ? program.ownText.toWellFormed() : null;
  const compiled = await ask("compile", { files, shown, flags, ownText, keepsCode });
  take(compiled, program.text);
}

/** Shows another of the program's files. The machine stays as it is. */
export async function showFile(index: number): Promise<void> {
  const [program, files] = [store.program.value, filesOf(store.program.value)];
  if (index === store.shown.value || index >= files.length) return;
  batch(() => {
    store.program.value = showing(program, files, index);
    store.openings.value += 1;
    store.scene.value = null;
  });
  const { text } = store.program.value;
  take(await ask("show", { shown: index }), text);
}

export async function moveScene(command: Command): Promise<void> {
  const { breakpoints } = store.program.value;
  const from = store.scene.value?.step ?? 0;
  const request = {
    from,
    command,
    breakpoints,
    view: store.view.value,
    leaves: store.leaves.value,
  };
  store.scene.value = fits() ? await ask("scene", request) : null;
}
