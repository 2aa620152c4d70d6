import type { JSX } from "preact";
import { FrontEnd } from "../front-end/FrontEnd";
import { Running } from "../running/Running";
import { mode } from "../state/store";
import { switchTo } from "../state/timeline";
import type { Mode } from "../state/work";

function Switch({ to, text }: { to: Mode; text: string }): JSX.Element {
  return (
    <button class="tab" aria-pressed={mode.value === to} onClick={() => switchTo(to)}>
      {text}
    </button>
  );
}

export function StatePane(): JSX.Element {
  return (
    <section class="pane state" aria-labelledby="state-title">
      <header>
        <h2 id="state-title">Watch it</h2>
        <div class="tabs">
          <Switch to="compiling" text="Compiling" />
          <Switch to="running" text="Running" />
        </div>
      </header>
      {mode.value === "compiling" ? <FrontEnd /> : <Running />}
    </section>
  );
}
