import type { JSX } from "preact";
import { theme, typeSize } from "../state/preferences";
import { draftId, forgetDraft, setFlags } from "../state/session";
import { isOnLectureMachine, lecture, program } from "../state/store";
import { CELL_COUNTS, MEBIBYTE, MEMORY_SIZES, WORD_SIZES } from "../state/work";
import { count } from "../widgets/format";
import { Popover } from "../widgets/Popover";

type Switch = "classic" | "strict" | "ignoreCase" | "debugInfo" | "trapOverflow";

function Checkbox({ name, text, flag }: { name: Switch; text: string; flag: string }): JSX.Element {
  const { flags } = program.value;
  return (
    <label class="option">
      <input
        type="checkbox"
        checked={flags[name]}
        disabled={name === "strict" && flags.isMinijava}
        onChange={(event) => setFlags({ [name]: event.currentTarget.checked })}
      />
      <span>{text}</span>
      <code>{flag}</code>
    </label>
  );
}

interface ChoiceProps<Value> {
  text: string;
  flag?: string;
  value: Value;
  choices: [Value, string][];
  choose: (value: Value) => void;
}

function Choice<Value>({ text, flag, value, choices, choose }: ChoiceProps<Value>): JSX.Element {
  const onChange = ({ currentTarget }: { currentTarget: HTMLSelectElement }): void =>
    choices
      .filter((_, index) => index === currentTarget.selectedIndex)
      .forEach(([chosen]) => choose(chosen));
  return (
    <label class="option">
      <span>{text}</span>
      <select onChange={onChange}>
        {choices.map(([each, title]) => (
          <option selected={each === value}>{title}</option>
        ))}
      </select>
      <code>{flag}</code>
    </label>
  );
}

function confirmAndForget(): void {
  if (confirm("Delete this program from this browser?")) forgetDraft();
}

function OptionsOfLecture(): JSX.Element {
  const [{ flags }, variants] = [program.value, lecture.value?.variants ?? []];
  return (
    <>
      <h3>Machine</h3>
      <Choice
        text="Memory"
        flag="--memory"
        value={flags.cells}
        choices={CELL_COUNTS.map((cells) => [cells, count(cells, "cell")])}
        choose={(cells) => setFlags({ cells })}
      />
      {variants.length > 1 && (
        <Choice
          text="Variant"
          flag="--variant"
          value={flags.variant}
          choices={["", ...variants].map((name) => [name, name || "Automatic"])}
          choose={(variant) => setFlags({ variant })}
        />
      )}
    </>
  );
}

function OptionsOfCl0(): JSX.Element {
  const { flags } = program.value;
  return (
    <>
      <Choice
        text="Integers"
        flag="--word-size"
        value={flags.wordSize}
        choices={WORD_SIZES.map((size) => [size, `${size} bytes`])}
        choose={(wordSize) => setFlags({ wordSize })}
      />
      <Checkbox name="classic" text="Only code for the course's VM" flag="--classic" />
      <Checkbox name="debugInfo" text="Debug information in the file" flag="-g" />
      <h3>Machine</h3>
      <Choice
        text="Memory"
        flag="--memory"
        value={flags.memory}
        choices={MEMORY_SIZES.map((size) => [size, `${size / MEBIBYTE} MiB`])}
        choose={(memory) => setFlags({ memory })}
      />
      <Checkbox name="trapOverflow" text="Stop on integer overflow" flag="--trap-overflow" />
    </>
  );
}

export function Options(): JSX.Element {
  const { flags } = program.value;
  return (
    <Popover id="options" title="Options">
      <h3>Compiler</h3>
      <Choice
        text="Syntax"
        flag="--lang"
        value={flags.isMinijava}
        choices={[
          [false, "PL/0"],
          [true, "MiniJava"],
        ]}
        choose={(isMinijava) => setFlags({ isMinijava, strict: false })}
      />
      <Checkbox name="strict" text="Only Wirth's grammar" flag="--strict" />
      <Checkbox name="ignoreCase" text="Ignore letter case in names" flag="--ignore-case" />
      {isOnLectureMachine.value ? <OptionsOfLecture /> : <OptionsOfCl0 />}
      <h3>Page</h3>
      <Choice<typeof theme.value>
        text="Colours"
        value={theme.value}
        choices={[
          ["system", "As the system"],
          ["light", "Light"],
          ["dark", "Dark"],
        ]}
        choose={(chosen) => (theme.value = chosen)}
      />
      <Choice<typeof typeSize.value>
        text="Type"
        value={typeSize.value}
        choices={[
          ["normal", "Normal"],
          ["large", "Large, for a hall"],
        ]}
        choose={(chosen) => (typeSize.value = chosen)}
      />
      {draftId.value !== null && (
        <p>
          <button onClick={confirmAndForget}>Delete this program</button>
        </p>
      )}
    </Popover>
  );
}
