// The page as a user handles it. Any test fails if the page makes a request or throws.

import { readFile } from "node:fs/promises";
import { test as base, expect, type Locator, type Page } from "@playwright/test";
import { PAGE } from "./browsers";

export { expect };

export class Playground {
  constructor(readonly page: Page) {}

  async visit(address = PAGE): Promise<void> {
    await this.page.goto(address);
    await expect(this.find(".row-instruction").first()).toBeAttached();
  }

  find(selector: string, hasText?: string | RegExp): Locator {
    return this.page.locator(selector, { hasText });
  }

  get sentence(): Locator {
    return this.find(".sentence");
  }

  get output(): Locator {
    return this.find(".transcript");
  }

  get slider(): Locator {
    return this.page.getByLabel("Timeline");
  }

  get editor(): Locator {
    return this.find(".cm-content");
  }

  button(name: string): Locator {
    return this.page.getByRole("button", { name, exact: true });
  }

  line(number: number): Locator {
    return this.find(".cm-line").nth(number - 1);
  }

  /** A variable of the innermost frame that has one of this name. */
  variable(name: string): Locator {
    const has = this.find(":scope > .name", new RegExp(`\\d(var )?${name}$`));
    return this.find(".frame > .field").filter({ has }).last().locator("> :not(.name)");
  }

  async press(...names: string[]): Promise<void> {
    for (const name of names) await this.button(name).click();
  }

  async choose(sample: string): Promise<void> {
    await this.page.getByLabel("Program").selectOption(sample);
    await expect(this.find(".source .caption")).toHaveText(sample);
    await this.settle();
  }

  /** Replaces the source, as by pasting. */
  async write(source: string): Promise<void> {
    await this.editor.press("Control+a");
    await this.editor.evaluate((editor, text) => {
      const clipboardData = new DataTransfer();
      clipboardData.setData("text/plain", text);
      editor.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
    }, source);
    await this.settle();
  }

  async run(source: string): Promise<void> {
    await this.write(source);
    await this.press("Run");
  }

  async setBreakpoint(line: number): Promise<void> {
    await this.find(".cm-lineNumbers .cm-gutterElement:visible", new RegExp(`^${line}$`)).click();
  }

  async setOption(label: string, choice?: string): Promise<void> {
    await this.press("Options");
    const option = this.find(".option", label);
    await (choice === undefined ? option.click() : option.locator("select").selectOption(choice));
    await this.page.keyboard.press("Escape");
  }

  async enter(line: string): Promise<void> {
    await this.page.getByLabel("Input", { exact: true }).fill(line);
    await this.page.keyboard.press("Enter");
  }

  /** Waits until the worker has answered all that the page has asked. */
  async settle(): Promise<void> {
    await expect(this.find("main")).toHaveAttribute("aria-busy", "false");
  }

  async expectAllInSight(): Promise<void> {
    const parts = await this.find(".pane, .timeline").all();
    expect(parts.length).toBeGreaterThan(1);
    for (const part of parts) await expect(part).toBeInViewport({ ratio: 1 });
  }

  async position(): Promise<number> {
    await this.settle();
    return Number(await this.slider.inputValue());
  }

  async leapTo(position: number | "end"): Promise<void> {
    await this.settle();
    const end = (await this.slider.getAttribute("max")) ?? "";
    await this.slider.fill(position === "end" ? end : String(position));
    await this.settle();
  }

  /** Steps until the sentence says so. */
  async stepTo(words: string): Promise<void> {
    for (let before = -1; before !== (before = await this.position());) {
      if ((await this.sentence.innerText()).includes(words)) return;
      await this.button("Step").dispatchEvent("click");
    }
    throw new Error(`no step says "${words}"`);
  }

  async drop(name: string, content: Buffer | string): Promise<void> {
    const dataTransfer = await this.page.evaluateHandle(
      ([name, base64]) => {
        const transfer = new DataTransfer();
        const bytes = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
        transfer.items.add(new File([bytes], name));
        return transfer;
      },
      [name, Buffer.from(content).toString("base64")] as const,
    );
    await this.editor.dispatchEvent("drop", { dataTransfer });
  }

  async download(label: string): Promise<[name: string, content: Buffer]> {
    const [file] = await Promise.all([this.page.waitForEvent("download"), this.press(label)]);
    return [file.suggestedFilename(), await readFile(await file.path())];
  }

  async link(): Promise<string> {
    await this.settle();
    await this.press("Share");
    const field = this.page.getByLabel("Link", { exact: true });
    await expect(field).toHaveValue(/#/);
    await this.page.keyboard.press("Escape");
    return field.inputValue();
  }
}

export const test = base.extend<{ playground: Playground }>({
  playground: async ({ page, context }, use) => {
    const faults: string[] = [];
    context.on("weberror", (error) => faults.push(error.error().message));
    context.on("request", (request) => {
      const url = request.url();
      if (!request.isNavigationRequest() && !/^(blob|data):/.test(url)) faults.push(url);
    });
    // A request that the page's policy has blocked shows only here.
    context.on("console", (message) => faults.push(message.text()));
    const playground = new Playground(page);
    await playground.visit();
    await use(playground);
    expect(faults).toEqual([]);
  },
});
