// The editor for code that the user writes for a lecture's machine.

import { EditorState } from "@codemirror/state";
import { EditorView, lineNumbers, placeholder } from "@codemirror/view";
import { underline } from "../editor/assistance";
import { basics } from "../editor/basics";
import { marks, reveal, setMarks } from "../editor/marks";
import { follow } from "../editor/view";
import { editOwnText } from "../state/session";
import * as store from "../state/store";

export const ownView = new EditorView();

function load(): void {
  const extensions = [
    lineNumbers(),
    basics("Your code"),
    placeholder("Type or paste your translation."),
    EditorView.updateListener.of(({ docChanged, state }) => {
      if (docChanged) editOwnText(state.doc.toString());
    }),
    marks,
  ];
  ownView.setState(EditorState.create({ doc: store.program.value.ownText, extensions }));
}

export function connectOwnEditor(): void {
  follow(() => store.openings.value, load);
  follow(
    () => store.lecture.value?.ownDiagnostics ?? [],
    (diagnostics) => underline(ownView, diagnostics),
  );
  follow(
    () => {
      const isRunning = store.usesOwnText.value && store.mode.value === "running";
      return { machine: isRunning ? store.machine.value : null, verdict: store.verdict.value };
    },
    ({ machine, verdict }) => {
      const line = machine?.row == null ? null : machine.row + 1;
      const pointedLine = verdict?.departure?.[0] ?? null;
      const hasFailed = machine?.status === "failed";
      ownView.dispatch({ effects: setMarks.of({ line, token: null, pointedLine, hasFailed }) });
      // Whoever is typing keeps their place.
      const followed = machine?.time === 0 ? pointedLine : line;
      if (followed !== null) requestAnimationFrame(() => reveal(ownView, followed));
    },
  );
}
