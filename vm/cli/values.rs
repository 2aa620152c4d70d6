//! Shows variables as `name = value`, a word a line, through arrays, records and pointers.

use std::collections::HashSet;
use std::io::{self, Write};

use pl0_format::debug::{self, DebugInfo, Type};
use pl0_format::escape;
use pl0_vm::{Activation, Machine};

/// A longer chain of pointers is not followed further, since its names grow with it.
const LONGEST_NAME: usize = 2000;

/// Something in the program's memory that has a name.
#[derive(Clone, Debug)]
pub struct Value {
    pub name: String,
    pub address: u64,
    /// None without debug information: it is then one word.
    pub type_index: Option<usize>,
}

pub struct Viewer<'m, 'a> {
    pub machine: &'m Machine<'a>,
    pub debug: Option<&'a DebugInfo>,
    word: u64,
}

/// Main's variables, for `--state`.
pub fn write_state(machine: &Machine<'_>, out: &mut dyn Write) -> io::Result<()> {
    if machine.is_mid_line() {
        writeln!(out)?;
    }
    let viewer = Viewer::new(machine);
    let main = machine.activations().last().unwrap_or(machine.current());
    viewer.variables(main, None).try_for_each(|variable| viewer.write(variable, out))
}

impl<'m, 'a> Viewer<'m, 'a> {
    pub fn new(machine: &'m Machine<'a>) -> Self {
        let file = machine.program().file();
        Self { machine, debug: file.debug(), word: file.word().bytes() as u64 }
    }

    pub fn declarations(&self, procedure: usize) -> Option<&'a debug::Procedure> {
        self.debug?.procedures.get(procedure)
    }

    /// A call's variables, and those of its blocks that are open at `line`. Without debug
    /// information, each word of its frame by displacement.
    pub fn variables(
        &self,
        call: Activation,
        line: Option<u32>,
    ) -> Box<dyn Iterator<Item = Value> + '_> {
        if let Some(declarations) = self.declarations(call.procedure) {
            let visible =
                declarations.variables.iter().filter(move |variable| is_visible(variable, line));
            return Box::new(visible.map(move |variable| self.variable(variable, call.frame)));
        }
        let (program, file) = (self.machine.program(), self.machine.program().file());
        let (arguments, bytes) = program
            .procedure(call.procedure)
            .map_or((0, 0), |own| (own.argument_words, own.frame_bytes));
        let arguments = (0..arguments)
            .rev()
            .map(|later| file.call_record().argument_displacement(later, file.word()));
        let variables = (0..bytes as u64 / self.word).map(|index| (index * self.word) as i32);
        Box::new(
            arguments.chain(variables).map(move |displacement| Value::at(call.frame, displacement)),
        )
    }

    pub fn variable(&self, variable: &debug::Variable, frame: u64) -> Value {
        let slot = frame.wrapping_add_signed(variable.displacement.into());
        let address = if variable.is_reference { self.pointer_at(slot) } else { slot };
        Value { name: escape(&variable.name), address, type_index: Some(variable.type_index) }
    }

    /// The displacement of `address`, if it lies among this call's arguments or variables.
    pub fn displacement_in(&self, call: Activation, address: u64) -> Option<i32> {
        let program = self.machine.program();
        let (file, procedure) = (program.file(), program.procedure(call.procedure)?);
        let displacement = i32::try_from(address.wrapping_sub(call.frame) as i64).ok()?;
        let lowest =
            file.call_record().argument_displacement(procedure.argument_words, file.word());
        (lowest < displacement && displacement < procedure.frame_bytes as i32)
            .then_some(displacement)
    }

    fn pointer_at(&self, address: u64) -> u64 {
        self.machine.address_in(self.machine.word_at(address).unwrap_or(0))
    }

    pub fn type_of(&self, value: &Value) -> &'a Type {
        self.debug
            .zip(value.type_index)
            .map_or(&Type::Integer, |(debug, index)| &debug.types[index])
    }

    pub fn bytes_of(&self, type_index: Option<usize>) -> u64 {
        self.debug
            .zip(type_index)
            .map_or(1, |(debug, index)| debug.words_of(index) as u64)
            .saturating_mul(self.word)
    }

    fn uses_star(&self) -> bool {
        self.debug.is_some_and(|debug| debug.dereferences_with_star)
    }

    /// The element of an array, if `index` is within its bounds, or of what a pointer points at.
    pub fn element(&self, value: &Value, index: i64) -> Option<Value> {
        let (start, position, element) = match *self.type_of(value) {
            Type::Array { low, count, element } => (
                value.address,
                index.checked_sub(low).filter(|&at| (at as u64) < count as u64)?,
                element,
            ),
            Type::Pointer(element) => (self.pointer_at(value.address), index, element),
            _ => return None,
        };
        let address =
            start.wrapping_add((position as u64).wrapping_mul(self.bytes_of(Some(element))));
        let name = if value.name.starts_with('*') {
            format!("({})[{index}]", value.name)
        } else {
            format!("{}[{index}]", value.name)
        };
        Some(Value { name, address, type_index: Some(element) })
    }

    /// The fields of a record. None if it is no record.
    pub fn fields(&self, record: &Value) -> Option<Vec<(&'a str, Value)>> {
        let Type::Record(fields) = self.type_of(record) else { return None };
        let prefix = match record.name.strip_prefix('*') {
            Some(pointer) if pointer.starts_with('*') => format!("({pointer})->"),
            Some(pointer) => format!("{pointer}->"),
            None => format!("{}.", record.name),
        };
        let mut next = record.address;
        let field = |(name, type_index): &'a (String, usize)| {
            let address = next;
            next = next.wrapping_add(self.bytes_of(Some(*type_index)));
            (
                name.as_str(),
                Value {
                    name: prefix.clone() + &escape(name),
                    address,
                    type_index: Some(*type_index),
                },
            )
        };
        Some(fields.iter().map(field).collect())
    }

    /// What a pointer points at. None if it is no pointer.
    pub fn target(&self, pointer: &Value) -> Option<Value> {
        let (name, target) = match *self.type_of(pointer) {
            Type::Object(target) => (pointer.name.clone(), target),
            Type::Pointer(target) if self.uses_star() => (format!("*{}", pointer.name), target),
            Type::Pointer(target) => (format!("{}^", pointer.name), target),
            _ => return None,
        };
        Some(Value { name, address: self.pointer_at(pointer.address), type_index: Some(target) })
    }

    /// The word of `value` that holds `address`.
    pub fn part_at(&self, mut value: Value, address: u64) -> Option<Value> {
        let holds =
            |value: &Value| address.wrapping_sub(value.address) < self.bytes_of(value.type_index);
        while holds(&value) {
            value = match *self.type_of(&value) {
                Type::Array { low, element, .. } => self.element(
                    &value,
                    low.wrapping_add(
                        (address.wrapping_sub(value.address) / self.bytes_of(Some(element))) as i64,
                    ),
                )?,
                Type::Record(_) => {
                    self.fields(&value)?.into_iter().map(|(_, field)| field).find(holds)?
                }
                _ => return Some(value),
            };
        }
        None
    }

    pub fn write(&self, value: Value, out: &mut dyn Write) -> io::Result<()> {
        // A work list, since a chain of pointers can be longer than the host's stack is deep. With
        // each array goes the position of its next element.
        let mut pending = vec![(value.clone(), 0)];
        let mut shown = HashSet::from([(value.address, value.type_index)]);
        while let Some((value, position)) = pending.pop() {
            let (name, word) = (&value.name, self.machine.word_at(value.address));
            match (self.type_of(&value), word) {
                (_, None) => writeln!(out, "{name} = (outside the memory)")?,
                (&Type::Array { low, count, .. }, _) => {
                    let element = self.element(&value, low.wrapping_add(position as i64));
                    // An array that leaves the memory is cut off where it does.
                    if position + 1 < count
                        && element
                            .as_ref()
                            .is_some_and(|element| self.machine.word_at(element.address).is_some())
                    {
                        pending.push((value, position + 1));
                    }
                    pending.extend(element.map(|element| (element, 0)));
                }
                (Type::Record(_), _) => pending.extend(
                    self.fields(&value).into_iter().flatten().rev().map(|(_, field)| (field, 0)),
                ),
                (_, Some(word)) => match self.target(&value) {
                    None => writeln!(out, "{name} = {word}")?,
                    Some(_) if word == 0 => {
                        writeln!(out, "{name} = {}", if self.uses_star() { "null" } else { "nil" })?
                    }
                    Some(_) if name.len() > LONGEST_NAME => {
                        writeln!(out, "{name} = (not followed further)")?
                    }
                    Some(target)
                        if *self.type_of(&target) == Type::Integer
                            || shown.insert((target.address, target.type_index)) =>
                    {
                        pending.push((target, 0));
                    }
                    Some(_) => writeln!(out, "{name} = (points at what is shown above)")?,
                },
            }
        }
        Ok(())
    }
}

impl Value {
    /// The word at a displacement, which is all the name that it has.
    pub fn at(frame: u64, displacement: i32) -> Self {
        Self {
            name: format!("[{displacement}]"),
            address: frame.wrapping_add_signed(displacement.into()),
            type_index: None,
        }
    }
}

pub fn is_visible(variable: &debug::Variable, line: Option<u32>) -> bool {
    variable.block_lines.as_ref().is_none_or(|lines| line.is_some_and(|line| lines.contains(&line)))
}
