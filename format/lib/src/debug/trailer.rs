//! Writes and reads the bytes of the debug information. `docs/code-file.md` has the layout.

use std::ops::RangeInclusive;

use byteorder::{ByteOrder, LE};

use super::{DebugInfo, Definition, ModuleSource, Procedure, Type, Variable};
use crate::codec::{Decoder, Encoder};
use crate::limits;

const MAGIC: &[u8] = b"PL0DEBUG";
/// The payload's length, its checksum and the magic.
const FOOTER_BYTES: usize = 8 + MAGIC.len();
/// Version 2 adds two types, and version 3 the modules. The lowest that suffices is written.
const NEWEST_VERSION: u32 = 3;

pub(crate) fn append(debug: &DebugInfo, file: &mut Vec<u8>) {
    let start = file.len();
    Encoder(file).debug_info(debug);
    let footer = [(file.len() - start) as u32, crc32fast::hash(&file[start..])];
    file.extend(footer.into_iter().flat_map(u32::to_le_bytes));
    file.extend_from_slice(MAGIC);
}

/// Where the trailer starts, if the file ends with one.
pub(crate) fn find(file: &[u8]) -> Option<usize> {
    let footer = file.strip_suffix(MAGIC)?.len().checked_sub(FOOTER_BYTES - MAGIC.len())?;
    footer.checked_sub(LE::read_u32(&file[footer..]) as usize)
}

/// Decodes what [`find`] found.
pub(crate) fn read(trailer: &[u8]) -> Result<DebugInfo, &'static str> {
    let (payload, footer) = trailer.split_at(trailer.len() - FOOTER_BYTES);
    if crc32fast::hash(payload) != LE::read_u32(&footer[4..]) {
        return Err("its checksum is wrong");
    }
    let mut decoder = Decoder(payload);
    let Some(version @ 1..=NEWEST_VERSION) = decoder.number() else {
        return Err("it was made by a newer pl0c");
    };
    decoder.debug_info(version).filter(is_consistent).ok_or("it contradicts itself")
}

impl Encoder<'_> {
    fn debug_info(&mut self, debug: &DebugInfo) {
        let has_newer_type =
            debug.types.iter().any(|kind| matches!(kind, Type::Char | Type::Boolean));
        let version = if debug.modules.is_empty() { 1 + u32::from(has_newer_type) } else { 3 };
        self.number(version);
        self.string(&debug.source_name);
        self.string(&debug.source);
        self.number(debug.dereferences_with_star.into());
        self.list(&debug.lines, |encoder, &(offset, line)| {
            encoder.number(offset);
            encoder.number(line);
        });
        self.list(&debug.types, Self::kind);
        self.list(&debug.procedures, Self::procedure);
        if version >= 3 {
            self.list(&debug.modules, |encoder, module| {
                encoder.string(&module.module);
                encoder.string(&module.name);
                encoder.string(&module.text);
                encoder.number(module.lines_before);
            });
        }
        // The supplement needs no new version: a reader that does not know it stops before it.
        let needs_supplement =
            |each: &Procedure| each.result_type.is_some() || !each.definitions.is_empty();
        if debug.procedures.iter().any(needs_supplement) {
            for procedure in &debug.procedures {
                self.list(procedure.result_type.as_slice(), |encoder, &index| encoder.index(index));
                self.list(&procedure.definitions, Self::definition);
            }
        }
    }

    fn kind(&mut self, kind: &Type) {
        match kind {
            Type::Integer => self.number(0),
            Type::Char => self.number(5),
            Type::Boolean => self.number(6),
            Type::Pointer(target) => self.indexes(&[1, *target]),
            Type::Object(target) => self.indexes(&[4, *target]),
            Type::Array { low, count, element } => {
                self.number(2);
                self.integer(*low);
                self.indexes(&[*count, *element]);
            }
            Type::Record(fields) => {
                self.number(3);
                self.list(fields, |encoder, (name, field)| {
                    encoder.string(name);
                    encoder.index(*field);
                });
            }
        }
    }

    fn procedure(&mut self, procedure: &Procedure) {
        self.string(&procedure.name);
        self.index(procedure.parent);
        self.list(&procedure.variables, Self::variable);
        self.list(&procedure.constants, |encoder, (name, value)| {
            encoder.string(name);
            encoder.integer(*value);
        });
    }

    fn variable(&mut self, variable: &Variable) {
        self.string(&variable.name);
        self.number(variable.displacement as u32);
        self.index(variable.type_index);
        self.number(variable.is_reference.into());
        self.block(&variable.block_lines);
    }

    fn definition(&mut self, definition: &Definition) {
        self.string(&definition.name);
        self.index(definition.type_index);
        self.list(definition.value.as_slice(), |encoder, &value| encoder.integer(value));
        self.block(&definition.block_lines);
    }

    fn block(&mut self, lines: &Option<RangeInclusive<u32>>) {
        let (first, last) = lines.clone().map_or((0, 0), |lines| lines.into_inner());
        self.number(first);
        self.number(last);
    }
}

impl Decoder<'_> {
    fn debug_info(&mut self, version: u32) -> Option<DebugInfo> {
        let mut debug = DebugInfo {
            source_name: self.string()?,
            source: self.string()?,
            dereferences_with_star: self.number()? != 0,
            lines: self.list(|decoder| Some((decoder.number()?, decoder.number()?)))?,
            types: self.list(Self::kind)?,
            procedures: self.list(Self::procedure)?,
            modules: if version >= 3 { self.list(Self::module_source)? } else { Vec::new() },
            ..DebugInfo::default()
        };
        let has_supplement = !self.0.is_empty();
        if has_supplement {
            for procedure in &mut debug.procedures {
                procedure.result_type = self.list(Self::index)?.pop();
                procedure.definitions = self.list(Self::definition)?;
            }
        }
        Some(debug)
    }

    fn module_source(&mut self) -> Option<ModuleSource> {
        Some(ModuleSource {
            module: self.string()?,
            name: self.string()?,
            text: self.string()?,
            lines_before: self.number()?,
            ..ModuleSource::default()
        })
    }

    fn kind(&mut self) -> Option<Type> {
        Some(match self.number()? {
            0 => Type::Integer,
            1 => Type::Pointer(self.index()?),
            2 => Type::Array { low: self.integer()?, count: self.index()?, element: self.index()? },
            3 => Type::Record(self.list(|decoder| Some((decoder.string()?, decoder.index()?)))?),
            4 => Type::Object(self.index()?),
            5 => Type::Char,
            6 => Type::Boolean,
            _ => return None,
        })
    }

    fn procedure(&mut self) -> Option<Procedure> {
        Some(Procedure {
            name: self.string()?,
            parent: self.index()?,
            variables: self.list(Self::variable)?,
            constants: self.list(|decoder| Some((decoder.string()?, decoder.integer()?)))?,
            ..Procedure::default()
        })
    }

    fn variable(&mut self) -> Option<Variable> {
        Some(Variable {
            name: self.string()?,
            displacement: self.number()? as i32,
            type_index: self.index()?,
            is_reference: self.number()? != 0,
            block_lines: self.block()?,
        })
    }

    fn definition(&mut self) -> Option<Definition> {
        Some(Definition {
            name: self.string()?,
            type_index: self.index()?,
            value: self.list(Self::integer)?.pop(),
            block_lines: self.block()?,
        })
    }

    fn block(&mut self) -> Option<Option<RangeInclusive<u32>>> {
        let lines = self.number()?..=self.number()?;
        Some((*lines.start() > 0).then_some(lines))
    }
}

/// Whether every index is in range, and no type or procedure contains itself.
fn is_consistent(debug: &DebugInfo) -> bool {
    let mut depths: Vec<usize> = Vec::new();
    for kind in &debug.types {
        let inner = match kind {
            Type::Integer | Type::Char | Type::Boolean => Some(0),
            Type::Pointer(target) | Type::Object(target) => {
                (*target < debug.types.len()).then_some(0)
            }
            Type::Array { count: 0, .. } => None,
            Type::Array { element, .. } => depths.get(*element).copied(),
            Type::Record(fields) => fields
                .iter()
                .try_fold(0, |deepest, (_, field)| Some(deepest.max(*depths.get(*field)?))),
        };
        let Some(inner) = inner.filter(|&inner| inner <= limits::NESTING) else { return false };
        depths.push(inner + 1);
    }
    debug.modules.is_sorted_by_key(|module| module.lines_before)
        && debug.procedures.iter().enumerate().all(|(number, procedure)| {
            let variables = procedure.variables.iter().map(|variable| variable.type_index);
            let definitions = procedure.definitions.iter().map(|definition| definition.type_index);
            let mut types = variables.chain(definitions).chain(procedure.result_type);
            procedure.parent < number.max(1) && types.all(|index| index < debug.types.len())
        })
}
