// A lecture's machine as its slides draw it: the registers, and columns of cells that grow upwards.

import type { JSX } from "preact";
import { Arrows } from "../running/Arrows";
import { machineBefore } from "../state/store";
import { classes } from "../widgets/format";
import { Scroller } from "../widgets/Scroller";
import type { Area, Cell, Picture } from "../worker/protocol";

type Registers = Picture["registers"];

/** Whether the last command has written the cell, or has pushed it. */
function hasChanged(title: string, { address, value }: Cell, index: number): boolean {
  const area = machineBefore.value?.picture?.areas.find((each) => each.title === title);
  if (area === undefined) return false;
  const before =
    address === null ? area.cells[index] : area.cells.find((each) => each.address === address);
  return before?.value !== value;
}

/** The first register is the program counter, and the others hold addresses. */
function pointersTo({ address }: Cell, registers: Registers): string {
  const names = registers.slice(1).flatMap(([name, value]) => (value === address ? [name] : []));
  return names.length === 0 ? "" : `${names.join(" ")} →`;
}

function Column({ title, cells, registers }: Area & { registers: Registers }): JSX.Element {
  const rows = cells.map((cell, index) => {
    const below = cells[index - 1]?.address;
    const states = { "is-changed": hasChanged(title, cell, index) };
    return (
      <>
        <div class={`memory-cell is-${cell.role}`} data-block={cell.address ?? undefined}>
          <span class="registers">{pointersTo(cell, registers)}</span>
          <span class="name">{cell.name}</span>
          <span class="address">{cell.address}</span>
          <span class={classes("word", states)} data-target={cell.pointsTo ?? undefined}>
            {cell.value}
          </span>
        </div>
        {cell.frame !== null && (
          <div class="frame-start">frame {cell.frame && `of ${cell.frame}`}</div>
        )}
        {below != null && cell.address !== below + 1 && <div class="gap">⋮</div>}
      </>
    );
  });
  return (
    <div class="column">
      {rows.reverse()}
      {cells.length === 0 && <p class="hint">empty</p>}
      <h3>{title}</h3>
    </div>
  );
}

export function MachinePicture({
  registers,
  areas,
  time,
}: Picture & { time: number }): JSX.Element {
  const before = new Map(machineBefore.value?.picture?.registers ?? registers);
  const used = areas.filter(({ title, cells }) => title !== "Heap" || cells.length > 0);
  return (
    <>
      <dl class="register-bank">
        {registers.map(([name, value]) => (
          <div>
            <dt>{name}</dt>
            <dd class={classes("word", { "is-changed": before.get(name) !== value })}>{value}</dd>
          </div>
        ))}
      </dl>
      <Scroller
        class="running"
        label="Memory"
        moment={time}
        keeps={[".column:first-child .memory-cell:first-child"]}
      >
        <div class="canvas columns">
          {used.map((area) => (
            <Column key={area.title} {...area} registers={registers} />
          ))}
          <Arrows moment={areas} />
        </div>
      </Scroller>
    </>
  );
}
