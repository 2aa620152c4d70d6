import type { JSX } from "preact";
import { classes } from "../widgets/format";
import { Scroller } from "../widgets/Scroller";
import type { Scene } from "../worker/protocol";

/** The token, the rules in progress and the hook. */
export function Parser({ scene }: { scene: Scene }): JSX.Element {
  const { token, rules, hook, change } = scene;
  return (
    <div class="parser">
      <h3>Token</h3>
      <div class="slot token">
        {token === null && <span class="hint">The last word read.</span>}
        {token !== null && (
          <code class={classes("chip", { "is-changed": change === "token" })}>{token.text}</code>
        )}
      </div>
      <h3>Hook</h3>
      <div class="slot hook">
        {scene.step === 0 && <span class="hint">What the parser calls to get things done.</span>}
        {hook !== null && (
          <code class={classes("chip", { "is-changed": change === "hook" })}>{hook.name}</code>
        )}
        {hook?.lectureName != null && (
          <span class="badge" title="Its name in the lecture">
            {hook.lectureName}
          </span>
        )}
      </div>
      <h3>Rules</h3>
      <Scroller class="rules" label="Grammar rules in progress" moment={scene} keeps={["li"]}>
        {rules.items.length === 0 ? (
          <p class="hint">The grammar rules that the parser is in.</p>
        ) : (
          <ol>
            {rules.skipped > 0 && <li>{rules.skipped} more</li>}
            {rules.items.map((rule) => (
              <li>{rule}</li>
            ))}
          </ol>
        )}
      </Scroller>
    </div>
  );
}
