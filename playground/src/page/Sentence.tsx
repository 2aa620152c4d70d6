import type { JSX } from "preact";
import * as store from "../state/store";
import { isPlaying } from "../state/timeline";
import { Prose } from "../widgets/Prose";

function onCompiling(): string {
  const scene = store.scene.value;
  if (scene?.step === 0)
    return "Press Play or Step to watch the compiler read this program, or Run to see what it prints.";
  return scene?.sentence ?? "";
}

function onRunning(): string {
  const machine = store.machine.value;
  if (machine === null) return store.machineRefusal.value ?? "";
  if (store.isTravelling.value) return "The program is running…";
  switch (machine.status) {
    case "waiting":
      return "The program waits for a number. Type it in the console.";
    case "breakpoint":
      return `Stopped at the breakpoint in line ${machine.line ?? 0}. ${machine.sentence}`;
    case "moving":
      return `Stopped. ${machine.sentence}`;
    default:
      return machine.time === 0
        ? "Press Play or Step to watch the program run. The marked line is the next."
        : machine.sentence;
  }
}

/** One plain sentence on the step just taken. */
export function Sentence(): JSX.Element {
  return (
    <p class="sentence" aria-live={isPlaying.value ? "off" : "polite"}>
      <span>
        <Prose text={store.mode.value === "compiling" ? onCompiling() : onRunning()} />
      </span>
    </p>
  );
}
