//! Writes and reads the bytes of a module file.

use super::interface::{Export, Field, Fingerprint, Interface, Item, Shape, Type};
use super::unit::{Import, Module};
use crate::WordSize;
use crate::codec::{Decoder, Encoder};
use crate::header::MODULE_MAGIC;

const VERSION: u32 = 1;

impl Interface {
    /// A hash that changes whenever the interface does.
    pub fn fingerprint(&self) -> Fingerprint {
        let mut bytes = Vec::new();
        Encoder(&mut bytes).interface(self);
        Fingerprint::of(&bytes)
    }
}

impl Module {
    /// Whether the bytes start as a module file does.
    pub fn is_meant_by(bytes: &[u8]) -> bool {
        bytes.starts_with(MODULE_MAGIC)
    }

    /// The module file.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut file = MODULE_MAGIC.to_vec();
        Encoder(&mut file).module(self);
        file.extend(crc32fast::hash(&file).to_le_bytes());
        file
    }

    /// Decodes and checks a module file. Its code is checked by [`CodeFile::read`](crate::CodeFile::read).
    ///
    /// # Errors
    /// What is wrong with it, as the rest of a sentence that starts with the file's name.
    pub fn read(bytes: &[u8]) -> Result<Self, String> {
        const DAMAGED: &str = "is damaged or cut off: its checksum is wrong";
        let mut decoder = Decoder(bytes.strip_prefix(MODULE_MAGIC).ok_or("is not a module file")?);
        let version = decoder.number().ok_or(DAMAGED)?;
        let (payload, checksum) = decoder.0.split_last_chunk().ok_or(DAMAGED)?;
        if crc32fast::hash(&bytes[..bytes.len() - checksum.len()]).to_le_bytes() != *checksum {
            return Err(DAMAGED.into());
        } else if version != VERSION {
            return Err(format!("is of version {version}: it was made by a newer pl0c"));
        }
        decoder.0 = payload;
        let module =
            decoder.module().filter(|module| decoder.0.is_empty() && module.is_consistent());
        Ok(module.ok_or("is damaged: it contradicts itself")?)
    }

    fn is_consistent(&self) -> bool {
        let exports = &self.interface.exports;
        let is_own = |export: &Export| {
            export.name.strip_prefix(&self.name).is_some_and(|rest| rest.starts_with('.'))
        };
        self.interface.is_consistent()
            && exports.iter().all(is_own)
            && self.places.len() == exports.iter().filter(|export| export.item.is_linked()).count()
    }
}

impl Encoder<'_> {
    fn module(&mut self, module: &Module) {
        self.number(VERSION);
        self.string(&module.name);
        self.index(module.word.bytes());
        self.fingerprint(module.source);
        self.fingerprint(module.flags);
        self.list(&module.imports, |encoder, import| {
            encoder.string(&import.name);
            encoder.fingerprint(import.fingerprint);
            encoder.number(import.line);
        });
        self.interface(&module.interface);
        self.fingerprint(module.interface.fingerprint());
        self.list(&module.places, |encoder, &place| encoder.number(place));
        self.bytes(&module.code);
    }

    fn fingerprint(&mut self, fingerprint: Fingerprint) {
        self.0.extend(fingerprint.0.to_le_bytes());
    }

    fn interface(&mut self, interface: &Interface) {
        self.list(&interface.types, |encoder, each| {
            encoder.string(&each.name);
            encoder.shape(&each.shape);
        });
        self.list(&interface.exports, |encoder, export| {
            encoder.string(&export.name);
            encoder.item(&export.item);
        });
    }

    fn shape(&mut self, shape: &Shape) {
        match shape {
            Shape::Integer => self.number(0),
            Shape::Char => self.number(1),
            Shape::Boolean => self.number(2),
            Shape::Pointer(target) => self.indexes(&[3, *target]),
            Shape::Array { low, high, element } => {
                self.indexes(&[4, *element]);
                self.integer(*low);
                self.integer(*high);
            }
            Shape::Record { module, number, fields } => {
                self.indexes(&[5, *number]);
                self.string(module);
                self.list(fields, Self::field);
            }
        }
    }

    fn item(&mut self, item: &Item) {
        match item {
            Item::Constant(type_index, value) => {
                self.indexes(&[0, *type_index]);
                self.integer(*value);
            }
            Item::Type(type_index) => self.indexes(&[1, *type_index]),
            Item::Variable(type_index) => self.indexes(&[2, *type_index]),
            Item::Procedure(result, parameters) => {
                self.indexes(&[3, result.map_or(0, |type_index| type_index + 1)]);
                self.list(parameters, Self::field);
            }
        }
    }

    fn field(&mut self, field: &Field) {
        self.string(&field.name);
        self.indexes(&[field.type_index, field.is_reference.into()]);
    }
}

impl Decoder<'_> {
    fn module(&mut self) -> Option<Module> {
        let import = |decoder: &mut Self| {
            Some(Import {
                name: decoder.string()?,
                fingerprint: decoder.fingerprint()?,
                line: decoder.number()?,
            })
        };
        Some(Module {
            name: self.string()?,
            word: WordSize::from_bytes(self.index()?)?,
            source: self.fingerprint()?,
            flags: self.fingerprint()?,
            imports: self.list(import)?,
            interface: self.interface()?,
            places: self.list(Self::number)?,
            code: self.bytes()?,
        })
    }

    fn fingerprint(&mut self) -> Option<Fingerprint> {
        Some(Fingerprint(u128::from_le_bytes(self.0.split_off(..16)?.try_into().ok()?)))
    }

    /// Reads an interface, and checks the fingerprint that follows it.
    fn interface(&mut self) -> Option<Interface> {
        let start = self.0;
        let types =
            self.list(|decoder| Some(Type { name: decoder.string()?, shape: decoder.shape()? }))?;
        let exports =
            self.list(|decoder| Some(Export { name: decoder.string()?, item: decoder.item()? }))?;
        let fingerprint = Fingerprint::of(&start[..start.len() - self.0.len()]);
        (self.fingerprint()? == fingerprint).then_some(Interface { types, exports })
    }

    fn shape(&mut self) -> Option<Shape> {
        Some(match self.number()? {
            0 => Shape::Integer,
            1 => Shape::Char,
            2 => Shape::Boolean,
            3 => Shape::Pointer(self.index()?),
            4 => {
                Shape::Array { element: self.index()?, low: self.integer()?, high: self.integer()? }
            }
            5 => Shape::Record {
                number: self.index()?,
                module: self.string()?,
                fields: self.list(Self::field)?,
            },
            _ => return None,
        })
    }

    fn item(&mut self) -> Option<Item> {
        Some(match (self.number()?, self.index()?) {
            (0, type_index) => Item::Constant(type_index, self.integer()?),
            (1, type_index) => Item::Type(type_index),
            (2, type_index) => Item::Variable(type_index),
            (3, result) => Item::Procedure(result.checked_sub(1), self.list(Self::field)?),
            _ => return None,
        })
    }

    fn field(&mut self) -> Option<Field> {
        Some(Field {
            name: self.string()?,
            type_index: self.index()?,
            is_reference: self.number().filter(|&flag| flag <= 1)? == 1,
        })
    }
}
