// Which scheme is applied to which phrase, down to the instructions.

import type { JSX } from "preact";
import { Table } from "../code/Table";
import { pointAtEntry, pointAtNothing } from "../state/pointing";
import * as store from "../state/store";
import { go } from "../state/timeline";
import { classes } from "../widgets/format";
import type { DerivationRow } from "../worker/protocol";

/** Deeper entries would leave the pane. */
const DEEPEST_INDENT = 16;

export function Derivation(): JSX.Element | null {
  const [lecture, at] = [store.lecture.value, store.pointed.value];
  if (lecture === null) return null;
  if (lecture.derivationRows === 0)
    return <p class="empty">The derivation appears here once the errors are fixed.</p>;
  const step = store.scene.value?.step ?? 0;
  const pointed = at?.phrase?.entry ?? null;

  function draw({ depth, text, isInstruction }: DerivationRow, entry: number): JSX.Element {
    const states = {
      "is-lit": entry === pointed,
      "is-here": entry === step - 1,
      "is-to-come": step > 0 && entry >= step,
    };
    return (
      <div
        key={entry}
        class={classes(isInstruction ? "row row-emitted" : "row", states)}
        onMouseMove={() => entry === pointed || pointAtEntry(entry)}
        onClick={() => go({ to: entry + 1 })}
      >
        <span class="indent" style={{ width: `${2 * Math.min(depth, DEEPEST_INDENT)}ch` }} />
        <span class="quote">{text}</span>
      </div>
    );
  }

  return (
    <>
      <div class="environment" role="group" aria-label="Names and addresses" tabIndex={0}>
        <h3>Names and addresses</h3>
        <pre>{lecture.environment.join("\n")}</pre>
      </div>
      <Table
        name="derivation"
        label="Derivation"
        count={lecture.derivationRows}
        draw={draw}
        followed={Math.max(0, step - 1)}
        pointed={at?.origin === "derivation" ? null : pointed}
        attributes={{ role: "group", onMouseLeave: pointAtNothing }}
      />
    </>
  );
}
