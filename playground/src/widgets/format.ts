const GROUPED = new Intl.NumberFormat("en");

export function hex(value: number, digits: number): string {
  return value.toString(16).toUpperCase().padStart(digits, "0");
}

export function grouped(value: number): string {
  return GROUPED.format(value);
}

/** "1 byte", "2,048 bytes". */
export function count(value: number, noun: string): string {
  return `${grouped(value)} ${noun}${value === 1 ? "" : "s"}`;
}

/** The names of those classes whose condition holds. */
export function classes(always: string, sometimes: Record<string, boolean>): string {
  return [always, ...Object.keys(sometimes).filter((name) => sometimes[name])].join(" ");
}
