// The code beside its source. It is renewed whenever a source is saved.

import * as vscode from "vscode";

import { isSource, savedSource } from "./sources";
import { execute, findToolchain } from "./toolchain";

const SCHEME = "pl0-listing";
const ENDING = ".listing";

export function offerListings(): vscode.Disposable[] {
  const changes = new vscode.EventEmitter<vscode.Uri>();
  const renew = (): void => {
    for (const { uri } of vscode.workspace.textDocuments) {
      if (uri.scheme === SCHEME) changes.fire(uri);
    }
  };
  return [
    vscode.Disposable.from(changes),
    vscode.workspace.registerTextDocumentContentProvider(SCHEME, {
      onDidChange: changes.event,
      provideTextDocumentContent: (uri) => listingOf(uri.fsPath.slice(0, -ENDING.length)),
    }),
    vscode.workspace.onDidSaveTextDocument((saved) => {
      if (isSource(saved)) renew();
    }),
    vscode.commands.registerCommand("pl0.showListing", async (clicked?: vscode.Uri) => {
      const file = await savedSource(clicked);
      if (!file) return;
      renew();
      await vscode.window.showTextDocument(
        file.with({ scheme: SCHEME, path: file.path + ENDING }),
        {
          viewColumn: vscode.ViewColumn.Beside,
          preserveFocus: true,
        },
      );
    }),
  ];
}

async function listingOf(file: string): Promise<string> {
  const toolchain = await findToolchain();
  if (!toolchain) return "There is no listing without pl0c.";
  const { pl0c, pl0dump, flags, folder } = toolchain;
  const compiled = /\.c[lm]0$/i.test(file)
    ? undefined
    : await execute(
        pl0c,
        [...flags.filter((flag) => flag !== "-g"), "-g", file, "-o", "-"],
        folder,
      );
  if (compiled?.hasFailed) return compiled.errors;
  // A broken code file is listed as far as it goes, and then its fault is named.
  const listed = await execute(pl0dump, [compiled ? "-" : file], folder, compiled?.output);
  return listed.output.toString() + listed.errors;
}
