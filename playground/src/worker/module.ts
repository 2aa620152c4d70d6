// Calls the WebAssembly module, through its one buffer.

import type { Fields, Kind, Reply } from "./protocol";

interface Exports {
  memory: WebAssembly.Memory;
  buffer(length: number): number;
  respond(): number;
}

export type Call = <K extends Kind>(type: K, fields: Fields<K>) => Reply<K>;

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
    const reply: unknown = JSON.parse(decoder.decode(buffer(exports.respond())));
    if (reply instanceof Object && "malformed" in reply) {
      throw new Error(`a malformed request: ${String(reply.malformed)}`);
    }
    return reply as Reply<K>;
  };
}
