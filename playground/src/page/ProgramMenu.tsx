import type { JSX } from "preact";
import { type Sample, samples } from "../state/samples";
import { draftId, open, openSample } from "../state/session";
import { type Draft, drafts } from "../state/storage";
import { program } from "../state/store";
import { nameOf } from "../state/work";

const DATE = new Intl.DateTimeFormat("en-GB", { dateStyle: "medium", timeStyle: "short" });

function titleOf({ id, work }: Draft): string {
  return `${nameOf(work.program)} · ${DATE.format(Number(id) || 0)}`;
}

function choose(value: string): void {
  const draft = drafts.value.find(({ id }) => id === value);
  if (draft === undefined) openSample(value);
  else open(draft.work, draft.id);
}

function groupOf({ name, machine }: Sample): string {
  if (machine !== "cl0") return "Samples for the lectures' machines";
  return name.endsWith(".mj") ? "Samples in MiniJava" : "Samples in PL/0";
}

function group(label: string): JSX.Element {
  const own = samples.filter((sample) => groupOf(sample) === label);
  return (
    <optgroup label={label}>
      {own.map(({ name, title }) => (
        <option value={name}>{title}</option>
      ))}
    </optgroup>
  );
}

/** The samples, and every program that has been edited in this browser. */
export function ProgramMenu(): JSX.Element {
  const { name, text } = program.value.before[0] ?? program.value;
  const draft = drafts.value.find(({ id }) => id === draftId.value);
  const sample = samples.find((each) => each.name === name && each.text === text);
  const chosen = draft?.id ?? sample?.name ?? "";
  return (
    <label class="program-menu">
      <span class="quiet">Program</span>
      <select value={chosen} onChange={(event) => choose(event.currentTarget.value)}>
        {chosen === "" && <option value="">{name}</option>}
        {[...new Set(samples.map(groupOf))].map(group)}
        <optgroup label="Your work">
          <option value="program.pl0">A new program</option>
          {drafts.value.map((each) => (
            <option value={each.id}>{titleOf(each)}</option>
          ))}
        </optgroup>
      </select>
    </label>
  );
}
