//! Steps that do the work of several operations.

use super::step::{Element, Step};
use super::writer::Writer;
use crate::ir::{Action, Op};

impl Writer<'_, '_> {
    /// One step for a check and the access that follows it, if each of the two takes one.
    pub(super) fn shortcut(&mut self, check: &Op, access: &Op) -> Option<Step> {
        let (place, value) = match access.action {
            Action::Load(place) => (place, self.direct(access.to?)?),
            Action::Store(place, value) => (place, self.direct(value)?),
            _ => return None,
        };
        let base = self.direct(place.base)?;
        match check.action {
            Action::CheckIndex { index, low, high } if place.index == Some(index) => {
                let element = Element {
                    base,
                    index: self.direct(index)?,
                    scale: place.scale,
                    offset: place.offset,
                };
                let (low, count) =
                    (low.try_into().ok()?, high.checked_sub(low)?.checked_add(1)?.try_into().ok()?);
                Some(match access.to {
                    Some(_) => Step::TryLoadElement { to: value, element, low, count },
                    None => Step::TryStoreElement { from: value, element, low, count },
                })
            }
            Action::CheckPointer(pointer)
                if pointer == place.base && place.index.is_none() && access.to.is_some() =>
            {
                Some(Step::TryLoad { to: value, pointer: base, offset: place.offset })
            }
            _ => None,
        }
    }
}
