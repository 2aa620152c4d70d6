// Run: in a terminal, and at full speed.

import * as path from "node:path";
import * as vscode from "vscode";

import { savedSource } from "./sources";
import { findToolchain } from "./toolchain";

export async function run(clicked?: vscode.Uri): Promise<void> {
  const toolchain = await findToolchain();
  const source = toolchain && (await savedSource(clicked));
  if (!source) return;
  if (source.fsPath.includes("${")) {
    void vscode.window.showErrorMessage("VS Code takes ${ in a path for a variable: rename it.");
    return;
  }
  const ownFlags = vscode.workspace.getConfiguration("pl0").get<string[]>("runFlags", []);
  // A task, since its terminal stays open after the program has ended, and it needs no shell.
  const task = new vscode.Task(
    { type: "process" },
    vscode.TaskScope.Workspace,
    path.basename(source.fsPath),
    "pl0",
    new vscode.ProcessExecution(
      toolchain.pl0c,
      ["--run", ...toolchain.flags, ...ownFlags, source.fsPath],
      {
        cwd: toolchain.folder ?? path.dirname(source.fsPath),
      },
    ),
  );
  task.presentationOptions = { clear: true, echo: false, focus: true, showReuseMessage: false };
  await vscode.tasks.executeTask(task);
}
