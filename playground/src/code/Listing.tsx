import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { isLit, pointAtNothing, pointAtRow } from "../state/pointing";
import { currentRow, followedRow, mode, ownFile, pointed, scene, shown } from "../state/store";
import { classes, hex } from "../widgets/format";
import { Prose } from "../widgets/Prose";
import type { Code, ListingRow, Scene } from "../worker/protocol";
import { rowAfterKey } from "./keys";
import { Table } from "./Table";

/** Whether the compile that is being watched has yet to emit this instruction. */
function isToCome(row: ListingRow, number: number, now: Scene | null): boolean {
  if (now === null || now.step === 0) return false;
  if (row.kind === "text") return number > (now.latestRow ?? 0);
  if (row.kind !== "instruction") return false;
  const { procedure, index } = row;
  const emitted = now.buffers.find((buffer) => buffer.procedure === procedure)?.length ?? 0;
  return index >= emitted && !now.flushedProcedures.includes(procedure);
}

function cells(row: ListingRow): JSX.Element | null {
  switch (row.kind) {
    case "gap":
      return null;
    case "source":
      return (
        <>
          <span class="offset">{row.number}</span>
          <span class="quote">{row.module === null ? row.text : `${row.module}: ${row.text}`}</span>
        </>
      );
    case "instruction":
      return (
        <>
          <span class="offset">{hex(row.offset, 4)}</span>
          <span class="opcode">{row.name}</span>
          <span class={row.comment === null ? "quote" : undefined}>{row.operands}</span>
          <span class="comment">{row.comment}</span>
        </>
      );
    case "text":
      return (
        <span
          class={row.text.startsWith("//") ? "quote remark" : "quote"}
          title={row.purpose ?? undefined}
        >
          {row.text}
        </span>
      );
    case "constant":
      return (
        <>
          <span class="offset" />
          <span class="opcode">Const {hex(row.index, 4)}</span>
          <span>{row.value}</span>
        </>
      );
    case "undecoded":
      return (
        <>
          <span class="offset">?</span>
          <span class="quote">{row.bytes.map((byte) => hex(byte, 2)).join(" ")}</span>
        </>
      );
    case "problem":
      return (
        <span class="quote" title={row.text}>
          ↑ {row.isFault ? "Error" : "Warning"}: <Prose text={row.text} />
        </span>
      );
  }
}

export function Listing({ code }: { code: Code }): JSX.Element {
  const [cursor, setCursor] = useState<number | null>(null);
  const at = pointed.value;
  const isOfCompile = ownFile.value === null && !code.isLinked && shown.value === 0;
  const watched = mode.value === "compiling" && isOfCompile ? scene.value : null;

  function draw(row: ListingRow, index: number): JSX.Element {
    const line = "line" in row ? row.line : null;
    const lit = isLit(line, index);
    const states = {
      "is-lit": lit,
      "is-here": currentRow.value === index,
      "is-to-come": isToCome(row, index, watched),
    };
    return (
      <div
        key={index}
        id={`row-${index}`}
        role="option"
        aria-selected={lit}
        aria-label={row.kind === "gap" ? "Between two procedures" : undefined}
        class={classes(`row row-${row.kind}`, states)}
        onMouseMove={() => lit || pointAtRow("listing", index)}
      >
        {cells(row)}
      </div>
    );
  }

  function onKeyDown(event: KeyboardEvent): void {
    const next = rowAfterKey(event, cursor ?? currentRow.value ?? -1, code.listingRows);
    if (next === null) return;
    setCursor(next);
    pointAtRow("listing", next);
  }

  const isCursorShown = cursor !== null && at?.row === cursor;
  return (
    <Table
      name="listing"
      label="Listing"
      count={code.listingRows}
      draw={draw}
      followed={followedRow.value}
      pointed={at === null || (at.origin === "listing" && !isCursorShown) ? null : at.row}
      attributes={{
        role: "listbox",
        "aria-activedescendant": isCursorShown ? `row-${cursor}` : undefined,
        onKeyDown,
        onMouseLeave: pointAtNothing,
        onBlur: pointAtNothing,
      }}
    />
  );
}
