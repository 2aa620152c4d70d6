import { samples } from "./support/samples";
import { expect, test } from "./support/playground";

test("tokens and names are coloured as the compiler sees them", async ({ playground }) => {
  // `for` is a keyword only where it starts a statement.
  await playground.write("(* ü 😀 *) var for; procedure p; for := 1; call p.");
  await expect(playground.find(".token-comment")).toHaveText("(* ü 😀 *)");
  await expect(playground.find(".token-keyword")).toHaveText(["var", "procedure", "call"]);
  await expect(playground.find(".token-procedure")).toHaveText(["p", "p"]);
});

test("an error is underlined and explained, and its fix removes it", async ({
  playground,
  page,
}) => {
  await playground.write("var total;\nbegin (* 😀 *) totl := 7; !total end.");
  await expect(playground.find(".cm-lintRange-error")).toHaveText("totl");
  await expect(playground.find(".problems")).toContainText("Error in line 2 totl is not declared");
  await playground.press("Error in line 2");
  await expect.poll(() => page.evaluate(() => getSelection()?.toString())).toBe("totl");
  await playground.press("Fix", "Run");
  await expect(playground.output).toHaveText("7");
});

test("a broken source keeps the last code in sight, and does not run", async ({ playground }) => {
  await playground.write("var n; begin n := end.");
  await expect(playground.find(".code .caption")).toHaveText("as before the error");
  await expect(playground.button("Download the code file")).toBeDisabled();
  await playground.leapTo("end");
  await expect(playground.sentence).toContainText("drops n");
  await playground.press("Run");
  await expect(playground.sentence).toHaveText("The program can run once its errors are fixed.");
});

test("nesting past the limit is an error like any other", async ({ playground }) => {
  for (const [before, open, middle, close] of [
    ["!", "(", "1", ")"],
    ["", "begin ", "!1", " end"],
    ["", "procedure p; ", "!1", "; call p"],
  ] as const) {
    const nested = (depth: number): string =>
      `${before}${open.repeat(depth)}${middle}${close.repeat(depth)}.`;
    await playground.write(nested(10_000));
    await expect(playground.find(".problems")).toContainText("the limit of 250 levels");
    await playground.run(nested(240));
    await expect(playground.output).toHaveText("1");
  }
  await expect(playground.find(".notice")).toHaveCount(0);
});

test("a source past the limit is kept, and says why it is not compiled", async ({ playground }) => {
  const source = `(* ${"long ".repeat(61_000)} *) !1.`;
  await playground.write(source);
  await expect(playground.find(".problems")).toContainText("more than 300,000 characters");
  expect((await playground.download("Download the source"))[1].toString()).toBe(source);
});

test("hovering over a name tells where the compiler has put it", async ({ playground }) => {
  await playground.find(".token-name", "square").last().hover();
  await expect(playground.find(".hover")).toContainText("variable of procedure 1, displacement 0");
});

test("completion offers the names in scope", async ({ playground, page }) => {
  await playground.write("var counter; procedure p; var county; !1; begin !");
  await page.keyboard.type("cou");
  await expect(playground.find(".cm-completionLabel")).toHaveText(["counter"]);
  await playground.find(".cm-completionLabel").click();
  await expect(playground.editor).toContainText("begin !counter");
});

test("a breakpoint stops the run, and moves with its line", async ({ playground, page }) => {
  await playground.setBreakpoint(9);
  await playground.editor.press("Control+Home");
  await page.keyboard.press("Enter");
  await playground.press("Run");
  await expect(playground.sentence).toContainText("Stopped at the breakpoint in line 10.");
  await expect(playground.variable("square")).toHaveText("9");
  await playground.press("Continue");
  await expect(playground.variable("square")).toHaveText("4");
  await playground.setBreakpoint(10);
  await playground.press("Continue");
  await expect(playground.output).toHaveText("9 4 1");
});

test("the menu has every sample, and each runs to its end", async ({ playground }) => {
  await expect(playground.find("optgroup[label^=Samples] option")).toHaveCount(samples.length);
  for (const { name, input } of samples) {
    await playground.choose(name);
    await expect(playground.find(".problems")).toHaveCount(0);
    await playground.press("Run");
    for (const line of input) await playground.enter(line);
    if (name === "words.pl0") await playground.press("End input");
    await expect(playground.sentence).toContainText("The program has ended");
  }
});
