import { computed } from "@preact/signals";
import type { JSX } from "preact";
import { CodePane } from "../code/CodePane";
import { SourcePane } from "../editor/SourcePane";
import { TextPane } from "../lecture/TextPane";
import { Console } from "../running/Console";
import { isBusy } from "../state/queue";
import { isOnLectureMachine, mode, notice, view } from "../state/store";
import { IconButton } from "../widgets/Icon";
import { Prose } from "../widgets/Prose";
import { Header } from "./Header";
import { StatePane } from "./StatePane";
import { Timeline } from "./Timeline";

const ariaBusy = computed(() => (isBusy.value ? "true" : "false"));
/** A drawing takes the code pane's room too, so that a lecture hall can see it. */
const isDrawing = computed(() => mode.value === "compiling" && view.value !== "code");

function Notice(): JSX.Element | null {
  if (notice.value === null) return null;
  return (
    <div class="notice" role="alert">
      <p>
        <Prose text={notice.value} />
      </p>
      <IconButton icon="close" label="Dismiss" onClick={() => (notice.value = null)} />
    </div>
  );
}

export function Page(): JSX.Element {
  return (
    <>
      <Header />
      <main aria-busy={ariaBusy} class={isDrawing.value ? "is-drawing" : undefined}>
        <SourcePane />
        <Console />
        {!isDrawing.value && (isOnLectureMachine.value ? <TextPane /> : <CodePane />)}
        <StatePane />
        <Notice />
      </main>
      <Timeline />
    </>
  );
}
