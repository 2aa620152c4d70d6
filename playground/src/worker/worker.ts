// The worker. It answers each request in turn, and never runs a program for more than a moment.

import packedModule from "virtual:packed-module";
import { type Call, instantiate } from "./module";
import type { Request } from "./protocol";

/** The worker's own addition to `machine`: what to do for a moment before it looks at the machine. */
export interface Before {
  before?: "advance" | "explore";
}
export type Answer = { reply: unknown } | { crash: string };

const ADVANCE_MILLISECONDS = 60;
const EXPLORE_MILLISECONDS = 100;
const BATCH_MILLISECONDS = 4;

/** Repeats `batch` while it has more to do, and tells whether it still has when the time is up. */
function work(milliseconds: number, batch: (steps: number) => boolean | null): boolean {
  const deadline = performance.now() + milliseconds;
  // One instruction may copy megabytes, so batches start small and grow only while they are quick.
  for (let steps = 64; ;) {
    const start = performance.now();
    if (batch(steps) !== true) return false;
    const now = performance.now();
    if (now > deadline) return true;
    if (now - start < BATCH_MILLISECONDS) steps *= 2;
  }
}

/** Only a machine that has stopped is explored. */
function runBriefly(call: Call, advances: boolean): void {
  if (!advances || !work(ADVANCE_MILLISECONDS, (steps) => call("advance", { steps }))) {
    work(EXPLORE_MILLISECONDS, (steps) => call("explore", { steps }));
  }
}

function unpack(base64: string): Promise<ArrayBuffer> {
  const binary = atob(base64);
  const gzipped = new Uint8Array(binary.length).map((_, index) => binary.charCodeAt(index));
  const bytes = new Response(gzipped).body?.pipeThrough(new DecompressionStream("gzip"));
  return new Response(bytes).arrayBuffer();
}

const ready = unpack(packedModule).then(instantiate);

async function answer(request: Request & Before): Promise<Answer> {
  try {
    const call = await ready;
    if (request.before !== undefined) runBriefly(call, request.before === "advance");
    return { reply: call(request.type, request) };
  } catch (error) {
    return { crash: String(error) };
  }
}

self.onmessage = async (event: MessageEvent<Request>) => self.postMessage(await answer(event.data));
