//! Puts declarations into words: for messages, for the trace and for an editor's outline.

use pl0_format::debug::spell_character;

use crate::Language;
use crate::hooks::Parameter;
use crate::journal::Change;
use crate::names::{Entry, EntryId, Meaning, Name};
use crate::translator::Translator;
use crate::type_id::TypeId;
use crate::types::Shape;

impl<'s> Translator<'s> {
    /// "a constant", "a procedure".
    pub(crate) fn role_noun(&self, meaning: Meaning) -> &'static str {
        match meaning {
            Meaning::Constant { .. } => "a constant",
            Meaning::Variable { .. } | Meaning::Unknown => "a variable",
            Meaning::Field { .. } => "a field",
            Meaning::Module { .. } => "a module",
            Meaning::Type(_) | Meaning::Tag(_) => "a type",
            Meaning::Procedure { number } => match &self.procedures[number as usize] {
                method if method.receiver.is_some() => "a method",
                plain if plain.header.result == TypeId::NOTHING && self.is_pl0() => "a procedure",
                _ => "a function",
            },
        }
    }

    /// Its declaration as the source would write it.
    pub(crate) fn signature(&self, name: &str, meaning: Meaning) -> String {
        match meaning {
            Meaning::Constant { value, type_id, .. } => {
                let declared =
                    if self.is_pl0() { name.to_owned() } else { self.typed(name, type_id) };
                let value = match type_id {
                    TypeId::CHAR => spell_character(value as u8, !self.is_pl0()),
                    TypeId::BOOLEAN => (value != 0).to_string(),
                    _ => value.to_string(),
                };
                format!("const {declared} = {value}")
            }
            Meaning::Variable { type_id, .. } if self.is_pl0() => {
                format!("var {}", self.typed(name, type_id))
            }
            Meaning::Variable { type_id, .. } | Meaning::Field { type_id, .. } => {
                self.typed(name, type_id)
            }
            Meaning::Type(type_id) if matches!(self.types[type_id].shape, Shape::Object(_)) => {
                format!("class {name}")
            }
            Meaning::Type(type_id) => format!("type {name} = {}", self.types.spell_shape(type_id)),
            Meaning::Tag(_) => format!("struct {name}"),
            Meaning::Module { .. } => format!("module {name}"),
            Meaning::Procedure { number } => self.procedure_signature(name, number),
            Meaning::Unknown => name.to_owned(),
        }
    }

    fn procedure_signature(&self, name: &str, number: u32) -> String {
        let header = &self.procedures[number as usize].header;
        let parameter = |parameter: &Parameter<'_>| {
            let var = if parameter.is_reference { "var " } else { "" };
            format!("{var}{}", self.typed(parameter.name.text, parameter.type_id))
        };
        let parameters: Vec<String> = header.parameters.iter().map(parameter).collect();
        let call = match self.is_pl0() {
            true if parameters.is_empty() => name.to_owned(),
            true => format!("{name}({})", parameters.join("; ")),
            false => format!("{name}({})", parameters.join(", ")),
        };
        match self.is_pl0() {
            true if header.result == TypeId::NOTHING => format!("procedure {call}"),
            true => format!("function {}", self.typed(&call, header.result)),
            false => self.typed(&call, header.result),
        }
    }

    fn typed(&self, name: &str, type_id: TypeId) -> String {
        let spelt = self.types.spell(type_id);
        if self.is_pl0() { format!("{name}: {spelt}") } else { format!("{spelt} {name}") }
    }

    /// Where the compiler has put it.
    pub(crate) fn placement(&self, meaning: Meaning) -> String {
        let owner = self.emitter.procedure();
        match meaning {
            Meaning::Constant { index, .. } => {
                format!("constant of procedure {owner}, constant index {index}")
            }
            Meaning::Module { .. } => "imported".to_owned(),
            Meaning::Variable { slot, .. } if self.is_imported(slot) => {
                format!(
                    "imported variable, which the linker finds by the number {}",
                    slot.procedure
                )
            }
            Meaning::Procedure { number } if number <= self.modules.stand_ins() => {
                format!("imported procedure, which the linker finds by the number {number}")
            }
            Meaning::Variable { slot, .. } => {
                let role = if slot.displacement < 0 { "parameter" } else { "variable" };
                let holds = if slot.is_reference { ", holds an address" } else { "" };
                format!(
                    "{role} of procedure {}, displacement {}{holds}",
                    slot.procedure, slot.displacement
                )
            }
            Meaning::Field { offset, .. } => format!("field, offset {offset}"),
            Meaning::Type(_) | Meaning::Tag(_) => format!("type of procedure {owner}"),
            Meaning::Procedure { number } => {
                format!(
                    "procedure {number}, inside procedure {}",
                    self.procedures[number as usize].parent
                )
            }
            Meaning::Unknown => "its declaration has an error".to_owned(),
        }
    }

    fn is_pl0(&self) -> bool {
        self.options.language == Language::Pl0
    }

    /// Tells a trace of a new entry on the name stack.
    pub(crate) fn record_push(&mut self, entry: EntryId) {
        if !self.emitter.journal.is_kept() {
            return;
        }
        let Entry { name: Name { text, .. }, meaning, .. } = self.names[entry];
        let (signature, placement) = (self.signature(text, meaning), self.placement(meaning));
        let (index, name) = (entry as usize, text.to_owned());
        self.emitter.journal.record(|| Change::NamePushed { index, name, signature, placement });
    }
}
