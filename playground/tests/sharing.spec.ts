import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { deflateSync } from "node:zlib";
import { PAGE } from "./support/browsers";
import { ROOT } from "./support/native";
import { expect, Playground, test } from "./support/playground";

const MINE = "var mine; begin ?mine; !mine * 1000; !0 end.";

function fragmentOf(content: string): string {
  return `1.${deflateSync(content).toString("base64url")}`;
}

test("a link carries source, input, flags and position", async ({ playground, browser }) => {
  await playground.setOption("Integers", "2 bytes");
  await playground.run(MINE);
  await playground.enter("40");
  await playground.press("Back");
  await playground.leapTo(7);
  const link = await playground.link();

  const other = new Playground(await browser.newPage());
  await other.visit(link);
  await expect(other.editor).toHaveText(MINE);
  await expect(other.slider).toHaveValue("7");
  await expect(other.output).toHaveText("40 -25536");
  await other.page.close();
});

/** What an earlier release has written. Both files hold the same work, and never change. */
function fixture(name: string): string {
  return readFileSync(`${ROOT}tests/fixtures/playground/${name}`, "utf8").trim();
}

async function expectWorkOfFixture(playground: Playground): Promise<void> {
  await expect(playground.editor).toContainText("!'Größe', n * Scale.factor;");
  await expect(playground.output).toHaveText("40 Größe -25536");
  await playground.press("Scale.pl0");
  await expect(playground.editor).toContainText("const factor = 1000;");
}

test("a link of the first version opens whole", async ({ playground, page }) => {
  await page.goto(`${PAGE}#${fixture("link-1.txt")}`);
  await expectWorkOfFixture(playground);
});

test("saved work of the first version opens whole", async ({ playground, page }) => {
  await page.addInitScript((saved) => {
    sessionStorage.clear();
    Object.assign(localStorage, JSON.parse(saved));
  }, fixture("saved-work-1.json"));
  await page.reload();
  await playground.press("Run");
  await expect(playground.sentence).toContainText("Stopped at the breakpoint in line 6.");
  await expectWorkOfFixture(playground);
});

test("a link without modules and with few flags opens", async ({ playground, page }) => {
  const flags = { isMinijava: false, wordSize: 8 };
  const program = { name: "old.pl0", text: "!65536 * 65536.", flags, breakpoints: [] };
  const work = { program, input: [], mode: "running", position: 5 };
  await page.goto(`${PAGE}#${fragmentOf(JSON.stringify(work))}`);
  await expect(playground.output).toHaveText("4294967296");
});

test("work survives a reload", async ({ playground, page }) => {
  await playground.write(MINE);
  await playground.leapTo(12);
  await page.reload();
  await expect(playground.editor).toHaveText(MINE);
  await expect(playground.slider).toHaveValue("12");
});

test("a sample, a link and a file leave the work in the menu", async ({ playground, page }) => {
  const link = await playground.link();
  await playground.write(MINE);
  for (const openAnother of [
    () => playground.choose("gcd.pl0"),
    () => page.goto(link),
    () => playground.drop("other.pl0", "!1."),
  ]) {
    await openAnother();
    await expect(playground.editor).not.toHaveText(MINE);
    await page.reload();
    const draft = playground.find("option", "countdown.pl0 ·");
    await page.getByLabel("Program").selectOption(await draft.getAttribute("value"));
    await expect(playground.editor).toHaveText(MINE);
  }
});

test("a damaged link is refused, and nothing is lost", async ({ playground, page }) => {
  const good = (await playground.link()).split("#")[1] ?? "";
  await playground.write(MINE);
  for (const fragment of [
    good.slice(0, -9),
    `${good.slice(0, 40)}AAAA${good.slice(44)}`,
    "%%%",
    fragmentOf('{"program": 1}'),
    fragmentOf(" ".repeat(50_000_000)),
  ]) {
    await page.goto(`${PAGE}#${fragment}`);
    await expect(playground.find(".notice")).toContainText("This link is damaged");
    await expect(playground.editor).toHaveText(MINE);
    await playground.press("Dismiss");
  }
});

test("without storage the page works, and says what it cannot do", async ({ playground, page }) => {
  await page.addInitScript(() => {
    const refuse = (): never => {
      throw new DOMException("forbidden", "SecurityError");
    };
    Object.defineProperties(window, {
      localStorage: { get: refuse },
      sessionStorage: { get: refuse },
    });
  });
  await page.reload();
  await playground.run("!5.");
  await expect(playground.output).toHaveText("5");
  await expect(playground.find(".notice")).toContainText("cannot keep your work");
});

test("a static host is asked for the one file alone", async ({ playground }) => {
  const asked: (string | undefined)[] = [];
  const host = createServer((request, response) => {
    asked.push(request.url);
    response.setHeader("Content-Type", "text/html").end(readFileSync(new URL(PAGE)));
  });
  await new Promise<void>((listening) => host.listen(0, "127.0.0.1", listening));
  await playground.visit(`http://127.0.0.1:${(host.address() as AddressInfo).port}/course/`);
  await playground.press("Run");
  await expect(playground.output).toHaveText("9 4 1");
  host.close();
  expect(asked).toEqual(["/course/"]);
});

test("source, names, output and a link's content stay text", async ({ playground, page }) => {
  const markup = "<img src=x onerror=alert(1)>";
  const text = `(* ${markup} *) var n; begin !"${markup}"; ?n end.`;
  const program = { name: markup, text, flags: {}, breakpoints: [] };
  const work = { program, input: [markup], mode: "running", position: 99 };
  await page.goto(`${PAGE}#${fragmentOf(JSON.stringify(work))}`);
  for (const place of [".source .caption", ".cm-content", ".listing", "samp", "kbd"]) {
    await expect(playground.find(place, markup).first()).toBeAttached();
  }
  await expect(playground.find("img[src=x]")).toHaveCount(0);
  await playground.drop(markup, Buffer.from([0, 1, 2, 0xff, 0, 0, 0]));
  await expect(playground.find(".notice")).toContainText(markup);
  await expect(playground.find("img[src=x]")).toHaveCount(0);
});
