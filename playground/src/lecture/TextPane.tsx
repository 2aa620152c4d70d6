// The code pane for a lecture's machine: the schemes' text, or the user's own.

import type { JSX } from "preact";
import { Listing } from "../code/Listing";
import { downloadCode } from "../state/files";
import { showOwnText } from "../state/session";
import * as store from "../state/store";
import { classes } from "../widgets/format";
import { IconButton } from "../widgets/Icon";
import { OwnText } from "./OwnText";

function Switch({ isOwn, text }: { isOwn: boolean; text: string }): JSX.Element {
  const isChosen = store.usesOwnText.value === isOwn;
  return (
    <button class="tab" aria-pressed={isChosen} onClick={() => isChosen || showOwnText(isOwn)}>
      {text}
    </button>
  );
}

function SchemesText(): JSX.Element | null {
  const code = store.code.value;
  if (code?.lecture == null) return null;
  if (code.listingRows > 0) return <Listing code={code} key={store.openings.value} />;
  return <p class="empty">The code appears here once the errors are fixed.</p>;
}

export function TextPane(): JSX.Element {
  const isOwn = store.usesOwnText.value;
  const isStale = !isOwn && store.hasErrors.value;
  return (
    <section class={classes("pane code", { "is-stale": isStale })} aria-labelledby="code-title">
      <header>
        <h2 id="code-title">Code</h2>
        <div class="tabs">
          <Switch isOwn={false} text="Scheme" />
          <Switch isOwn text="Your code" />
        </div>
        <span class="caption">{isStale && "outdated"}</span>
        <IconButton
          icon="download"
          label="Download the code file"
          disabled={isStale}
          onClick={downloadCode}
        />
      </header>
      {isOwn ? <OwnText /> : <SchemesText />}
    </section>
  );
}
