import { defineConfig } from "@playwright/test";
import { findBrowser } from "./tests/support/browsers";

export default defineConfig({
  testDir: "tests",
  fullyParallel: true,
  workers: 2,
  forbidOnly: true,
  reporter: "dot",
  timeout: 180_000,
  expect: { timeout: 20_000 },
  use: {
    actionTimeout: 30_000,
    viewport: { width: 1366, height: 768 },
    launchOptions: {
      executablePath: findBrowser("CHROMIUM", ["chromium", "google-chrome"]),
      // A machine without a graphics card would emulate one, which is slower than doing without.
      args: ["--disable-gpu"],
    },
  },
});
