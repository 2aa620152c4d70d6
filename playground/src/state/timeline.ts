// The timeline, which is the same for a compile and for a run.

import { computed, signal } from "@preact/signals";
import type { Command, Motion, View } from "../worker/protocol";
import { moveScene } from "./compiling";
import { enqueue } from "./queue";
import { startMachine, stopMachine, execute } from "./running";
import * as store from "./store";
import type { Mode } from "./work";

/** The last step, whichever that is. */
export const END = 2 ** 31;
export const SPEEDS = [1, 2, 5, 15, 50];

export const isPlaying = signal(false);
/** In steps a second. */
export const speed = signal(2);
const units = signal<Record<Mode | "lecture", Motion>>({
  compiling: "instruction",
  running: "line",
  lecture: "instruction",
});
const unitKey = computed(() => (store.isOnLectureMachine.value ? "lecture" : store.mode.value));
export const unit = computed(() => units.value[unitKey.value]);

export function chooseUnit(chosen: Motion): void {
  units.value = { ...units.value, [unitKey.value]: chosen };
}

export const extent = computed(() => {
  const [scene, machine] = [store.scene.value, store.machine.value];
  if (store.mode.value === "compiling") {
    const [position, length] = [scene?.step ?? 0, scene?.steps ?? 0];
    return { position, length, isEndKnown: true, isAtEnd: position === length };
  }
  const { time = 0, furthest = 0, isEndKnown = true, status = "ended" } = machine ?? {};
  return {
    position: time,
    length: furthest,
    isEndKnown,
    isAtEnd: status === "ended" || status === "failed",
  };
});

let nextBeat: ReturnType<typeof setTimeout> | undefined;

function move(command: Command): Promise<void> {
  return store.mode.value === "compiling" ? moveScene(command) : execute(command);
}

export function stop(): void {
  isPlaying.value = false;
  clearTimeout(nextBeat);
  stopMachine();
}

export function go(command: Command): void {
  stop();
  // While the slider is dragged, only its latest place counts.
  enqueue(() => move(command), "to" in command ? "leap" : undefined);
}

export function play(): void {
  if (extent.value.isAtEnd) go({ to: 0 });
  isPlaying.value = true;
  enqueue(beat, "beat");
}

async function beat(): Promise<void> {
  if (!isPlaying.peek()) return;
  if (!store.isRunning.value) await move({ forward: unit.value });
  const isAtBreakpoint =
    store.mode.value === "running" && store.machine.value?.status === "breakpoint";
  if (extent.value.isAtEnd || isAtBreakpoint) {
    isPlaying.value = false;
  } else {
    clearTimeout(nextBeat);
    nextBeat = setTimeout(() => enqueue(beat, "beat"), 1000 / speed.value);
  }
}

export function switchTo(mode: Mode): void {
  stop();
  store.mode.value = mode;
  enqueue(() => show(null));
}

export function chooseView(view: View): void {
  // A derivation has other steps than the parser.
  const startsAgain = store.isOnLectureMachine.value && [view, store.view.value].includes("code");
  stop();
  store.chosenView.value = view;
  enqueue(() => show(startsAgain ? 0 : null));
}

export function showLeaves(count: number): void {
  store.leaves.value = count;
  enqueue(() => show(null));
}

/** Fills the pane of the present mode, at `position` if one is given. */
export async function show(position: number | null): Promise<void> {
  if (store.mode.value === "compiling") {
    await moveScene({ to: position ?? store.scene.value?.step ?? 0 });
    return;
  }
  if (store.machine.value === null) await startMachine();
  if (position !== null && position > 0) await execute({ to: position });
}

/** Runs on to the next stop. A program that has ended starts afresh, and asks for new input. */
export function run(): void {
  switchTo("running");
  enqueue(async () => {
    if (extent.value.isAtEnd) {
      store.input.value = [];
      await startMachine();
    }
    await execute({ forward: "continue" });
  });
}
