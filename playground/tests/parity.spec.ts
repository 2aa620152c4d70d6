// Every sample and test program gives the same bytes, messages and output as natively.

import { readFileSync, writeFileSync } from "node:fs";
import { mkdir } from "node:fs/promises";
import { basename, dirname } from "node:path";
import { expect, test } from "@playwright/test";
import { freshWork, MEBIBYTE } from "../src/state/work";
import { type Call, instantiate } from "../src/worker/module";
import type { Diagnostic, Flags, Machine } from "../src/worker/protocol";
import { native, ROOT } from "./support/native";
import { comments, modulesBeside, programsIn } from "./support/samples";

const MODULE = readFileSync(`${ROOT}target/wasm32-unknown-unknown/wasm/pl0_playground.wasm`);
const UNITS: Record<string, number> = { K: 1024, M: MEBIBYTE };
/** The page has Stop in place of a limit on steps, no sanitizer, and no gigabytes. */
const NOT_ON_THE_PAGE = /^(--max-steps|--sanitize|\dG)$/;

const programs = ["samples", "tests/programs", "tests/diagnostics"].flatMap((folder) =>
  programsIn(folder).map((name) => `${folder}/${name}`),
);

function flagsOf(name: string, words: string[]): Flags {
  const after = (flag: string): string | undefined => words.find((_, at) => words[at - 1] === flag);
  const memory = after("--memory") ?? "";
  return {
    ...freshWork(name, "", "running").program.flags,
    wordSize: Number(after("--word-size") ?? 4),
    classic: words.includes("--classic"),
    strict: words.includes("--strict"),
    ignoreCase: words.includes("--ignore-case"),
    trapOverflow: words.includes("--trap-overflow"),
    memory: parseInt(memory) * (UNITS[memory.slice(-1)] ?? 1),
  };
}

/** As `--message-format short` has it. */
function brief(path: string, { line, column, isError, message, help }: Diagnostic): string {
  const advice = help === null ? "" : `; ${help}`;
  return `${path}:${line}:${column}: ${isError ? "error" : "warning"}: ${message}${advice}\n`;
}

/** The page looks for a module in its tabs, and the command in folders. */
function withoutPlaces(messages: string): string {
  return messages.replace(/is not found;.*/g, "is not found");
}

function runToEnd(call: Call, input: string[]): Machine | null {
  expect(call("start", { input })).toBeNull();
  call("type", { line: null });
  call("begin", { command: { forward: "continue" }, breakpoints: [] });
  while (call("advance", { steps: 1 << 24 }) === true);
  return call("machine", { unfolded: {} });
}

for (const name of programs) {
  test(name, async () => {
    const path = ROOT + name;
    const text = readFileSync(path, "utf8");
    const wordsOf = (key: string): string[] => comments(text, key).flatMap((all) => all.split(" "));
    const [compilerWords, machineWords] = [wordsOf("flags"), wordsOf("vm")];
    // The module pays for all of its memory at once, so both get less than the command's default.
    if (!machineWords.includes("--memory")) machineWords.push("--memory", "128M");
    const flags = flagsOf(name, [...compilerWords, ...machineWords]);
    const files = [{ name: basename(path), text }, ...modulesBeside(path)];
    const call = await instantiate(MODULE);

    const compile = (...more: string[]): ReturnType<typeof native> =>
      native(
        "pl0c",
        [basename(path), "-o", "-", "--message-format", "short", ...compilerWords, ...more],
        "",
        dirname(path),
      );
    for (const debugInfo of [false, true]) {
      const theirs = debugInfo ? compile("-g") : compile();
      const request = {
        files,
        shown: 0,
        flags: { ...flags, debugInfo },
        ownText: null,
        keepsCode: false,
      };
      const messages = call("compile", request)?.diagnostics.map((each) =>
        brief(basename(path), each),
      );
      expect(withoutPlaces(messages?.join("") ?? "?")).toBe(
        withoutPlaces(theirs.stderr.toString()),
      );
      expect(call("codeBytes", {}) ?? []).toEqual([...theirs.stdout]);
    }

    if (call("codeBytes", {}) === null || machineWords.some((word) => NOT_ON_THE_PAGE.test(word))) {
      return;
    }
    const codeFile = test.info().outputPath("code.cl0");
    await mkdir(test.info().outputDir, { recursive: true });
    writeFileSync(codeFile, compile("-g").stdout);
    const input = comments(text, "input");
    const typed = input.map((line) => `${line}\n`).join("");
    const theirs = native("pl0vm", [codeFile, ...machineWords], typed);
    const ours = runToEnd(call, input);
    const printed = ours?.console.pieces.filter(({ isInput }) => !isInput).map(({ text }) => text);
    expect(printed?.join("")).toBe(theirs.stdout.subarray(ours?.console.skipped).toString());
    const reason = /^error: (.*)/m.exec(theirs.stderr.toString())?.[1] ?? null;
    expect(ours?.status).toBe(reason === null ? "ended" : "failed");
    expect(ours?.error?.split("\n")[0] ?? null).toBe(reason);
  });
}
