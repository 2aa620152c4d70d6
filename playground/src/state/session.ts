// The work that is open: opening another, changing this one, and bringing it back.

import { batch, computed, effect, signal } from "@preact/signals";
import { ask, whenRestarted } from "../worker/client";
import type { Flags } from "../worker/protocol";
import { compile, showFile } from "./compiling";
import { fromFragment } from "./link";
import { clearQueue, enqueue, isQueued } from "./queue";
import { startMachine } from "./running";
import { FIRST_SAMPLE, samples } from "./samples";
import { deleteDraft, readOpen, saveDraft, saveOpen } from "./storage";
import * as store from "./store";
import { END, extent, show, stop } from "./timeline";
import { filesOf, freshWork, type Program, showing, type SourceFile, type Work } from "./work";

const SAVE_MILLISECONDS = 300;
const EMPTY_PROGRAM = "begin\n  \nend.\n";

/** Null until the open program is edited. */
export const draftId = signal<string | null>(null);
let nextSave: ReturnType<typeof setTimeout> | undefined;
/** A worker that fails while it is being brought back is not asked the same again. */
let isRecovering = false;

const wellFormedProgram = computed(() => {
  return withTexts(store.program.value, (text) => text.toWellFormed());
});

function withTexts(program: Program, change: (text: string) => string): Program {
  const files = filesOf(program).map((file) => ({ ...file, text: change(file.text) }));
  return { ...showing(program, files, program.before.length), ownText: change(program.ownText) };
}

export function currentWork(): Work {
  return {
    program: wellFormedProgram.value,
    input: store.input.value,
    mode: store.mode.value,
    view: store.view.value,
    position: extent.value.position,
  };
}

function save(): void {
  if (nextSave === undefined) return;
  clearTimeout(nextSave);
  nextSave = undefined;
  const work = currentWork();
  if (draftId.value !== null) saveDraft({ id: draftId.value, work });
  saveOpen(draftId.value, work);
}

/** Tells the worker all, and fills the panes anew. */
function reload(position: number): void {
  stop();
  clearQueue();
  enqueue(async () => {
    await compile(false);
    await loadOwnFile();
    store.scene.value = null;
    await show(position);
    isRecovering = false;
  });
}

async function loadOwnFile(): Promise<void> {
  const code = await ask("loadFile", { bytes: store.ownFile.value?.bytes ?? null });
  batch(() => {
    store.code.value = code;
    store.machine.value = store.pointed.value = null;
  });
}

export function open(work: Work, id: string | null = null): void {
  save();
  batch(() => {
    draftId.value = id;
    store.program.value = withTexts(work.program, (text) => text.replace(/\r\n?/g, "\n"));
    if (store.isOnLectureMachine.value) store.ownFile.value = null;
    store.input.value = work.input;
    store.mode.value = work.mode;
    store.chosenView.value = work.view;
    store.openings.value += 1;
  });
  reload(work.position);
}

/** Any other name gives a program that does nothing. On a lecture's machine, it stays there. */
export function openSample(name: string): void {
  const sample = samples.find((each) => each.name === name);
  const work = freshWork(name, sample?.text ?? EMPTY_PROGRAM, store.mode.value, sample?.modules);
  const { machine, isMinijava, graphs } = store.program.value.flags;
  work.view = store.view.value;
  work.program.flags.graphs = graphs;
  work.program.flags.machine = sample?.machine ?? machine;
  if (sample === undefined && machine !== "cl0" && isMinijava) {
    work.program.flags.isMinijava = true;
    work.program.text = "";
  }
  store.ownFile.value = null;
  open(work);
}

/** Null goes back to what the source compiles to. */
export function openCodeFile(file: { name: string; bytes: number[] } | null): void {
  if (store.isOnLectureMachine.value) chooseMachine("cl0");
  stop();
  batch(() => {
    store.ownFile.value = file;
    store.input.value = [];
    if (file !== null) store.mode.value = "running";
  });
  enqueue(async () => {
    await loadOwnFile();
    await show(null);
  });
}

export function forgetDraft(): void {
  if (draftId.value !== null) deleteDraft(draftId.value);
  draftId.value = null;
  openSample(FIRST_SAMPLE);
}

function change(changes: Partial<Program>): void {
  stop();
  store.program.value = { ...store.program.value, ...changes };
  enqueue(async () => {
    store.input.value = [];
    if (store.mode.value === "compiling") {
      // Both are asked at once, so that the worker need not wait for the page to be drawn.
      await Promise.all([compile(true), moveSceneAfterChange()]);
    } else {
      await compile(true);
      if (!isQueued("change")) await startMachine();
    }
  }, "change");
}

/** A compile that stood at its end stays there. */
async function moveSceneAfterChange(): Promise<void> {
  const scene = store.scene.value;
  store.machine.value = null;
  await show(scene !== null && scene.step === scene.steps ? END : null);
}

export function edit(text: string, breakpoints: number[]): void {
  draftId.value ??= String(Date.now());
  change({ text, breakpoints });
}

export function chooseFile(index: number): void {
  stop();
  enqueue(async () => {
    await showFile(index);
    if (store.mode.value === "compiling") await show(0);
  });
}

/** If a file is lost by this, the work as it was stays among the drafts. */
function rearrange(files: SourceFile[], shown: number): void {
  const keepsAll = files.length > filesOf(store.program.value).length;
  const id = (keepsAll ? draftId.value : null) ?? String(Date.now());
  const program = showing(store.program.value, files, shown);
  open({ program, input: [], mode: store.mode.value, view: store.view.value, position: 0 }, id);
}

/** It takes the place of a module of the same name. */
export function addModule(name: string, text: string): void {
  const isOther = (file: SourceFile, index: number): boolean =>
    index === 0 || file.name.toLowerCase() !== name.toLowerCase();
  const others = filesOf(store.program.value).filter(isOther);
  rearrange([...others, { name, text, breakpoints: [] }], others.length);
}

export function removeShownModule(): void {
  const { before, after } = store.program.value;
  rearrange([...before, ...after], before.length - 1);
}

export function setFlags(changes: Partial<Flags>): void {
  change({ flags: { ...store.program.value.flags, ...changes } });
}

export function chooseMachine(machine: string): void {
  const program = store.program.value;
  batch(() => {
    store.program.value = { ...program, flags: { ...program.flags, machine, variant: "" } };
    store.ownFile.value = null;
    store.input.value = [];
  });
  reload(0);
}

/** The two compilers have different steps, so the timeline starts again. */
export function chooseGraphs(graphs: boolean): void {
  const program = store.program.value;
  batch(() => {
    store.program.value = { ...program, flags: { ...program.flags, graphs } };
    if (graphs && store.chosenView.value === "code") store.chosenView.value = "graph";
  });
  reload(0);
}

/** If this replaces a text, the work as it was stays among the drafts. */
export function openOwnText(machine: string, ownText: string): void {
  const old = store.program.value;
  const id = (old.ownText === "" ? draftId.value : null) ?? String(Date.now());
  const flags = { ...old.flags, machine, variant: "" };
  const program = { ...old, flags, ownText, usesOwnText: true };
  open({ program, input: [], mode: "running", view: "code", position: 0 }, id);
}

export function showOwnText(usesOwnText: boolean): void {
  if (usesOwnText) store.mode.value = "running";
  change({ usesOwnText });
}

export function editOwnText(ownText: string): void {
  draftId.value ??= String(Date.now());
  change({ ownText });
}

export function judge(): void {
  enqueue(async () => {
    store.verdict.value = await ask("judge", { input: store.input.value });
  });
}

export function setBreakpoints(breakpoints: number[]): void {
  store.program.value = { ...store.program.value, breakpoints };
}

async function followLink(): Promise<void> {
  const fragment = location.hash.slice(1);
  if (fragment === "") return;
  // Otherwise a reload would open the link again, in place of what was made of it.
  history.replaceState(null, "", location.href.split("#")[0]);
  const work = await fromFragment(fragment);
  if (work === null) {
    store.notice.value =
      "This link is damaged or cut off, so it was not opened. Your work is as it was.";
  } else {
    store.ownFile.value = null;
    open(work);
  }
}

export function begin(): void {
  const last = readOpen();
  if (last === null) openSample(FIRST_SAMPLE);
  else open(last.work, last.id);
  void followLink();
  addEventListener("hashchange", () => void followLink());
  addEventListener("pagehide", save);
  effect(() => {
    // Reading the work makes this run at each change of it.
    currentWork();
    nextSave ??= setTimeout(save, SAVE_MILLISECONDS);
  });
  whenRestarted((cause) => {
    store.notice.value = `The compiler and the machine were started again, because of this: ${cause}. Your text is as it was.`;
    if (!isRecovering) reload(0);
    isRecovering = true;
  });
}
