// Takes the picture that the README opens with.

import { ROOT } from "../tests/support/native";
import { expect, test } from "../tests/support/playground";

test("picture", async ({ playground, page }) => {
  await playground.choose("factorial.pl0");
  await playground.stepTo("is patched to skip");
  await expect(playground.find(".buffer .is-changed")).toContainText("JmpNot");
  await page.screenshot({ path: `${ROOT}docs/playground.png` });
});
