//! The interpreter's instructions.

use crate::arithmetic::{Operator, Relation};

/// A word of memory: a variable, a word of the operand stack, a temp or a constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Cell {
    offset: u32,
    /// All ones if the offset counts from the frame, so that finding a cell takes no branch.
    frame_mask: u32,
}

impl Cell {
    pub(super) fn fixed(address: usize) -> Self {
        Self { offset: address as u32, frame_mask: 0 }
    }

    pub(super) fn in_frame(displacement: i64) -> Self {
        Self { offset: displacement as u32, frame_mask: u32::MAX }
    }

    #[inline(always)]
    pub(super) fn address(self, frame: u32) -> usize {
        self.offset.wrapping_add(frame & self.frame_mask) as usize
    }
}

/// The address `base + index × scale + offset`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Element {
    pub(super) base: Cell,
    pub(super) index: Cell,
    pub(super) scale: i32,
    pub(super) offset: i32,
}

/// An element of an array that lies in a frame. If its index is in bounds, it is in memory.
#[derive(Clone, Copy, Debug)]
pub(super) struct Item {
    /// The element with the `low` index.
    pub(super) first: Cell,
    pub(super) index: Cell,
    pub(super) low: i32,
    pub(super) count: u32,
    /// From one element to the next.
    pub(super) bytes: u32,
}

/// The index of a step.
pub(super) type Target = u32;

/// If a step has a result, its first cell receives it.
#[derive(Clone, Copy, Debug)]
pub(super) enum Step {
    Move(Cell, Cell),
    Add(Cell, Cell, Cell),
    Subtract(Cell, Cell, Cell),
    Multiply(Cell, Cell, Cell),
    Divide(Cell, Cell, Cell),
    Remainder(Cell, Cell, Cell),
    And(Cell, Cell, Cell),
    /// These three apply their first operator to two operands, and then add the third operand.
    MultiplyAdd(Cell, Cell, Cell, Cell),
    AddAdd(Cell, Cell, Cell, Cell),
    SubtractAdd(Cell, Cell, Cell, Cell),
    Trapping(Operator, Cell, Cell, Cell),
    Compare(Relation, Cell, Cell, Cell),

    AddressOf(Cell, Cell),
    AddressOfOuter {
        to: Cell,
        procedure: u32,
        displacement: i32,
    },
    AddressOfElement(Cell, Element),
    LoadOuter {
        to: Cell,
        procedure: u32,
        displacement: i32,
    },
    StoreOuter {
        from: Cell,
        procedure: u32,
        displacement: i32,
    },
    Load {
        to: Cell,
        pointer: Cell,
        offset: i32,
    },
    Store {
        from: Cell,
        pointer: Cell,
        offset: i32,
    },
    LoadElement(Cell, Element),
    StoreElement(Cell, Element),
    LoadItem(Cell, Item),
    StoreItem(Cell, Item),
    /// These have addresses in their cells, and a number of bytes.
    Copy(Cell, Cell, u32),
    Clear(Cell, u32),
    CheckIndex {
        index: Cell,
        low: i64,
        high: i64,
    },
    CheckPointer(Cell),

    // Shortcuts. Each stands before a check and an access, does the work of both, and skips them.
    // If anything is wrong, it does nothing, and the two steps report the error.
    TryLoadElement {
        to: Cell,
        element: Element,
        low: u16,
        count: u32,
    },
    TryStoreElement {
        from: Cell,
        element: Element,
        low: u16,
        count: u32,
    },
    TryLoad {
        to: Cell,
        pointer: Cell,
        offset: i32,
    },

    /// In a counted run, starts a block and pays for its instructions with fuel. Without enough
    /// fuel, the stepper takes over. `depth` words are on the operand stack.
    Charge {
        instructions: u32,
        depth: u32,
    },
    /// `CountUp`, if that many instructions can be paid for. Otherwise it does nothing.
    ChargedCountUp(Cell, Cell, Target, u32),

    Jump(Target),
    JumpIfEqual(Cell, Cell, Target),
    JumpIfNotEqual(Cell, Cell, Target),
    JumpIfLess(Cell, Cell, Target),
    JumpIfLessEqual(Cell, Cell, Target),
    /// If the first cell is less than the second, adds 1 to the first and jumps.
    CountUp(Cell, Cell, Target),
    CountDown(Cell, Cell, Target),
    /// Adds the second cell to the first, and compares the sum with the third.
    AddJumpIfLess(Cell, Cell, Cell, Target),
    AddJumpIfLessEqual(Cell, Cell, Cell, Target),
    ItemJumpIfEqual(Item, Cell, Target),
    ItemJumpIfNotEqual(Item, Cell, Target),
    /// Takes one of the `count + 1` jumps that follow.
    Switch {
        value: Cell,
        low: i64,
        count: u32,
    },

    /// The callee's frame is `distance` above the caller's.
    Call {
        result: Cell,
        callee: u32,
        distance: u32,
        /// How often it has been made.
        count: u32,
    },
    Return(Cell),
    Service(Cell, [Cell; 2]),
    End,
    /// Replaces the first step of a loop that has machine code, for on-stack replacement.
    #[cfg_attr(not(feature = "jit"), expect(dead_code))]
    OsrEntry {
        head: u32,
    },
}

impl Step {
    pub(super) fn target_mut(&mut self) -> Option<&mut Target> {
        match self {
            Self::Jump(target)
            | Self::JumpIfEqual(.., target)
            | Self::JumpIfNotEqual(.., target)
            | Self::JumpIfLess(.., target)
            | Self::JumpIfLessEqual(.., target)
            | Self::CountUp(.., target)
            | Self::CountDown(.., target)
            | Self::AddJumpIfLess(.., target)
            | Self::AddJumpIfLessEqual(.., target)
            | Self::ItemJumpIfEqual(.., target)
            | Self::ItemJumpIfNotEqual(.., target)
            | Self::ChargedCountUp(_, _, target, _) => Some(target),
            _ => None,
        }
    }
}
