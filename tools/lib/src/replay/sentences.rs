//! One plain sentence on each step of a compile. Code in it stands between backticks.

use pl0_compiler::trace::{Action, Hook, Instruction};
use pl0_format::Opcode;
use pl0_format::module::Placement;

use super::recording::Recording;
use crate::wording::{after_subject, count, excerpt, listed, noun_for};

impl Recording {
    /// What has happened at a step.
    pub fn sentence(&self, step: usize) -> String {
        let Some(event) = self.event(step) else { return "Nothing has been read yet.".to_owned() };
        if self.lecture.is_some()
            && let Some(sentence) = self.sentence_of_lecture(event, step)
        {
            return sentence;
        }
        match &event.action {
            Action::Token(class) => {
                let text = excerpt(&self.source.text()[event.span.range()]);
                format!("The parser accepts the {} `{text}`.", noun_for(*class))
            }
            Action::Hook(hook) => call_of(hook),
            Action::Link(placement) => link_of(placement),
            Action::OpenScope { procedure, .. } => {
                let owner = self.procedure_called(*procedure);
                format!("The name stack is marked: a scope of {owner} starts here.")
            }
            Action::PushName { name, placement, .. } => {
                format!("`{}` is pushed on the name stack: {placement}.", excerpt(name))
            }
            Action::CutScope { dropped, .. } if dropped.is_empty() => {
                "The scope ends. It has no names, so only its mark goes.".to_owned()
            }
            Action::CutScope { dropped, .. } => format!(
                "The scope ends, so the name stack is cut back to its mark, which drops {}.",
                listed(dropped)
            ),
            Action::PoolConstant { index, value, .. } => format!(
                "`{value}` is not in the constant block yet, so it is added with index {index}."
            ),
            Action::Emit(entry) if entry.index == 0 => format!(
                "The code of {} starts with `{}`, whose length is a hole for now.",
                self.procedure_called(entry.procedure),
                entry.opcode.name()
            ),
            Action::Emit(instruction) => emit_of(instruction),
            Action::Patch(instruction) => patch_of(instruction, self.scene(step).hook),
            Action::Flush { procedure, bytes, .. } => format!(
                "The code of {} is complete, so its {} go from the buffer to the file.",
                self.procedure_called(*procedure),
                count(bytes.len(), "byte")
            ),
            Action::Drop { procedure, .. } => format!(
                "The source has errors, so the code of {} is thrown away.",
                self.procedure_called(*procedure)
            ),
            _ => String::new(),
        }
    }

    pub(super) fn procedure_called(&self, number: usize) -> String {
        match self.procedure_name(number) {
            _ if number == 0 => "the main program".to_owned(),
            Some(name) => format!("`{}`", excerpt(&name)),
            None => format!("procedure {number}"),
        }
    }
}

/// A hook's purpose starts with a verb, as in "Emits the call."
fn call_of(hook: &Hook) -> String {
    let lecture = hook.lecture_name.map(|name| format!(" ({name})")).unwrap_or_default();
    let first_sentence = hook.purpose.split(". ").next().unwrap_or_default().trim_end_matches('.');
    format!("The parser calls `{}`{lecture}, which {}.", hook.name, after_subject(first_sentence))
}

fn emit_of(instruction: &Instruction) -> String {
    let (name, offset) = (instruction.opcode.name(), instruction.offset);
    match (&instruction.operands, instruction.target) {
        (None, _) => format!(
            "`{name}` is emitted at +{offset:04X} with a hole, since its target is not known yet."
        ),
        (_, Some(target)) => {
            format!("`{name}` is emitted at +{offset:04X}, and leads back to +{target:04X}.")
        }
        _ => {
            let string = instruction.text.as_ref().map(|text| format!("\"{}\"", excerpt(text)));
            let operands = string.unwrap_or_else(|| instruction.operand_text());
            format!("`{}` is emitted at +{offset:04X}.", format!("{name} {operands}").trim_end())
        }
    }
}

fn patch_of(instruction: &Instruction, hook: Option<&Hook>) -> String {
    let (name, offset) = (instruction.opcode.name(), instruction.offset);
    let first =
        instruction.operands.as_ref().and_then(|operands| operands.first()).copied().unwrap_or(0);
    let bytes = count(first.unsigned_abs() as usize, "byte");
    match instruction.opcode {
        _ if instruction.index == 0 => {
            format!("The code is complete, so `{name}` is patched with its length of {bytes}.")
        }
        Opcode::Jmp | Opcode::JmpNot => {
            let reason = match hook.map(|hook| hook.name) {
                Some("end_if") => "The branch is done",
                Some("begin_else") => "The `else` branch starts",
                Some("end_loop" | "end_for" | "end_until") => "The loop is done",
                Some("begin_then" | "loop_while") => "The condition is done",
                // The lecture's compiler has no hooks.
                None => "The statement after `then` or `do` is done",
                _ => "Its target is known now",
            };
            let way = if first < 0 { "go back" } else { "skip" };
            format!("{reason}, so the jump at +{offset:04X} is patched to {way} {bytes}.")
        }
        Opcode::PutVal | Opcode::PutString => format!(
            "The line ends after the output at +{offset:04X}, so that is patched to `{name}`."
        ),
        _ => format!(
            "The opposite is wanted, so the comparison at +{offset:04X} is patched to `{name}`."
        ),
    }
}

fn link_of(Placement { module, procedures, variables, offsets, .. }: &Placement) -> String {
    let name = if module.is_empty() {
        "the program's own code".to_owned()
    } else {
        format!("`{}`", excerpt(module))
    };
    format!(
        "The linker puts {name} at {:04X}. Its procedures are numbered from {}, and its variables start at {} in main's frame.",
        offsets.start, procedures.start, variables.start
    )
}
