import { expect, type Locator } from "@playwright/test";
import { readFileSync } from "node:fs";
import { join } from "node:path";

import { COMMANDS, ROOT, test } from "./window";

test("an error is shown and fixed, and the text is formatted and listed", async ({
  window,
  page,
}) => {
  await window.open({ "sum.pl0": "var total;\nbegin\ntotl:=1;\n!total\nend.\n" });
  await expect(page.locator(".squiggly-error")).toHaveCount(1);
  await window.press("F8");
  await expect(page.locator(".marker-widget")).toContainText("`totl` is not declared");
  await window.press("Escape");
  await expect(page.locator(".editor-instance [class*=lightbulb]:visible").first()).toBeVisible();
  await window.press("Control+.");
  await expect(page.locator(".action-widget")).toContainText("total");
  await window.press("Enter");
  await expect(page.locator(".squiggly-error")).toHaveCount(0);

  await window.command("Format Document");
  await expect.poll(() => window.line(":=").textContent()).toMatch(/^\s+total\s:=\s1;$/);
  await window.command("PL/0: Show Listing");
  await expect(window.line("PutVal")).toBeVisible();
  await window.line("!total").click();
  await window.press("Control+/");
  await expect(window.line("!total")).toHaveText("// !total");
  await window.press("Control+s");
  await expect(window.line("PutVal")).toBeHidden();
});

test("a dot offers the fields of a record, but the final dot offers nothing", async ({
  window,
  page,
}) => {
  await window.open({ "a.pl0": "var p: record x: integer end;\nbegin\n" });
  // An underline shows that the server runs.
  await expect(page.locator(".squiggly-error").first()).toBeVisible();
  await window.press("Control+End");
  await page.keyboard.type("?p.");
  await expect(page.locator(".suggest-widget .label-name")).toHaveText(["x"]);
  await window.press("Enter");
  await page.keyboard.type(" end.");
  await expect(page.locator(".squiggly-error")).toHaveCount(0);
  // Nothing shows that no list has opened, so a wrong one gets time to open.
  await page.waitForTimeout(1000);
  await window.press("Enter");
  await page.keyboard.type("// done");
  await expect(window.line("done")).toHaveText("// done");
  await expect(window.line("?p")).toHaveText("?p.x end.");
});

test("a variable in the flags serves each command, and a module is watched", async ({
  window,
  page,
}) => {
  window.set({ "pl0.flags": ["-I", "${workspaceFolder}/../lib"] });
  await window.open({
    "a.pl0": "import Limits;\n!Limits.most.\n",
    "../lib/Limits.pl0": "module Limits; export least; const least = 1; .",
  });
  await expect(page.locator(".squiggly-error")).toHaveCount(1);
  await window.press("F8");
  await expect(page.locator(".marker-widget")).toContainText("`most`");
  await window.press("Escape");
  window.save("../lib/Limits.pl0", "module Limits; export most; const most = 4711; .");
  await expect(page.locator(".squiggly-error")).toHaveCount(0);

  await window.press("F5");
  await expect(page.locator(".repl")).toContainText("4711");
  await window.command("PL/0: Show Listing");
  await expect(window.line("PutVal")).toBeVisible();
});

test("F5 stops at a breakpoint, opens a record and steps back", async ({ window, page }) => {
  await window.open({ "list.pl0": readFileSync(join(ROOT, "samples/list.pl0"), "utf8") });
  await window.line("head := fresh").click();
  // VS Code ignores the key until its debugger has loaded.
  await expect(async () => {
    await window.press("F9");
    await expect(page.locator(".editor-instance .codicon-debug-breakpoint")).toBeVisible({
      timeout: 5000,
    });
  }).toPass({ timeout: 60_000 });
  await window.press("F5");
  const variables = page.locator(".debug-variables");
  const position = page.locator(".debug-call-stack .line-number").first();
  const row = (text: RegExp): Locator => variables.getByRole("treeitem").filter({ hasText: text });
  for (const square of [1, 4]) {
    await expect(row(new RegExp(`^value\\D+${String(square)}$`))).toBeVisible();
    await window.press("F5");
  }
  await expect(row(/^value\D+9$/)).toBeVisible();
  await expect(position).toHaveText("16:1");

  await row(/^fresh/).click();
  await expect(row(/^next/)).toContainText("value: 4");
  await page.getByRole("button", { name: "Step Back" }).click();
  await expect(position).toHaveText("15:1");
  await expect(row(/^next/)).toContainText("nil");
  if (process.env.SNAPSHOTS === "overwrite") {
    await page.screenshot({ path: join(ROOT, "docs/vscode.png") });
  }
});

test("a file without a folder is run in a terminal, and reads from the debug console", async ({
  window,
  page,
}) => {
  window.set({ "pl0.runFlags": ["--state"] });
  const program = 'int n = read();\nwrite("twice ", 2 * n);\n';
  await window.open({ "a b $(c) &ü.mj": program }, false);
  await window.command("PL/0: Run");
  await expect(page.locator(".terminal.xterm.focus")).toBeVisible();
  await page.keyboard.type("21\n");
  await expect(page.locator(".xterm-rows")).toContainText(/twice 42\s*n = 21/);

  await window.line("read").click();
  await window.press("F5");
  await expect(page.locator(".repl")).toContainText("waits for input");
  await page.locator(".repl-input-wrapper").click();
  await page.keyboard.type("8");
  await window.press("Enter");
  await expect(page.locator(".repl")).toContainText("twice 16");
});

test("it says what to do without pl0c, and about a wrong flag", async ({ window, page }) => {
  window.set({ "pl0.path": "/no/such/folder" });
  await window.open({ "a.pl0": "!x." });
  const toasts = page.locator(".notifications-toasts");
  await expect(toasts).toContainText("Unpack the pl0 archive");
  window.set({ "pl0.path": COMMANDS, "pl0.flags": ["--clasic"] });
  await page.reload();
  await expect(toasts).toContainText("unexpected argument '--clasic'");
});
