// Files in and out.

import { ask, tryToAsk } from "../worker/client";
import { enqueue } from "./queue";
import { addModule, open, openCodeFile, openOwnText } from "./session";
import * as store from "./store";
import { freshWork, LONGEST_SOURCE, nameOf, TOO_LONG } from "./work";

const LARGEST_FILE = 1_000_000;

function refuse(file: File, reason: string): void {
  store.notice.value = `${file.name} was not opened: ${reason}. Your work is as it was.`;
}

/** A source can be opened together with its modules, and with a code file to be compared. */
export async function openFiles(files: File[]): Promise<void> {
  store.notice.value = null;
  const additions: (() => void)[] = [];
  for (const file of files) await openFile(file, additions);
  for (const add of additions) add();
}

/** A module or a machine's text waits among the `additions`: it joins the program that is open last. */
async function openFile(file: File, additions: (() => void)[]): Promise<void> {
  if (file.size > LARGEST_FILE) {
    refuse(file, "it is larger than 1 MB, which is the playground's limit");
    return;
  }
  const buffer = await file.arrayBuffer().catch(() => null);
  if (buffer === null) {
    refuse(file, "it cannot be read");
    return;
  }
  const [name, bytes] = [file.name.toWellFormed(), Array.from(new Uint8Array(buffer))];
  const decoded = /\.cl0$/i.test(name)
    ? ({ kind: "code" } as const)
    : await tryToAsk("decode", { name, bytes });
  if (decoded === null) {
    refuse(file, "it could not be decoded");
  } else if (decoded.kind === "code") {
    openCodeFile({ name, bytes });
  } else if (decoded.kind === "refused") {
    refuse(file, decoded.reason);
  } else if (decoded.text.length > LONGEST_SOURCE) {
    refuse(file, TOO_LONG);
  } else if (decoded.kind === "machineText") {
    additions.push(() => openOwnText(decoded.machine, decoded.text));
  } else if (decoded.isModule && !store.program.value.flags.isMinijava) {
    additions.push(() => addModule(name, decoded.text));
  } else {
    open(freshWork(name, decoded.text, store.mode.value));
  }
}

function download(name: string, content: BlobPart): void {
  const link = document.createElement("a");
  link.download = name;
  link.href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/** The open program's name, with this ending. */
export function fileName(ending: string): string {
  return `${nameOf(store.program.value).replace(/\.[^.]*$/, "") || "program"}.${ending}`;
}

export function programName(): string {
  return fileName(store.program.value.flags.isMinijava ? "mj" : "pl0");
}

/** That of the file that is shown. */
export function sourceName(): string {
  return store.shown.value === 0 ? programName() : store.program.value.name;
}

export function downloadSource(): void {
  download(sourceName(), store.program.value.text);
}

function codeName(): string {
  return fileName(store.lecture.value?.ending ?? "cl0");
}

export function downloadCode(): void {
  if (store.usesOwnText.value) {
    download(codeName(), store.program.value.ownText);
    return;
  }
  enqueue(async () => {
    const bytes = await ask("codeBytes", {});
    if (bytes !== null) download(codeName(), new Uint8Array(bytes));
  });
}
