// Marks where the timeline stands, and what is pointed at.

import { type Range, StateEffect, StateField, type Text } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView } from "@codemirror/view";
import type { TextRange } from "../worker/protocol";

export interface Marks {
  line: number | null;
  token: TextRange | null;
  pointedLine: number | null;
  hasFailed: boolean;
}

export const setMarks = StateEffect.define<Marks>();

function decorate({ line, token, pointedLine, hasFailed }: Marks, doc: Text): DecorationSet {
  const onLine = (number: number | null, name: string): Range<Decoration>[] =>
    number === null || number > doc.lines
      ? []
      : [Decoration.line({ class: name }).range(doc.line(number).from)];
  const ranges = [
    ...onLine(line, hasFailed ? "is-failed" : "is-here"),
    ...onLine(pointedLine, "is-lit"),
  ];
  if (token !== null && token[0] < token[1] && token[1] <= doc.length) {
    ranges.push(Decoration.mark({ class: "is-token" }).range(...token));
  }
  return Decoration.set(ranges, true);
}

export const marks = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update(old, { changes, effects, newDoc }) {
    const fresh = effects.find((effect) => effect.is(setMarks));
    return fresh === undefined ? old.map(changes) : decorate(fresh.value, newDoc);
  },
  provide: (field) => EditorView.decorations.from(field),
});

/** Scrolls the editor alone: on a phone, the page must stay where it is. */
export function reveal(view: EditorView, line: number): void {
  if (line > view.state.doc.lines) return;
  const { top, bottom, height } = view.lineBlockAt(view.state.doc.line(line).from);
  const { scrollTop, clientHeight } = view.scrollDOM;
  if (top < scrollTop || bottom + height > scrollTop + clientHeight) {
    view.scrollDOM.scrollTop = top - clientHeight / 3;
  }
}
