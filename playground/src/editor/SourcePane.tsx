import type { JSX } from "preact";
import { downloadSource, sourceName } from "../state/files";
import { removeShownModule } from "../state/session";
import { program, shown } from "../state/store";
import { IconButton } from "../widgets/Icon";
import { FileTabs, NewModule } from "./FileTabs";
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
        {!program.value.flags.isMinijava && <NewModule />}
        {shown.value > 0 && (
          <IconButton icon="close" label="Remove this module" onClick={removeShownModule} />
        )}
        <IconButton icon="download" label="Download the source" onClick={downloadSource} />
      </header>
      <FileTabs />
      <div class="editor" ref={mount} />
    </section>
  );
}
