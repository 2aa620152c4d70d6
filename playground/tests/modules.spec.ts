// Programs of several files, each in a tab.

import { expect, test } from "./support/playground";

test("a run stops at a breakpoint in a module, and the tab follows it", async ({ playground }) => {
  await playground.choose("calculator.pl0");
  await playground.press("Stack.pl0");
  await playground.setBreakpoint(10);
  await playground.press("calculator.pl0", "Run");
  await playground.enter("6 7 * =");
  await expect(playground.sentence).toContainText("Stopped at the breakpoint in line 10.");
  await expect(playground.button("Stack.pl0")).toHaveAttribute("aria-pressed", "true");
  await expect(playground.variable("x")).toHaveText("6");
  await playground.setBreakpoint(10);
  await playground.press("Continue");
  await expect(playground.output).toHaveText("6 7 * = 42");
});

test("a new module is imported, edited, shared and removed", async ({ playground, page }) => {
  await playground.write("import Deep; !Deep.answer.");
  await expect(playground.find(".problems")).toContainText("Deep is not found");
  await playground.press("Add a module");
  await page.getByLabel("The module's name").fill("Deep");
  await playground.press("Add", "Run");
  await expect(playground.output).toHaveText("42");

  await playground.press("Deep.pl0");
  await playground.write("module Deep; export answer; const answer = six; .");
  await expect(playground.find(".problems")).toContainText("six is not declared");
  await playground.write("module Deep; export answer; const answer = 6; .");
  const link = await playground.link();
  await playground.choose("answer.pl0");
  await playground.visit(link);
  await playground.press("Run");
  await expect(playground.output).toHaveText("6");

  await playground.press("Deep.pl0", "Remove this module");
  await expect(playground.find(".problems")).toContainText("Deep is not found");
});

test("a dropped module joins the program", async ({ playground }) => {
  await playground.write("import Limits; !Limits.most.");
  await playground.drop("Limits.pl0", "module Limits; export most; const most = 9; .");
  await playground.press("Run");
  await expect(playground.output).toHaveText("9");
});

test("the compile shows an import and the linker", async ({ playground }) => {
  await playground.choose("calculator.pl0");
  await playground.stepTo("Stack.push");
  await playground.leapTo("end");
  await expect(playground.sentence).toContainText("linker");
});
