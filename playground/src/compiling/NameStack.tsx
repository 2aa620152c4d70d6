import type { JSX } from "preact";
import { classes, count } from "../widgets/format";
import { Scroller } from "../widgets/Scroller";
import type { Scene } from "../worker/protocol";

/** The scope's mark says whose name it is, so the entry need not. */
function brief(placement: string): string {
  return placement.replace(/( of|, inside) procedure \d+/, "").replace("constant index", "index");
}

export function NameStack({ scene }: { scene: Scene }): JSX.Element {
  const { names, scopes, change } = scene;
  const top = names.skipped + names.items.length;

  const drawName = (
    { signature, placement }: Scene["names"]["items"][number],
    index: number,
  ): JSX.Element => (
    <li
      key={index}
      class={classes("entry", { "is-changed": change === "name" && index === top - 1 })}
    >
      <code>{signature}</code>
      <span class="quiet">{brief(placement)}</span>
    </li>
  );

  function drawScope(
    { start, procedure, title }: Scene["scopes"][number],
    depth: number,
  ): JSX.Element | null {
    const [first, end] = [Math.max(start, names.skipped), scopes[depth + 1]?.start ?? top];
    if (end < names.skipped) return null;
    const isBlock = scopes[depth - 1]?.procedure === procedure;
    const isFresh = change === "scope" && depth === scopes.length - 1;
    const own = names.items.slice(first - names.skipped, end - names.skipped);
    return (
      <div key={depth} class="scope">
        <div class={classes("mark", { "is-changed": isFresh })}>
          {isBlock ? "block" : `scope of ${title}`}
        </div>
        {own.length > 0 && <ul>{own.map((name, index) => drawName(name, first + index))}</ul>}
      </div>
    );
  }

  return (
    <div class="part names">
      <h3>Name stack</h3>
      <Scroller
        class="well"
        label="Name stack"
        moment={scene}
        keeps={[".is-changed", ".entry, .mark"]}
      >
        {names.skipped > 0 && <p class="hint">{count(names.skipped, "earlier name")}</p>}
        {scopes.map(drawScope)}
        {change === "cut" && <div class="mark cut is-changed">cut back to here</div>}
        {scene.step === 0 && (
          <p class="hint">
            Each declaration pushes a name here. The end of a scope cuts its names off again.
          </p>
        )}
      </Scroller>
    </div>
  );
}
