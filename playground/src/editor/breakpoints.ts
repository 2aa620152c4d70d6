// Breakpoints, which are set beside the line numbers or with F9, and move with their lines.

import {
  type EditorState,
  type Extension,
  RangeSet,
  StateEffect,
  StateField,
} from "@codemirror/state";
import {
  type BlockInfo,
  type EditorView,
  gutter,
  GutterMarker,
  keymap,
  lineNumbers,
} from "@codemirror/view";

class Dot extends GutterMarker {
  override elementClass = "has-breakpoint";
}

const setLines = StateEffect.define<number[]>();

function dotsAt(lines: number[], { doc }: EditorState): RangeSet<Dot> {
  const existing = lines.filter((line) => line >= 1 && line <= doc.lines);
  return RangeSet.of(
    existing.map((line) => new Dot().range(doc.line(line).from)),
    true,
  );
}

export const dots = StateField.define<RangeSet<Dot>>({
  create: () => RangeSet.empty,
  update(old, { changes, effects, startState }) {
    const lines = effects.find((effect) => effect.is(setLines));
    return lines === undefined ? old.map(changes) : dotsAt(lines.value, startState);
  },
});

export function breakpointsOf(state: EditorState): number[] {
  const lines = new Set<number>();
  state
    .field(dots)
    .between(0, state.doc.length, (from) => void lines.add(state.doc.lineAt(from).number));
  return [...lines];
}

function toggle(view: EditorView, position: number): boolean {
  const [lines, line] = [breakpointsOf(view.state), view.state.doc.lineAt(position).number];
  const others = lines.filter((other) => other !== line);
  view.dispatch({ effects: setLines.of(others.length < lines.length ? others : [...lines, line]) });
  return true;
}

export function breakpoints(lines: number[]): Extension {
  const domEventHandlers = {
    mousedown: (view: EditorView, { from }: BlockInfo) => toggle(view, from),
  };
  return [
    dots.init((state) => dotsAt(lines, state)),
    gutter({
      class: "breakpoints",
      markers: (view) => view.state.field(dots),
      renderEmptyElements: true,
      domEventHandlers,
    }),
    lineNumbers({ domEventHandlers }),
    keymap.of([{ key: "F9", run: (view) => toggle(view, view.state.selection.main.head) }]),
  ];
}
