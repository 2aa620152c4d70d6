//! A machine's state as the slides draw it: registers, and columns of cells.

use std::ops::Range;

#[derive(Debug, Default)]
pub struct Picture {
    pub registers: Vec<(&'static str, i64)>,
    pub areas: Vec<Area>,
}

/// A stack, a heap or a main memory.
#[derive(Debug)]
pub struct Area {
    pub title: &'static str,
    /// By rising address. Of a large area, the middle is left out.
    pub cells: Vec<Cell>,
}

#[derive(Debug)]
pub struct Cell {
    /// None on Z's data stack, which is not a part of its memory.
    pub address: Option<i32>,
    pub value: String,
    pub role: Role,
    /// Its variable's name, or its use in a frame. Empty if that is not known.
    pub name: String,
    /// The address that it holds, if it is known to be a link or a pointer.
    pub points_to: Option<i32>,
    /// The procedure's name, if a frame starts with this cell.
    pub frame: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Variable,
    /// A link or a return address, which a call has put there.
    Link,
    /// An intermediate result.
    Operand,
}

/// What the source says of the cells. Code that has no source knows nothing.
pub(crate) trait Names {
    /// The name of a cell, and whether it is a pointer. `address` is that of a variable of the
    /// procedure whose code is at `pc`, or of the main program if there is no `pc`.
    fn cell(&self, _pc: Option<usize>, _address: i32) -> Option<(String, bool)> {
        None
    }

    /// The name of the procedure whose code is at `pc`.
    fn procedure(&self, _pc: usize) -> Option<String> {
        None
    }
}

impl Names for () {}

impl Cell {
    pub(crate) fn new(address: i32, value: impl ToString, role: Role) -> Self {
        let value = value.to_string();
        Self {
            address: Some(address),
            value,
            role,
            name: String::new(),
            points_to: None,
            frame: None,
        }
    }

    pub(crate) fn link(address: i32, value: i32, name: &str, is_address: bool) -> Self {
        let points_to = is_address.then_some(value);
        Self { name: name.into(), points_to, ..Self::new(address, value, Role::Link) }
    }

    /// A variable if it has a name, and otherwise a cell with the given `role`.
    pub(crate) fn named(
        address: i32,
        value: i32,
        name: Option<(String, bool)>,
        role: Role,
    ) -> Self {
        let Some((name, is_pointer)) = name else { return Self::new(address, value, role) };
        let points_to = (is_pointer && value != 0).then_some(value);
        Self { name, points_to, ..Self::new(address, value, Role::Variable) }
    }
}

/// The addresses that are drawn: all, or the lowest and the highest.
pub(crate) fn shown(addresses: Range<usize>) -> impl Iterator<Item = usize> {
    const AT_EACH_END: usize = 60;
    let low_end = addresses.end.min(addresses.start + AT_EACH_END);
    (addresses.start..low_end)
        .chain(addresses.end.saturating_sub(AT_EACH_END).max(low_end)..addresses.end)
}
