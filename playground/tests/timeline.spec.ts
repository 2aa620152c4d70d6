import { expect, test } from "./support/playground";

test("a run steps by line, over, out and back", async ({ playground }) => {
  await playground.write("procedure p;\nbegin\n!1;\n!2\nend;\nbegin\np;\np;\n!3\nend.");
  await playground.press("Running");
  await playground.setBreakpoint(7);
  await playground.press("Run");
  const line = playground.find(".cm-line.is-here");
  await playground.press("Over");
  await expect(playground.output).toHaveText("1 2");
  await playground.stepTo("1 is printed");
  await expect(line).toHaveText("!2");
  await playground.press("Back");
  await expect(line).toHaveText("!1;");
  await expect(playground.output).toHaveText("1 2");
  await playground.press("Out");
  await expect(line).toHaveText("!3");
  await playground.press("Back to a breakpoint or the start");
  await expect(playground.sentence).toContainText("breakpoint in line 7");
});

test("a compile steps by line, over and out of a rule", async ({ playground, page }) => {
  await playground.write("begin\n!(1 + 2) * 3;\n!4\nend.");
  await playground.stepTo("accepts the symbol (");
  await playground.press("Over");
  await expect(playground.find(".token .chip")).toHaveText(")");
  await playground.press("Out");
  await expect(playground.find(".rules li").last()).toHaveText("term");
  await page.getByLabel("Size of a step").selectOption("by line");
  await playground.press("Step", "Step");
  await expect(playground.find(".cm-line.is-here")).toHaveText("!4");
  await playground.press("Back");
  await expect(playground.find(".cm-line.is-here")).toHaveText("!(1 + 2) * 3;");
  await playground.setBreakpoint(4);
  await playground.press("On to a breakpoint or the end");
  await expect(playground.sentence).toContainText("accepts the keyword end");
});

for (const mode of ["Compiling", "Running"]) {
  test(`${mode} can be dragged, played and paused`, async ({ playground, page }) => {
    await playground.press(mode);
    await playground.settle();
    const end = Number(await playground.slider.getAttribute("max"));
    const track = playground.slider;
    await track.dragTo(track, { sourcePosition: { x: 8, y: 16 } });
    expect((await playground.position()) / end).toBeCloseTo(0.5, 1);

    await playground.leapTo(0);
    await page.getByLabel("Speed of play").selectOption("1");
    await playground.press("Play");
    await expect(playground.slider).not.toHaveValue("0");
    await playground.press("Pause");
    expect(await playground.position()).toBeLessThan(end);
    await playground.leapTo(end - 20);
    await page.getByLabel("Speed of play").selectOption("50");
    await playground.press("Play");
    await expect(playground.slider).toHaveValue(String(end));
    await expect(playground.button("Play")).toBeVisible();
  });

  test(`in ${mode} the panes keep their places, all in sight`, async ({ playground }) => {
    await playground.choose("list.pl0");
    await playground.press(mode);
    const places = (): Promise<string[]> =>
      playground
        .find(".pane, .part, .sentence, .controls")
        .evaluateAll((all) => all.map((each) => JSON.stringify(each.getBoundingClientRect())));
    await playground.settle();
    const atFirst = await places();
    for (const position of [1, 100, 250, "end"] as const) {
      await playground.leapTo(position);
      expect(await places()).toEqual(atFirst);
    }
    await playground.expectAllInSight();
  });
}
