// The one editor, and what keeps it and the rest of the page in step.

import { EditorState } from "@codemirror/state";
import { EditorView, placeholder, type ViewUpdate } from "@codemirror/view";
import { effect, untracked } from "@preact/signals";
import { pointAtLine, pointAtNothing } from "../state/pointing";
import { edit, setBreakpoints } from "../state/session";
import * as store from "../state/store";
import type { TextRange } from "../worker/protocol";
import { assistance, underline } from "./assistance";
import { basics } from "./basics";
import { breakpoints, breakpointsOf, dots } from "./breakpoints";
import { highlights, refreshHighlights } from "./highlighting";
import { marks, reveal, setMarks } from "./marks";

export const view = new EditorView();

function onUpdate(update: ViewUpdate): void {
  const { state, startState } = update;
  if (update.docChanged) {
    edit(state.doc.toString(), breakpointsOf(state));
  } else if (state.field(dots) !== startState.field(dots)) {
    setBreakpoints(breakpointsOf(state));
  } else if (update.selectionSet) {
    pointAtLine(state.doc.lineAt(state.selection.main.head).number);
  }
  if (update.viewportChanged) void refreshHighlights(view);
}

const pointing = EditorView.domEventHandlers({
  mousemove(event) {
    const block = view.lineBlockAtHeight(event.clientY - view.documentTop);
    if (event.clientY - view.documentTop > block.bottom) pointAtNothing();
    else pointAtLine(view.state.doc.lineAt(block.from).number);
  },
  mouseleave: pointAtNothing,
  blur: pointAtNothing,
});

function load(): void {
  const program = store.program.value;
  const extensions = [
    breakpoints(program.breakpoints),
    basics("Source"),
    placeholder("Write a program here, choose a sample, or drop a file."),
    EditorView.lineWrapping,
    EditorView.updateListener.of(onUpdate),
    [highlights, marks, assistance, pointing],
  ];
  view.setState(EditorState.create({ doc: program.text, extensions }));
  view.scrollDOM.scrollTop = 0;
}

/** Runs `action` when a signal that `read` reads has changed, but never inside an editor's update. */
export function follow<Reading>(read: () => Reading, action: (reading: Reading) => void): void {
  effect(() => {
    const reading = read();
    queueMicrotask(() => untracked(() => action(reading)));
  });
}

function pointedLine(): number | null {
  return store.code.value?.isOfSource === true ? (store.pointed.value?.line ?? null) : null;
}

/** What is pointed at in a lecture's code, or what the judge speaks of, or the compiler's token. */
function markedPhrase(): TextRange | null {
  const at = pointedLine() === null ? null : store.pointed.value;
  if (at?.phrase != null && at.origin !== "source") return at.phrase.range;
  const token = store.mode.value === "compiling" ? store.scene.value?.token?.range : null;
  return store.verdict.value?.departure?.[1] ?? token ?? null;
}

export function connectEditor(): void {
  follow(() => store.openings.value, load);
  follow(
    () => store.diagnostics.value,
    (diagnostics) => {
      if (store.compiledText.value !== store.program.value.text) return;
      underline(view, diagnostics);
      void refreshHighlights(view);
    },
  );
  follow(
    () => ({
      line: store.currentLine.value,
      token: markedPhrase(),
      pointedLine: pointedLine(),
      hasFailed: store.mode.value === "running" && store.machine.value?.status === "failed",
    }),
    (fresh) => view.dispatch({ effects: setMarks.of(fresh) }),
  );
  follow(
    () => ({ line: store.currentLine.value, moments: [store.machine.value, store.scene.value] }),
    ({ line }) => {
      // Whoever is typing keeps their place.
      if (
        line !== null &&
        (!view.hasFocus || (store.mode.value === "running" && (store.machine.value?.time ?? 0) > 0))
      )
        reveal(view, line);
    },
  );
  follow(pointedLine, (line) => {
    if (line !== null && store.pointed.value?.origin !== "source") reveal(view, line);
  });
}

export function goToRange([from, to]: [number, number]): void {
  const { length } = view.state.doc;
  view.dispatch({
    selection: { anchor: Math.min(from, length), head: Math.min(to, length) },
    scrollIntoView: true,
  });
  view.focus();
}
