import type { JSX } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";
import { isLit, pointAtNothing, pointAtRow } from "../state/pointing";
import { currentRow, followedRow, pointed } from "../state/store";
import { classes, hex } from "../widgets/format";
import { tryToAsk } from "../worker/client";
import type { Byte, ByteRow, Code } from "../worker/protocol";
import { rowAfterKey } from "./keys";
import { Table } from "./Table";

interface Cursor {
  row: number;
  column: number;
}

export function Bytes({ code }: { code: Code }): JSX.Element {
  const [cursor, setCursor] = useState<Cursor | null>(null);
  const [followed, setFollowed] = useState<number | null>(null);
  const rowToFollow = followedRow.value;
  useLayoutEffect(() => {
    if (rowToFollow === null) return;
    void tryToAsk("locate", { line: null, row: rowToFollow }).then((at) =>
      setFollowed(at?.byteRow ?? null),
    );
  }, [rowToFollow, code]);

  function drawByte(byte: Byte, { row, column }: Cursor): JSX.Element {
    const lit = byte.row !== null && isLit(byte.line, byte.row);
    const states = {
      "is-first": byte.isFirst,
      "is-lit": lit,
      "is-here": byte.row !== null && byte.row === currentRow.value,
      "is-bad": byte.problem !== null,
      "is-cursor": cursor?.row === row && cursor.column === column,
    };
    return (
      <span
        id={`byte-${row}-${column}`}
        role="option"
        aria-selected={lit}
        class={classes("byte", states)}
        title={byte.problem ?? undefined}
        onMouseMove={() => lit || pointAtRow("bytes", byte.row)}
      >
        {hex(byte.value, 2)}
      </span>
    );
  }

  function draw(shown: ByteRow, row: number): JSX.Element {
    return shown.kind === "title" ? (
      <div key={row} class="row row-title">
        {shown.title}
      </div>
    ) : (
      <div key={row} class="row">
        <span class="offset">{hex(shown.start, 4)}</span>
        {shown.bytes.map((byte, column) => drawByte(byte, { row, column }))}
      </div>
    );
  }

  /** Passes over a title, and stays within a short row. */
  async function moveTo(row: number, column: number, direction: number): Promise<void> {
    const [shown] = (await tryToAsk("bytes", { from: row, to: row + 1 })) ?? [];
    if (shown?.kind === "title") {
      await moveTo(row === 0 ? 1 : row + direction, column, direction);
    } else if (shown !== undefined) {
      const within = Math.max(0, Math.min(shown.bytes.length - 1, column));
      setCursor({ row, column: within });
      pointAtRow("bytes", shown.bytes[within]?.row ?? null);
    }
  }

  function onKeyDown(event: KeyboardEvent): void {
    const { row, column } = cursor ?? { row: followed ?? 0, column: 0 };
    const sideways = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    const next = sideways === undefined ? rowAfterKey(event, row, code.byteRows) : row;
    if (next === null) return;
    event.preventDefault();
    void moveTo(next, column + (sideways ?? 0), next < row ? -1 : 1);
  }

  function onBlur(): void {
    setCursor(null);
    pointAtNothing();
  }

  const at = pointed.value;
  return (
    <Table
      name="bytes"
      label="Bytes"
      count={code.byteRows}
      draw={draw}
      followed={followed}
      pointed={at !== null && at.origin !== "bytes" ? at.byteRow : (cursor?.row ?? null)}
      attributes={{
        role: "listbox",
        "aria-activedescendant":
          cursor === null ? undefined : `byte-${cursor.row}-${cursor.column}`,
        onKeyDown,
        onMouseLeave: pointAtNothing,
        onBlur,
      }}
    />
  );
}
