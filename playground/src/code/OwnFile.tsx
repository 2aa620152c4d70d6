// What is said of the user's own code file: its problems, and how it compares.

import type { JSX } from "preact";
import { sourceName } from "../state/files";
import { pointAtRow } from "../state/pointing";
import { Prose } from "../widgets/Prose";
import type { Code, ComparedRow } from "../worker/protocol";
import { Table } from "./Table";

function verdictOn({ comparison }: Code): string {
  const source = sourceName();
  if (comparison === null) return `It can be compared with ${source} once that has no errors.`;
  if (comparison.firstByte === null) return `It has the same bytes as ${source} compiles to.`;
  const where = `It differs from what ${source} compiles to, from byte ${comparison.firstByte} on`;
  if (comparison.firstRow === null) return `${where}, but lists the same.`;
  return `${where}. If that is not its source, open the one that is.`;
}

interface Props {
  code: Code;
  isComparing: boolean;
  compare: (isComparing: boolean) => void;
}

export function Findings({ code, isComparing, compare }: Props): JSX.Element {
  return (
    <ul class="problems findings" aria-label="Findings" tabIndex={0}>
      {code.problems.length === 0 && <li>The verifier finds nothing wrong with this file.</li>}
      {code.problems.map(({ isFault, text, row }) => (
        <li class={isFault ? "is-error" : "is-warning"}>
          <button class="link severity" onClick={() => pointAtRow("problem", row)}>
            {isFault ? "Error" : "Warning"}
          </button>{" "}
          <Prose text={text} />
        </li>
      ))}
      <li>
        {verdictOn(code)}{" "}
        {code.comparison?.firstRow != null && (
          <button class="small" aria-pressed={isComparing} onClick={() => compare(!isComparing)}>
            Compare
          </button>
        )}
      </li>
    </ul>
  );
}

const SIGNS = { both: " ", own: "−", compiled: "+" };

function drawCompared({ side, text }: ComparedRow, index: number): JSX.Element {
  return (
    <div key={index} class={`row side-${side}`}>
      {SIGNS[side]} {text.replace(/ {2,}/g, "  ")}
    </div>
  );
}

export function Comparison({ rows, firstRow }: NonNullable<Code["comparison"]>): JSX.Element {
  return (
    <>
      <p class="legend">
        <span class="side-own">− only in your file</span>{" "}
        <span class="side-compiled">+ only from the source</span>
      </p>
      <Table
        name="comparison"
        label="Comparison"
        count={rows}
        draw={drawCompared}
        followed={firstRow}
        pointed={null}
        attributes={{ role: "group" }}
      />
    </>
  );
}
