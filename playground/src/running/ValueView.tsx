import type { JSX } from "preact";
import { unfold } from "../state/running";
import { classes, count } from "../widgets/format";
import type { More, Value } from "../worker/protocol";
import { hasChanged } from "./changes";

/** Stands for the rest of a list, and shows more of it if that is still possible. */
export function Fold({ more, text }: { more: More | null; text: string }): JSX.Element | null {
  if (more === null) return null;
  if (!more.canUnfold) return <span class="fold quiet">{text}</span>;
  return (
    <button class="fold link" onClick={() => unfold(more.key)}>
      {text}
    </button>
  );
}

export function ValueView({ value }: { value: Value }): JSX.Element {
  switch (value.kind) {
    case "word":
      return <span class={classes("word", { "is-changed": hasChanged(value) })}>{value.text}</span>;
    case "pointer":
      return (
        <span
          class={classes("word pointer", { "is-changed": hasChanged(value) })}
          data-target={value.block ?? undefined}
        >
          → {value.text}
        </span>
      );
    case "record":
      return (
        <div class="record">
          {value.fields.map((field) => (
            <div class={`field holds-${field.value.kind}`}>
              <span class="name">{field.name}</span>
              <ValueView value={field.value} />
            </div>
          ))}
          <Fold more={value.more} text="more fields" />
        </div>
      );
    case "array":
      return (
        <div class="cells">
          {value.items.map((item) => (
            <div class="cell">
              <span class="index">{item.name}</span>
              <ValueView value={item.value} />
            </div>
          ))}
          {value.items.length < value.count && (
            <Fold
              more={value.more}
              text={count(value.count - value.items.length, "more element")}
            />
          )}
        </div>
      );
  }
}
