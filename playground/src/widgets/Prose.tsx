import type { JSX } from "preact";

/** A message, in which code stands between backticks. */
export function Prose({ text }: { text: string }): JSX.Element {
  const pieces = text.split(/`(`|[^`]*)`/);
  return <>{pieces.map((piece, index) => (index % 2 === 0 ? piece : <code>{piece}</code>))}</>;
}
