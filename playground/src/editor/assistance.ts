// Errors with their fixes, hover and completion, all from the compiler.

import {
  autocompletion,
  type CompletionContext,
  type CompletionResult,
} from "@codemirror/autocomplete";
import { type Diagnostic as Underline, setDiagnostics } from "@codemirror/lint";
import type { Extension } from "@codemirror/state";
import { type EditorView, hoverTooltip, type Tooltip } from "@codemirror/view";
import { tryToAsk } from "../worker/client";
import type { Diagnostic } from "../worker/protocol";

export function applyFix(view: EditorView, { fix }: Diagnostic): void {
  if (fix === null) return;
  const [from, to] = fix.range;
  view.dispatch({
    changes: { from, to, insert: fix.text },
    selection: { anchor: from + fix.text.length },
  });
  view.focus();
}

export function underline(view: EditorView, diagnostics: Diagnostic[]): void {
  const { doc } = view.state;
  const convert = (diagnostic: Diagnostic): Underline => ({
    from: Math.min(diagnostic.range[0], doc.length),
    to: Math.min(diagnostic.range[1], doc.length),
    severity: diagnostic.isError ? "error" : "warning",
    message: [diagnostic.message, diagnostic.help ?? []].flat().join("\n"),
    actions:
      diagnostic.fix === null
        ? []
        : [
            {
              name: "Fix",
              apply: () => {
                if (view.state.doc === doc) applyFix(view, diagnostic);
              },
            },
          ],
  });
  view.dispatch(setDiagnostics(view.state, diagnostics.map(convert)));
}

async function hover(_: EditorView, at: number): Promise<Tooltip | null> {
  const symbol = await tryToAsk("hover", { at });
  if (symbol === null) return null;
  const dom = Object.assign(document.createElement("div"), { className: "hover" });
  dom.append(
    Object.assign(document.createElement("code"), { textContent: symbol.signature }),
    Object.assign(document.createElement("div"), { textContent: symbol.placement }),
  );
  return { pos: symbol.range[0], end: symbol.range[1], above: true, create: () => ({ dom }) };
}

async function complete(context: CompletionContext): Promise<CompletionResult | null> {
  const word = context.matchBefore(/[\p{L}_][\p{L}\p{N}_]*/u);
  if (!context.explicit && (word === null || word.text.length < 2)) return null;
  const from = word?.from ?? context.pos;
  const words = (await tryToAsk("complete", { at: context.pos })) ?? [];
  // Nothing is offered for a whole word, so that Enter after it ends the line.
  const typed = word?.text.toLowerCase() ?? "";
  if (!context.explicit && words.some((each) => each.word.toLowerCase() === typed)) return null;
  const fitting = words.filter((each) => each.word.toLowerCase().startsWith(typed));
  return {
    from,
    options: fitting.map(({ word, signature }) => ({ label: word, detail: signature ?? "" })),
  };
}

export const assistance: Extension = [
  hoverTooltip(hover),
  autocompletion({ override: [complete], icons: false }),
];
