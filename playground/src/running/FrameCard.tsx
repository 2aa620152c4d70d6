import type { JSX } from "preact";
import { classes, grouped, hex } from "../widgets/format";
import type { CallTitle, Frame, FrameVariable } from "../worker/protocol";
import { Fold, ValueView } from "./ValueView";

function called({ depth, name }: CallTitle): string {
  return depth === 0 ? name : `${name}, call ${grouped(depth)}`;
}

function Slot({ name, displacement, isReference, value }: FrameVariable): JSX.Element {
  return (
    <div class={`field holds-${value.kind}`}>
      <span class="name">
        <span class="displacement" title="Its displacement">
          {displacement}
        </span>
        {isReference && <span class="quiet">var </span>}
        {name}
      </span>
      <ValueView value={value} />
    </div>
  );
}

interface Props {
  frame: Frame;
  isRunning: boolean;
  hasFailed: boolean;
  /** The running call sees its variables. */
  isEnclosing: boolean;
}

/** From top to bottom as in memory: arguments, call record, variables, operand stack. */
export function FrameCard({ frame, isRunning, hasFailed, isEnclosing }: Props): JSX.Element {
  const { title, record, enclosing, variables, operands, hiddenOperands } = frame;
  const activity = hasFailed ? "stopped" : "running";
  const slots = (areArguments: boolean): JSX.Element[] =>
    variables
      .filter((variable) => variable.displacement < 0 === areArguments)
      .map((variable) => <Slot {...variable} />);
  return (
    <div class={classes("card frame", { "is-running": isRunning, "is-enclosing": isEnclosing })}>
      <div class="card-title">
        <b>{title.name}</b>
        {title.depth > 0 && <span class="quiet">call {grouped(title.depth)}</span>}
        <span class="role">{isRunning ? activity : isEnclosing && "enclosing scope"}</span>
      </div>
      {slots(true)}
      {record !== null && (
        <div class="call-record" title="The call record">
          returns to {record.line === null ? hex(record.offset, 4) : `line ${record.line}`}
          {enclosing !== null && ` · enclosed by ${called(enclosing)}`}
        </div>
      )}
      {slots(false)}
      <Fold more={frame.moreVariables} text="more variables" />
      {(isRunning || operands.length > 0) && (
        <div class="operands">
          <span class="quiet">operands</span>
          {hiddenOperands > 0 && <span class="quiet">{grouped(hiddenOperands)} more</span>}
          {operands.map((operand) => (
            <span class="word" title={operand}>
              {operand}
            </span>
          ))}
          {operands.length === 0 && <span class="quiet">none</span>}
        </div>
      )}
    </div>
  );
}
