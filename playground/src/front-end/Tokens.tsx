import type { JSX } from "preact";
import { Table } from "../code/Table";
import { go } from "../state/timeline";
import { classes } from "../widgets/format";
import type { TokenRow } from "../worker/protocol";
import type { DrawingOf } from "./drawing";

export function Tokens({ count, accepted }: DrawingOf<"tokens">): JSX.Element {
  function draw(token: TokenRow, index: number): JSX.Element {
    const states = {
      "is-here": index === accepted - 1,
      "is-to-come": accepted > 0 && index >= accepted,
    };
    return (
      <div
        key={index}
        class={classes("row token-row", states)}
        onClick={() => token.step !== null && go({ to: token.step })}
      >
        <span class="quiet">{token.position.join(":")}</span>
        <span class={`token-${token.class}`}>{token.class}</span>
        <span class="quote">{token.text}</span>
        <span class="quote">
          {token.class === "number" || token.value !== token.text ? token.value : ""}
        </span>
      </div>
    );
  }
  return (
    <>
      <div class="row token-row token-heading">
        <h3>Position</h3>
        <h3>Class</h3>
        <h3>Spelling</h3>
        <h3>Value</h3>
      </div>
      <Table
        name="tokens"
        label="Tokens"
        count={count}
        draw={draw}
        followed={Math.max(0, accepted - 1)}
        pointed={null}
        attributes={{ role: "group" }}
      />
    </>
  );
}
