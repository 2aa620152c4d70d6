// The keys of the whole page.

import { go, isPlaying, play, run, stop, unit } from "../state/timeline";

export const SHORTCUTS: [keys: string, action: string][] = [
  ["Ctrl+Enter", "Run"],
  ["Esc", "Stop"],
  ["→  ←", "Step, and step back"],
  ["Shift+→", "Step over"],
  ["Shift+↑", "Step out"],
  ["P", "Play or pause"],
  ["F9", "Set or remove a breakpoint, in the source"],
  ["Ctrl+Space", "Complete a name, in the source"],
  ["↑  ↓", "Point at a row of the listing or the bytes"],
];

const ANYWHERE: Record<string, () => void> = { "Ctrl+Enter": run, Escape: stop };

const OUTSIDE_FIELDS: Record<string, () => void> = {
  ArrowRight: () => go({ forward: unit.value }),
  ArrowLeft: () => go({ backward: unit.value }),
  "Shift+ArrowRight": () => go({ forward: "over" }),
  "Shift+ArrowUp": () => go({ forward: "out" }),
  p: () => (isPlaying.value ? stop() : play()),
};

export function onKeyDown(event: KeyboardEvent): void {
  const held = [
    (event.ctrlKey || event.metaKey) && "Ctrl",
    event.altKey && "Alt",
    event.shiftKey && "Shift",
  ];
  const keys = [...held.filter(Boolean), event.key].join("+");
  const isInField =
    event.target instanceof Element &&
    event.target.closest("input, select, .cm-editor, .popover") !== null;
  const action = isInField || event.defaultPrevented ? undefined : OUTSIDE_FIELDS[keys];
  if (action !== undefined) event.preventDefault();
  (action ?? ANYWHERE[keys])?.();
}
