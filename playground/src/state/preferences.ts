// How the page looks. The style sheets read it from the root element.

import { effect, type Signal, signal } from "@preact/signals";
import { read, write } from "./storage";

function remembered<Choice extends string>(
  name: string,
  choices: [Choice, ...Choice[]],
): Signal<Choice> {
  const saved = read(`pl0.${name}`);
  const chosen = signal(choices.find((choice) => choice === saved) ?? choices[0]);
  effect(() => {
    document.documentElement.dataset[name] = chosen.value;
    write(`pl0.${name}`, chosen.value);
  });
  return chosen;
}

export const theme = remembered("theme", ["system", "light", "dark"]);
export const typeSize = remembered("typeSize", ["normal", "large"]);
