//! Collects what `-g` appends to the code file.

use std::ops::RangeInclusive;

use pl0_format::debug::{self, DebugInfo};

use crate::names::{Entry, Meaning, Slot};
use crate::translator::Translator;
use crate::type_id::TypeId;
use crate::types::Shape;
use crate::{Language, Span};

/// The lines that can see a name of a block.
type BlockLines = Option<RangeInclusive<u32>>;

impl<'s> Translator<'s> {
    /// Saves an entry that is leaving the name stack. `block` is its scope, if that is a block.
    pub(crate) fn add_debug_entry(&mut self, entry: &Entry<'s>, block: Option<Span>) {
        if self.editor.debug.is_none() {
            return;
        }
        let name = entry.name.text;
        let lines = block.map(|block| self.line_of(entry.name.span)..=self.line_of(block.after()));
        match entry.meaning {
            Meaning::Variable { slot, type_id } => {
                self.add_debug_variable(name, slot, type_id, lines)
            }
            Meaning::Constant { value, type_id, .. } => {
                if let Some(procedure) = self.debug_procedure() {
                    procedure.constants.push((name.to_owned(), value));
                }
                if type_id != TypeId::INTEGER || lines.is_some() {
                    self.add_debug_definition(name, Some(value), type_id, lines);
                }
            }
            Meaning::Type(type_id) => self.add_debug_definition(name, None, type_id, lines),
            Meaning::Tag(type_id) => {
                self.add_debug_definition(&format!("struct {name}"), None, type_id, lines)
            }
            _ => {}
        }
    }

    /// Saves the variables of the open procedure that have no declaration.
    pub(crate) fn add_debug_implicit(&mut self) {
        if self.editor.debug.is_none() {
            return;
        }
        let procedure = self.current_procedure();
        if let Some(slot) = procedure.result
            && procedure.uses_result
        {
            // It gets the first of its two names that no declaration has taken.
            let names: &[&str] =
                if procedure.is_function() { &["result", "return"] } else { &["return"] };
            if let Some(name) = names.iter().find(|name| self.peek_meaning(name).is_none()) {
                self.add_debug_variable(name, slot, procedure.header.result, None);
            }
        }
        if let Some(class) = self.current_procedure().receiver {
            self.add_debug_variable("this", self.argument_slot(0), class, None);
        }
    }

    fn add_debug_variable(&mut self, name: &str, slot: Slot, type_id: TypeId, lines: BlockLines) {
        let mut variable = debug::Variable::default();
        variable.name = name.to_owned();
        variable.displacement = slot.displacement;
        variable.is_reference = slot.is_reference;
        variable.type_index = type_id.index();
        variable.block_lines = lines;
        if let Some(procedure) = self.debug_procedure() {
            procedure.variables.push(variable);
        }
    }

    fn add_debug_definition(
        &mut self,
        name: &str,
        value: Option<i64>,
        type_id: TypeId,
        lines: BlockLines,
    ) {
        let mut definition = debug::Definition::default();
        definition.name = name.to_owned();
        definition.type_index = type_id.index();
        definition.value = value;
        definition.block_lines = lines;
        if let Some(procedure) = self.debug_procedure() {
            procedure.definitions.push(definition);
        }
    }

    fn debug_procedure(&mut self) -> Option<&mut debug::Procedure> {
        let procedures = &mut self.editor.debug.as_mut()?.procedures;
        procedures.resize_with(self.procedures.len(), Default::default);
        procedures.get_mut(self.emitter.procedure() as usize)
    }

    pub(crate) fn finish_debug_info(&mut self) -> Option<DebugInfo> {
        self.debug_procedure();
        if self.report.has_errors() {
            return None;
        }
        let mut info = self.editor.debug.take()?;
        info.source_name = self.source.name().to_owned();
        info.source = self.source.text().to_owned();
        info.dereferences_with_star = self.options.language == Language::MiniJava;

        // The format wants the parts of a type before the whole.
        let [has_char, has_boolean] =
            [TypeId::CHAR, TypeId::BOOLEAN].map(|scalar| self.is_declared(scalar, &info));
        let mut order: Vec<TypeId> =
            self.types.ids().filter(|&type_id| type_id != TypeId::CHAR || has_char).collect();
        order.sort_by_key(|&type_id| self.types[type_id].depth);
        let mut indexes = vec![0; self.types.ids().count()];
        for (index, type_id) in order.iter().enumerate() {
            indexes[type_id.index()] = index;
        }
        info.types = order.iter().map(|&type_id| self.debug_type(type_id, &indexes)).collect();
        if has_boolean {
            info.types[indexes[TypeId::BOOLEAN.index()]] = debug::Type::Boolean;
        }

        for (described, procedure) in info.procedures.iter_mut().zip(&self.procedures) {
            let class = procedure.receiver.map(|class| self.types.spell(class) + ".");
            described.name = class.unwrap_or_default() + procedure.header.name.text;
            described.parent = procedure.parent as usize;
            for variable in &mut described.variables {
                variable.type_index = indexes[variable.type_index];
            }
            for definition in &mut described.definitions {
                definition.type_index = indexes[definition.type_index];
            }
            if procedure.is_function() && procedure.header.result != TypeId::INTEGER {
                described.result_type = Some(indexes[procedure.header.result.index()]);
            }
        }
        Some(info)
    }

    /// Whether a name, a result or a part of a type has this type. A file that has neither `char`
    /// nor `boolean` keeps to the first version of the trailer.
    fn is_declared(&self, scalar: TypeId, info: &DebugInfo) -> bool {
        let mut variables = info.procedures.iter().flat_map(|procedure| &procedure.variables);
        let mut definitions = info.procedures.iter().flat_map(|procedure| &procedure.definitions);
        let mut members = self.types.records.iter().flat_map(|record| record.members.entries());
        let has_it = |whole| matches!(self.types[whole].shape, Shape::Pointer(part) | Shape::Array { element: part, .. } if part == scalar);
        variables.any(|variable| variable.type_index == scalar.index())
            || definitions.any(|definition| definition.type_index == scalar.index())
            || self.procedures.iter().any(|procedure| procedure.header.result == scalar)
            || members.any(|member| matches!(member.meaning, Meaning::Field { type_id, .. } if type_id == scalar))
            || self.types.ids().any(has_it)
    }

    fn debug_type(&self, type_id: TypeId, indexes: &[usize]) -> debug::Type {
        let index = |type_id: TypeId| indexes[type_id.index()];
        match self.types[type_id].shape {
            Shape::BuiltIn if type_id == TypeId::CHAR => debug::Type::Char,
            Shape::BuiltIn => debug::Type::Integer,
            Shape::Pointer(target) => debug::Type::Pointer(index(target)),
            Shape::Object(fields) => debug::Type::Object(index(fields)),
            Shape::Array { low, high, element } => debug::Type::Array {
                low,
                count: high.abs_diff(low) as usize + 1,
                element: index(element),
            },
            Shape::Record(record) => {
                let members = self.types.records[record].members.entries().iter();
                let fields = members.filter_map(|member| match member.meaning {
                    Meaning::Field { type_id, .. } => {
                        Some((member.name.text.to_owned(), index(type_id)))
                    }
                    _ => None,
                });
                debug::Type::Record(fields.collect())
            }
        }
    }

    /// The next instructions come from this position in the source.
    pub(crate) fn mark(&mut self, span: Span) {
        if self.editor.debug.is_some() {
            self.emitter.mark_line(self.line_of(span));
        }
    }

    pub(crate) fn line_of(&self, span: Span) -> u32 {
        self.source.line_of(span.start()) as u32
    }
}
