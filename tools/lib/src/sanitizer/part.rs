//! A variable, an element or a field, by its address and its type.

use std::ops::Range;

use pl0_format::debug::Type;

use crate::inspect::{Inspector, Word};

/// A value in memory whose type is known. It is small, since a shadow holds one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Part {
    start: u32,
    type_index: u32,
}

impl Part {
    pub(super) fn new(start: u64, type_index: usize) -> Self {
        Self { start: start as u32, type_index: type_index as u32 }
    }

    pub(super) fn addresses(self, inspector: &Inspector<'_>) -> Range<u64> {
        let start = u64::from(self.start);
        start..start.saturating_add(self.bytes(inspector))
    }

    /// Its name, unless it has none, or is known only through a pointer of another type.
    pub(super) fn describe(self, inspector: &Inspector<'_>) -> String {
        let type_index = Some(self.type_index as usize);
        match inspector.pointer(self.start.into(), type_index, None) {
            Word::Address(value)
                if value.type_index == type_index && !value.name.starts_with('(') =>
            {
                format!("`{}`", value.name)
            }
            _ => "its field or parameter".to_owned(),
        }
    }

    pub(super) fn bytes(self, inspector: &Inspector<'_>) -> u64 {
        inspector.bytes_of(Some(self.type_index as usize))
    }

    pub(super) fn kind<'m>(self, inspector: &Inspector<'m>) -> &'m Type {
        inspector.type_at(Some(self.type_index as usize))
    }

    /// The one that holds `address`, among elements that follow one another from `start`.
    pub(super) fn element(
        inspector: &Inspector<'_>,
        start: u64,
        type_index: usize,
        address: u64,
    ) -> Self {
        Self::new(address - (address - start) % inspector.bytes_of(Some(type_index)), type_index)
    }

    /// Its element or its field that holds `address`, which must lie within it.
    pub(super) fn child(self, inspector: &Inspector<'_>, address: u64) -> Option<Self> {
        let mut start = u64::from(self.start);
        match self.kind(inspector) {
            Type::Array { element, .. } => Some(Self::element(inspector, start, *element, address)),
            Type::Record(fields) => {
                for &(_, field) in fields {
                    let end = start.saturating_add(inspector.bytes_of(Some(field)));
                    if address < end {
                        return Some(Self::new(start, field));
                    }
                    start = end;
                }
                None
            }
            _ => None,
        }
    }
}
