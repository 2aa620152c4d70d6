// Takes the picture that the README opens with.

import { ROOT } from "../tests/support/native";
import { expect, test } from "../tests/support/playground";

test("picture", async ({ playground, page }) => {
  await page.getByLabel("Parser").selectOption("Syntax graphs");
  await playground.stepTo("routine st5");
  await expect(playground.find(".is-in-routine")).toContainText("WHILE");
  await page.screenshot({ path: `${ROOT}docs/playground.png` });
});
