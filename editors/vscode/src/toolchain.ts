// Finds the commands, and says what to do if they cannot be used.

import { execFile } from "node:child_process";
import { statSync } from "node:fs";
import { homedir } from "node:os";
import * as path from "node:path";
import * as vscode from "vscode";

import { withVariables } from "./variables";

export interface Toolchain {
  pl0c: string;
  pl0dump: string;
  flags: string[];
  /** Where the commands run, so that a relative `-I` folder is the same for all of them. */
  folder: string | undefined;
}

export interface Finished {
  hasFailed: boolean;
  output: Buffer;
  errors: string;
}

const ENDING = process.platform === "win32" ? ".exe" : "";
const HOW_TO_GET =
  "Unpack the pl0 archive for your machine, and choose the pl0c in its bin folder. " +
  "Or, with Rust, run `cargo install --path .` in pl0's source, and reload this window.";

/** If there is none that works, the user has been told why. */
export async function findToolchain(): Promise<Toolchain | undefined> {
  const settings = vscode.workspace.getConfiguration("pl0");
  const chosen = withVariables(settings.get<string>("path", ""));
  const pl0c = candidates(chosen).find(isFile);
  if (pl0c === undefined) {
    void offerChoice(`pl0c is not ${chosen ? "where pl0.path says" : "found"}. ${HOW_TO_GET}`);
    return undefined;
  }
  const toolchain = {
    pl0c,
    pl0dump: path.join(path.dirname(pl0c), `pl0dump${ENDING}`),
    flags: settings.get<string[]>("flags", []).map(withVariables),
    folder: vscode.workspace.workspaceFolders?.[0]?.uri.fsPath,
  };
  // Without input an adapter ends at once. It fails if the flags are wrong, or pl0c is too old.
  const trial = await execute(pl0c, ["--dap", ...toolchain.flags], toolchain.folder);
  if (trial.hasFailed) {
    const [cause] = trial.errors.split("\n\n");
    const advice = "check its version, and keep flags for running out of pl0.flags";
    void offerChoice(`pl0c does not start: ${advice}. ${cause ?? ""}`);
    return undefined;
  }
  return toolchain;
}

function candidates(chosen: string): string[] {
  const name = `pl0c${ENDING}`;
  if (chosen !== "") {
    const whole = chosen.replace(/^~(?=[/\\])/, homedir);
    return [whole, whole + ENDING, path.join(whole, name), path.join(whole, "bin", name)];
  }
  // An editor that is started from the desktop may lack the shell's PATH.
  const cargo = path.join(process.env.CARGO_HOME ?? path.join(homedir(), ".cargo"), "bin");
  const folders = [...(process.env.PATH ?? "").split(path.delimiter), cargo];
  return folders.map((folder) => path.join(folder, name));
}

function isFile(file: string): boolean {
  try {
    return path.isAbsolute(file) && statSync(file).isFile();
  } catch {
    return false;
  }
}

async function offerChoice(message: string): Promise<void> {
  // A notification makes a link of `[text](target)`.
  const plain = message.replaceAll("](", "] (");
  if (await vscode.window.showErrorMessage(plain, "Choose pl0c")) {
    const [file] = (await vscode.window.showOpenDialog({ title: "Choose pl0c" })) ?? [];
    if (file) await vscode.workspace.getConfiguration("pl0").update("path", file.fsPath, true);
  }
}

/** Runs a command to its end, without a shell. */
export function execute(
  command: string,
  words: string[],
  folder: string | undefined,
  input?: Buffer,
): Promise<Finished> {
  const options = { cwd: folder, encoding: "buffer", maxBuffer: 2 ** 28, timeout: 60_000 } as const;
  return new Promise((resolve) => {
    const { stdin } = execFile(command, words, options, (failure, output, errors) => {
      const said = errors.toString() || (failure?.message ?? "");
      resolve({ hasFailed: failure !== null, output, errors: said });
    });
    // A command that does not read its input has failed, and that is reported above.
    stdin?.on("error", () => undefined).end(input);
  });
}
