//! The table that describes a machine's instructions.

/// A row of the table.
#[derive(Debug)]
pub(crate) struct Row {
    /// Its position in the table.
    pub(crate) index: usize,
    /// Its mnemonic, and then other spellings that are read as the same.
    pub(crate) names: &'static [&'static str],
    pub(crate) operands: &'static [Operand],
    /// By how many cells it raises the stack, if its operands do not change that.
    pub(crate) effect: i32,
    pub(crate) purpose: &'static str,
}

/// What may stand after a mnemonic.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operand {
    Number,
    /// A number that is not negative.
    Count,
    /// A count that may be left out, and then has this value.
    Optional(i32),
    /// A label, or the number of an instruction.
    Target,
    /// A label, or any number.
    Value,
}

impl Row {
    pub(crate) fn name(&self) -> &'static str {
        self.names[0]
    }

    /// How many operands it must have.
    pub(crate) fn required(&self) -> usize {
        self.operands.iter().filter(|each| !matches!(each, Operand::Optional(_))).count()
    }
}

/// The row of a mnemonic in any letter case.
pub(crate) fn find(table: &'static [Row], mnemonic: &str) -> Option<&'static Row> {
    table.iter().find(|row| row.names.iter().any(|name| name.eq_ignore_ascii_case(mnemonic)))
}

/// Declares a machine's `Op`, with a variant for each row, and its `TABLE`.
macro_rules! instructions {
    ($($op:ident $($name:literal)|+ [$($operand:expr),*] $effect:literal $purpose:literal;)*) => {
        use $crate::shared::table::Operand::*;
        use $crate::shared::table::Row;

        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Op {
            $($op),*
        }

        pub(crate) static TABLE: &[Row] = &[$(Row {
            index: Op::$op as usize,
            names: &[$($name),+],
            operands: &[$($operand),*],
            effect: $effect,
            purpose: $purpose,
        }),*];

        impl From<Op> for &'static Row {
            fn from(op: Op) -> Self {
                &TABLE[op as usize]
            }
        }

        impl From<&Row> for Op {
            fn from(row: &Row) -> Self {
                [$(Op::$op),*][row.index]
            }
        }
    };
}
