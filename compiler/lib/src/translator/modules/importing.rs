//! Enters the interfaces of other modules in the name stack and the table of types.
//!
//! Only the linker knows where an imported variable or procedure will be. So each gets a procedure
//! number that stands in for it, and the code names a variable as if it were that procedure's.

use pl0_format::module::{Export, Import, Interface, Item, Shape as Foreign};
use pl0_format::{Code, Opcode};

use crate::hooks::extensions::{ModuleHooks, TypeHooks};
use crate::hooks::{Header, Parameter};
use crate::imports::Imported;
use crate::names::{EntryId, Meaning, NO_SYMBOL, Name, Slot};
use crate::translator::Translator;
use crate::translator::procedures::Procedure;
use crate::translator::recovery::declarations::duplicate;
use crate::type_id::TypeId;
use crate::types::Shape;
use crate::{Diagnostic, Span, spelling};

/// The current import.
#[derive(Clone, Copy)]
struct Origin<'s> {
    module: &'s str,
    file: &'s str,
    span: Span,
}

impl<'s> ModuleHooks<'s> for Translator<'s> {
    fn begin_module(&mut self, name: Name<'s>) {
        self.modules.name = Some(name);
        self.check_name_of_file(name);
    }

    fn import(&mut self, module: Name<'s>) {
        self.modules.requested.push(module.text.to_owned());
        let offered = self.modules.offered.iter().find(|(name, _)| name == module.text);
        let offered = offered.map(|(_, imported)| imported);
        let (name, file, interface) = match offered {
            Some(&Imported::Module { name, file, interface, .. }) => (name, file, Some(interface)),
            Some(&Imported::Broken { draft: Some((draft, file)), .. }) => {
                (draft.name.as_str(), file, Some(&draft.interface))
            }
            _ => (module.text, "", None),
        };
        if let Some(first) = self.names.search(name, false) {
            self.report.add(duplicate(module, self.names[first.entry].name.span));
            return;
        }
        let origin = Origin { module: name, file, span: module.span };
        let is_missing = !matches!(offered, Some(Imported::Module { .. }));
        let symbol = self.push_imported(origin, name, Meaning::Module { is_missing });
        self.note_use(symbol, module.span);
        if let Some(&Imported::Module { fingerprint, .. }) = offered {
            let line = self.line_of(module.span);
            self.modules.imports.push(Import { name: name.to_owned(), fingerprint, line });
        } else {
            self.refuse_import(module, offered);
        }
        if let Some(interface) = interface {
            let types = self.import_types(origin, interface);
            for export in &interface.exports {
                self.import_export(origin, export, &types);
            }
        }
    }

    fn export(&mut self, name: Name<'s>) {
        self.modules.exports.push(name);
    }

    fn qualify(&mut self, module: Name<'s>, name: Name<'s>) -> Name<'s> {
        let (span, owner) = (module.span.to(name.span), self.resolve(module));
        let Some(entry) = self.exported(module.text, name.text) else {
            if let (Meaning::Module { is_missing: false }, Some(owner)) =
                (owner.meaning, owner.entry)
            {
                self.report_not_exported(owner, name);
            }
            return Name { text: "", span };
        };
        self.note_use(self.modules.symbols[entry as usize], name.span);
        Name { text: self.names[entry].name.text, span }
    }
}

impl<'s> Translator<'s> {
    #[inline(always)]
    pub(crate) fn is_imported(&self, slot: Slot) -> bool {
        (1..=self.modules.stand_ins).contains(&slot.procedure)
    }

    /// The entry for `module.name`.
    pub(crate) fn exported(&self, module: &str, name: &str) -> Option<EntryId> {
        let module = self.names[self.names.search(module, false)?.entry].name.text;
        Some(self.names.search(&[module, ".", name].concat(), false)?.entry)
    }

    /// `Module.name`, if some import has this name.
    pub(crate) fn imported_as(&self, name: &str) -> Option<&'s str> {
        let mut imported = self
            .names
            .entries()
            .iter()
            .take(self.modules.symbols.len())
            .map(|entry| entry.name.text);
        imported.find(|whole| {
            whole.split_once('.').is_some_and(|(_, own)| own.eq_ignore_ascii_case(name))
        })
    }

    #[cold]
    fn report_not_exported(&mut self, module: EntryId, name: Name<'s>) {
        let owner = self.names[module].name.text;
        let entries = self.names.entries()[..self.modules.symbols.len()].iter();
        let exports =
            entries.filter_map(|entry| entry.name.text.strip_prefix(owner)?.strip_prefix('.'));
        let file = self.modules.offered.iter().find_map(|(_, imported)| match *imported {
            Imported::Module { name, file, .. } if name == owner => Some(file),
            _ => None,
        });
        let file = pl0_format::escape(file.unwrap_or_default());
        let message = format!("`{}` is not exported by `{owner}`, in {file}", name.text);
        let error = Diagnostic::error(name.span, message);
        if !name.text.is_empty() {
            self.report.add(match spelling::closest(name.text, exports) {
                Some(meant) => error.did_you_mean(name.span, meant),
                None => error.help("only the names after its `export` can be used outside it"),
            });
        }
    }

    #[cold]
    fn refuse_import(&mut self, module: Name<'s>, failure: Option<&Imported<'s>>) {
        self.modules.lacks_import = true;
        let error = match failure {
            Some(Imported::Refused(message, help)) => {
                Diagnostic { help: help.clone(), ..Diagnostic::error(module.span, message) }
            }
            // A command shows that file's errors, but an editor may have only this one open.
            Some(Imported::Broken { culprit, .. }) if self.options.outline => {
                let file = pl0_format::escape(culprit);
                let message = format!("`{}` cannot be imported: {file} has errors", module.text);
                Diagnostic::error(module.span, message)
            }
            Some(_) => return,
            None => Diagnostic::error(
                module.span,
                "this import stands after a mistake, and is not followed",
            ),
        };
        if failure.is_some() || !self.report.has_errors() {
            self.report.add(error);
        }
    }

    fn check_name_of_file(&mut self, module: Name<'s>) {
        let path = std::path::Path::new(self.source.name());
        let is_source = path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("pl0"));
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        if is_source && !module.text.is_empty() && !crate::caseless::are_alike(&stem, module.text) {
            let file = pl0_format::escape(path.file_name().unwrap_or_default().as_encoded_bytes());
            let message = format!("the module is called `{}`, but its file is {file}", module.text);
            let help = format!(
                "an import finds a module by its file's name: rename the module, or the file to {}.pl0",
                module.text
            );
            self.report.add(Diagnostic::error(module.span, message).help(help));
        }
    }

    fn import_export(&mut self, origin: Origin<'s>, export: &'s Export, types: &[TypeId]) {
        let name = Name { text: &export.name, span: origin.span };
        // A module file may have been compiled without the flag.
        if self.options.ignore_case && self.names.search(name.text, false).is_some() {
            let message = format!(
                "with `--ignore-case`, two exports have the name `{}`",
                pl0_format::escape(name.text)
            );
            self.error(origin.span, message);
        }
        let meaning = match export.item {
            Item::Constant(own, value) => {
                let value = self.options.word.wrap(value);
                Meaning::Constant {
                    value,
                    index: self.emitter.constant(value),
                    type_id: types[own],
                }
            }
            Item::Type(own) => Meaning::Type(types[own]),
            Item::Variable(own) => {
                let procedure = self.stand_in(Header::of_procedure(name));
                let slot = Slot { procedure, displacement: 0, is_reference: false };
                Meaning::Variable { slot, type_id: types[own] }
            }
            Item::Procedure(result, ref parameters) => {
                let parameters = parameters.iter().map(|each| Parameter {
                    name: Name { text: &each.name, span: origin.span },
                    type_id: types[each.type_index],
                    is_reference: each.is_reference,
                });
                let mut header = Header::of_procedure(name);
                header.parameters = parameters.collect();
                header.result = result.map_or(TypeId::NOTHING, |own| types[own]);
                Meaning::Procedure { number: self.stand_in(header) }
            }
            _ => Meaning::Unknown,
        };
        self.push_imported(origin, &export.name, meaning);
    }

    /// Numbers a procedure that has one variable, and does nothing.
    fn stand_in(&mut self, header: Header<'s>) -> u32 {
        self.modules.stand_ins += 1;
        self.procedures.push(Procedure::imported(header));
        let mut code = Code::new();
        code.emit(Opcode::ReturnProc, [0, 0]);
        self.emitter.writer.append(self.modules.stand_ins, self.options.word.bytes() as u32, &code);
        self.modules.stand_ins
    }

    /// Returns the number of its symbol.
    fn push_imported(&mut self, origin: Origin<'s>, text: &'s str, meaning: Meaning) -> usize {
        let symbol =
            self.add_imported_symbol((origin.module, origin.file), text.to_owned(), text, meaning);
        self.modules.symbols.push(symbol);
        // Its uses are noted by `qualify`, which knows where the module's name ends.
        let own_symbol = if matches!(meaning, Meaning::Module { .. }) { symbol } else { NO_SYMBOL };
        self.push_name(Name { text, span: origin.span }, meaning, own_symbol);
        symbol
    }

    /// Gives each type of the interface an entry in this source's table.
    fn import_types(&mut self, origin: Origin<'s>, interface: &'s Interface) -> Vec<TypeId> {
        let mut types: Vec<TypeId> = Vec::new();
        for foreign in &interface.types {
            let type_id = match foreign.shape {
                Foreign::Char => TypeId::CHAR,
                Foreign::Boolean => TypeId::BOOLEAN,
                Foreign::Pointer(_) => self.types.pointer_to(TypeId::UNKNOWN),
                Foreign::Array { low, high, element } => {
                    self.array_type(Some((low, high)), types[element], origin.span)
                }
                Foreign::Record { ref module, number, .. }
                    if let Some(&known) = self.modules.records.get(&(module.as_str(), number)) =>
                {
                    known
                }
                Foreign::Record { ref module, number, ref fields } => {
                    let record = self.begin_record(None);
                    for field in fields {
                        let key = field_key(module, number, &field.name);
                        self.import_field(
                            Origin { module, ..origin },
                            record,
                            key,
                            &field.name,
                            types[field.type_index],
                        );
                    }
                    self.end_record(record);
                    if let Some(own) = self.types.records.last_mut() {
                        own.origin = Some((module, number));
                    }
                    self.modules.records.insert((module, number), record);
                    record
                }
                _ => TypeId::INTEGER,
            };
            if !foreign.name.is_empty() {
                self.types.set_name(type_id, &foreign.name);
            }
            types.push(type_id);
        }
        // Only a pointer may come before the type that it names.
        for (foreign, &pointer) in interface.types.iter().zip(&types) {
            if let Foreign::Pointer(target) = foreign.shape {
                self.types[pointer].shape = Shape::Pointer(types[target]);
            }
        }
        types
    }

    fn import_field(
        &mut self,
        origin: Origin<'s>,
        record: TypeId,
        key: String,
        text: &'s str,
        type_id: TypeId,
    ) {
        // The field is declared as any is, but it is no symbol of this source.
        let name = Name { text, span: origin.span };
        self.without_symbols(|translator| translator.declare_field(record, name, type_id));
        if let Some(index) = self.types.record_of(record)
            && let Some(found) = self.types.records[index].members.search(text, false)
        {
            let meaning = self.types.records[index].members[found.entry].meaning;
            self.types.records[index].members[found.entry].symbol =
                self.add_imported_symbol((origin.module, origin.file), key, text, meaning);
        }
    }
}

/// The key of a field's symbol.
pub(crate) fn field_key(module: &str, record: usize, field: &str) -> String {
    format!("{module}.{record}.{field}")
}
