// A real VS Code with the packed extension, on a folder of its own.

import { test as base, expect, type Locator, type Page } from "@playwright/test";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { createInterface } from "node:readline";

export const ROOT = join(import.meta.dirname, "../../..");
export const COMMANDS = join(ROOT, "target/release");
const CODE_SERVER = join(ROOT, "target/code-server/node_modules/code-server/out/node/entry.js");
const QUIET = {
  "workbench.startupEditor": "none",
  "editor.minimap.enabled": false,
  "breadcrumbs.enabled": false,
  "files.autoSave": "off",
  "git.enabled": false,
  "terminal.integrated.gpuAcceleration": "off",
};

export class Window {
  constructor(
    readonly page: Page,
    private readonly home: string,
    private readonly address: string,
  ) {}

  /** Opens the first of the files, in its folder or by itself. */
  async open(files: Record<string, string>, hasFolder = true): Promise<void> {
    const folder = join(this.home, "course");
    for (const [name, text] of Object.entries(files)) this.save(name, text);
    const first = encodeURIComponent(Object.keys(files)[0] ?? "");
    const { host } = new URL(this.address);
    const payload = JSON.stringify([["openFile", `vscode-remote://${host}${folder}/${first}`]]);
    const query = new URLSearchParams({ payload, ...(hasFolder ? { folder } : { ew: "true" }) });
    await this.page.goto(`${this.address}?${query.toString()}`);
    // The text shows before the extension is known.
    await this.page.getByRole("button", { name: "Show Listing" }).waitFor({ timeout: 90_000 });
    await this.line("").click();
  }

  /** Writes a file in the folder, as another program would. */
  save(name: string, text: string): void {
    const file = join(this.home, "course", name);
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, text);
  }

  set(settings: object): void {
    mkdirSync(join(this.home, "User"), { recursive: true });
    const text = JSON.stringify({ ...QUIET, ...settings });
    writeFileSync(join(this.home, "User/settings.json"), text);
  }

  line(text: string): Locator {
    return this.page.locator(".editor-instance .view-line", { hasText: text }).first();
  }

  async press(...keys: string[]): Promise<void> {
    for (const key of keys) await this.page.keyboard.press(key);
  }

  async command(title: string): Promise<void> {
    await this.press("F1");
    await this.page.keyboard.type(title);
    await expect(this.page.locator(".quick-input-list .focused")).toContainText(title);
    await this.press("Enter");
  }
}

export const test = base.extend<{ window: Window }>({
  window: async ({ page }, use) => {
    const home = mkdtempSync(join(tmpdir(), "pl0-"));
    // As after `cargo install`.
    symlinkSync(COMMANDS, join(home, "bin"));
    const env = { ...process.env, HOME: home, CARGO_HOME: home, EXTENSIONS_GALLERY: "{}" };
    const start = [CODE_SERVER, "--user-data-dir", home];
    const vsix = join(import.meta.dirname, "../dist/pl0.vsix");
    execFileSync(process.execPath, [...start, "--install-extension", vsix], { env, stdio: "pipe" });

    const flags = ["--auth", "none", "--bind-addr", "127.0.0.1:0", "--disable-telemetry"];
    flags.push("--disable-update-check", "--disable-workspace-trust");
    const server = spawn(process.execPath, [...start, ...flags], { env, detached: true });
    server.stderr.resume();
    const address = await new Promise<string>((found) => {
      createInterface(server.stdout).on("line", (line) => {
        const [url] = /http:\/\/127\S+/.exec(line) ?? [];
        if (url) found(url);
      });
    });
    await page.route(
      (url) => url.hostname !== "127.0.0.1",
      (request) => request.abort(),
    );
    const window = new Window(page, home, address);
    window.set({});
    await use(window);

    process.kill(-Number(server.pid), "SIGKILL");
    await once(server, "exit");
    rmSync(home, { recursive: true, maxRetries: 5 });
  },
});
