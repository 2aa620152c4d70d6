import type { ComponentChildren, JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";

interface Props {
  class: string;
  label: string;
  /** Each time that this changes, an element is brought into sight. */
  moment: unknown;
  /** It is the last match of the first of these selectors that has any. */
  keeps: string[];
  children: ComponentChildren;
}

function keepInSight(box: HTMLElement, element: Element): void {
  const [outer, inner] = [box.getBoundingClientRect(), element.getBoundingClientRect()];
  const margin = 8;
  const below = Math.max(0, inner.bottom + margin - outer.bottom);
  box.scrollTop += Math.min(below, inner.top - margin - outer.top);
  const beyond = Math.max(0, inner.right + margin - outer.right);
  box.scrollLeft += Math.min(beyond, inner.left - margin - outer.left);
}

/** A box that scrolls by itself to where something has happened, and never scrolls the page. */
export function Scroller({ class: name, label, moment, keeps, children }: Props): JSX.Element {
  const box = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const matches = keeps.map((selector) =>
      [...(box.current?.querySelectorAll(selector) ?? [])].at(-1),
    );
    const kept = matches.find((element) => element !== undefined);
    if (box.current !== null && kept !== undefined) keepInSight(box.current, kept);
  }, [moment]);
  return (
    <div class={`scroller ${name}`} ref={box} role="group" aria-label={label} tabIndex={0}>
      {children}
    </div>
  );
}
