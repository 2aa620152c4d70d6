// VS Code replaces variables such as ${workspaceFolder} in a task, but not in a setting.

import { homedir } from "node:os";
import * as path from "node:path";
import * as vscode from "vscode";

/** A variable without a value here, such as ${file}, stays as it is. */
export function withVariables(setting: string): string {
  return setting.replace(
    /\$\{([^:}]+)(?::([^}]+))?\}/g,
    (whole: string, name: string, argument?: string) => valueOf(name, argument) ?? whole,
  );
}

function valueOf(name: string, argument: string | undefined): string | undefined {
  const folders = vscode.workspace.workspaceFolders ?? [];
  const folder = folders.find((each) => argument === undefined || each.name === argument);
  switch (name) {
    case "workspaceFolder":
      return folder?.uri.fsPath;
    case "workspaceFolderBasename":
      return folder && path.basename(folder.uri.fsPath);
    case "userHome":
      return homedir();
    case "env":
      return process.env[argument ?? ""] ?? "";
    case "pathSeparator":
    case "/":
      return path.sep;
    default:
      return undefined;
  }
}
