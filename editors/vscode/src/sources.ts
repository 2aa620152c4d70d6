// The file that a command is about.

import * as vscode from "vscode";

export const LANGUAGES = ["pl0", "minijava"];

/** The commands read files, so this saves the source and any module that it may import. */
export async function savedSource(clicked?: vscode.Uri): Promise<vscode.Uri | undefined> {
  const uri = clicked ?? shownSource();
  if (uri === undefined) {
    void vscode.window.showErrorMessage("Open a PL/0 or MiniJava file first.");
    return undefined;
  }
  for (const each of vscode.workspace.textDocuments) {
    if (isSource(each) && each.isDirty && !each.isUntitled && !(await each.save()))
      return undefined;
  }
  return uri.scheme === "untitled" ? vscode.workspace.save(uri) : uri;
}

/** The one in the active editor or else, as when that has a listing, in another. */
function shownSource(): vscode.Uri | undefined {
  const editors = [vscode.window.activeTextEditor, ...vscode.window.visibleTextEditors];
  return editors.find((editor) => editor && isSource(editor.document))?.document.uri;
}

export function isSource(document: vscode.TextDocument): boolean {
  return LANGUAGES.includes(document.languageId);
}
