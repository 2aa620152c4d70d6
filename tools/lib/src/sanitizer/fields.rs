//! Holds a pointer into a record to its own field.
//!
//! The code does not tell `&r` from `&r.first`: both push the same address. But a pointer can leave
//! its field only by arithmetic, which shows the size of what it points at. With that size, the
//! types of the debug information tell which field is meant.

use pl0_format::Opcode;
use pl0_format::debug::{Type, Variable};
use pl0_vm::Machine;

use super::part::Part;
use super::shadow::Shadow;
use super::{Sanitizer, ShadowedWord};
use crate::inspect::Inspector;

impl Sanitizer {
    /// The shadow of `pointer`, when the next instruction has added something to it.
    pub(super) fn moved(&self, machine: &Machine<'_>, pointer: ShadowedWord) -> Shadow {
        match self.field_of(machine, pointer) {
            Some(field) => pointer.shadow.held_to(field),
            None => pointer.shadow,
        }
    }

    /// The innermost field that holds the whole element which `pointer` points at.
    fn field_of(&self, machine: &Machine<'_>, pointer: ShadowedWord) -> Option<Part> {
        let mut part = self.whole_of(machine, pointer)?;
        let element_bytes = element_bytes(machine)?;
        let inspector = Inspector::new(machine);
        let mut field = None;
        while part.bytes(&inspector) > element_bytes {
            let is_record = matches!(part.kind(&inspector), Type::Record(_));
            part = part.child(&inspector, machine.address_in(pointer.value))?;
            if is_record {
                field = Some(part);
            }
        }
        field
    }

    /// The field, the variable or the element of a block that `pointer` points into. None if it has
    /// left that, or if the type is not known.
    fn whole_of(&self, machine: &Machine<'_>, pointer: ShadowedWord) -> Option<Part> {
        let inspector = Inspector::new(machine);
        let address = machine.address_in(pointer.value);
        let whole = match pointer.shadow {
            shadow if let Some(part) = shadow.part() => part,
            Shadow::Variable { .. } => {
                let (variable, frame) = self.declaration_of(machine, pointer.shadow)?;
                Part::new(inspector.value_of(variable, frame).address, variable.type_index)
            }
            Shadow::Block { number, .. } => {
                let block =
                    self.blocks.live(number).filter(|block| block.addresses.contains(&address))?;
                Part::element(&inspector, block.addresses.start, block.element_type?, address)
            }
            Shadow::Plain | Shadow::Unassigned => return None,
        };
        whole.addresses(&inspector).contains(&address).then_some(whole)
    }

    /// The shadow `loaded` comes from the word that `holder` points at. A new block has no type, nor
    /// has the copy of a record that is an argument. They get it here, from the holder's declaration.
    pub(super) fn learn_type(
        &mut self,
        machine: &Machine<'_>,
        holder: ShadowedWord,
        loaded: Shadow,
    ) -> Shadow {
        let address = || Inspector::new(machine).pointer_at(machine.address_in(holder.value));
        if let Shadow::Block { number, .. } = loaded
            && let Some(block) = self.blocks.live(number)
            && block.element_type.is_none()
            && block.addresses.start == address()
            && let Some(target) = self.target_type(machine, holder)
        {
            self.blocks.set_element_type(number, target);
        } else if matches!(loaded, Shadow::Variable { part: None, .. })
            && self.declaration_of(machine, loaded).is_none()
            && let Some((parameter, _)) = self.declaration_of(machine, holder.shadow)
            && parameter.is_reference
        {
            return loaded.held_to(Part::new(address(), parameter.type_index));
        }
        loaded
    }

    /// The type that the word at `holder` is declared to point at.
    fn target_type(&self, machine: &Machine<'_>, holder: ShadowedWord) -> Option<usize> {
        let inspector = Inspector::new(machine);
        let mut part = self.whole_of(machine, holder)?;
        while let Some(child) = part.child(&inspector, machine.address_in(holder.value)) {
            part = child;
        }
        match *part.kind(&inspector) {
            Type::Pointer(target) | Type::Object(target) => Some(target),
            _ => None,
        }
    }

    /// The variable that a pointer comes from, and the address of its frame.
    fn declaration_of<'m>(
        &self,
        machine: &Machine<'m>,
        shadow: Shadow,
    ) -> Option<(&'m Variable, u64)> {
        let Shadow::Variable { call, displacement, .. } = shadow else { return None };
        let debug = machine.program().file().debug()?;
        let owner = machine.activation(self.calls.binary_search(&call).ok()?)?;
        Some((debug.variable_at(owner.procedure, displacement)?, owner.frame))
    }
}

/// The size of an element, if the next instruction adds an index: `PushConst size; Mul; AddAddr`.
/// The offset of a field is added without `Mul`.
fn element_bytes(machine: &Machine<'_>) -> Option<u64> {
    let file = machine.program().file();
    let [size, product] = file.instructions()[..machine.current().instruction].last_chunk()?;
    let is_index = size.opcode() == Opcode::PushConst && product.opcode() == Opcode::Mul;
    is_index.then(|| file.constants()[size.first() as usize].unsigned_abs())
}
