// The syntax graph that the lecture's parser is in. As on the slides, all labels are on the arcs.

import type { JSX } from "preact";
import { classes } from "../widgets/format";
import { Scroller } from "../widgets/Scroller";
import type { Arc } from "../worker/protocol";
import { type DrawingOf, rems } from "./drawing";
import { layOut, RADIUS, type Route } from "./graph-layout";

const LABEL_HEIGHT = 24;

function isCurrent({ state }: Arc): boolean {
  return state !== null && state !== "failed";
}

/** Arcs share their tracks, so the marked ones are drawn last. */
function layer({ arc }: Route): number {
  return Number(arc.state !== null) + Number(isCurrent(arc));
}

function ArcView({ arc, path, label, isInRoutine }: Route & { isInRoutine: boolean }): JSX.Element {
  const width = 16 + 8.6 * arc.label.length;
  const hasFailed = arc.state === "failed" || arc.state === "fails";
  const states = {
    "is-current": isCurrent(arc),
    "has-failed": hasFailed,
    "is-in-routine": isCurrent(arc) && isInRoutine,
  };
  const marker = hasFailed ? "failed" : isCurrent(arc) ? "current" : "plain";
  return (
    <g class={classes(`arc arc-${arc.kind}`, states)}>
      <path d={path} marker-end={`url(#tip-${marker})`} />
      <g transform={`translate(${label.x} ${label.y})`}>
        <rect
          x={-width / 2}
          y={-LABEL_HEIGHT / 2}
          width={width}
          height={LABEL_HEIGHT}
          rx={arc.kind === "graph" ? 0 : LABEL_HEIGHT / 2}
        />
        <text class="arc-label">{arc.label}</text>
        {hasFailed && (
          <text class="cross" x={-width / 2 - 8} y={-9}>
            ✗
          </text>
        )}
        {arc.routine !== null && (
          <g class="routine" transform="translate(0 21)">
            <rect x={-19} y={-8} width={38} height={16} rx={3} />
            <text>{arc.routine}</text>
          </g>
        )}
      </g>
    </g>
  );
}

export function SyntaxGraph(drawing: DrawingOf<"graph">): JSX.Element {
  const { graphs, arcs, token, isInRoutine } = drawing;
  const name = graphs.items.at(-1) ?? "";
  const { box, nodes, routes } = layOut(name, arcs);
  const start = nodes.get(0) ?? { x: 0, y: 0 };
  const here = arcs.find(isCurrent);
  const node = here?.state === "follows" ? here.to : here?.from;
  return (
    <>
      <div class="readings">
        <h3>Token</h3>
        <code class="reading">{token === "" ? "(the end)" : token}</code>
        <h3>Graphs</h3>
        <ol class="waiting-graphs">
          {graphs.skipped > 0 && <li>{graphs.skipped} more</li>}
          {graphs.items.map((graph) => (
            <li>{graph}</li>
          ))}
        </ol>
      </div>
      <Scroller
        class="drawing syntax-graph"
        label="Syntax graph"
        moment={drawing}
        keeps={[".arc.is-current rect"]}
      >
        <svg
          viewBox={`${box.x} ${box.y} ${box.width} ${box.height}`}
          style={{ minWidth: rems(box.width * 0.6), maxWidth: rems(box.width * 1.5) }}
          role="img"
          aria-label={`The graph ${name}`}
        >
          {["plain", "current", "failed"].map((kind) => (
            <marker
              id={`tip-${kind}`}
              viewBox="0 0 8 8"
              refX="8"
              refY="4"
              markerUnits="userSpaceOnUse"
              markerWidth="9"
              markerHeight="9"
              orient="auto"
            >
              <path d="M0 .5L8 4L0 7.5z" />
            </marker>
          ))}
          <g class="arc">
            <path
              d={`M${start.x - 32} ${start.y}H${start.x - RADIUS}`}
              marker-end="url(#tip-plain)"
            />
          </g>
          {routes
            .sort((one, other) => layer(one) - layer(other))
            .map((route) => (
              <ArcView {...route} isInRoutine={isInRoutine} />
            ))}
          {[...nodes].map(([own, { x, y }]) => (
            <circle class={own === node ? "is-current" : undefined} cx={x} cy={y} r={RADIUS} />
          ))}
        </svg>
      </Scroller>
    </>
  );
}
