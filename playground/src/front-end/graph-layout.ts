// Places the nodes and the arcs of a syntax graph, as a railroad diagram. The arcs come from the
// parser's tables, and only their places are here. A layout library would put all of `block` in one
// row, which is too small for a projector.

import type { Arc } from "../worker/protocol";

/** A column and a row. */
type Place = [number, number];

interface Plan {
  /** By the number of the first arc that leaves each. The last node comes after the end arc. */
  nodes: Record<number, Place>;
  /** For some arcs: the row that it runs in, or its corners. */
  arcs?: Record<number, number | Place[]>;
}

// prettier-ignore
const PLANS: Record<string, Plan> = {
  program: { nodes: { 0: [0, 0], 1: [1, 0], 2: [2, 0], 3: [2.7, 0] } },
  block: {
    nodes: {
      0: [0, 0], 2: [1, 0], 3: [2, 0], 4: [3, 0], 5: [4, 0],
      7: [0, 2.3], 9: [1, 2.3], 10: [2, 2.3],
      12: [0, 4.9], 14: [1, 4.9], 15: [2, 4.9], 16: [3, 4.9], 17: [4, 4.9],
      18: [0, 6.4], 19: [1, 6.4], 20: [1.7, 6.4],
    },
    arcs: { 5: -0.7, 6: 1, 10: 1.65, 11: 3.3, 17: 3.95 },
  },
  statement: {
    nodes: {
      0: [0, 0], 8: [1, 0], 9: [2, 0],
      10: [1, 1], 11: [2, 1], 12: [3, 1],
      13: [1, 2], 14: [2, 2], 15: [3, 2],
      16: [1, 3.55], 17: [2, 3.55],
      19: [1, 4.3], 20: [1, 5.25], 21: [1, 6.2], 22: [4, 7.1], 23: [4.6, 7.1],
    },
    arcs: { 17: 2.95, 18: 3.55 },
  },
  condition: {
    nodes: { 0: [0, 0], 2: [1, 0], 3: [1, 1], 9: [2, 1], 10: [3, 1], 11: [3.7, 1] },
    arcs: { 4: 2, 5: 3, 6: 4, 7: 5, 8: 6 },
  },
  expression: {
    nodes: { 0: [0, 1], 3: [1, 0], 4: [1, 1], 5: [2, 1], 8: [3, 2], 9: [3, 3], 10: [2.8, 1] },
    arcs: { 2: 2, 8: [[4, 2], [4, 0], [2, 0]], 9: [[4, 3], [4, 0], [2, 0]] },
  },
  term: {
    nodes: { 0: [0, 1], 1: [1, 1], 4: [2, 2], 5: [2, 3], 6: [1.8, 1] },
    arcs: { 4: [[3, 2], [3, 0], [1, 0]], 5: [[3, 3], [3, 0], [1, 0]] },
  },
  factor: {
    nodes: { 0: [0, 0], 3: [1, 2], 4: [2, 2], 5: [3, 0], 6: [3.7, 0] },
    arcs: { 1: 1 },
  },
};

const COLUMN = 150;
const ROW = 52;
const CORNER = 12;
const MARGIN = { x: 40, y: 24 };
export const RADIUS = 7;

interface Point {
  x: number;
  y: number;
}

export interface Route {
  arc: Arc;
  path: string;
  label: Point;
}

export interface Layout {
  box: Point & { width: number; height: number };
  nodes: Map<number, Point>;
  routes: Route[];
}

function pointAt([column, row]: Place): Point {
  return { x: column * COLUMN, y: row * ROW };
}

/** The point that lies `distance` from `from`, on the way to `to`. */
function towards(from: Point, to: Point, distance: number): string {
  const share = distance / Math.hypot(to.x - from.x, to.y - from.y);
  return `${from.x + share * (to.x - from.x)} ${from.y + share * (to.y - from.y)}`;
}

/** A line from circle to circle, with round corners. */
function pathThrough(points: Point[]): string {
  const pieces = points.map((point, index) => {
    const [before, after] = [points[index - 1], points[index + 1]];
    if (before === undefined) return `M${towards(point, after ?? point, RADIUS)}`;
    if (after === undefined) return `L${towards(point, before, RADIUS)}`;
    return `L${towards(point, before, CORNER)}Q${point.x} ${point.y} ${towards(point, after, CORNER)}`;
  });
  return pieces.join("");
}

/** The middle of the first horizontal stretch. An arc without one has its label near its start. */
function labelOn(points: Point[]): Point {
  const index = points.findIndex(({ y }, own) => y === points[own + 1]?.y);
  const [start = { x: 0, y: 0 }, end] = points.slice(Math.max(0, index));
  if (index < 0 || end === undefined) return { x: start.x, y: start.y + 0.55 * ROW };
  return { x: (start.x + end.x) / 2, y: start.y };
}

export function layOut(name: string, arcs: Arc[]): Layout {
  const plan = PLANS[name];
  // A node that has been added to a graph is drawn too, though not in a good place.
  const placeOf = (node: number): Place => plan?.nodes[node] ?? [node / 2, -2];
  const corners = arcs.map((arc, index) => {
    const [from, to] = [placeOf(arc.from), placeOf(arc.to)];
    const hasAlternatives = arcs.filter((other) => other.from === arc.from).length > 1;
    const way = plan?.arcs?.[index] ?? (hasAlternatives ? to : from)[1];
    const via: Place[] =
      typeof way === "number"
        ? [
            [from[0], way],
            [to[0], way],
          ]
        : way;
    const places = [from, ...via, to];
    return places.filter((place, own) => String(place) !== String(places[own - 1])).map(pointAt);
  });
  const [xs, ys] = [corners.flat().map(({ x }) => x), corners.flat().map(({ y }) => y)];
  const [x, y] = [Math.min(...xs) - MARGIN.x, Math.min(...ys) - MARGIN.y];
  return {
    box: {
      x,
      y,
      width: Math.max(...xs) + MARGIN.x - x,
      height: Math.max(...ys) + 1.5 * MARGIN.y - y,
    },
    nodes: new Map(
      arcs.flatMap(({ from, to }) => [from, to]).map((node) => [node, pointAt(placeOf(node))]),
    ),
    routes: arcs.map((arc, index) => {
      const points = corners[index] ?? [];
      return { arc, path: pathThrough(points), label: labelOn(points) };
    }),
  };
}
