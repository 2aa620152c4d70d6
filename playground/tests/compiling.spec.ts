import { expect, test } from "./support/playground";

test("the token, the rules and the hook show where the parser is", async ({ playground }) => {
  await playground.stepTo("calls declare_variable (bl3)");
  await expect(playground.find(".rules li").first()).toHaveText("program");
  await expect(playground.find(".hook > *")).toHaveText(["declare_variable", "bl3"]);
  await playground.stepTo("accepts the name tick");
  await expect(playground.find(".token .chip")).toHaveText("tick");
  await expect(playground.find(".is-token")).toHaveText("tick");
});

test("the name stack grows, and is cut back to its mark", async ({ playground }) => {
  await playground.stepTo("square is pushed on the name stack");
  await expect(playground.find(".names :is(.mark, .entry code)")).toHaveText([
    "scope of main",
    /start/,
    /var n/,
    /procedure tick/,
    "scope of tick",
    /var square/,
  ]);
  await expect(playground.find(".names .is-changed")).toContainText("square");
  await playground.stepTo("cut back to its mark, which drops square");
  await expect(playground.find(".names .entry")).toHaveCount(3);
  await expect(playground.find(".names .mark")).toHaveText(["scope of main", "cut back to here"]);
});

test("each number enters the constant block once", async ({ playground }) => {
  await playground.write("!7 + 5 * 7.");
  await playground.stepTo("7 is not in the constant block yet");
  await expect(playground.find(".constants .word")).toHaveText(["7"]);
  await playground.leapTo("end");
  await expect(playground.find(".constants .word")).toHaveText(["7", "5"]);
});

test("a jump is a hole until it is patched", async ({ playground }) => {
  await playground.write("if 1 = 2 then !3.");
  const jump = playground.find(".buffer .row", "JmpNot");
  await playground.stepTo("JmpNot is emitted at +000E with a hole");
  await expect(jump.locator(".hole")).toBeVisible();
  await expect(playground.find(".is-to-come .opcode")).toHaveText([
    "PushConst",
    "PutVal",
    "ReturnProc",
  ]);
  await playground.stepTo("the jump at +000E is patched to skip 4 bytes");
  await expect(jump).toHaveText(/→ \+0015$/);
  await playground.press("Back");
  await expect(jump.locator(".hole")).toBeVisible();
});

test("the listing follows a leap", async ({ playground }) => {
  await playground.choose("list.pl0");
  await playground.leapTo(300);
  await expect(playground.find(".row-source", "first := head")).toBeInViewport();
});

test("a procedure goes from the buffer to the file", async ({ playground }) => {
  await playground.stepTo("EntryProc is patched with its length");
  await expect(playground.find(".buffer .mark", "tick")).toBeVisible();
  await expect(playground.find(".file .title")).toHaveCount(0);
  await playground.press("Step");
  await expect(playground.sentence).toContainText("The code of tick is complete");
  await expect(playground.find(".buffer .mark", "tick")).toHaveCount(0);
  await expect(playground.find(".file .piece")).toHaveText([/^tick34 bytes1A 22 00 01 00 04 00/]);
});
