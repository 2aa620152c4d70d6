// A table of the worker's, of which only the rows in sight are fetched and drawn.

import type { JSX } from "preact";
import { useEffect, useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import { typeSize } from "../state/preferences";
import { code } from "../state/store";
import { tryToAsk } from "../worker/client";
import type { Body } from "../worker/module";

type TableName = "listing" | "bytes" | "comparison" | "derivation" | "tokens";
type Row<Name extends TableName> = NonNullable<Body<Name>>[number];

/** As `--row` in the style sheet. */
const ROW_REMS = 1.25;
/** Rows are fetched in pages of this many, with one page to spare on either side. */
const PAGE = 6;

interface Props<Name extends TableName> {
  name: Name;
  label: string;
  count: number;
  /** Each is brought into sight when it changes. */
  followed: number | null;
  pointed: number | null;
  attributes: JSX.IntrinsicElements["div"];
  /** The rows are drawn anew when this is another function. */
  draw: (row: Row<Name>, index: number) => JSX.Element;
}

export function Table<Name extends TableName>(props: Props<Name>): JSX.Element {
  const { name, label, count, followed, pointed, attributes, draw } = props;
  const box = useRef<HTMLDivElement>(null);
  const [from, setFrom] = useState(0);
  const [to, setTo] = useState(6 * PAGE);
  const [shown, setShown] = useState({ from: 0, rows: [] as Row<Name>[] });

  const rowHeight = (): number =>
    ROW_REMS * parseFloat(getComputedStyle(document.documentElement).fontSize);

  function measure(): void {
    if (box.current === null) return;
    const { scrollTop, clientHeight } = box.current;
    const pageAt = (pixels: number): number => Math.floor(pixels / rowHeight() / PAGE);
    setFrom(Math.max(0, pageAt(scrollTop) - 1) * PAGE);
    setTo((pageAt(scrollTop + clientHeight) + 2) * PAGE);
  }

  function reveal(row: number | null): void {
    if (row === null || box.current === null) return;
    const { scrollTop, clientHeight } = box.current;
    const top = row * rowHeight();
    if (top < scrollTop || top + 2 * rowHeight() > scrollTop + clientHeight) {
      box.current.scrollTop = top - Math.floor(clientHeight / 3 / rowHeight()) * rowHeight();
      measure();
    }
  }

  useLayoutEffect(() => reveal(followed), [followed]);
  useLayoutEffect(() => reveal(pointed), [pointed]);
  useEffect(() => {
    const observer = new ResizeObserver(measure);
    if (box.current !== null) observer.observe(box.current);
    return () => observer.disconnect();
  }, [typeSize.value]);
  useLayoutEffect(() => {
    void tryToAsk<TableName>(name, { from, to }).then((rows) =>
      setShown({ from, rows: rows ?? [] }),
    );
  }, [from, to, code.value]);

  // Scrolling alone changes no row.
  const drawn = useMemo(
    () => shown.rows.map((row, index) => draw(row, shown.from + index)),
    [shown, draw],
  );
  return (
    <div
      class={`table ${name}`}
      ref={box}
      aria-label={label}
      tabIndex={0}
      onScroll={measure}
      {...attributes}
    >
      <div
        style={{
          height: `${count * ROW_REMS}rem`,
          paddingTop: `${Math.min(shown.from, count) * ROW_REMS}rem`,
        }}
      >
        {drawn}
      </div>
    </div>
  );
}
