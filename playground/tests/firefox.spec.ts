// Playwright drives only its own build of Firefox. Puppeteer drives the system's.

import { expect, test } from "@playwright/test";
import { launch } from "puppeteer-core";
import { findBrowser, PAGE } from "./support/browsers";

test("Firefox compiles, steps, runs and shares", async () => {
  const executablePath = findBrowser("FIREFOX", ["firefox", "firefox-esr"]);
  const browser = await launch({ browser: "firefox", executablePath });
  try {
    const page = await browser.newPage();
    await page.setViewport({ width: 1366, height: 768 });
    const textOf = (selector: string): ReturnType<typeof expect.poll<string>> =>
      expect.poll(() => page.$$eval(selector, (all) => all.map((each) => each.textContent).join()));
    await page.goto(PAGE);
    await textOf(".opcode").toContain("EntryProc");
    await page.keyboard.press("ArrowRight");
    await textOf(".sentence").toContain("The name stack is marked");
    await page.click(".run");
    await textOf(".transcript").toBe("9\n4\n1\n");

    await page.click("[popovertarget=share]");
    const link = (): Promise<string> => page.$eval("input[readonly]", (field) => field.value);
    await expect.poll(link).toContain("#1.");
    const address = await link();
    await page.select(".program-menu select", "answer.pl0");
    await textOf(".cm-content").toContain("6 * 7");
    await page.evaluate((own) => (location.href = own), address);
    await textOf(".transcript").toBe("9\n4\n1\n");
  } finally {
    await browser.close();
  }
});
