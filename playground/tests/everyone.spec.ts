// For a lecture hall, and for everyone.

import type { Page } from "@playwright/test";
import axe from "axe-core";
import { compiled } from "./support/native";
import { expect, type Playground, test } from "./support/playground";

async function expectAccessible(playground: Playground): Promise<void> {
  await playground.settle();
  await playground.page.evaluate(axe.source);
  const { violations } = await playground.page.evaluate<axe.AxeResults>("axe.run()");
  const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
  expect(serious.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`))).toEqual([]);
}

function styleOf(page: Page, selector: string, property: string): Promise<string> {
  const element = page.locator(selector).first();
  return element.evaluate((own, name) => getComputedStyle(own).getPropertyValue(name), property);
}

for (const colorScheme of ["light", "dark"] as const) {
  test(`axe finds nothing serious in ${colorScheme}`, async ({ playground, page }) => {
    await page.emulateMedia({ colorScheme, reducedMotion: "reduce" });
    await expectAccessible(playground);
    await playground.choose("list.pl0");
    await playground.leapTo(290);
    await playground.line(21).hover();
    await expectAccessible(playground);
    await playground.press("Running");
    await playground.leapTo(225);
    await expectAccessible(playground);
    for (const panel of ["Share", "Options", "Help"]) {
      await playground.press(panel);
      await expectAccessible(playground);
      await page.keyboard.press("Escape");
    }
    await playground.run("var n, spare; ?n.");
    await expectAccessible(playground);
    await playground.drop("mine.cl0", compiled("!1.").fill(0xee, 14, 15));
    await playground.press("Compare");
    await expectAccessible(playground);
    await playground.press("Close");
    await playground.write("var total; totl := 1.");
    await expectAccessible(playground);
    await playground.choose("countdown.pl0");
    await playground.press("Compiling");
    await page.getByLabel("Parser").selectOption("Syntax graphs");
    await playground.leapTo(170);
    for (const view of ["Graph", "Automaton", "Names", "Tokens", "Tree", "Code"]) {
      await playground.press(view);
      await expectAccessible(playground);
    }
    await playground.choose("chain.mj");
    await playground.leapTo(88);
    await expectAccessible(playground);
    await playground.drop("mine.cma", "loadc 41\nprint");
    await playground.press("Judge against the source", "Compiling");
    await playground.leapTo(12);
    await expectAccessible(playground);
  });
}

test("dark and large type can be chosen, and are remembered", async ({ playground, page }) => {
  await playground.setOption("Colours", "Dark");
  await playground.setOption("Type", "Large, for a hall");
  await page.reload();
  expect(await styleOf(page, "body", "background-color")).toBe("rgb(20, 22, 27)");
  expect(await styleOf(page, "html", "font-size")).toBe("20px");
  await playground.expectAllInSight();
});

test("what is marked is not marked by colour alone", async ({ playground, page }) => {
  await playground.press("Running");
  await playground.stepTo("n is set to 3");
  await playground.line(8).hover();
  for (const mark of [".cm-line.is-here", ".row.is-here", ".row.is-lit"]) {
    expect(await styleOf(page, mark, "box-shadow"), mark).not.toBe("none");
  }
  expect(Number(await styleOf(page, ".word.is-changed", "font-weight"))).toBeGreaterThan(500);
});

test("nothing moves for those who ask for that", async ({ playground, page }) => {
  for (const reducedMotion of ["no-preference", "reduce"] as const) {
    await page.emulateMedia({ reducedMotion });
    await playground.stepTo("is pushed on the name stack");
    const animation = await styleOf(page, ".entry.is-changed", "animation-name");
    expect(animation === "none").toBe(reducedMotion === "reduce");
  }
});

test("the keyboard reaches every control, and is trapped by none", async ({ playground, page }) => {
  const controls = await playground.find("button:visible, select:visible, input:visible").count();
  const reached = new Set<string>();
  for (let presses = 0; presses < 40; presses++) {
    await page.keyboard.press("Tab");
    const focused = playground.find(":is(button, select, input):focus");
    if ((await focused.count()) > 0) reached.add(await focused.ariaSnapshot());
  }
  expect(controls).toBeGreaterThan(0);
  expect(reached.size).toBe(controls);
});

test("the keyboard steps, sets breakpoints and runs", async ({ playground, page }) => {
  for (const key of ["ArrowRight", "ArrowRight", "ArrowLeft"]) await page.keyboard.press(key);
  await expect(playground.slider).toHaveValue("1");
  await playground.write("begin !1;\n!2 end.");
  for (const key of ["F9", "Control+Enter"]) await page.keyboard.press(key);
  await expect(playground.sentence).toContainText("breakpoint in line 2");
  await page.keyboard.press("Control+Enter");
  await expect(playground.output).toHaveText("1 2");
});

test("a phone shows the timeline and the output, and nothing is too wide", async ({
  playground,
  page,
}) => {
  await page.setViewportSize({ width: 390, height: 844 });
  await playground.choose("list.pl0");
  await playground.press("Run");
  await expect(playground.output).toBeInViewport({ ratio: 0.5 });
  await expect(playground.find(".timeline")).toBeInViewport({ ratio: 1 });
  const overflows = await playground
    .find("html, main, .pane, .timeline, .top")
    .evaluateAll((all) => all.map((each) => each.scrollWidth - each.clientWidth));
  expect(Math.max(...overflows)).toBe(0);
  await expectAccessible(playground);
});

test("a phone keeps the running frame and a dropped file in sight", async ({
  playground,
  page,
}) => {
  await page.setViewportSize({ width: 390, height: 844 });
  await playground.choose("factorial.pl0");
  await playground.press("Running");
  await playground.stepTo("with n = 1");
  await expect(playground.find(".is-running")).toBeInViewport({ ratio: 1 });
  await playground.drop("mine.cl0", compiled("!1.").fill(0xee, 14, 15));
  await expect(playground.find(".findings .is-error")).toBeInViewport();
});
