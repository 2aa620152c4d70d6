import type { Drawing } from "../worker/protocol";

export type DrawingOf<Kind extends Drawing["kind"]> = Extract<Drawing, { kind: Kind }>;

/** The drawings are laid out in units of 1/16 rem, so they grow with the type. */
export function rems(units: number): string {
  return `${units / 16}rem`;
}
