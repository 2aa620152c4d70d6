import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { toFragment } from "../state/link";
import { currentWork } from "../state/session";
import { ownFile } from "../state/store";
import { Popover } from "../widgets/Popover";

export function Share(): JSX.Element {
  const [link, setLink] = useState("");
  const [outcome, setOutcome] = useState("");

  async function makeLink(): Promise<void> {
    setLink("");
    setOutcome("");
    try {
      setLink(`${location.href.split("#")[0] ?? ""}#${await toFragment(currentWork())}`);
    } catch {
      setOutcome("This program is too large for a link.");
    }
  }

  async function copy(): Promise<void> {
    try {
      await navigator.clipboard.writeText(link);
      setOutcome("Copied.");
    } catch {
      setOutcome("The browser does not allow that. Select the link and copy it.");
    }
  }

  return (
    <Popover id="share" title="Share" onOpen={() => void makeLink()}>
      <p>
        This link holds the source, its options and input, and the place on the timeline. Nothing is
        sent anywhere.
      </p>
      <div class="link-field">
        <input
          readOnly
          aria-label="Link"
          value={link}
          onFocus={(event) => event.currentTarget.select()}
        />
        <button onClick={() => void copy()}>Copy</button>
      </div>
      {ownFile.value !== null && <p class="quiet">Your own code file is not part of it.</p>}
      {location.protocol === "file:" && (
        <p class="quiet">
          This page is a file on your computer. Others can put what follows # after the address of
          their own copy.
        </p>
      )}
      <p role="status">{outcome}</p>
    </Popover>
  );
}
