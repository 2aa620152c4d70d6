// Tokens, the parse tree, and the lecture's compiler.

import { expect, type Playground, test } from "./support/playground";

async function watchGraphs(playground: Playground, view: string): Promise<void> {
  await playground.page.getByLabel("Parser").selectOption("Syntax graphs");
  await playground.press(view);
  await playground.settle();
}

test("a step goes from token to token, in both syntaxes", async ({ playground }) => {
  await playground.write("VAR size; size := 0x1F.");
  await playground.press("Tokens", "Step", "Step");
  const current = playground.find(".token-row.is-here > *");
  await expect(current).toHaveText(["1:5", "name", "size", ""]);
  await playground.press("Back");
  await expect(current).toHaveText(["1:1", "keyword", "VAR", "var"]);
  await playground.find(".token-row", "0x1F").click();
  await expect(current).toHaveText(["1:19", "number", "0x1F", "31"]);
  await playground.choose("digits.mj");
  await playground.press("Step");
  await expect(current).toHaveCount(4);
});

test("the tree grows and shrinks", async ({ playground }) => {
  await playground.write("!1 + 2.");
  await playground.press("Tree", "Step", "Step");
  await expect(playground.sentence).toContainText(
    "New rules start with it: expression › term › factor",
  );
  await expect(playground.find(".node-token")).toHaveText(["!", "1"]);
  await playground.press("Back");
  await expect(playground.find(".node")).toHaveText(["program", "block", "statement", "!"]);
});

test("a large tree shows its latest tokens, and leads back to the others", async ({
  playground,
  page,
}) => {
  await playground.write(`var n;\nbegin\n${"  n := n + 1;\n".repeat(2000)}  !n\nend.`);
  await playground.press("Tree");
  await playground.leapTo("end");
  await expect(playground.find(".node-token")).toHaveCount(12);
  await expect(playground.find(".node-token.is-fresh")).toBeInViewport();
  await playground.find(".node-earlier").first().click();
  await expect(playground.find(".node-token")).toHaveText(["var", "n", ";"]);
  await playground.leapTo("end");
  await page.getByLabel("Size of the tree").selectOption("150");
  await expect(playground.find(".node-token")).toHaveCount(150);
  await expect(playground.find(".node-token.is-fresh")).toBeInViewport();
});

test("the tree is there for a lecture's machine too", async ({ playground }) => {
  await playground.choose("collatz.mj");
  await playground.press("Tree", "Step", "Step");
  await expect(playground.find(".node-token")).toHaveText(["n", "int"]);
  await playground.press("Derivation", "Step");
  await expect(playground.sentence).toContainText("translation of the program");
});

test("the automaton's table shows the cell that reads a character", async ({ playground }) => {
  await playground.write("var x; x:=1.");
  await watchGraphs(playground, "Automaton");
  await playground.stepTo("In the state :, the lexer sees =");
  await expect(playground.find(".automaton .is-chosen")).toHaveText(["=", ":"]);
  await expect(playground.find(".automaton .is-changed")).toHaveText("write, read:=");
  await playground.press("Step");
  await expect(playground.sentence).toContainText("The token is the symbol :=");
  await playground.press("Back", "Back");
  await expect(playground.find(".reading")).toHaveText([":", ":"]);
});

test("the graph shows the arcs that fail, and the routine that runs", async ({ playground }) => {
  await watchGraphs(playground, "Graph");
  await playground.stepTo("routine st5 notes");
  await expect(playground.find(".has-failed .arc-label")).toHaveText(["name", "IF"]);
  await expect(playground.find(".arc.is-in-routine text")).toHaveText(["WHILE", "st5"]);
  await playground.press("Step", "Step");
  const graphs = playground.find(".waiting-graphs li");
  await expect(graphs).toHaveText(["program", "block", "statement", "statement", "condition"]);
  await playground.press("Out");
  await expect(playground.sentence).toContainText("condition is complete");
  await playground.press("Back");
  await expect(graphs.last()).toHaveText("condition");
});

test("in each graph, no label covers another or a node", async ({ playground }) => {
  await playground.write("if 1 = 2 then.");
  await watchGraphs(playground, "Graph");
  for (const name of [
    "program",
    "block",
    "statement",
    "condition",
    "expression",
    "term",
    "factor",
  ]) {
    if (name !== "program") {
      await playground.stepTo(`The arc ${name} names a graph`);
      await playground.press("Step");
    }
    const graph = playground.page.getByLabel(`The graph ${name}`);
    await expect(graph).toBeVisible();
    const overlaps = await graph.locator("rect, circle").evaluateAll((shapes) => {
      const boxes = shapes.map((shape) => shape.getBoundingClientRect());
      const meet = (one: DOMRect, other: DOMRect): boolean =>
        Math.min(one.right - other.left, other.right - one.left) > 2 &&
        Math.min(one.bottom - other.top, other.bottom - one.top) > 2;
      return boxes.filter((one) => boxes.some((other) => other !== one && meet(one, other))).length;
    });
    expect(overlaps, name).toBe(0);
  }
});

test("a search goes from the inside out", async ({ playground }) => {
  await watchGraphs(playground, "Names");
  await playground.stepTo("search for N looks in the list of TICK");
  await expect(playground.find(".is-searched")).toHaveText([/TICK.*SQUARE.*not found/]);
  await playground.press("Step");
  await expect(playground.find(".is-searched")).toHaveCount(2);
  await expect(playground.find(".is-found")).toHaveText("N foundvardisplacement 0");
  await playground.stepTo("name list of TICK is dropped, with SQUARE");
  await expect(playground.find(".name-list")).toHaveCount(1);
  await playground.press("Back");
  await expect(playground.find(".parent-pointer")).toHaveCount(1);
});

test("the view All follows the compiler, and each step has a sentence", async ({ playground }) => {
  await playground.write("const c = 1; !c.");
  await watchGraphs(playground, "All");
  const shown = new Set<string | null>();
  for (let before = -1; before !== (before = await playground.position());) {
    await expect(playground.sentence).toHaveText(/\w.*\.$/);
    shown.add(await playground.find(".drawing, .compiling").getAttribute("class"));
    await playground.button("Step").dispatchEvent("click");
  }
  expect(shown.size).toBe(4);
});

test("a source outside the lecture's grammar says so, and still runs", async ({ playground }) => {
  await playground.write("if 1 = 2 then !1\nelse !2.");
  await watchGraphs(playground, "Graph");
  await expect(playground.find(".stop-notice")).toContainText("In line 2, the graph program");
  await playground.leapTo("end");
  await expect(playground.sentence).toContainText("That is a syntax error");
  await playground.press("Run");
  await expect(playground.output).toHaveText("2");
});

test("deep nesting is an error, and no crash", async ({ playground }) => {
  await watchGraphs(playground, "Tree");
  await playground.write(`!${"(".repeat(5000)}`);
  await playground.leapTo("end");
  await expect(playground.find(".stop-notice")).toContainText("nested too deeply");
  await expect(playground.find(".node-token")).toHaveCount(12);
  await expect(playground.find(".notice")).toHaveCount(0);
});

test("a link keeps the view and the step", async ({ playground, page }) => {
  await watchGraphs(playground, "Names");
  await playground.stepTo("START gets its description");
  const link = await playground.link();
  await page.getByLabel("Parser").selectOption("Recursive descent");
  await page.goto(link);
  await expect(playground.find(".name-box.is-changed")).toContainText("value 3");
});
