// The table of the lecture's lexer.

import type { JSX } from "preact";
import { classes } from "../widgets/format";
import { Prose } from "../widgets/Prose";
import { Scroller } from "../widgets/Scroller";
import type { DrawingOf } from "./drawing";

export function Automaton(drawing: DrawingOf<"automaton">): JSX.Element {
  const [row, column] = drawing.cell ?? [];
  return (
    <>
      <div class="readings">
        <h3>Character</h3>
        <span class="reading">
          <Prose text={drawing.character} />
        </span>
        <h3>Token so far</h3>
        <code class="reading">{drawing.written}</code>
      </div>
      <Scroller
        class="drawing automaton"
        label="The automaton's table"
        moment={drawing}
        keeps={[".is-changed"]}
      >
        <table>
          <thead>
            <tr>
              <th scope="col">state</th>
              {drawing.classes.map((name, index) => (
                <th scope="col" class={index === column ? "is-chosen" : undefined}>
                  {name}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {drawing.rows.map(([state, cells], own) => (
              <tr>
                <th scope="row" class={own === row ? "is-chosen" : undefined}>
                  {state}
                </th>
                {cells.map(([action, next], index) => (
                  <td
                    class={classes("", {
                      "is-end": action === "",
                      "is-changed": own === row && index === column,
                    })}
                  >
                    {action !== "" && <small>{action}</small>}
                    {next}
                  </td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </Scroller>
      <p class="legend-row hint">
        A cell has an action and the next state. Write: append the character to the token. Read: go
        to the next character.
      </p>
    </>
  );
}
