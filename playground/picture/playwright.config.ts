import { defineConfig } from "@playwright/test";
import tests from "../playwright.config";

export default defineConfig(tests, {
  testDir: ".",
  use: { deviceScaleFactor: 1.5, contextOptions: { reducedMotion: "reduce" } },
});
