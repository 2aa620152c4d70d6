//! Values as trees. Each is opened one level at a time, so a huge or circular one costs nothing.

use pl0_format::debug::Type;
use pl0_format::escape;

use super::inspector::Inspector;

/// Something in the program's memory that has a name.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Value {
    /// As the source would write it, such as `list^.next`; or a displacement, such as `[8]`.
    pub name: String,
    /// Where it starts.
    pub address: u64,
    pub(crate) type_index: Option<usize>,
}

/// What a [`Value`] holds.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Content {
    /// A number.
    Integer(i64),
    /// What it points at. None for nil.
    Pointer(Option<Value>),
    /// Elements, which [`Inspector::element`] gives.
    Array {
        /// The first index.
        low: i64,
        /// How many there are.
        count: usize,
    },
    /// The fields, each with its own name.
    Record(Vec<(String, Value)>),
    /// Its address is not in the program's memory.
    OutsideMemory,
    /// A `char`.
    Char(u8),
    /// A `boolean`.
    Boolean(bool),
}

impl Content {
    /// A word that its type cannot hold, as after a stray store, shows as the number that it is.
    pub(crate) fn of_scalar(kind: &Type, word: i64) -> Self {
        match (kind, word) {
            (Type::Char, 0..=255) => Self::Char(word as u8),
            (Type::Boolean, 0 | 1) => Self::Boolean(word == 1),
            _ => Self::Integer(word),
        }
    }
}

impl Value {
    /// The word at a displacement, which is all the name that it has.
    pub(crate) fn at(base: u64, displacement: i64) -> Self {
        let address = base.wrapping_add_signed(displacement);
        Self { name: format!("[{displacement}]"), address, type_index: None }
    }
}

impl Inspector<'_> {
    /// What `value` holds now.
    pub fn content(&self, value: &Value) -> Content {
        let Some(word) = self.machine.word_at(value.address) else { return Content::OutsideMemory };
        match *self.type_at(value.type_index) {
            Type::Array { low, count, .. } => Content::Array { low, count },
            Type::Record(_) => Content::Record(self.fields(value)),
            Type::Pointer(_) | Type::Object(_) if word == 0 => Content::Pointer(None),
            Type::Pointer(_) | Type::Object(_) => Content::Pointer(self.target(value)),
            ref scalar => Content::of_scalar(scalar, word),
        }
    }

    /// How many bytes it takes.
    pub fn size_of(&self, value: &Value) -> u64 {
        self.bytes_of(value.type_index)
    }

    /// The element of an array, if `index` is within its bounds, or of what a pointer points at.
    pub fn element(&self, value: &Value, index: i64) -> Option<Value> {
        let (start, position, element) = match *self.type_at(value.type_index) {
            Type::Array { low, count, element } => {
                let position = index.checked_sub(low).filter(|&at| (at as u64) < count as u64)?;
                (value.address, position, element)
            }
            Type::Pointer(element) => (self.pointer_at(value.address), index, element),
            _ => return None,
        };
        let first = Value { name: value.name.clone(), address: start, type_index: Some(element) };
        Some(self.element_after(&first, position, index))
    }

    /// The element that lies `position` elements after `first`, which has the name of their array.
    pub(crate) fn element_after(&self, first: &Value, position: i64, index: i64) -> Value {
        let address =
            first.address.wrapping_add((position as u64).wrapping_mul(self.size_of(first)));
        let name = if first.name.starts_with('*') {
            format!("({})[{index}]", first.name)
        } else {
            format!("{}[{index}]", first.name)
        };
        Value { name, address, type_index: first.type_index }
    }

    /// The fields of a record. Anything else has none.
    pub(crate) fn fields(&self, record: &Value) -> Vec<(String, Value)> {
        let Type::Record(fields) = self.type_at(record.type_index) else { return Vec::new() };
        let prefix = match record.name.strip_prefix('*') {
            Some(pointer) if pointer.starts_with('*') => format!("({pointer})->"),
            Some(pointer) => format!("{pointer}->"),
            None => format!("{}.", record.name),
        };
        let mut next = record.address;
        let field = |(name, type_index): &(String, usize)| {
            let (name, address, type_index) = (escape(name), next, Some(*type_index));
            next = next.wrapping_add(self.bytes_of(type_index));
            (name.clone(), Value { name: prefix.clone() + &name, address, type_index })
        };
        fields.iter().map(field).collect()
    }

    /// What a pointer points at, even if it is nil. None if it is no pointer.
    pub(crate) fn target(&self, pointer: &Value) -> Option<Value> {
        let (name, target) = match *self.type_at(pointer.type_index) {
            Type::Object(target) => (pointer.name.clone(), target),
            Type::Pointer(target) if self.uses_star() => (format!("*{}", pointer.name), target),
            Type::Pointer(target) => (format!("{}^", pointer.name), target),
            _ => return None,
        };
        Some(Value { name, address: self.pointer_at(pointer.address), type_index: Some(target) })
    }

    /// The outermost part of `value` that starts at `address` and has at most this many `bytes`, or
    /// else the word that holds `address`.
    pub(crate) fn part_at(&self, mut value: Value, address: u64, bytes: u64) -> Option<Value> {
        let holds = |value: &Value| address.wrapping_sub(value.address) < self.size_of(value);
        while holds(&value) {
            value = match *self.type_at(value.type_index) {
                _ if value.address == address && self.size_of(&value) <= bytes => {
                    return Some(value);
                }
                Type::Array { low, element, .. } => {
                    let position =
                        address.wrapping_sub(value.address) / self.bytes_of(Some(element));
                    self.element(&value, low.wrapping_add(position as i64))?
                }
                Type::Record(_) => {
                    self.fields(&value).into_iter().map(|(_, field)| field).find(holds)?
                }
                _ => return Some(value),
            };
        }
        None
    }
}
