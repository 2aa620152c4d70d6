import { readFileSync } from "node:fs";
import { compiled, ROOT } from "./support/native";
import { expect, test } from "./support/playground";

const SOURCE = "var n; begin n := 6; !n * 7 end.";
const MUL = 0x0e;

function withMulReplacedBy(byte: number): Buffer {
  const file = compiled(SOURCE);
  return file.fill(byte, file.indexOf(MUL), file.indexOf(MUL) + 1);
}

test.beforeEach(({ playground }) => playground.write(SOURCE));

test("a dropped code file is verified, compared and stepped", async ({ playground }) => {
  await playground.drop("mine.cl0", compiled(SOURCE));
  await expect(playground.find(".findings")).toContainText("finds nothing wrong");
  await expect(playground.find(".findings")).toContainText("It has the same bytes");

  await playground.drop("mine.cl0", withMulReplacedBy(0x0c));
  await expect(playground.find(".findings")).toContainText("differs");
  await playground.stepTo("Add replaces the two words on top by 13");
  await playground.press("Compare");
  await expect(playground.find(".row.side-own")).toHaveText([/Add/]);
  await expect(playground.find(".row.side-compiled")).toHaveText([/Mul/]);

  await playground.press("Close", "Run");
  await expect(playground.output).toHaveText("42");
});

test("a broken code file is listed, with the cause at its byte", async ({ playground }) => {
  await playground.drop("mine.cl0", withMulReplacedBy(0xee));
  await expect(playground.find(".findings .is-error")).toContainText("EE");
  await expect(playground.find(".byte.is-bad")).toHaveText("EE");
  await expect(playground.find(".row-instruction", "StoreVal")).toBeVisible();
  await playground.press("Compare");
  await expect(playground.find(".row.side-compiled").first()).toContainText("Mul");
});

test("a broken code file can be stepped up to its fault", async ({ playground }) => {
  await playground.drop("mine.cl0", withMulReplacedBy(0xee));
  await playground.stepTo("can go no further");
  await expect(playground.find(".operands .word")).toHaveText(["6", "7"]);
  await expect(playground.output).toContainText("EE is not an opcode");
  await expect(playground.find(".row.is-here")).toContainText("EE");
  await playground.press("Back");
  await expect(playground.output).toHaveCount(0);
});

test("a code file that is cut off anywhere says what is wrong", async ({ playground }) => {
  const file = compiled(SOURCE);
  for (let length = 0; length < file.length; length += 3) {
    await playground.drop(`${length}.cl0`, file.subarray(0, length));
    await expect(playground.find(".code .caption")).toContainText(`${length}.cl0`);
    await expect(playground.find(".findings .is-error").first()).toBeVisible();
  }
  await expect(playground.find(".notice")).toHaveCount(0);
});

test("a released code file opens and runs", async ({ playground }) => {
  await playground.drop("old", readFileSync(`${ROOT}tests/fixtures/version-1-g.cl0`));
  await expect(playground.find(".findings")).toContainText("finds nothing wrong");
  await playground.press("Run");
  await playground.enter("6");
  await expect(playground.output).toContainText(
    readFileSync(`${ROOT}tests/fixtures/version-1.txt`, "utf8"),
  );
});

test("a source opens in any encoding", async ({ playground }) => {
  const text = '!"Größe"\r\n.';
  for (const [name, bytes] of [
    ["utf-8.pl0", Buffer.from(`\ufeff${text}`)],
    ["utf-16.pl0", Buffer.from(`\ufeff${text}`, "utf16le")],
    ["latin-1.pl0", Buffer.from(text, "latin1")],
  ] as const) {
    await playground.drop(name, bytes);
    await expect(playground.find(".source .caption")).toHaveText(name);
    await playground.press("Run");
    await expect(playground.output).toHaveText("Größe");
  }
});

test("Open takes a source and a code file together", async ({ playground }) => {
  await playground.find("input[type=file]").setInputFiles([
    { name: "one.cl0", mimeType: "", buffer: compiled("!1.") },
    { name: "one.pl0", mimeType: "", buffer: Buffer.from("!1.") },
  ]);
  await expect(playground.find(".findings")).toContainText("It has the same bytes");
});

test("a huge or binary file is refused, and nothing is lost", async ({ playground }) => {
  for (const [name, content, reason] of [
    ["huge.pl0", " ".repeat(1_000_001), "larger than 1 MB"],
    ["long.pl0", " ".repeat(300_001), "more than 300,000 characters"],
    ["picture.png", Buffer.from("89504e470d0a1a0a0000000d49484452", "hex"), "not a text file"],
  ] as const) {
    await playground.drop(name, content);
    await expect(playground.find(".notice")).toContainText(`${name} was not opened`);
    await expect(playground.find(".notice")).toContainText(reason);
    await expect(playground.editor).toHaveText(SOURCE);
  }
});

test("the source and the code file can be downloaded", async ({ playground }) => {
  expect(await playground.download("Download the source")).toEqual([
    "countdown.pl0",
    Buffer.from(SOURCE),
  ]);
  expect(await playground.download("Download the code file")).toEqual([
    "countdown.cl0",
    compiled(SOURCE),
  ]);
});
