// What has changed with the last command.

import { computed } from "@preact/signals";
import { machineBefore } from "../state/store";
import type { Value } from "../worker/protocol";

type Word = Extract<Value, { kind: "word" | "pointer" }>;

function wordsOf(value: Value): Word[] {
  if (value.kind === "record") return value.fields.flatMap((field) => wordsOf(field.value));
  if (value.kind === "array") return value.items.flatMap((item) => wordsOf(item.value));
  return [value];
}

const before = computed(() => {
  const memory = machineBefore.value?.memory;
  if (memory === undefined) return null;
  const holders = [...memory.frames.flatMap((frame) => frame.variables), ...memory.blocks];
  const words = holders.flatMap((holder) => wordsOf(holder.value));
  return {
    texts: new Map(words.map((word) => [word.id, word.text])),
    blocks: memory.moreBlocks === null ? new Set(memory.blocks.map((block) => block.number)) : null,
  };
});

export function hasChanged(word: Word): boolean {
  return (before.value?.texts.get(word.id) ?? word.text) !== word.text;
}

export function isNewBlock(number: number): boolean {
  return before.value?.blocks?.has(number) === false;
}
