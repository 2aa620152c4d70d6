// The compile at the timeline's step, in the chosen view.

import type { JSX } from "preact";
import { Compiling } from "../compiling/Compiling";
import { Derivation } from "../lecture/Derivation";
import { chooseGraphs } from "../state/session";
import * as store from "../state/store";
import { chooseView } from "../state/timeline";
import { VIEWS } from "../state/work";
import { Prose } from "../widgets/Prose";
import { Automaton } from "./Automaton";
import { NameLists } from "./NameLists";
import { ParseTree } from "./ParseTree";
import { SyntaxGraph } from "./SyntaxGraph";
import { Tokens } from "./Tokens";

function Toolbar(): JSX.Element {
  return (
    <div class="views">
      <div class="tabs" role="group" aria-label="View">
        {store.views.value.map((view) => (
          <button
            class="tab"
            aria-pressed={store.view.value === view}
            onClick={() => chooseView(view)}
          >
            {view === "code" && store.isOnLectureMachine.value ? "Derivation" : VIEWS[view]}
          </button>
        ))}
      </div>
      {store.canShowGraphs.value && (
        <select
          aria-label="Parser"
          value={store.showsGraphs.value ? "graphs" : "descent"}
          onChange={(event) => chooseGraphs(event.currentTarget.value === "graphs")}
        >
          <option value="descent">Recursive descent</option>
          <option value="graphs">Syntax graphs</option>
        </select>
      )}
    </div>
  );
}

function Picture(): JSX.Element | null {
  if (store.view.value === "code")
    return store.isOnLectureMachine.value ? <Derivation /> : <Compiling />;
  const drawing = store.scene.value?.drawing;
  switch (drawing?.kind) {
    case undefined:
      return store.view.value === "follow" ? <Compiling /> : null;
    case "tokens":
      return <Tokens {...drawing} />;
    case "tree":
      return <ParseTree {...drawing} />;
    case "automaton":
      return <Automaton {...drawing} />;
    case "graph":
      return <SyntaxGraph {...drawing} />;
    case "names":
      return <NameLists {...drawing} />;
  }
}

export function FrontEnd(): JSX.Element {
  const error = store.scene.value?.error ?? null;
  return (
    <>
      <Toolbar />
      {error !== null && (
        <p class="stop-notice">
          The lecture's compiler has only Wirth's PL/0, and stops at its first error. In line{" "}
          {error.line}, <Prose text={error.message} />.
          {store.hasErrors.value && " The console has the messages of the usual compiler."}
        </p>
      )}
      <Picture />
    </>
  );
}
