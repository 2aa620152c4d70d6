import type { JSX } from "preact";
import { classes } from "../widgets/format";
import { Scroller } from "../widgets/Scroller";
import type { Scene } from "../worker/protocol";

export function Constants({ scene }: { scene: Scene }): JSX.Element {
  const { skipped, items } = scene.constants;
  const isFresh = (index: number): boolean =>
    scene.change === "constant" && index === items.length - 1;
  return (
    <div class="part constants">
      <h3>Constant block</h3>
      <Scroller class="well" label="Constant block" moment={scene} keeps={[".cell"]}>
        {items.length === 0 && <p class="hint">Each number, once.</p>}
        <div class="cells">
          {items.map((value, index) => (
            <div class="cell">
              <span class="index">{skipped + index}</span>
              <span class={classes("word", { "is-changed": isFresh(index) })}>{value}</span>
            </div>
          ))}
        </div>
      </Scroller>
    </div>
  );
}
