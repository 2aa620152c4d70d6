import type { JSX } from "preact";
import * as store from "../state/store";
import { isPlaying } from "../state/timeline";
import { Prose } from "../widgets/Prose";

function onCompiling(): string {
  const scene = store.scene.value;
  if (store.isOnLectureMachine.value && store.view.value === "code" && (scene?.step ?? 0) === 0)
    return store.hasErrors.value
      ? "The source has errors, which the console lists."
      : "Press Play or Step to apply the schemes one by one, or Run to see what the program prints.";
  if (scene?.step === 0 && store.hasErrors.value)
    return "The source has errors, which the console lists. Play or Step shows how far it gets.";
  if (scene?.step === 0)
    return "Press Play or Step to watch the compiler read this program, or Run to see what it prints.";
  return scene?.sentence ?? "";
}

function invitationToRun(): string {
  if (store.ownFile.value === null)
    return "Press Play or Step to watch the program run. The marked line is the next.";
  const isBroken = store.code.value?.problems.some(({ isFault }) => isFault) === true;
  return `Press Play or Step to watch your file run${isBroken ? ", as far as its fault" : ""}.`;
}

function onRunning(): string {
  const machine = store.machine.value;
  if (machine === null) return store.machineRefusal.value ?? "";
  if (store.isRunning.value) return "The program is running…";
  switch (machine.status) {
    case "waiting":
      return store.code.value?.readsText === true
        ? "The program waits for text. Type a line in the console, or press End input."
        : "The program waits for a number. Type it in the console.";
    case "breakpoint":
      return `Stopped at the breakpoint in line ${machine.line ?? 0}. ${machine.sentence}`;
    case "moving":
      return `Stopped. ${machine.sentence}`;
    case "failed":
      return `${machine.sentence} Go back, or press Run to start again.`;
    default:
      return machine.time === 0 ? invitationToRun() : machine.sentence;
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
