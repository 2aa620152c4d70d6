// F5, with or without a launch.json.

import * as vscode from "vscode";

import { savedSource } from "./sources";
import { findToolchain } from "./toolchain";

export function offerDebugging(): vscode.Disposable[] {
  return [
    vscode.debug.registerDebugConfigurationProvider("pl0", {
      resolveDebugConfiguration: (_folder, given) => ({ ...DEFAULTS, ...given }),
      resolveDebugConfigurationWithSubstitutedVariables: complete,
    }),
    vscode.debug.registerDebugAdapterDescriptorFactory("pl0", {
      createDebugAdapterDescriptor: adapter,
    }),
  ];
}

const DEFAULTS = {
  type: "pl0",
  request: "launch",
  name: "The open file",
  // The program's output goes there, and its input comes from there.
  internalConsoleOptions: "openOnSessionStart",
};

/** Without a result, VS Code does not start. */
async function complete(
  _folder: vscode.WorkspaceFolder | undefined,
  given: vscode.DebugConfiguration,
): Promise<vscode.DebugConfiguration | undefined> {
  if (!(await findToolchain())) return undefined;
  if ("program" in given) return given;
  const source = await savedSource();
  return source && { ...given, program: source.fsPath };
}

async function adapter(): Promise<vscode.DebugAdapterExecutable | undefined> {
  const toolchain = await findToolchain();
  if (!toolchain) return undefined;
  const { pl0c, flags, folder } = toolchain;
  return new vscode.DebugAdapterExecutable(pl0c, ["--dap", ...flags], { cwd: folder });
}
