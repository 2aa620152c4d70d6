import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { downloadCode, fileName } from "../state/files";
import { openCodeFile } from "../state/session";
import * as store from "../state/store";
import { classes, count } from "../widgets/format";
import { IconButton } from "../widgets/Icon";
import type { Code } from "../worker/protocol";
import { Bytes } from "./Bytes";
import { Listing } from "./Listing";
import { Comparison, Findings } from "./OwnFile";

function Tables({ code }: { code: Code }): JSX.Element {
  const [isComparing, compare] = useState(false);
  return (
    <>
      {store.ownFile.value !== null && (
        <Findings code={code} isComparing={isComparing} compare={compare} />
      )}
      {isComparing && code.comparison !== null ? (
        <Comparison {...code.comparison} />
      ) : (
        <Listing code={code} />
      )}
      <h3>Bytes, by their place in the file</h3>
      <Bytes code={code} />
    </>
  );
}

function caption(code: Code | null): string {
  if (code === null) return "";
  if (code.isStale) return "as before the error";
  return `${store.ownFile.value?.name ?? fileName("cl0")} · ${count(code.length, "byte")}`;
}

export function CodePane(): JSX.Element {
  const code = store.code.value;
  const pane = useRef<HTMLElement>(null);
  // On a phone, it lies far down the page.
  useEffect(() => {
    if (store.ownFile.value !== null) pane.current?.scrollIntoView({ block: "nearest" });
  }, [store.ownFile.value]);
  return (
    <section
      ref={pane}
      class={classes("pane code", { "is-stale": code?.isStale === true })}
      aria-labelledby="code-title"
    >
      <header>
        <h2 id="code-title">{store.ownFile.value === null ? "Code" : "Your file"}</h2>
        <span class="caption">{caption(code)}</span>
        {store.ownFile.value === null ? (
          <IconButton
            icon="download"
            label="Download the code file"
            disabled={code === null || code.isStale}
            onClick={downloadCode}
          />
        ) : (
          <button class="small" onClick={() => openCodeFile(null)}>
            Close
          </button>
        )}
      </header>
      {code !== null ? (
        <Tables code={code} key={store.openings.value} />
      ) : (
        store.hasErrors.value && (
          <p class="empty">The code appears here once the errors are fixed.</p>
        )
      )}
    </section>
  );
}
