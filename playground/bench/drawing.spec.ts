// How long a step and a keystroke take to be drawn, in a source of 2,000 lines.

import type { Page } from "@playwright/test";
import { expect, type Playground, test } from "../tests/support/playground";
import { installStopwatch, timeKey } from "./stopwatch";

const PRESSES = 40;
const DEEP = 10_000_000;

const procedure = (number: number): string => `procedure work${number}(n);
  var i;
begin
  for i := 0 to n do
    if odd i then table[i] := table[i] + ${number}
    else total := total + table[i];
  new(fresh); fresh.next := head; head := fresh;
  work${number - 1}(n)
end;
`;

function longSource(): string {
  const procedures = Array.from({ length: 200 }, (_, index) => procedure(index + 1));
  return `type cell = record next: ^cell end;
var table: array[1000] of integer; total, iteration: integer; head, fresh: ^cell;
procedure work0(n); total := total + n;
${procedures.join("\n")}
for iteration := 1 to 1000 do work200(99).
`;
}

/** In Wirth's PL/0, which the lecture's compiler takes too. */
function plainSource(): string {
  const plain = (number: number): string => `procedure work${number};
  var i;
begin
  i := ${number};
  while i > 0 do begin
    if odd i then total := total + i * 2;
    i := i - 1
  end
end;
`;
  return `var total;\n${Array.from({ length: 200 }, (_, index) => plain(index)).join("\n")}\n!total + 99.\n`;
}

async function report(page: Page, what: string, keys: string[]): Promise<void> {
  const times: number[] = [];
  while (times.length < PRESSES) {
    for (const key of keys) times.push(await timeKey(page, key));
  }
  times.sort((one, other) => one - other);
  const at = (share: number): string => (times[Math.ceil(share * PRESSES) - 1] ?? 0).toFixed(0);
  console.log(`| ${what} | ${at(0.5)} | ${at(0.95)} | ${at(1)} |`);
}

async function reportSteps({ page }: Playground, where: string): Promise<void> {
  await page.getByRole("button", { name: "Step", exact: true }).focus();
  await report(page, `A step back, ${where}`, ["ArrowLeft"]);
  await report(page, `A step on, ${where}`, ["ArrowRight"]);
}

async function reportKeystrokes(playground: Playground, where: string): Promise<void> {
  // A digit more and a digit less keep the program valid, so that all is compiled and listed anew.
  await playground.editor.press("Control+End");
  for (let left = 0; left < 3; left++) await playground.page.keyboard.press("ArrowLeft");
  await report(playground.page, `A keystroke, ${where}`, ["1", "Backspace"]);
  await expect(playground.find(".problems")).toHaveCount(0);
}

async function runDeep(playground: Playground): Promise<void> {
  await playground.press("Continue");
  await expect.poll(async () => Number(await playground.slider.inputValue())).toBeGreaterThan(DEEP);
  await playground.page.keyboard.press("Escape");
  await playground.leapTo(DEEP);
}

test("drawing", async ({ playground, page }) => {
  await installStopwatch(page);
  await playground.write(longSource());
  console.log("\n| In milliseconds | Median | 95% | Longest |");
  await report(page, "A key that does nothing", ["Shift"]);
  await playground.leapTo("end");
  await reportSteps(playground, "at the end of the compile");
  await reportKeystrokes(playground, "while the compile is shown");

  await playground.press("Running");
  await playground.leapTo(1000);
  await reportSteps(playground, "early in the run");
  await runDeep(playground);
  await reportSteps(playground, "ten million steps into it");
  await reportKeystrokes(playground, "from there");
});

test("the front end", async ({ playground, page }) => {
  await installStopwatch(page);
  await playground.write(plainSource());
  for (const [parser, views] of [
    ["Recursive descent", ["Tokens", "Tree"]],
    ["Syntax graphs", ["Automaton", "Graph", "Names", "Tree"]],
  ] as const) {
    await page.getByLabel("Parser").selectOption(parser);
    for (const view of views) {
      await playground.press(view);
      await playground.leapTo("end");
      await reportSteps(playground, `${parser}, ${view}`);
    }
  }
});
