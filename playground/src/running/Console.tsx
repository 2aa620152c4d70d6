import type { JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { Problems } from "../editor/Problems";
import { clearUnreadInput, typeLine } from "../state/running";
import { samples } from "../state/samples";
import * as store from "../state/store";
import { extent } from "../state/timeline";
import { classes, count } from "../widgets/format";
import { Scroller } from "../widgets/Scroller";
import type { Machine } from "../worker/protocol";

function Transcript({ console, error }: Machine): JSX.Element {
  return (
    <pre class="transcript">
      {console.skipped > 0 && (
        <div class="quiet">… {count(console.skipped, "earlier byte")} not shown</div>
      )}
      {console.pieces.map(({ isInput, text }) =>
        isInput ? <kbd>{text + "\n"}</kbd> : <samp>{text}</samp>,
      )}
      {error !== null && <div class="is-error">error: {error}</div>}
    </pre>
  );
}

function Prompt({ machine }: { machine: Machine }): JSX.Element {
  const field = useRef<HTMLInputElement>(null);
  const isWaiting = machine.status === "waiting";
  const { input, linesRead, hasEnded } = machine.console;
  const unread = [...input.slice(linesRead), ...(hasEnded ? ["(the end)"] : [])];
  const readsText = store.code.value?.readsText === true;
  const example = samples.find((sample) => sample.name === store.program.value.name)?.input;
  useEffect(() => {
    if (isWaiting) field.current?.focus();
  }, [isWaiting, machine.time]);

  function submit(event: Event): void {
    event.preventDefault();
    if (field.current === null) return;
    typeLine(field.current.value);
    field.current.value = "";
  }

  function endInput(): void {
    const line = field.current?.value ?? "";
    if (line !== "") typeLine(line);
    if (field.current !== null) field.current.value = "";
    typeLine(null);
  }

  const wanted = readsText ? "text" : "a number";
  const request = `The program waits for ${wanted}${example === undefined ? "" : `. Try ${example}`}`;
  return (
    <form class={classes("prompt", { "is-waiting": isWaiting })} onSubmit={submit}>
      <input
        ref={field}
        aria-label="Input"
        placeholder={isWaiting ? request : "Input"}
        autocomplete="off"
        enterkeyhint="send"
        disabled={hasEnded}
      />
      {unread.length > 0 && (
        <>
          <span class="unread quiet">
            to be read: <code>{unread.join(" ").slice(0, 200)}</code>
          </span>
          <button type="button" class="small" onClick={clearUnreadInput}>
            Clear
          </button>
        </>
      )}
      {!hasEnded && <button class="small">Enter</button>}
      {readsText && !hasEnded && (
        <button type="button" class="small" onClick={endInput}>
          End input
        </button>
      )}
    </form>
  );
}

/** The compiler's messages, and then the program's output and input up to the timeline's moment. */
export function Console(): JSX.Element {
  const machine = store.mode.value === "running" ? store.machine.value : null;
  const isSilent =
    machine === null ||
    (machine.error === null && machine.console.pieces.every(({ text }) => text === ""));
  const takesInput =
    machine !== null && store.code.value?.readsInput === true && !extent.value.isAtEnd;
  const isIdle = isSilent && !takesInput && store.diagnostics.value.length === 0;
  const moment = machine ?? store.diagnostics.value;
  return (
    <section class={classes("pane console", { "is-idle": isIdle })} aria-labelledby="console-title">
      <header>
        <h2 id="console-title">Console</h2>
      </header>
      <Scroller class="messages" label="Messages and output" moment={moment} keeps={[".end"]}>
        <Problems />
        {isSilent ? (
          store.diagnostics.value.length === 0 && (
            <p class="hint">What the program prints appears here when it runs.</p>
          )
        ) : (
          <>
            <Transcript {...machine} />
            <div class="end" />
          </>
        )}
      </Scroller>
      {takesInput && <Prompt machine={machine} />}
    </section>
  );
}
