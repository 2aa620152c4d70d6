import type { JSX } from "preact";
import * as store from "../state/store";
import { CodeBuffer } from "./CodeBuffer";
import { Constants } from "./Constants";
import { FileSoFar } from "./FileSoFar";
import { NameStack } from "./NameStack";
import { Parser } from "./Parser";

/** The compiler at the timeline's step. */
export function Compiling(): JSX.Element | null {
  const scene = store.scene.value;
  if (scene === null) return null;
  return (
    <div class={store.showsGraphs.value ? "compiling only-code" : "compiling"}>
      {!store.showsGraphs.value && (
        <>
          <Parser scene={scene} />
          <NameStack scene={scene} />
        </>
      )}
      <CodeBuffer scene={scene} />
      <Constants scene={scene} />
      <FileSoFar scene={scene} />
    </div>
  );
}
