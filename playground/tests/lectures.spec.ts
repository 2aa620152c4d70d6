// The lectures' own machines.

import { native, ROOT } from "./support/native";
import { expect, type Playground, test } from "./support/playground";

const DOUBLE = "int x;\nx = read();\nwrite(x + x);\n";
const BY_HAND = "ALLOC 1\nREAD\nSTORE 0\nLOAD 0\nLOAD 0\nADD\nWRITE\nHALT\n";

async function translateByHand(playground: Playground, text: string): Promise<void> {
  await playground.choose("collatz.mj");
  await playground.write(DOUBLE);
  await playground.press("Your code");
  await playground.page.getByLabel("Your code").fill(text);
  await playground.settle();
}

test("the text is that of the command", async ({ playground }) => {
  await playground.choose("squares.mj");
  const source = `${ROOT}samples/lectures/squares.mj`;
  const theirs = native("pl0c", ["--machine", "z", source, "-o", "-"]).stdout;
  expect(await playground.download("Download the code file")).toEqual(["squares.z", theirs]);
});

test("a program moves from machine to machine, or says why it cannot", async ({ playground }) => {
  await playground.write("var a: array [2] of integer; begin a[1] := 6; !a[1] * 7 end.");
  await playground.find(".machine-menu select").selectOption("MiniJVM");
  await expect(playground.find(".problems")).toContainText("the MiniJVM cannot express");
  for (const [machine, instruction] of [
    ["CMa", "mul"],
    ["Z", "MULT"],
    [".cl0", "Mul"],
  ] as const) {
    await playground.find(".machine-menu select").selectOption(machine);
    await playground.press("Run");
    await expect(playground.output).toHaveText("42");
    await expect(playground.find(".listing")).toContainText(instruction);
  }
});

test("source, derivation and code point at each other", async ({ playground }) => {
  await playground.choose("collatz.mj");
  await playground.find(".derivation .row", /^translation of 1 < n$/).hover();
  await expect(playground.find(".listing .is-lit")).toHaveText([/CONST 1/, /LOAD 0/, /LESS/]);
  await expect(playground.find(".is-token")).toHaveText("1 < n");
  await playground.find(".listing .row", /READ/).hover();
  await expect(playground.find(".derivation .is-lit")).toHaveText("READ");
  await playground.line(3).hover();
  await expect(playground.find(".listing .is-lit")).toHaveText([/READ/, /STORE 0/]);
});

test("the timeline applies the schemes one by one", async ({ playground }) => {
  await playground.choose("chain.mj");
  await playground.stepTo("code (push(30)) ρ will give 6 instructions");
  await expect(playground.find(".listing .is-to-come").nth(1)).toHaveText(/loadc 30/);
  await playground.press("Over");
  await expect(playground.sentence).toContainText("code (push(12))");
  await playground.press("Back");
  await expect(playground.sentence).toContainText("pop is emitted");
});

test("frames are drawn with their links, forwards and backwards", async ({ playground }) => {
  await playground.choose("levels.pl0");
  await playground.setBreakpoint(7);
  await playground.press("Run");
  const frames = playground.find(".frame-start");
  await expect(frames).toHaveText([/add/, /count/, /count/, /count/, /main/]);
  await expect(playground.find(".memory-cell", /^k/).locator(".word")).toHaveText(["1", "2", "3"]);
  await expect(playground.find(".arrow")).toHaveCount(8);
  await playground.press("Continue");
  await expect(frames).toHaveCount(4);
  await playground.press("Back to a breakpoint or the start");
  await expect(frames).toHaveCount(5);
  await playground.press("Out");
  await expect(playground.find(".memory-cell .is-changed")).toHaveText("1");
  await expect(frames).toHaveCount(4);
});

test("a step by line goes over a call, and back", async ({ playground, page }) => {
  await playground.choose("chain.mj");
  await playground.press("Running");
  await page.getByLabel("Size of a step").selectOption("by line");
  await playground.press("Step", "Over");
  await expect(playground.find(".cm-line.is-here")).toHaveText("push(12);");
  await expect(playground.find(".column", "Heap").locator(".word")).toHaveText(["0", "30"]);
  await playground.press("Back", "Back");
  await expect(playground.find(".cm-line.is-here")).toHaveText("list = fresh;");
});

test("input is kept for going back, until it is cleared", async ({ playground }) => {
  await playground.choose("collatz.mj");
  await playground.press("Run");
  await playground.enter("6");
  await expect(playground.output).toHaveText("6 8");
  await playground.leapTo(0);
  await playground.press("Run");
  await expect(playground.output).toHaveText("6 8");
  await playground.leapTo(0);
  await playground.press("Clear", "Run");
  await playground.enter("2");
  await expect(playground.output).toHaveText("2 1");
});

test("code made by hand runs, and is judged", async ({ playground, page }) => {
  await translateByHand(playground, BY_HAND.replace("ADD", "MUL"));
  await playground.press("Run");
  await playground.enter("5");
  await expect(playground.output).toHaveText("5 25");
  await playground.press("Judge against the source");
  await expect(playground.find(".verdict")).toContainText("with the input 5, it prints 25");
  await expect(playground.find(".code .cm-line.is-lit")).toHaveText("MUL");
  await expect(playground.find(".is-token")).toHaveText("x + x");
  await page.getByLabel("Your code").fill(BY_HAND);
  await playground.press("Judge against the source");
  await expect(playground.find(".verdict")).toHaveText("Right: this is the scheme's code.");
});

test("faults in code made by hand are shown at their lines", async ({ playground, page }) => {
  await translateByHand(playground, "loadc 1\nloadc 2\nprint");
  await expect(playground.find(".judging")).toContainText(/Error in line 1.*code for the CMa/);
  await page.getByLabel("Your code").fill("TRUE\nWRITE");
  await playground.press("Run");
  await expect(playground.output).toContainText("wrong type");
  await expect(playground.find(".code .cm-line.is-failed")).toHaveText("WRITE");
  await page.getByLabel("Your code").fill("A: JUMP A");
  await playground.press("Run", "Stop");
  await expect(playground.sentence).toContainText("Stopped.");
});

test("a link and a reload keep the machine and the code", async ({ playground, page }) => {
  await translateByHand(playground, BY_HAND);
  await playground.press("Step", "Step");
  await playground.enter("4");
  const link = await playground.link();
  await page.reload();
  await expect(page.getByLabel("Your code")).toContainText("STORE 0");
  await playground.choose("list.pl0");
  await page.goto(link);
  await expect(playground.find(".memory-cell .word")).toHaveText(["4", "0"]);
});

test("a dropped text chooses its machine", async ({ playground }) => {
  await playground.drop("out.txt", "0 jmp 0 1\r\n1 int 0 3\r\n2 lit 0 9\r\n3 wrt 0 0\r\n4 opr 0 0");
  await expect(playground.find(".machine-menu select")).toHaveValue("pcode");
  await playground.press("Run");
  await expect(playground.output).toHaveText("9");
});
