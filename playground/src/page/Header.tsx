import type { JSX } from "preact";
import { useRef } from "preact/hooks";
import { openFiles } from "../state/files";
import { chooseMachine } from "../state/session";
import { isRunning, mode, program } from "../state/store";
import { extent, run, stop } from "../state/timeline";
import { MACHINES } from "../state/work";
import { Icon } from "../widgets/Icon";
import { Help } from "./Help";
import { Options } from "./Options";
import { ProgramMenu } from "./ProgramMenu";
import { Share } from "./Share";

function MachineMenu(): JSX.Element {
  return (
    <label class="machine-menu">
      <span class="quiet">Machine</span>
      <select
        value={program.value.flags.machine}
        onChange={(event) => chooseMachine(event.currentTarget.value)}
      >
        {Object.entries(MACHINES).map(([name, title]) => (
          <option value={name}>{title}</option>
        ))}
      </select>
    </label>
  );
}

function RunButton(): JSX.Element {
  const isUnderWay = mode.value === "running" && extent.value.position > 0 && !extent.value.isAtEnd;
  return (
    <button
      class="primary run"
      title="Ctrl+Enter runs, and Esc stops"
      onClick={isRunning.value ? stop : run}
    >
      <Icon name={isRunning.value ? "stop" : "last"} />
      {isRunning.value ? "Stop" : isUnderWay ? "Continue" : "Run"}
    </button>
  );
}

function OpenButton(): JSX.Element {
  const picker = useRef<HTMLInputElement>(null);
  function onChange({ currentTarget }: { currentTarget: HTMLInputElement }): void {
    const files = [...(currentTarget.files ?? [])];
    // Otherwise the same file could not be chosen again after it has changed.
    currentTarget.value = "";
    void openFiles(files);
  }
  return (
    <>
      <button title="Open a source, or code of your own" onClick={() => picker.current?.click()}>
        Open…
      </button>
      <input ref={picker} type="file" multiple hidden onChange={onChange} />
    </>
  );
}

export function Header(): JSX.Element {
  return (
    <header class="top">
      <h1>
        <b>pl0</b> playground
      </h1>
      <ProgramMenu />
      <MachineMenu />
      <RunButton />
      <nav aria-label="Files and settings">
        <OpenButton />
        <Share />
        <Options />
        <Help />
      </nav>
    </header>
  );
}
