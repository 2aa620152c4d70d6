// Calls the WebAssembly module, through its one buffer.

import type { Reply, Request } from "./protocol";

export type Kind = Request["type"];
export type Fields<K extends Kind> = Omit<Extract<Request, { type: K }>, "type">;
/** The reply to a request of this kind. It is null if the module has nothing to say. */
export type Body<K extends Kind> = Extract<Reply, { type: K }>["body"] | null;

interface Exports {
  memory: WebAssembly.Memory;
  buffer(length: number): number;
  respond(): number;
}

export type Call = <K extends Kind>(type: K, fields: Fields<K>) => Body<K>;

export async function instantiate(bytes: BufferSource): Promise<Call> {
  const { instance } = await WebAssembly.instantiate(bytes);
  const exports = instance.exports as unknown as Exports;
  const [encoder, decoder] = [new TextEncoder(), new TextDecoder()];

  function buffer(length: number): Uint8Array {
    // The call may grow the memory, which replaces its ArrayBuffer.
    const address = exports.buffer(length) >>> 0;
    return new Uint8Array(exports.memory.buffer, address, length);
  }

  return <K extends Kind>(type: K, fields: Fields<K>) => {
    const request = encoder.encode(JSON.stringify({ ...fields, type }));
    buffer(request.length).set(request);
    const reply = JSON.parse(decoder.decode(buffer(exports.respond()))) as Reply | null;
    if (reply !== null && reply.type !== type) {
      throw new Error(`a wrong reply to ${type}: ${JSON.stringify(reply)}`);
    }
    return (reply?.body ?? null) as Body<K>;
  };
}
