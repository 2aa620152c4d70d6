//! All that an importer knows of a module.

/// A hash of some bytes. It changes whenever they do.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Fingerprint(pub(super) u128);

impl Fingerprint {
    /// The fingerprint of these bytes.
    pub fn of(bytes: &[u8]) -> Self {
        Self(xxhash_rust::xxh3::xxh3_128(bytes))
    }
}

impl std::fmt::Display for Fingerprint {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "{:032x}", self.0)
    }
}

/// What a module exports. It has no addresses, so that a change to a body leaves it as it is.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Interface {
    /// The types that the exports need. An array or a record comes after its parts.
    pub types: Vec<Type>,
    /// In the order of the source's list.
    pub exports: Vec<Export>,
}

/// A type. It names others by their index in [`Interface::types`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Type {
    /// What messages call it. Empty if it has no name.
    pub name: String,
    /// What it is.
    pub shape: Shape,
}

/// What a [`Type`] is.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shape {
    /// `integer`
    Integer,
    /// `char`
    Char,
    /// `boolean`
    Boolean,
    /// A pointer to this type.
    Pointer(usize),
    /// An array.
    Array {
        /// Its first index.
        low: i64,
        /// Its last index.
        high: i64,
        /// The type of its elements.
        element: usize,
    },
    /// A record. Two are the same type if they have the same module and number.
    Record {
        /// The module that declares it.
        module: String,
        /// Its index among the types of that module's interface.
        number: usize,
        /// In order.
        fields: Vec<Field>,
    },
}

/// A field of a record, or a parameter.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Field {
    /// As declared.
    pub name: String,
    /// Its type.
    pub type_index: usize,
    /// Whether it is a `var` parameter.
    pub is_reference: bool,
}

/// Something that is exported.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Export {
    /// As importers write it: `Module.name`.
    pub name: String,
    /// What it is.
    pub item: Item,
}

/// What an [`Export`] is. Each has the index of its type.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Item {
    /// A constant, with its value.
    Constant(usize, i64),
    /// A type.
    Type(usize),
    /// A variable.
    Variable(usize),
    /// A procedure, with its result if it has one, and its parameters.
    Procedure(Option<usize>, Vec<Field>),
}

impl Item {
    /// Whether the linker must give it an address or a procedure number.
    pub fn is_linked(&self) -> bool {
        matches!(self, Self::Variable(_) | Self::Procedure(..))
    }
}

impl Interface {
    /// Whether each index is in range, and nothing contains itself.
    pub(super) fn is_consistent(&self) -> bool {
        let is_known = |index: &usize| *index < self.types.len();
        let has_sound_parts = |(own, each): (usize, &Type)| match &each.shape {
            Shape::Pointer(target) => is_known(target),
            Shape::Array { low, high, element } => low <= high && *element < own,
            Shape::Record { fields, .. } => fields.iter().all(|field| field.type_index < own),
            _ => true,
        };
        let shape = |index: &usize| self.types.get(*index).map(|each| &each.shape);
        let has_known_types = |export: &Export| match &export.item {
            Item::Constant(index, _) => {
                matches!(shape(index), Some(Shape::Integer | Shape::Char | Shape::Boolean))
            }
            Item::Type(index) | Item::Variable(index) => is_known(index),
            Item::Procedure(result, parameters) => {
                result.iter().chain(parameters.iter().map(|each| &each.type_index)).all(is_known)
            }
        };
        self.types.iter().enumerate().all(has_sound_parts)
            && self.exports.iter().all(has_known_types)
    }
}
