import type { JSX } from "preact";
import { MachinePicture } from "../lecture/MachinePicture";
import * as store from "../state/store";
import { classes, count } from "../widgets/format";
import { Prose } from "../widgets/Prose";
import { Scroller } from "../widgets/Scroller";
import type { Block, Frame } from "../worker/protocol";
import { Arrows } from "./Arrows";
import { isNewBlock } from "./changes";
import { FrameCard } from "./FrameCard";
import { Fold, ValueView } from "./ValueView";

/** The depths of the calls whose variables the running one can see. */
function enclosingDepths(frames: Frame[]): Set<number> {
  const depths = new Set<number>();
  for (let frame = frames.at(-1); frame?.enclosing != null;) {
    const { depth } = frame.enclosing;
    depths.add(depth);
    frame = frames.find((outer) => outer.title.depth === depth);
  }
  return depths;
}

function BlockCard({ number, isLost, value }: Block): JSX.Element {
  return (
    <div
      class={classes("card block", { "is-lost": isLost, "is-new": isNewBlock(number) })}
      data-block={number}
    >
      <div class="card-title">
        <b>#{number}</b>
        <span class="role">{isLost ? "no variable leads here" : isNewBlock(number) && "new"}</span>
      </div>
      <ValueView value={value} />
    </div>
  );
}

/** The machine at the timeline's moment. */
export function Running(): JSX.Element | null {
  const [machine, refusal] = [store.machine.value, store.machineRefusal.value];
  if (machine === null)
    return refusal === null ? null : (
      <p class="empty">
        <Prose text={refusal} />
      </p>
    );
  if (machine.picture !== null) return <MachinePicture {...machine.picture} time={machine.time} />;
  const { frames, hiddenCalls, moreCalls, blocks, moreBlocks } = machine.memory;
  const enclosing = enclosingDepths(frames);
  return (
    <Scroller
      class="running"
      label="Frames and heap"
      moment={machine.time}
      keeps={[".is-running", ".frame"]}
    >
      <div class="canvas">
        <div class="frames">
          <h3>Frames</h3>
          {frames.map((frame, index) => (
            <>
              <FrameCard
                frame={frame}
                isRunning={index === frames.length - 1 && machine.status !== "ended"}
                hasFailed={machine.status === "failed"}
                isEnclosing={enclosing.has(frame.title.depth)}
              />
              {index === 0 && <Fold more={moreCalls} text={count(hiddenCalls, "more call")} />}
            </>
          ))}
        </div>
        {store.code.value?.usesHeap === true && (
          <div class="heap">
            <h3>Heap</h3>
            {blocks.length === 0 && <p class="hint">No block is in use.</p>}
            {blocks.map((block) => (
              <BlockCard key={block.number} {...block} />
            ))}
            <Fold more={moreBlocks} text="more blocks" />
          </div>
        )}
        <Arrows moment={machine} />
      </div>
    </Scroller>
  );
}
