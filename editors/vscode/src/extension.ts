// All the work is done by `pl0c` and `pl0dump`. The extension only connects VS Code to them.

import * as vscode from "vscode";

import { offerDebugging } from "./debugging";
import { offerListings } from "./listing";
import { run } from "./running";
import { Server } from "./server";

const server = new Server();

export function activate(context: vscode.ExtensionContext): void {
  context.subscriptions.push(
    ...offerDebugging(),
    ...offerListings(),
    vscode.commands.registerCommand("pl0.run", run),
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration("pl0")) server.restart();
    }),
  );
  server.restart();
}

export function deactivate(): Promise<void> {
  return server.stop();
}
