// Draws an arrow from each pointer to its block, over the cards as they have been laid out.

import type { JSX } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";

/** More would only be a tangle. Each pointer still names its block. */
const MOST_ARROWS = 120;

/** An arrow enters the next column on the left. In its own column, it swings around on the right. */
function curve(pointer: Element, block: Element, origin: DOMRect): string {
  const [from, to] = [pointer.getBoundingClientRect(), block.getBoundingClientRect()];
  const [x, y] = [from.right - origin.left, from.top + from.height / 2 - origin.top];
  const endY = to.top - origin.top + from.height * 0.6;
  if (to.left > from.right) {
    const endX = to.left - origin.left;
    return `M${x} ${y}C${x + 30} ${y} ${endX - 30} ${endY} ${endX} ${endY}`;
  }
  const endX = to.right - origin.left;
  const swing = endX + Math.min(34, 18 + Math.abs(endY - y) / 12);
  return `M${x} ${y}C${swing} ${y} ${swing} ${endY} ${endX} ${endY}`;
}

function curvesIn(canvas: Element): string[] {
  const origin = canvas.getBoundingClientRect();
  const pointers = [...canvas.querySelectorAll<HTMLElement>("[data-target]")].slice(-MOST_ARROWS);
  return pointers.flatMap((pointer) => {
    const block = canvas.querySelector(`[data-block="${pointer.dataset.target ?? ""}"]`);
    return block === null ? [] : [curve(pointer, block, origin)];
  });
}

/** It covers its parent, and is drawn anew when `moment` or the parent's size changes. */
export function Arrows({ moment }: { moment: unknown }): JSX.Element {
  const svg = useRef<SVGSVGElement>(null);
  const [curves, setCurves] = useState<string[]>([]);
  function redraw(): void {
    const canvas = svg.current?.parentElement;
    if (canvas != null) setCurves(curvesIn(canvas));
  }
  useLayoutEffect(redraw, [moment]);
  useLayoutEffect(() => {
    const observer = new ResizeObserver(redraw);
    if (svg.current !== null) observer.observe(svg.current);
    return () => observer.disconnect();
  }, []);
  return (
    <svg class="arrows" ref={svg} aria-hidden="true">
      <marker
        id="head"
        viewBox="0 0 8 8"
        refX="7.5"
        refY="4"
        markerWidth="6"
        markerHeight="6"
        orient="auto"
      >
        <path d="M0 .5L8 4L0 7.5z" />
      </marker>
      {curves.map((curve) => (
        <path class="arrow" d={curve} marker-end="url(#head)" />
      ))}
    </svg>
  );
}
