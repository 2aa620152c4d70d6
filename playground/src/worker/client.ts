// The page's end of the worker, which is started again if it crashes or falls silent.

import type { Body, Fields, Kind } from "./module";
import type { Answer, Before } from "./worker";
import ToolchainWorker from "./worker?worker&inline";

const PATIENCE_MILLISECONDS = 10_000;
/** Time is counted in ticks, so that a page that has stood still does not blame the worker. */
const TICK_MILLISECONDS = 250;

/** The worker has been replaced, and with it all that it knew. */
export class WorkerLost extends Error {}

interface Waiting {
  resolve(reply: unknown): void;
  reject(error: WorkerLost): void;
}

let waiting: Waiting[] = [];
let watchdog: ReturnType<typeof setTimeout> | undefined;
let onRestart: (cause: string) => void = () => undefined;
let worker = start();

function start(): Worker {
  const fresh = new ToolchainWorker();
  fresh.onerror = () => restart("it has crashed");
  fresh.onmessage = ({ data }: MessageEvent<Answer>) => {
    if ("crash" in data) {
      restart(data.crash);
    } else {
      waiting.shift()?.resolve(data.reply);
      expectAnswerWithin(PATIENCE_MILLISECONDS);
    }
  };
  return fresh;
}

function restart(cause: string): void {
  worker.onmessage = worker.onerror = null;
  worker.terminate();
  clearTimeout(watchdog);
  waiting.forEach((request) => request.reject(new WorkerLost(cause)));
  waiting = [];
  worker = start();
  onRestart(cause);
}

/** If a request is waiting, and no answer comes in this time, the worker is replaced. */
export function expectAnswerWithin(milliseconds: number): void {
  clearTimeout(watchdog);
  if (waiting.length === 0) return;
  if (milliseconds <= 0) restart("it did not answer");
  else
    watchdog = setTimeout(expectAnswerWithin, TICK_MILLISECONDS, milliseconds - TICK_MILLISECONDS);
}

export function whenRestarted(listener: (cause: string) => void): void {
  onRestart = listener;
}

export function ask<K extends Kind>(type: K, fields: Fields<K> & Before): Promise<Body<K>> {
  return new Promise((resolve, reject) => {
    waiting.push({ resolve: (reply) => resolve(reply as Body<K>), reject });
    if (waiting.length === 1) expectAnswerWithin(PATIENCE_MILLISECONDS);
    worker.postMessage({ ...fields, type });
  });
}

/** For what is asked again anyway after a restart. */
export async function tryToAsk<K extends Kind>(type: K, fields: Fields<K>): Promise<Body<K>> {
  try {
    return await ask(type, fields);
  } catch {
    return null;
  }
}
