// A link's fragment is "1." and then the work as JSON, deflated with a checksum, in base64url.

import { MEBIBYTE, parseWork, type Work } from "./work";

const VERSION = "1.";
/** A short link can inflate to gigabytes. */
const MOST_BYTES = 4 * MEBIBYTE;

async function through(
  bytes: Uint8Array<ArrayBuffer>,
  transform: CompressionStream | DecompressionStream,
): Promise<Uint8Array> {
  const reader = new Blob([bytes]).stream().pipeThrough(transform).getReader();
  const chunks: Uint8Array<ArrayBuffer>[] = [];
  let length = 0;
  for (let next = await reader.read(); !next.done; next = await reader.read()) {
    chunks.push(next.value);
    length += next.value.length;
    if (length > MOST_BYTES) throw new RangeError("too large");
  }
  return new Uint8Array(await new Blob(chunks).arrayBuffer());
}

export async function toFragment(work: Work): Promise<string> {
  const json = new TextEncoder().encode(JSON.stringify(work));
  const packed = await through(json, new CompressionStream("deflate"));
  const base64 = btoa(Array.from(packed, (byte) => String.fromCharCode(byte)).join(""));
  return VERSION + base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

/** Null if it is damaged. */
export async function fromFragment(fragment: string): Promise<Work | null> {
  if (!fragment.startsWith(VERSION)) return null;
  try {
    const base64 = fragment.slice(VERSION.length).replaceAll("-", "+").replaceAll("_", "/");
    const packed = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
    const json = await through(packed, new DecompressionStream("deflate"));
    return parseWork(new TextDecoder().decode(json));
  } catch {
    return null;
  }
}
