//! The instructions of P-code, and what each variant means by the number of an `opr`.

use crate::shared::machines::Variant;

/// The static link, the dynamic link and the return address.
pub(crate) const LINKS: i32 = 3;

instructions! {
    Lit "lit"                 [Number, Number]  1 "Pushes the number a.";
    Opr "opr"                 [Number, Number]  0 "Does the operation with the number a.";
    Lod "lod"                 [Number, Number]  1 "Pushes the variable at offset a of the frame l levels out.";
    Sto "sto"                 [Number, Number] -1 "Pops a value into the variable at offset a of the frame l levels out.";
    Cal "cal" | "call"        [Number, Target]  0 "Calls the procedure at a, which is declared l levels out.";
    Int "int" | "ini" | "inc" [Number, Number]  0 "Raises t by a, to make room for the links and the variables.";
    Jmp "jmp"                 [Number, Target]  0 "Continues at a.";
    Jpc "jpc" | "jmc"         [Number, Target] -1 "Pops a value, and jumps to a if it is 0.";
    // Only some variants have the rest.
    Ret "ret"                 [Optional(0), Optional(0)]  0 "Returns from the procedure, as `opr 0 0` does.";
    Red "red"                 [Number, Number]            0 "Reads a number into the variable at offset a of the frame l levels out.";
    Wrt "wrt"                 [Optional(0), Optional(0)] -1 "Pops a number, and prints it.";
    Rea "rea"                 [Optional(0), Optional(0)]  1 "Pushes the next character of the input.";
    Wri "wri"                 [Optional(0), Optional(0)] -1 "Pops a character, and prints it.";
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operation {
    Return,
    Negate,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Odd,
    Equal,
    NotEqual,
    Less,
    GreaterEqual,
    Greater,
    LessEqual,
    Read,
    /// Prints a number on a line of its own.
    WriteLine,
    /// Prints a number, and leaves its line open.
    Write,
    EndLine,
}

impl Operation {
    /// What `opr 0 number` does in a variant.
    pub(crate) fn numbered(number: i32, variant: Variant) -> Option<Self> {
        use Operation::*;
        const RELATIONS: [Operation; 6] = [Equal, NotEqual, Less, GreaterEqual, Greater, LessEqual];
        Some(match (number, variant) {
            (0..=5, _) => [Return, Negate, Add, Subtract, Multiply, Divide][number as usize],
            (6, Variant::Pilsen) => Remainder,
            (7, Variant::Pilsen) | (6, _) => Odd,
            (7..=12, Variant::RedWrt7) => RELATIONS[number as usize - 7],
            (_, Variant::RedWrt7) => return None,
            (8..=13, _) => RELATIONS[number as usize - 8],
            (14, Variant::Wirth84) | (16, Variant::Tsinghua) => Read,
            (15, Variant::Wirth84) => WriteLine,
            (14, Variant::Tsinghua) => Write,
            (15, Variant::Tsinghua) => EndLine,
            _ => return None,
        })
    }

    /// Its number in a variant that has it.
    pub(crate) fn number(self, variant: Variant) -> Option<i32> {
        (0..=16).find(|&number| Self::numbered(number, variant) == Some(self))
    }

    /// How many values it pops, and how many it pushes.
    pub(crate) fn effect(self) -> (i32, i32) {
        match self {
            Self::Return | Self::EndLine => (0, 0),
            Self::Read => (0, 1),
            Self::Write | Self::WriteLine => (1, 0),
            Self::Negate | Self::Odd => (1, 1),
            _ => (2, 1),
        }
    }

    pub(crate) fn purpose(self) -> &'static str {
        match self {
            Self::Return => "Returns from the procedure.",
            Self::Negate => "Changes the sign of the top number.",
            Self::Add => "Replaces x and y by x + y.",
            Self::Subtract => "Replaces x and y by x − y.",
            Self::Multiply => "Replaces x and y by x · y.",
            Self::Divide => "Replaces x and y by x / y.",
            Self::Remainder => "Replaces x and y by the remainder of x / y.",
            Self::Odd => "Replaces an odd number by 1, and an even one by 0.",
            Self::Equal => "Replaces x and y by 1 if x = y, and else by 0.",
            Self::NotEqual => "Replaces x and y by 1 if x ≠ y, and else by 0.",
            Self::Less => "Replaces x and y by 1 if x < y, and else by 0.",
            Self::GreaterEqual => "Replaces x and y by 1 if x ≥ y, and else by 0.",
            Self::Greater => "Replaces x and y by 1 if x > y, and else by 0.",
            Self::LessEqual => "Replaces x and y by 1 if x ≤ y, and else by 0.",
            Self::Read => "Pushes the next number of the input.",
            Self::WriteLine | Self::Write => "Pops a number, and prints it.",
            Self::EndLine => "Ends the line of output.",
        }
    }
}
