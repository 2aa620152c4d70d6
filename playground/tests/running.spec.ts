import { expect, test } from "./support/playground";

test("each call has a frame, with its record and the frame around it", async ({ playground }) => {
  await playground.choose("factorial.pl0");
  await playground.setBreakpoint(7);
  await playground.press("Run");
  await expect(playground.find(".frame b")).toHaveText([
    "main",
    "factorial",
    "factorial",
    "factorial",
    "factorial",
    "multiply",
  ]);
  await expect(playground.find(".frame").nth(2)).toContainText("returns to line 11");
  await expect(playground.find(".frame").nth(2).locator(".field")).toHaveText([/n3$/, /product1$/]);
  await expect(playground.find(".is-running")).toContainText("enclosed by factorial, call 4");
  await expect(playground.find(".is-enclosing .card-title")).toHaveText([/^main/, /call 4/]);
});

test("a step by line tells what has mattered in it", async ({ playground }) => {
  await playground.choose("factorial.pl0");
  await playground.press("Running");
  await playground.stepTo("factorial starts in a new frame, with n = 3.");
  await playground.stepTo("product is set to 2. multiply returns to factorial");
  await playground.stepTo("24 is printed. The program has ended");
  await playground.leapTo(50);
  await expect(playground.find(".running .is-changed")).toHaveCount(0);
});

test("operands pile up, and what has just changed is marked", async ({ playground, page }) => {
  await playground.write("var a, b; begin a := 1; b := 6 * 7; !a + b end.");
  await playground.press("Running");
  await page.getByLabel("Size of a step").selectOption("by instruction");
  await playground.stepTo("The constant 7 is pushed");
  await expect(playground.find(".operands .word")).toHaveText(["→ b", "6", "7"]);
  await playground.stepTo("b is set to 42");
  await expect(playground.find(".running .is-changed")).toHaveText(["42"]);
  await playground.press("Back");
  await expect(playground.find(".running .is-changed")).toHaveText(["0"]);
});

test("a pointer is an arrow to its block, and a reference a name", async ({ playground }) => {
  await playground.choose("list.pl0");
  await playground.setBreakpoint(16);
  await playground.press("Run", "Continue");
  await expect(playground.find(".block .field")).toHaveText([
    "value1",
    "nextnil",
    "value4",
    "next→ #1",
  ]);
  await expect(playground.variable("head")).toHaveText("→ squares");
  await expect(playground.variable("fresh")).toHaveText("→ #2");
  await expect(playground.find(".arrow")).toHaveCount(3);
});

test("a lost block and a dangling pointer are called so", async ({ playground }) => {
  await playground.run("var p, q: ^integer; begin new(p); new(p); q := p; dispose(p) end.");
  await expect(playground.find(".block")).toHaveText([/no variable leads here/]);
  await expect(playground.variable("q")).toHaveText("→ nothing in use");
});

test("a run-time error is shown at its line, with its frames", async ({ playground }) => {
  await playground.run("procedure p(n);\n  !12 / n;\nbegin p(3); p(0) end.");
  await expect(playground.output).toHaveText(/^4\s+error: division by zero/);
  await expect(playground.find(".cm-line.is-failed")).toHaveText("!12 / n;");
  await expect(playground.variable("n")).toHaveText("0");
});

test("the console asks for input, and keeps it for going back", async ({ playground, page }) => {
  await playground.choose("square.pl0");
  await playground.press("Run");
  await expect(playground.sentence).toContainText("waits for a number");
  await expect(page.getByLabel("Input", { exact: true })).toBeFocused();
  await playground.enter("12");
  await expect(playground.output).toHaveText("12 144");
  await playground.leapTo(0);
  await expect(playground.output).toHaveCount(0);
  await playground.press("Run");
  await expect(playground.output).toHaveText("12 144");

  await playground.leapTo(0);
  await playground.press("Clear", "Run");
  await playground.enter("3");
  await expect(playground.output).toHaveText("3 9");
});

test("the input of a program that reads text can be ended, and opened again", async ({
  playground,
}) => {
  await playground.run("var c, n; begin repeat readChar c; n := n + 1 until c < 0; !n end.");
  await expect(playground.sentence).toContainText("waits for text");
  await playground.enter("ab");
  await playground.press("End input");
  await expect(playground.output).toHaveText("ab 4");

  await playground.leapTo(0);
  await playground.press("Clear", "Run");
  await expect(playground.sentence).toContainText("waits for text");
  await playground.press("End input");
  await expect(playground.output).toHaveText("1");
});
