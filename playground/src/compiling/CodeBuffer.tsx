import type { JSX } from "preact";
import { classes, count, hex } from "../widgets/format";
import { Scroller } from "../widgets/Scroller";
import type { BufferRow, Scene } from "../worker/protocol";

function Row({ offset, name, operands, isTouched }: BufferRow): JSX.Element {
  return (
    <div class={classes("row", { "is-changed": isTouched })}>
      <span class="offset">+{hex(offset, 4)}</span>
      <span>{name}</span>
      {operands === null ? (
        <span class="hole" title="A hole, to be patched">
          ????
        </span>
      ) : (
        <span class="quote">{operands}</span>
      )}
    </div>
  );
}

export function CodeBuffer({ scene }: { scene: Scene }): JSX.Element {
  return (
    <div class="part buffer">
      <h3>Code buffer</h3>
      <Scroller class="well" label="Code buffer" moment={scene} keeps={[".is-changed", ".row"]}>
        {scene.buffers.length === 0 && (
          <p class="hint">
            A procedure's code is written here, with holes for what is not known yet. They are
            patched later.
          </p>
        )}
        {scene.buffers.map(({ procedure, title, length, skipped, items }) => (
          <div key={procedure}>
            <div class="mark">{title}</div>
            {skipped > 0 && <p class="hint">{count(skipped, "earlier instruction")}</p>}
            {items.map((row) => (
              <Row {...row} />
            ))}
            {length > skipped + items.length && (
              <p class="hint">{count(length - skipped - items.length, "later instruction")}</p>
            )}
          </div>
        ))}
      </Scroller>
    </div>
  );
}
