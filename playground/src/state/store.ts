// All that the panes draw. Only the other files of this folder change it.

import { computed, signal } from "@preact/signals";
import type { Code, Diagnostic, Location, Machine, Scene, Verdict, View } from "../worker/protocol";
import { freshWork, type Mode, VIEWS } from "./work";

const USUAL_VIEWS: View[] = ["code", "tokens", "tree"];

export const program = signal(freshWork("", "", "compiling").program);
/** Counts the files that have been shown, so that the editor can tell them from edits. */
export const openings = signal(0);
/** The index of the file that is shown. */
export const shown = computed(() => program.value.before.length);
/** The first file is a module, so that there is nothing to run. */
export const isModule = signal(false);
export const input = signal<string[]>([]);
export const mode = signal<Mode>("compiling");

export const diagnostics = signal<Diagnostic[]>([]);
export const omittedDiagnostics = signal(0);
/** The text that the diagnostics, the highlighting and the scene are about. */
export const compiledText = signal<string | null>(null);
export const hasErrors = computed(() => diagnostics.value.some((each) => each.isError));

export const code = signal<Code | null>(null);
/** The user's own code file, which takes the place of what the source compiles to. */
export const ownFile = signal<{ name: string; bytes: number[] } | null>(null);

export const lecture = computed(() => code.value?.lecture ?? null);
export const isOnLectureMachine = computed(() => program.value.flags.machine !== "cl0");
export const usesOwnText = computed(() => isOnLectureMachine.value && program.value.usesOwnText);
export const verdict = signal<Verdict | null>(null);

/** The lecture's compiler is only for PL/0 and `.cl0`. */
export const canShowGraphs = computed(
  () => !isOnLectureMachine.value && !program.value.flags.isMinijava,
);
export const showsGraphs = computed(() => canShowGraphs.value && program.value.flags.graphs);
export const views = computed(() =>
  showsGraphs.value ? (Object.keys(VIEWS) as View[]) : USUAL_VIEWS,
);
export const chosenView = signal<View>("code");
export const view = computed(() =>
  views.value.includes(chosenView.value) ? chosenView.value : "code",
);
/** How many of the latest tokens the tree shows. */
export const leaves = signal(12);
export const scene = signal<Scene | null>(null);
export const machine = signal<Machine | null>(null);
/** As it was before the last command, to tell what has changed. */
export const machineBefore = signal<Machine | null>(null);
/** Why there is no machine. */
export const machineRefusal = signal<string | null>(null);
/** For each list that has been unfolded, how many times. */
export const unfolded = signal<Record<string, number>>({});
export const isRunning = signal(false);

export type Origin = "source" | "listing" | "bytes" | "problem" | "derivation";
/** What the mouse or the keyboard points at, and in which pane. */
export const pointed = signal<(Location & { origin: Origin }) | null>(null);

export const notice = signal<string | null>(null);

const moment = computed(() => (mode.value === "running" ? machine.value : scene.value));
/** The row of the listing, and the line, where the timeline stands. */
export const currentRow = computed(() => moment.value?.row ?? null);
/** The row that the tables keep in sight. */
export const followedRow = computed(() => {
  const latest = mode.value === "compiling" ? scene.value?.latestRow : null;
  const fault = code.value?.problems.find(({ isFault }) => isFault)?.row;
  return (machine.value?.time === 0 ? fault : null) ?? currentRow.value ?? latest ?? fault ?? null;
});
export const currentLine = computed(() => {
  const isOfOtherSource = mode.value === "running" && machine.value?.file !== shown.value;
  return isOfOtherSource ? null : (moment.value?.line ?? null);
});
