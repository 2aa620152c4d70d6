// Whatever changes the worker's state is done one thing at a time, in order.

import { signal } from "@preact/signals";
import { WorkerLost } from "../worker/client";

interface Task {
  key: string | undefined;
  run(): Promise<void>;
}

let tasks: Task[] = [];
export const isBusy = signal(false);

/** A task with a `key` replaces one with the same that has not begun. */
export function enqueue(run: () => Promise<void>, key?: string): void {
  tasks = [...tasks.filter((task) => key === undefined || task.key !== key), { key, run }];
  if (!isBusy.peek()) void drain();
}

export function isQueued(key: string): boolean {
  return tasks.some((task) => task.key === key);
}

export function clearQueue(): void {
  tasks = [];
}

async function drain(): Promise<void> {
  isBusy.value = true;
  for (let task = tasks.shift(); task !== undefined; task = tasks.shift()) {
    try {
      await task.run();
    } catch (error) {
      if (!(error instanceof WorkerLost)) reportError(error);
    }
  }
  isBusy.value = false;
}
