// The errors and warnings of the source, with their fixes.

import type { JSX } from "preact";
import { compiledText, diagnostics, omittedDiagnostics, program } from "../state/store";
import { Prose } from "../widgets/Prose";
import type { Diagnostic } from "../worker/protocol";
import { applyFix } from "./assistance";
import { goToRange, view } from "./view";

function Problem({ diagnostic }: { diagnostic: Diagnostic }): JSX.Element {
  const { isError, line, range, message, notes, help, fix } = diagnostic;
  const onFix = (): void => {
    if (compiledText.value === program.value.text) applyFix(view, diagnostic);
  };
  return (
    <li class={isError ? "is-error" : "is-warning"}>
      <button class="link severity" onClick={() => goToRange(range)}>
        {isError ? "Error" : "Warning"} in line {line}
      </button>{" "}
      <Prose text={message} />
      {notes.map((note) => (
        <div class="quiet">
          Line {note.line}: <Prose text={note.message} />
        </div>
      ))}
      {help !== null && (
        <div class="quiet">
          <Prose text={help} />{" "}
          {fix !== null && (
            <button class="small" onClick={onFix}>
              Fix
            </button>
          )}
        </div>
      )}
    </li>
  );
}

export function Problems(): JSX.Element | null {
  if (diagnostics.value.length === 0) return null;
  return (
    <ul class="problems" aria-label="Errors and warnings">
      {diagnostics.value.map((diagnostic) => (
        <Problem diagnostic={diagnostic} />
      ))}
      {omittedDiagnostics.value > 0 && (
        <li class="quiet">{omittedDiagnostics} more are not shown.</li>
      )}
    </ul>
  );
}
