// A tab for each of the program's files, and a way to add a module.

import type { JSX } from "preact";
import { useRef, useState } from "preact/hooks";
import { programName } from "../state/files";
import { addModule, chooseFile } from "../state/session";
import { program, shown } from "../state/store";
import { filesOf } from "../state/work";
import { Popover } from "../widgets/Popover";

const NAME = /^[\p{XID_Start}_]\p{XID_Continue}*$/u;

export function FileTabs(): JSX.Element | null {
  const files = filesOf(program.value);
  if (files.length === 1) return null;
  return (
    <div class="tabs file-tabs" role="group" aria-label="Files">
      {files.map(({ name }, index) => (
        <button class="tab" aria-pressed={index === shown.value} onClick={() => chooseFile(index)}>
          {index === 0 ? programName() : name}
        </button>
      ))}
    </div>
  );
}

function objection(name: string): string | null {
  const isTaken = filesOf(program.value).some(
    (file) => file.name.toLowerCase() === `${name}.pl0`.toLowerCase(),
  );
  if (isTaken) return "A file has this name already.";
  return NAME.test(name) ? null : "A name is a letter, and then letters, digits and _.";
}

export function NewModule(): JSX.Element {
  const [name, setName] = useState("");
  const field = useRef<HTMLInputElement>(null);
  // The panel opens only after the click.
  const focus = (): void => void requestAnimationFrame(() => field.current?.focus());
  const add = (event: Event): void => {
    event.preventDefault();
    if (objection(name) !== null) return;
    addModule(`${name}.pl0`, `module ${name};\nexport answer;\nconst answer = 42;\nbegin\nend.\n`);
    document.getElementById("new-module")?.hidePopover();
    setName("");
  };
  return (
    <Popover id="new-module" title="Add a module" isSmall onOpen={focus}>
      <form onSubmit={add}>
        <label>
          The module's name{" "}
          <input ref={field} value={name} onInput={(event) => setName(event.currentTarget.value)} />
        </label>{" "}
        <button disabled={objection(name) !== null}>Add</button>
        <p class="quiet">
          {(name === "" ? null : objection(name)) ??
            "The program uses it after import and its name."}
        </p>
      </form>
    </Popover>
  );
}
