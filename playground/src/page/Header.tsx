import type { JSX } from "preact";
import { useRef } from "preact/hooks";
import { openFiles } from "../state/files";
import { isRunning, mode } from "../state/store";
import { extent, run, stop } from "../state/timeline";
import { Icon } from "../widgets/Icon";
import { Help } from "./Help";
import { Options } from "./Options";
import { ProgramMenu } from "./ProgramMenu";
import { Share } from "./Share";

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
      <button
        title="Open a source, or a .cl0 file of your own compiler"
        onClick={() => picker.current?.click()}
      >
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
