//! Values as `name = value`, a word a line, through arrays, records and pointers.

use std::collections::HashSet;
use std::io::{self, Write};

use pl0_format::debug::Type;

use crate::inspect::{Content, Frame, Inspector, Value};

/// A longer chain of pointers is not followed further, since its names grow with it.
const LONGEST_NAME: usize = 2000;

/// Writes main's variables, apart from those of its blocks.
pub fn write_state(inspector: &Inspector<'_>, out: &mut dyn Write) -> io::Result<()> {
    let main = Frame { line: None, ..inspector.frame(0).unwrap_or(inspector.running()) };
    inspector.variables(&main).try_for_each(|variable| write_value(inspector, variable.value, out))
}

/// Writes a value, and all that it points at.
pub fn write_value(inspector: &Inspector<'_>, value: Value, out: &mut dyn Write) -> io::Result<()> {
    let mut shown = HashSet::from([(value.address, value.type_index)]);
    // A work list, since a chain of pointers can be longer than the host's stack is deep. With each
    // array goes the position of its next element.
    let mut pending = vec![(value, 0)];
    while let Some((value, position)) = pending.pop() {
        let name = &value.name;
        match inspector.content(&value) {
            scalar @ (Content::Integer(_) | Content::Char(_) | Content::Boolean(_)) => {
                let word = scalar.word().expect("a scalar is one word");
                writeln!(out, "{name} = {}", inspector.spell(&word))?
            }
            Content::OutsideMemory => writeln!(out, "{name} = (outside the memory)")?,
            Content::Array { low, count } => {
                let Some(element) = inspector.element(&value, low.wrapping_add(position as i64))
                else {
                    continue;
                };
                // An array that leaves the memory is cut off where it does.
                if position + 1 < count && inspector.machine.word_at(element.address).is_some() {
                    pending.push((value, position + 1));
                }
                pending.push((element, 0));
            }
            Content::Record(fields) => {
                pending.extend(fields.into_iter().rev().map(|(_, field)| (field, 0)))
            }
            Content::Pointer(None) => writeln!(out, "{name} = {}", inspector.nil())?,
            Content::Pointer(_) if name.len() > LONGEST_NAME => {
                writeln!(out, "{name} = (not followed further)")?
            }
            Content::Pointer(Some(target)) => {
                let is_scalar = matches!(
                    inspector.type_at(target.type_index),
                    Type::Integer | Type::Char | Type::Boolean
                );
                if is_scalar || shown.insert((target.address, target.type_index)) {
                    pending.push((target, 0));
                } else {
                    writeln!(out, "{name} = (points at what is shown above)")?;
                }
            }
        }
    }
    Ok(())
}
