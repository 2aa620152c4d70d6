import type { JSX } from "preact";
import { Popover } from "../widgets/Popover";
import { SHORTCUTS } from "./shortcuts";

export function Help(): JSX.Element {
  return (
    <Popover id="help" title="Help">
      <p>
        The timeline at the bottom moves through the <b>compiling</b> of the source, or through its{" "}
        <b>running</b>, in both directions.
      </p>
      <p>
        Point at a line, an instruction or a byte to find the other two. Click a line's number for a
        breakpoint.
      </p>
      <p>
        Drop a <code>.cl0</code> file from your own compiler on the page to verify it, step through
        it, and compare it with ours.
      </p>
      <p>
        <b>Compiling</b> also shows the tokens and the parse tree. Choose <b>Syntax graphs</b> there
        to watch the compiler of the HTW lecture. A step goes to the next change in the chosen view.
      </p>
      <p>
        On a lecture's <b>machine</b>, you can translate the source by hand under <b>Your code</b>,
        run that, and have it judged.
      </p>
      <p>What you edit is kept in this browser, under Program.</p>
      <h3>Keys</h3>
      <dl class="keys">
        {SHORTCUTS.map(([keys, action]) => (
          <>
            <dt>
              <kbd>{keys}</kbd>
            </dt>
            <dd>{action}</dd>
          </>
        ))}
      </dl>
    </Popover>
  );
}
