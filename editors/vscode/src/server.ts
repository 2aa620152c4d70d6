// The language server: errors, fixes, completion, renaming and formatting.

import * as vscode from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

import { LANGUAGES } from "./sources";
import { findToolchain } from "./toolchain";

export class Server {
  private running: Promise<vscode.Disposable | undefined> = Promise.resolve(undefined);

  restart(): void {
    this.running = this.stop().then(start);
  }

  async stop(): Promise<void> {
    // The client has already shown why it failed, if it did.
    await this.running.then((server) => server?.dispose() as unknown).catch(() => undefined);
  }
}

async function start(): Promise<vscode.Disposable | undefined> {
  const toolchain = await findToolchain();
  if (!toolchain) return undefined;
  const client = new LanguageClient(
    "pl0",
    "PL/0",
    {
      command: toolchain.pl0c,
      args: ["--lsp", ...toolchain.flags],
      options: { cwd: toolchain.folder },
    },
    {
      documentSelector: LANGUAGES.flatMap((language) =>
        ["file", "untitled"].map((scheme) => ({ language, scheme })),
      ),
    },
  );
  await client.start();
  return new vscode.Disposable(() => client.dispose());
}
