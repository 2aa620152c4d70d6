import { compiled } from "./support/native";
import { expect, type Playground, test } from "./support/playground";

const SOURCE = "var n;\nbegin\n  n := 6;\n  !n\nend.";

async function expectLit(playground: Playground, rows: RegExp[], bytes: string): Promise<void> {
  await expect(playground.find(".cm-line.is-lit")).toHaveText("!n");
  await expect(playground.find(".row-instruction.is-lit")).toHaveText(rows);
  await expect(playground.find(".byte.is-lit")).toHaveText(bytes.split(" "));
}

test.beforeEach(({ playground }) => playground.write(SOURCE));

test("the listing and the bytes are those of the code file", async ({ playground }) => {
  await expect(playground.find(".opcode")).toHaveText(
    "EntryProc,PushAdrVarMain,PushConst,StoreVal,PushValVarMain,PutVal,ReturnProc,Const 0000".split(
      ",",
    ),
  );
  await expect(playground.find(".bytes .row-title")).toHaveText([/header/i, /main/, /constant/i]);
  const shown = await playground.find(".byte").allInnerTexts();
  expect(shown.join("").toLowerCase()).toBe(compiled(SOURCE).toString("hex"));
});

test("the mouse on a line, an instruction or a byte lights the others", async ({ playground }) => {
  await playground.line(4).hover();
  await expectLit(playground, [/PushValVarMain/, /PutVal/], "01 00 00 08");
  await playground.find(".row-instruction", "PushValVarMain").hover();
  await expectLit(playground, [/PushValVarMain/], "01 00 00");
  await playground.find(".byte", "08").hover();
  await expectLit(playground, [/PutVal/], "08");
});

test("the keyboard does so too", async ({ playground, page }) => {
  await page.keyboard.press("ArrowUp");
  await expectLit(playground, [/PushValVarMain/, /PutVal/], "01 00 00 08");
  await page.getByLabel("Listing").press("End");
  for (let row = 0; row < 3; row++) await page.keyboard.press("ArrowUp");
  await expectLit(playground, [/PutVal/], "08");
  await page.getByLabel("Bytes", { exact: true }).press("Home");
  for (const key of ["ArrowDown", "ArrowDown"]) {
    await expect(playground.find(".is-cursor")).toHaveCount(1);
    const before = await playground.find(".is-cursor").getAttribute("id");
    await page.keyboard.press(key);
    await expect(playground.find(".is-cursor")).not.toHaveId(before ?? "");
  }
  await expectLit(playground, [/PushValVarMain/], "01 00 00");
});

test("the options change the file as the flags do", async ({ playground }) => {
  await playground.setOption("Integers", "2 bytes");
  const file = await playground.download("Download the code file");
  expect(file).toEqual(["countdown.cl0", compiled(SOURCE, "--word-size", "2")]);
  await playground.setOption("Only Wirth's grammar");
  await playground.write("if 1 = 2 then !1 else !2.");
  await expect(playground.find(".problems")).toContainText("else is an extension");
});
