//! Sorts the outline's symbols into a name list for each procedure. That waits for the end of the
//! source, because only then is the size of each type known.

use crate::names::{Meaning, NO_SYMBOL};
use crate::outline::{NameEntry, NameList, NameLists, Outline};
use crate::translator::Translator;
use crate::type_id::TypeId;
use crate::types::Shape;

impl Translator<'_> {
    pub(crate) fn finish_name_lists(&mut self) {
        if self.options.name_lists
            && let Some(mut outline) = self.editor.outline.take()
        {
            outline.name_lists = self.name_lists(&outline);
            self.editor.outline = Some(outline);
        }
    }

    fn name_lists(&self, outline: &Outline) -> NameLists {
        let mut entries = Vec::from_iter(
            (0..outline.symbols.len()).map(|symbol| Some(self.entry(outline, symbol))),
        );
        // Members go to their types first. What is left belongs to the procedures.
        let types = self.type_lists(&mut entries);
        let (mut procedures, mut levels) = (Vec::new(), Vec::<i64>::new());
        for (number, procedure) in self.procedures.iter().enumerate() {
            let level = levels.get(procedure.parent as usize).map_or(0, |outer| outer + 1);
            levels.push(level);
            let mut facts = vec![("number", number as i64), ("level", level)];
            let mut name = "main";
            if number > 0 {
                facts.push(("parent", procedure.parent.into()));
                name = procedure.header.name.text;
            }
            procedures.push(NameList { name: name.into(), facts, entries: Vec::new() });
        }
        for (entry, &(_, owner)) in entries.into_iter().zip(&self.editor.meanings) {
            if let Some(mut entry) = entry {
                entry.facts.insert(0, ("level", levels[owner as usize]));
                procedures[owner as usize].entries.push(entry);
            }
        }
        // The numbers after main's stand for imported procedures.
        procedures.drain(1..=self.modules.stand_ins() as usize);
        NameLists { procedures, types, constants: self.emitter.writer.constants().to_vec() }
    }

    fn type_lists(&self, entries: &mut [Option<NameEntry>]) -> Vec<NameList> {
        let mut lists = Vec::new();
        for id in self.types.ids() {
            // A class has the name, and its record has the members.
            let record_type = match self.types[id].shape {
                Shape::Object(record_type) => record_type,
                _ => id,
            };
            let Shape::Record(record) = self.types[record_type].shape else { continue };
            let symbols =
                self.types.records[record].members.entries().iter().map(|member| member.symbol);
            let own = symbols.filter(|&symbol| symbol != NO_SYMBOL);
            let entries = Vec::from_iter(own.filter_map(|symbol| entries.get_mut(symbol)?.take()));
            if !entries.is_empty() {
                let facts = vec![self.size_of(record_type)];
                lists.push(NameList { name: self.types.spell(id), facts, entries });
            }
        }
        lists
    }

    fn entry(&self, outline: &Outline, symbol: usize) -> NameEntry {
        let (type_id, facts) = match self.editor.meanings[symbol].0 {
            Meaning::Constant { value, index, type_id } => {
                (Some(type_id), vec![("value", value), ("index", index.into())])
            }
            Meaning::Variable { slot, type_id } => (
                Some(type_id),
                vec![("displacement", slot.displacement.into()), self.size_of(type_id)],
            ),
            Meaning::Field { offset, type_id } => {
                (Some(type_id), vec![("offset", offset as i64), self.size_of(type_id)])
            }
            Meaning::Type(type_id) | Meaning::Tag(type_id) => {
                (Some(type_id), vec![self.size_of(type_id)])
            }
            Meaning::Procedure { number } => {
                let result = self.procedures[number as usize].header.result;
                ((result != TypeId::NOTHING).then_some(result), vec![("number", number.into())])
            }
            Meaning::Module { .. } | Meaning::Unknown => (None, Vec::new()),
        };
        let is_type = matches!(self.editor.meanings[symbol].0, Meaning::Type(_) | Meaning::Tag(_));
        let type_name = type_id
            .map(|id| if is_type { self.types.spell_shape(id) } else { self.types.spell(id) });
        let symbol = &outline.symbols[symbol];
        NameEntry { span: symbol.name, kind: symbol.kind, type_name, facts }
    }

    fn size_of(&self, type_id: TypeId) -> (&'static str, i64) {
        ("size", self.bytes_of(type_id) as i64)
    }
}
