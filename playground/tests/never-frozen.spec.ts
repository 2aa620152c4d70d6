import { expect, type Playground, test } from "./support/playground";

async function expectUsable(playground: Playground): Promise<void> {
  expect(await playground.find("*").count()).toBeLessThan(5000);
  await playground.run("!77.");
  await expect(playground.output).toHaveText("77");
}

test("an endless loop can be stopped, and stepped back", async ({ playground }) => {
  await playground.run("var n;\nwhile 1 = 1 do\n  n := n + 1.");
  await expect(playground.variable("n")).toHaveText(/\d{7}/);
  await playground.press("Stop");
  await playground.settle();
  const reached = Number(await playground.variable("n").innerText());
  await playground.press("Back", "Back", "Back");
  await playground.settle();
  expect([1, 2]).toContain(reached - Number(await playground.variable("n").innerText()));
  await expectUsable(playground);
});

test("of endless output only the end is drawn", async ({ playground, page }) => {
  await playground.run('while 1 = 1 do !"again and again and again and again".');
  await expect(playground.output).toContainText(/… [\d,]{10,} earlier bytes not shown/);
  await page.keyboard.press("Escape");
  await expect(playground.sentence).toContainText("Stopped.");
  await expectUsable(playground);
});

test("a recursion a million deep is folded", async ({ playground }) => {
  await playground.write("procedure down(n);\nif n > 1 then down(n - 1) else\n!n;\ndown(1000000).");
  await playground.setBreakpoint(3);
  await playground.press("Run");
  await expect(playground.find(".is-running .card-title")).toContainText("call 1,000,000");
  await playground.press("999,994 more calls");
  await expect(playground.find(".frame")).toHaveCount(25);
  await playground.press("Back");
  await expectUsable(playground);
});

test("an endless recursion ends with an error", async ({ playground }) => {
  await playground.run("procedure p; p; p.");
  await expect(playground.output).toContainText("stack overflow");
  await expectUsable(playground);
});

test("a huge array and a long list are drawn in part", async ({ playground }) => {
  await playground.run(`type cell = record next: ^cell end;
    var a: array[10000000] of integer; i: integer; head, fresh: ^cell;
    for i := 0 to 999999 do begin a[i] := i; new(fresh); fresh.next := head; head := fresh end.`);
  await expect(playground.sentence).toContainText("has ended");
  await playground.press("9,999,968 more elements", "more blocks");
  await expect(playground.find(".cell .word").last()).toHaveText("127");
  await expect(playground.find(".block")).toHaveCount(48);
  await expectUsable(playground);
});

for (const [fate, misdeed] of [
  ["crashes", "setTimeout(() => { throw new Error('on purpose') })"],
  ["falls silent", "self.onmessage = null"],
] as const) {
  test(`a worker that ${fate} is started again`, async ({ playground, page }) => {
    await playground.write("!123.");
    await page.workers()[0]?.evaluate(misdeed);
    await playground.press("Step");
    await expect(playground.find(".notice")).toContainText("were started again", {
      timeout: 30_000,
    });
    await playground.press("Run");
    await expect(playground.output).toHaveText("123");
  });
}
