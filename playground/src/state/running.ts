// Drives the machine. A command is made in stages, and between two of them it can be stopped.

import { batch } from "@preact/signals";
import { ask, expectAnswerWithin } from "../worker/client";
import type { Command } from "../worker/protocol";
import { showFile } from "./compiling";
import { enqueue } from "./queue";
import * as store from "./store";
import { filesOf } from "./work";

const STOP_MILLISECONDS = 1500;

/** Counts the commands, so that a slice of an earlier one knows that it is not wanted. */
let commands = 0;

function whyNothingRuns(): string {
  if (store.usesOwnText.value) return "Your code can run once it has instructions and no errors.";
  if (store.isModule.value)
    return "This is a module: it runs as a part of a program that imports it.";
  return "The program can run once its errors are fixed.";
}

/** Makes a machine that stands at the start. */
export async function startMachine(): Promise<void> {
  const hasCode = store.code.value?.isStale === false;
  const refusal = hasCode ? await ask("start", { input: store.input.value }) : whyNothingRuns();
  const machine =
    refusal === null ? await ask("machine", { before: "explore", unfolded: {} }) : null;
  batch(() => {
    store.machineRefusal.value = refusal;
    store.machine.value = machine;
    store.machineBefore.value = null;
    store.unfolded.value = {};
  });
}

async function slice(command: number, advances: boolean): Promise<void> {
  if (advances && command !== commands) return;
  const before = advances ? "advance" : "explore";
  const machine = await ask("machine", { before, unfolded: store.unfolded.value });
  const goesOn = advances && machine?.status === "moving" && command === commands;
  if (goesOn) enqueue(() => slice(command, true));
  batch(() => {
    store.isRunning.value = goesOn || (!advances && store.isRunning.value);
    store.machine.value = machine;
    if (machine !== null) store.input.value = machine.console.input;
  });
  // The source follows the run, from file to file.
  const file = advances && !goesOn ? (machine?.file ?? null) : null;
  if (file !== null) await showFile(file);
}

export async function execute(command: Command): Promise<void> {
  if (store.machine.value === null) return;
  const breakpoints = filesOf(store.program.value).map((file) => file.breakpoints);
  // After a leap, nearly all differs, and nothing of it has just changed.
  store.machineBefore.value = "to" in command ? null : store.machine.value;
  await Promise.all([ask("begin", { command, breakpoints }), slice(++commands, true)]);
}

export function stopMachine(): void {
  commands += 1;
  if (store.isRunning.value) expectAnswerWithin(STOP_MILLISECONDS);
  store.isRunning.value = false;
}

/** The program goes on if it has been waiting for this. Null ends the input. */
export function typeLine(line: string | null): void {
  enqueue(async () => {
    await ask("type", { line: line?.toWellFormed() ?? null });
    await slice(commands, store.machine.value?.status === "waiting" && !store.isRunning.value);
  });
}

export function clearUnreadInput(): void {
  stopMachine();
  enqueue(async () => {
    await ask("clearInput", {});
    await slice(commands, false);
  });
}

export function unfold(key: string): void {
  store.unfolded.value = { ...store.unfolded.value, [key]: (store.unfolded.value[key] ?? 0) + 1 };
  enqueue(() => slice(commands, false));
}
