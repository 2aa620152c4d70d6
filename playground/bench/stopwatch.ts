// Times a key, from its press to the first frame that is drawn with nothing more to come.

import type { Page } from "@playwright/test";

declare global {
  interface Window {
    milliseconds: Promise<number>;
  }
}

/** Before each key, as a fast typist leaves it. */
const PAUSE_MILLISECONDS = 100;

/** Runs in the page, before its own script. */
function watchKeys(): void {
  let unanswered = 0;
  window.Worker = class extends Worker {
    constructor(...given: ConstructorParameters<typeof Worker>) {
      super(...given);
      this.addEventListener("message", () => (unanswered -= 1));
    }
    override postMessage(message: unknown): void {
      unanswered += 1;
      super.postMessage(message);
    }
  };

  async function timeFrom(start: number): Promise<number> {
    let isComplete: boolean;
    do {
      await new Promise(requestAnimationFrame);
      isComplete = unanswered === 0;
      // A task that is posted during a frame runs once that is painted.
      await new Promise((painted) => setTimeout(painted));
    } while (!isComplete);
    return performance.now() - start;
  }

  function onKeyDown(key: KeyboardEvent): void {
    window.milliseconds = timeFrom(key.timeStamp);
  }
  addEventListener("keydown", onKeyDown, true);
}

export async function installStopwatch(page: Page): Promise<void> {
  await page.addInitScript(watchKeys);
  await page.reload();
}

export async function timeKey(page: Page, key: string): Promise<number> {
  await page.waitForTimeout(PAUSE_MILLISECONDS);
  await page.keyboard.press(key);
  return page.evaluate(() => window.milliseconds);
}
