import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { defineConfig, type Plugin } from "vite";
import { viteSingleFile } from "vite-plugin-singlefile";

const MODULE = "../target/wasm32-unknown-unknown/wasm/pl0_playground.wasm";

/** Lets the worker import the WebAssembly module, gzipped and in base64. */
function packedModule(): Plugin {
  const name = "virtual:packed-module";
  const pack = (): string => gzipSync(readFileSync(MODULE), { level: 9 }).toString("base64");
  return {
    name,
    resolveId: (id) => (id === name ? name : null),
    load: (id) => (id === name ? `export default "${pack()}"` : null),
  };
}

export default defineConfig({
  plugins: [viteSingleFile()],
  worker: { plugins: () => [packedModule()] },
  build: { target: "es2023", modulePreload: false },
});
