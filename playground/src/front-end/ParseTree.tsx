// The parse tree as it grows. d3-hierarchy places the nodes.

import { type HierarchyPointNode, stratify, tree } from "d3-hierarchy";
import type { JSX } from "preact";
import { leaves } from "../state/store";
import { go, showLeaves } from "../state/timeline";
import { classes } from "../widgets/format";
import { Scroller } from "../widgets/Scroller";
import type { TreeNode } from "../worker/protocol";
import { type DrawingOf, rems } from "./drawing";

type Placed = HierarchyPointNode<TreeNode>;

const LEAF_COUNTS = [12, 40, 150];
const LEVEL = 46;
const HEIGHT = 24;
const GAP = 8;
/** A wider or higher tree scrolls, so that its words stay legible. */
const SMALLEST_SCALE = 0.65;

function widthOf({ data }: { data: TreeNode }): number {
  return 14 + 8.2 * data.label.length;
}

function layOut(nodes: TreeNode[]): Placed[] {
  const root = stratify<TreeNode>()
    .id((_, index) => String(index))
    .parentId(({ parent }) => parent?.toString())(nodes);
  const layout = tree<TreeNode>()
    .nodeSize([1, LEVEL])
    .separation((one, other) => (widthOf(one) + widthOf(other)) / 2 + GAP);
  return layout(root).descendants();
}

function Node({ node }: { node: Placed }): JSX.Element {
  const { x, y, parent, data } = node;
  const states = { "is-open": data.isOpen, "is-fresh": data.isNew };
  return (
    <g class={classes(`node node-${data.kind}`, states)} onClick={() => go({ to: data.step })}>
      {parent !== null && (
        <line x1={parent.x} y1={parent.y + HEIGHT / 2} x2={x} y2={y - HEIGHT / 2} />
      )}
      <rect
        x={x - widthOf(node) / 2}
        y={y - HEIGHT / 2}
        width={widthOf(node)}
        height={HEIGHT}
        rx={data.kind === "token" ? HEIGHT / 2 : 3}
      />
      <text x={x} y={y}>
        {data.label}
      </text>
    </g>
  );
}

function Picture({ nodes }: { nodes: TreeNode[] }): JSX.Element {
  const placed = layOut(nodes);
  const left = Math.min(...placed.map((node) => node.x - widthOf(node) / 2)) - GAP;
  const width = Math.max(...placed.map((node) => node.x + widthOf(node) / 2)) + GAP - left;
  const height = Math.max(...placed.map(({ y }) => y)) + 2 * HEIGHT;
  const style = {
    minWidth: rems(width * SMALLEST_SCALE),
    minHeight: rems(height * SMALLEST_SCALE),
    maxHeight: rems(height * 1.15),
  };
  return (
    <svg
      viewBox={`${left} ${-HEIGHT} ${width} ${height}`}
      style={style}
      role="img"
      aria-label="Parse tree"
    >
      {placed.map((node) => (
        <Node node={node} />
      ))}
    </svg>
  );
}

export function ParseTree({ nodes }: DrawingOf<"tree">): JSX.Element {
  return (
    <>
      <Scroller
        class="drawing parse-tree"
        label="Parse tree"
        moment={nodes}
        keeps={[".node-token.is-fresh rect"]}
      >
        {nodes.length === 0 ? (
          <p class="empty">The tree grows here, token by token.</p>
        ) : (
          <Picture nodes={nodes} />
        )}
      </Scroller>
      <div class="legend-row">
        <span class="hint">
          Click a node to go to its last token. A dashed box stands for earlier nodes.
        </span>
        <select
          aria-label="Size of the tree"
          value={leaves.value}
          onChange={(event) => showLeaves(Number(event.currentTarget.value))}
        >
          {LEAF_COUNTS.map((count) => (
            <option value={count}>the last {count} tokens</option>
          ))}
        </select>
      </div>
    </>
  );
}
