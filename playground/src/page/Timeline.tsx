import type { JSX } from "preact";
import { isOnLectureMachine, mode } from "../state/store";
import {
  chooseUnit,
  extent,
  go,
  isPlaying,
  play,
  speed,
  SPEEDS,
  stop,
  unit,
} from "../state/timeline";
import { grouped } from "../widgets/format";
import { Icon, type IconName } from "../widgets/Icon";
import type { Command, Motion } from "../worker/protocol";
import { Sentence } from "./Sentence";

interface MoveProps {
  icon: IconName;
  text?: string;
  title: string;
  command: Command;
}

/** It stays focusable at the end of the timeline, so that the keyboard does not lose its place. */
function Move({ icon, text, title, command }: MoveProps): JSX.Element {
  const isIdle = "backward" in command ? extent.value.position === 0 : extent.value.isAtEnd;
  return (
    <button
      title={title}
      aria-label={text === undefined ? title : undefined}
      aria-disabled={isIdle}
      onClick={() => go(command)}
    >
      <Icon name={icon} />
      {text}
    </button>
  );
}

function Controls(): JSX.Element {
  const inner = mode.value === "running" ? "call" : isOnLectureMachine.value ? "scheme" : "rule";
  return (
    <div class="controls">
      <button class="play" onClick={isPlaying.value ? stop : play}>
        <Icon name={isPlaying.value ? "pause" : "play"} />
        {isPlaying.value ? "Pause" : "Play"}
      </button>
      <div class="joined">
        <Move
          icon="first"
          title="Back to a breakpoint or the start"
          command={{ backward: "continue" }}
        />
        <Move
          icon="back"
          text="Back"
          title="One step back (←)"
          command={{ backward: unit.value }}
        />
        <Move icon="step" text="Step" title="One step on (→)" command={{ forward: unit.value }} />
        <Move
          icon="over"
          text="Over"
          title={`On, without going into a ${inner} (Shift+→)`}
          command={{ forward: "over" }}
        />
        <Move
          icon="out"
          text="Out"
          title={`On, until this ${inner} is done (Shift+↑)`}
          command={{ forward: "out" }}
        />
        <Move icon="last" title="On to a breakpoint or the end" command={{ forward: "continue" }} />
      </div>
    </div>
  );
}

function Pace(): JSX.Element {
  return (
    <div class="pace">
      <select
        aria-label="Size of a step"
        value={unit.value}
        onChange={(event) => chooseUnit(event.currentTarget.value as Motion)}
      >
        <option value="instruction">
          {mode.value === "compiling" ? "by action" : "by instruction"}
        </option>
        <option value="line">by line</option>
      </select>
      <select
        aria-label="Speed of play"
        value={speed.value}
        onChange={(event) => (speed.value = Number(event.currentTarget.value))}
      >
        {SPEEDS.map((each) => (
          <option value={each}>{each} a second</option>
        ))}
      </select>
    </div>
  );
}

function Slider(): JSX.Element {
  const { position, length, isEndKnown } = extent.value;
  const text = `${grouped(position)} of ${grouped(length)}${isEndKnown ? "" : "+"}`;
  return (
    <div class="slider">
      <input
        type="range"
        aria-label="Timeline"
        aria-valuetext={text}
        min={0}
        max={length}
        value={position}
        onInput={(event) => go({ to: event.currentTarget.valueAsNumber })}
      />
      <span class="position quiet">{text}</span>
    </div>
  );
}

export function Timeline(): JSX.Element {
  return (
    <footer class="timeline">
      <Sentence />
      <Controls />
      <Slider />
      <Pace />
    </footer>
  );
}
