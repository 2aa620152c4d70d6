// What outlives the page. Each program that has been edited is a draft under a key of its own, so
// that opening something else, here or in another tab, writes over none.

import { signal } from "@preact/signals";
import { notice } from "./store";
import { parseWork, type Work } from "./work";

const DRAFT = "pl0.draft.";
const OPEN = "pl0.open";

export interface Draft {
  /** When it was begun, in milliseconds. */
  id: string;
  work: Work;
}

type Area = "localStorage" | "sessionStorage";

/** A browser may forbid storage altogether. */
export function read(key: string, area: Area = "localStorage"): string | null {
  try {
    return window[area].getItem(key);
  } catch {
    return null;
  }
}

/** Tells whether it could. */
export function write(key: string, text: string, area: Area = "localStorage"): boolean {
  try {
    window[area].setItem(key, text);
    return true;
  } catch {
    return false;
  }
}

function readDrafts(): Draft[] {
  let keys: string[];
  try {
    keys = Object.keys(localStorage).filter((key) => key.startsWith(DRAFT));
  } catch {
    return [];
  }
  return keys
    .sort()
    .reverse()
    .flatMap((key) => {
      const work = parseWork(read(key) ?? "");
      return work === null ? [] : [{ id: key.slice(DRAFT.length), work }];
    });
}

/** The newest first. One that could not be stored is here all the same, until the page closes. */
export const drafts = signal(readDrafts());
let hasWarned = false;

export function saveDraft(draft: Draft): void {
  const others = drafts.value.filter(({ id }) => id !== draft.id);
  drafts.value = [draft, ...others].sort((one, other) => other.id.localeCompare(one.id));
  if (!write(DRAFT + draft.id, JSON.stringify(draft.work)) && !hasWarned) {
    hasWarned = true;
    notice.value = "This browser cannot keep your work over a reload. Download it to keep it.";
  }
}

export function deleteDraft(id: string): void {
  drafts.value = drafts.value.filter((draft) => draft.id !== id);
  if (read(DRAFT + id) !== null) localStorage.removeItem(DRAFT + id);
}

/** Notes what is open, by its draft's id if it has one: for a reload of this tab, and for the next tab. */
export function saveOpen(id: string | null, work: Work): void {
  const text = id ?? JSON.stringify(work);
  write(OPEN, text, "sessionStorage");
  write(OPEN, text);
}

export function readOpen(): { id: string | null; work: Work } | null {
  const text = read(OPEN, "sessionStorage") ?? read(OPEN) ?? "";
  const work = parseWork(text);
  return work === null ? (drafts.value.find(({ id }) => id === text) ?? null) : { id: null, work };
}
