// The lecture's name lists: a row for each open procedure, with its parent above it.

import type { JSX } from "preact";
import { classes, count } from "../widgets/format";
import { Scroller } from "../widgets/Scroller";
import type { Link, NameList } from "../worker/protocol";
import type { DrawingOf } from "./drawing";

function Name(link: Link): JSX.Element {
  if (link.kind === "skipped") return <li class="skipped">{count(link.count, "more name")}</li>;
  return (
    <li>
      <div class={classes("name-box", { "is-changed": link.isNew, "is-found": link.isFound })}>
        <code>{link.name}</code>
        {link.isFound && <b> found</b>}
        {link.description.split(", ").map((fact) => (
          <small>{fact}</small>
        ))}
      </div>
    </li>
  );
}

function List({ list, isCurrent }: { list: NameList; isCurrent: boolean }): JSX.Element {
  const isFound = list.links.some((link) => link.kind === "name" && link.isFound);
  return (
    <div class={classes("name-list", { "is-searched": list.isSearched })}>
      {list.number > 0 && <div class="parent-pointer">↑ parent</div>}
      <ol>
        <li>
          <div class={classes("procedure-box", { "is-current": isCurrent })}>
            <code>{list.title}</code>
            {isCurrent && <b> current</b>}
            <small>procedure {list.number}</small>
            <small>SpzzVar {list.variableBytes}</small>
          </div>
        </li>
        {list.links.map((link) => (
          <Name {...link} />
        ))}
        <li class="list-end">{list.isSearched && !isFound ? <b>nil: not found</b> : "nil"}</li>
      </ol>
    </div>
  );
}

export function NameLists({ lists }: DrawingOf<"names">): JSX.Element {
  return (
    <Scroller
      class="drawing name-lists"
      label="Name lists"
      moment={lists}
      keeps={[".is-found", ".is-current"]}
    >
      {lists.length === 0 && <p class="empty">Each open procedure has a name list here.</p>}
      {lists.map((list, index) => (
        <List list={list} isCurrent={index === lists.length - 1} />
      ))}
    </Scroller>
  );
}
