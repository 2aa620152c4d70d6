// Colours from the compiler's own tokens, for the part of the text that is in sight.

import { StateEffect, StateField } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView } from "@codemirror/view";
import { compiledText, program } from "../state/store";
import { tryToAsk } from "../worker/client";

const setHighlights = StateEffect.define<DecorationSet>();

/** Until new ones come, the old move with the text. */
export const highlights = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update: (marks, { changes, effects }) =>
    effects.find((effect) => effect.is(setHighlights))?.value ?? marks.map(changes),
  provide: (field) => EditorView.decorations.from(field),
});

export async function refreshHighlights(view: EditorView): Promise<void> {
  const { doc } = view.state;
  if (compiledText.peek() !== program.peek().text) return;
  const found = await tryToAsk("highlights", { from: view.viewport.from, to: view.viewport.to });
  if (found === null || view.state.doc !== doc) return;
  const marks = found
    .filter(([[from, to]]) => from < to && to <= doc.length)
    .map(([range, style]) => Decoration.mark({ class: `token-${style}` }).range(...range));
  view.dispatch({ effects: setHighlights.of(Decoration.set(marks, true)) });
}
