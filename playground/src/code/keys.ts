// Moving through a table by keyboard.

const PAGE = 12;

/** The row that a key leads to, or null if it is no key for that. */
export function rowAfterKey(event: KeyboardEvent, row: number, count: number): number | null {
  const targets: Record<string, number> = {
    ArrowUp: row - 1,
    ArrowDown: row + 1,
    PageUp: row - PAGE,
    PageDown: row + PAGE,
    Home: 0,
    End: count - 1,
  };
  const target = targets[event.key];
  if (target === undefined) return null;
  event.preventDefault();
  return Math.max(0, Math.min(count - 1, target));
}
