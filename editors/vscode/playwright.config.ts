import { defineConfig } from "@playwright/test";

import { findBrowser } from "../../playground/tests/support/browsers";

export default defineConfig({
  testDir: "tests",
  workers: 1,
  forbidOnly: true,
  reporter: "list",
  timeout: 240_000,
  expect: { timeout: 30_000 },
  use: {
    actionTimeout: 30_000,
    viewport: { width: 1366, height: 768 },
    screenshot: "only-on-failure",
    launchOptions: {
      executablePath: findBrowser("CHROMIUM", ["chromium", "google-chrome"]),
      args: ["--disable-gpu"],
    },
  },
});
