//! Makes a module's interface of the names that it exports.

use pl0_format::module::{Export, Field, Item, Module, Shape as Foreign, Type};
use rustc_hash::FxHashMap;

use super::importing::field_key;
use crate::Diagnostic;
use crate::names::{EntryId, Meaning, Name};
use crate::translator::Translator;
use crate::type_id::TypeId;
use crate::types::Shape;

/// The types of an interface in the making.
#[derive(Default)]
struct Table {
    types: Vec<Type>,
    indexes: FxHashMap<TypeId, usize>,
    /// The pointers whose targets are still to come. Only through those can types run in a circle.
    pointers: Vec<(usize, TypeId)>,
}

impl<'s> Translator<'s> {
    /// The module has been read to its end, and its names are still on the stack.
    pub(crate) fn make_interface(&mut self) {
        let Some(module) = self.modules.name else { return };
        let (mut table, mut unit) = (Table::default(), Module::default());
        let mut exported: FxHashMap<EntryId, Name<'s>> = FxHashMap::default();
        for name in std::mem::take(&mut self.modules.exports) {
            let resolved = self.resolve(name);
            let Some(entry) = resolved.entry else { continue };
            if let Some(first) = exported.insert(entry, name) {
                let error =
                    Diagnostic::error(name.span, format!("`{}` is exported twice", name.text));
                self.report.add(error.note(first.span, "it is first exported here"));
            } else if let Some((item, place)) =
                self.item_of(resolved.meaning, module.text, &mut table)
            {
                let key = format!("{}.{}", module.text, self.names[entry].name.text);
                self.note_used(entry);
                self.set_key(self.names[entry].symbol, &key);
                unit.interface.exports.push(Export { name: key, item });
                unit.places.extend(place);
            } else {
                self.wrong_role(name, resolved, "and cannot be exported");
            }
        }
        while let Some((pointer, target)) = table.pointers.pop() {
            table.types[pointer].shape =
                Foreign::Pointer(self.export_type(target, module.text, &mut table));
        }
        unit.interface.types = table.types;
        unit.name = module.text.to_owned();
        self.modules.module = unit;
    }

    /// What importers see of something, and its displacement or number if it has one.
    fn item_of(
        &mut self,
        meaning: Meaning,
        module: &str,
        table: &mut Table,
    ) -> Option<(Item, Option<u32>)> {
        Some(match meaning {
            Meaning::Constant { value, type_id, .. } => {
                (Item::Constant(self.export_type(type_id, module, table), value), None)
            }
            Meaning::Type(type_id) => (Item::Type(self.export_type(type_id, module, table)), None),
            Meaning::Variable { slot, type_id } => (
                Item::Variable(self.export_type(type_id, module, table)),
                Some(slot.displacement as u32),
            ),
            Meaning::Procedure { number } => {
                let procedure = &self.procedures[number as usize];
                let declared = procedure.is_function().then_some(procedure.header.result);
                let result = declared.or(procedure.gives_result.then_some(TypeId::INTEGER));
                let parameters =
                    procedure.header.parameters.clone().into_iter().map(|each| Field {
                        name: each.name.text.to_owned(),
                        type_index: self.export_type(each.type_id, module, table),
                        is_reference: each.is_reference,
                    });
                let parameters = parameters.collect();
                (
                    Item::Procedure(
                        result.map(|result| self.export_type(result, module, table)),
                        parameters,
                    ),
                    Some(number),
                )
            }
            _ => return None,
        })
    }

    /// Adds a type to the table, after its parts, and returns its index there.
    fn export_type(&mut self, type_id: TypeId, module: &str, table: &mut Table) -> usize {
        if let Some(&known) = table.indexes.get(&type_id) {
            return known;
        }
        let shape = match self.types[type_id].shape {
            Shape::Array { low, high, element } => {
                Foreign::Array { low, high, element: self.export_type(element, module, table) }
            }
            Shape::Record(record) => self.export_record(record, module, table),
            Shape::Pointer(target) => {
                table.pointers.push((table.types.len(), target));
                Foreign::Pointer(0)
            }
            _ if type_id == TypeId::CHAR => Foreign::Char,
            _ if type_id == TypeId::BOOLEAN => Foreign::Boolean,
            _ => Foreign::Integer,
        };
        let name = match self.types[type_id].name {
            Some(own) if !own.contains('.') => format!("{module}.{own}"),
            other => other.unwrap_or_default().to_owned(),
        };
        table.types.push(Type { name, shape });
        table.indexes.insert(type_id, table.types.len() - 1);
        table.types.len() - 1
    }

    fn export_record(&mut self, record: usize, module: &str, table: &mut Table) -> Foreign {
        let members = self.types.records[record].members.entries().to_vec();
        let fields = members.iter().filter_map(|member| {
            let Meaning::Field { type_id, .. } = member.meaning else { return None };
            let type_index = self.export_type(type_id, module, table);
            Some(Field { name: member.name.text.to_owned(), type_index, is_reference: false })
        });
        let fields = fields.collect();
        let (module, number) =
            self.types.records[record].origin.unwrap_or((module, table.types.len()));
        for member in members {
            self.set_key(member.symbol, &field_key(module, number, member.name.text));
        }
        Foreign::Record { module: module.to_owned(), number, fields }
    }
}
