// How long Run takes, against `pl0vm --engine interpreter`, on the programs of samples/bench.

import { readFileSync, writeFileSync } from "node:fs";
import { compiled, native, ROOT } from "../tests/support/native";
import { expect, test } from "../tests/support/playground";
import { installStopwatch, timeKey } from "./stopwatch";

const ITERATIONS = 2;
const FOLDER = `${ROOT}samples/bench/`;

/** The programs and their inputs, as `cargo bench` has them. */
const PROGRAMS = readFileSync(`${FOLDER}runner/programs.rs`, "utf8").matchAll(
  /\("(\w+)", ([\d_]+)\)/g,
);

test("running", async ({ playground, page }) => {
  await installStopwatch(page);
  await playground.setOption("Memory", "256 MiB");
  const codeFile = test.info().outputPath("code.cl0");
  const ratios: number[] = [];
  console.log("\n| Program | Run / `pl0vm --engine interpreter` |");
  for (const [, name = "", number = ""] of PROGRAMS) {
    const source = readFileSync(`${FOLDER}${name}.pl0`, "utf8");
    const input = number.replaceAll("_", "");
    writeFileSync(codeFile, compiled(source));
    await playground.write(source);
    let [theirs, ours] = [Infinity, Infinity];
    for (let iteration = 0; iteration < ITERATIONS; iteration++) {
      const start = performance.now();
      const { stdout } = native("pl0vm", ["--engine", "interpreter", codeFile], input);
      theirs = Math.min(theirs, performance.now() - start);
      await playground.press("Run");
      await page.getByPlaceholder("waits for a number").fill(input);
      ours = Math.min(ours, await timeKey(page, "Enter"));
      await expect(playground.output).toHaveText(`${input}\n${stdout.toString()}`);
    }
    ratios.push(ours / theirs);
    console.log(`| ${name} | ${(ours / theirs).toFixed(2)} |`);
  }
  const mean = ratios.reduce((product, ratio) => product * ratio) ** (1 / ratios.length);
  console.log(`| Geometric mean | ${mean.toFixed(2)} |`);
});
