import type { JSX } from "preact";
import { Compiling } from "../compiling/Compiling";
import { Derivation } from "../lecture/Derivation";
import { Running } from "../running/Running";
import { isOnLectureMachine, mode } from "../state/store";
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
  const compiling = isOnLectureMachine.value ? <Derivation /> : <Compiling />;
  return (
    <section class="pane state" aria-labelledby="state-title">
      <header>
        <h2 id="state-title">Watch it</h2>
        <div class="tabs">
          <Switch to="compiling" text="Compiling" />
          <Switch to="running" text="Running" />
        </div>
      </header>
      {mode.value === "compiling" ? compiling : <Running />}
    </section>
  );
}
