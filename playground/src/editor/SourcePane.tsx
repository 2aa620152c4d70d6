import type { JSX } from "preact";
import { downloadSource, sourceName } from "../state/files";
import { IconButton } from "../widgets/Icon";
import { view } from "./view";

function mount(element: HTMLElement | null): void {
  element?.append(view.dom);
}

export function SourcePane(): JSX.Element {
  return (
    <section class="pane source" aria-labelledby="source-title">
      <header>
        <h2 id="source-title">Source</h2>
        <span class="caption">{sourceName()}</span>
        <IconButton icon="download" label="Download the source" onClick={downloadSource} />
      </header>
      <div class="editor" ref={mount} />
    </section>
  );
}
