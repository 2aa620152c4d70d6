import type { JSX } from "preact";
import { classes, count, hex } from "../widgets/format";
import { Scroller } from "../widgets/Scroller";
import type { Scene } from "../worker/protocol";

/** The procedures that have been flushed. Header and constants are known only at the very end. */
export function FileSoFar({ scene }: { scene: Scene }): JSX.Element {
  const { skipped, items } = scene.flushed;
  const isWhole = scene.flushedProcedures.includes(0);
  return (
    <div class="part file">
      <h3>File</h3>
      <Scroller
        class="well"
        label="The file so far"
        moment={scene}
        keeps={[".is-changed", ".piece"]}
      >
        {items.length === 0 && (
          <p class="hint">At its end, each procedure is flushed from the buffer to the file.</p>
        )}
        {skipped > 0 && <p class="hint">{count(skipped, "earlier procedure")}</p>}
        {items.map(({ title, length, bytes }, index) => (
          <div
            class={classes("row piece", {
              "is-changed": scene.change === "flush" && index === items.length - 1,
            })}
          >
            <span class="title">{title}</span>
            <span class="size">{count(length, "byte")}</span>
            <span class="quote">
              {bytes.map((byte) => hex(byte, 2)).join(" ")}
              {length > bytes.length && " …"}
            </span>
          </div>
        ))}
        {isWhole && (
          <p class="hint piece">The header goes before these, and the constant block after.</p>
        )}
      </Scroller>
    </div>
  );
}
