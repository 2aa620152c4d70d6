// The user's own translation, with its errors and the judge's verdict.

import type { JSX } from "preact";
import { judge } from "../state/session";
import * as store from "../state/store";
import { classes } from "../widgets/format";
import { Prose } from "../widgets/Prose";
import type { Diagnostic, Verdict } from "../worker/protocol";
import { ownView } from "./own-editor";

function mount(element: HTMLElement | null): void {
  element?.append(ownView.dom);
}

/** The indented lines of a paragraph are states or columns of code. */
function Paragraph({ text }: { text: string }): JSX.Element {
  const [sentence = "", ...lines] = text.trimEnd().split("\n");
  return (
    <>
      <p>
        <Prose text={sentence} />
      </p>
      {lines.length > 0 && <pre>{lines.map((line) => line.slice(2)).join("\n")}</pre>}
    </>
  );
}

function Report({ isRight, report }: Verdict): JSX.Element {
  return (
    <div class={classes("verdict", { "is-right": isRight })}>
      {report.split("\n\n").map((text) => (
        <Paragraph text={text} />
      ))}
    </div>
  );
}

function Problem({ isError, line, message, help }: Diagnostic): JSX.Element {
  return (
    <p class={isError ? "is-error" : "is-warning"}>
      <span class="severity">
        {isError ? "Error" : "Warning"} in line {line}
      </span>{" "}
      <Prose text={help === null ? message : `${message}; ${help}`} />
    </p>
  );
}

export function OwnText(): JSX.Element {
  const isEmpty = store.program.value.ownText.trim() === "";
  const diagnostics = isEmpty ? [] : (store.lecture.value?.ownDiagnostics ?? []);
  const canJudge = !store.hasErrors.value && store.code.value?.isStale === false;
  return (
    <>
      <div class="editor" ref={mount} />
      <div class="judging problems" role="status" aria-label="Verdict" tabIndex={0}>
        {store.verdict.value === null ? (
          <>
            {diagnostics.map((each) => (
              <Problem {...each} />
            ))}
            <button disabled={!canJudge} onClick={judge}>
              Judge against the source
            </button>
          </>
        ) : (
          <Report {...store.verdict.value} />
        )}
      </div>
    </>
  );
}
