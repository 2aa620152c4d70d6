//! The one table of opcodes. Writer, reader, verifier and listing all derive from it.

/// What an operand stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum OperandKind {
    /// Bytes from the start of a procedure's variables. Arguments have negative ones.
    Displacement,
    /// A procedure's number.
    Procedure,
    /// An index into the constant block.
    Constant,
    /// Bytes from the end of a jump to its target.
    Distance,
    /// A size in bytes.
    Bytes,
    /// How many there are of something.
    Count,
}

/// What an instruction does besides its work on the operand stack and on memory.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Effect {
    Plain,
    Reads,
    Prints,
    /// Control never falls through to the next instruction.
    Leaves,
}

struct Row {
    opcode: Opcode,
    version: u8,
    effect: Effect,
    name: &'static str,
    course_name: &'static str,
    operands: &'static [OperandKind],
    pops: u8,
    pushes: u8,
}

macro_rules! opcodes {
    ($($byte:literal $version:literal $name:ident $course:literal $effect:ident [$($operand:ident),*] $pops:literal -> $pushes:literal $doc:literal)*) => {
        /// An instruction's first byte. Stack pictures have their top on the right.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        #[repr(u8)]
        pub enum Opcode {
            $(#[doc = $doc] $name = $byte,)*
        }

        const TABLE: &[Row] = &[$(Row {
            opcode: Opcode::$name,
            version: $version,
            effect: Effect::$effect,
            name: stringify!($name),
            course_name: $course,
            operands: &[$(OperandKind::$operand),*],
            pops: $pops,
            pushes: $pushes,
        },)*];
    };
}

// Number, first version, name, the course's name, effect, operands, pops -> pushes, description.
opcodes! {
    0x00 0 PushValVarLocal  "puValVrLocl"   Plain  [Displacement]            0 -> 1 "→ value"
    0x01 0 PushValVarMain   "puValVrMain"   Plain  [Displacement]            0 -> 1 "→ value"
    0x02 0 PushValVarGlobal "puValVrGlob"   Plain  [Displacement, Procedure] 0 -> 1 "→ value"
    0x03 0 PushAdrVarLocal  "puAdrVrLocl"   Plain  [Displacement]            0 -> 1 "→ address"
    0x04 0 PushAdrVarMain   "puAdrVrMain"   Plain  [Displacement]            0 -> 1 "→ address"
    0x05 0 PushAdrVarGlobal "puAdrVrGlob"   Plain  [Displacement, Procedure] 0 -> 1 "→ address"
    0x06 0 PushConst        "puConst"       Plain  [Constant]                0 -> 1 "→ value"
    0x07 0 StoreVal         "storeVal"      Plain  []                        2 -> 0 "address value →"
    0x08 0 PutVal           "putVal"        Prints []                        1 -> 0 "value → ; prints it and ends the line"
    0x09 0 GetVal           "getVal"        Reads  []                        1 -> 0 "address → ; reads a number"
    0x0A 0 VzMinus          "vzMinus"       Plain  []                        1 -> 1 "a → −a"
    0x0B 0 Odd              "odd"           Plain  []                        1 -> 1 "a → a & 1"
    0x0C 0 Add              "OpAdd"         Plain  []                        2 -> 1 "a b → a + b"
    0x0D 0 Sub              "OpSub"         Plain  []                        2 -> 1 "a b → a − b"
    0x0E 0 Mul              "OpMult"        Plain  []                        2 -> 1 "a b → a × b"
    0x0F 0 Div              "OpDiv"         Plain  []                        2 -> 1 "a b → a / b, truncated"
    0x10 0 CmpEqual         "cmpEQ"         Plain  []                        2 -> 1 "a b → a = b"
    0x11 0 CmpNotEqual      "cmpNE"         Plain  []                        2 -> 1 "a b → a ≠ b"
    0x12 0 CmpLessThan      "cmpLT"         Plain  []                        2 -> 1 "a b → a < b"
    0x13 0 CmpGreaterThan   "cmpGT"         Plain  []                        2 -> 1 "a b → a > b"
    0x14 0 CmpLessEqual     "cmpLE"         Plain  []                        2 -> 1 "a b → a ≤ b"
    0x15 0 CmpGreaterEqual  "cmpGE"         Plain  []                        2 -> 1 "a b → a ≥ b"
    0x16 0 Call             "call"          Plain  [Procedure]               0 -> 0 "Calls a procedure; the arguments stay."
    0x17 0 ReturnProc       "retProc"       Leaves []                        0 -> 0 "Returns; in main, ends the program."
    0x18 0 Jmp              "jmp"           Leaves [Distance]                0 -> 0 "Jumps."
    0x19 0 JmpNot           "jnot"          Plain  [Distance]                1 -> 0 "a → ; jumps if a is 0"
    0x1A 0 EntryProc        "entryProc"     Plain  [Bytes, Procedure, Bytes] 0 -> 0 "Starts a procedure: length, number, variables."
    0x1B 0 PutString        "putStrg"       Prints []                        0 -> 0 "Prints its text and ends the line."
    0x1C 0 Pop              "pop"           Plain  []                        1 -> 0 "value →"
    0x1D 0 Swap             "swap"          Plain  []                        1 -> 1 "address → value; despite its name, a load"
    0x1E 0 EndOfCode        "EndOfCode"     Leaves []                        0 -> 0 "Ends the program."
    0x1F 0 Put              "put"           Plain  []                        0 -> 0 "Reserved for ports, and refused."
    0x20 0 Get              "get"           Plain  []                        0 -> 0 "Reserved for ports, and refused."
    0x21 0 AddAddr          "OpAddAddr"     Plain  []                        2 -> 1 "address offset → address"

    0x22 1 EntryProcWide    "entryProcWide" Plain  [Bytes, Procedure, Bytes] 0 -> 0 "Starts a procedure whose operands are all 32-bit."
    0x23 1 Mod              "mod"           Plain  []                        2 -> 1 "a b → the remainder, with the sign of a"
    0x24 1 Dup              "dup"           Plain  []                        1 -> 2 "a → a a"
    0x25 1 CheckIndex       "checkIndex"    Plain  [Constant, Constant]      1 -> 1 "index → index − low; stops outside low..high"
    0x26 1 CheckPointer     "checkPointer"  Plain  []                        1 -> 1 "pointer → pointer; stops at nil"
    0x27 1 JmpIndexed       "jmpIndexed"    Plain  [Constant, Count]         1 -> 0 "a → ; takes jump a − low of the count + 1 that follow, or the last"
    0x28 1 ReturnValue      "retValue"      Leaves []                        1 -> 0 "value → ; returns it"
    0x29 1 PushResult       "puResult"      Plain  []                        0 -> 1 "→ what the call just before returned"
    0x2A 1 Copy             "copy"          Plain  [Bytes]                   2 -> 0 "to from →"
    0x2B 1 Clear            "clear"         Plain  [Bytes]                   1 -> 0 "address → ; fills with zeros"
    0x2C 1 New              "new"           Plain  [Bytes]                   1 -> 1 "count → that many zeroed elements, or nil"
    0x2D 1 Dispose          "dispose"       Plain  []                        1 -> 0 "pointer →"
    0x2E 1 PrintVal         "printVal"      Prints [Count]                   1 -> 0 "value → ; prints 0 or 1 spaces and it, with no line end"
    0x2F 1 PrintString      "printStrg"     Prints []                        0 -> 0 "Prints its text with no line end."
    0x30 1 Exchange         "exchange"      Plain  []                        2 -> 2 "a b → b a"

    0x31 2 LowByte          "lowByte"       Plain  []                        1 -> 1 "a → a & 255"
    0x32 2 PrintByte        "printByte"     Prints []                        1 -> 0 "value → ; prints its low 8 bits as a byte"
    0x33 2 PrintWide        "printWide"     Prints []                        2 -> 0 "value width → ; prints it with spaces before it, up to that width"
    0x34 2 Pad              "pad"           Prints [Count]                   1 -> 0 "width → ; prints the spaces that count characters lack to that width"
    0x35 2 GetByte          "getByte"       Reads  []                        0 -> 1 "→ the next byte of the input, or −1 at its end"
    0x36 2 GetChar          "getChar"       Reads  []                        0 -> 1 "→ the next byte of the input that is not white space"
    0x37 2 SkipLine         "skipLine"      Reads  []                        0 -> 0 "Skips the input up to and with its next line end."
    0x38 2 Halt             "halt"          Leaves []                        1 -> 0 "status → ; ends the program"
}

impl Opcode {
    /// Every opcode, for the test that each engine and tool knows it. It is no public API.
    #[doc(hidden)]
    pub fn all() -> impl Iterator<Item = Self> {
        TABLE.iter().map(|row| row.opcode)
    }

    #[inline]
    pub(crate) fn from_byte(byte: u8) -> Option<Self> {
        TABLE.get(usize::from(byte)).map(|row| row.opcode)
    }

    /// Like `from_byte`, but None for an opcode that this version of the file lacks.
    #[inline]
    pub(crate) fn in_version(byte: u8, version: u8) -> Option<Self> {
        let row = TABLE.get(usize::from(byte))?;
        (row.version <= version).then_some(row.opcode)
    }

    /// The name in listings.
    pub fn name(self) -> &'static str {
        self.row().name
    }

    /// The name that students know from the course, for messages.
    pub(crate) fn course_name(self) -> &'static str {
        self.row().course_name
    }

    #[inline]
    pub(crate) fn operands(self) -> &'static [OperandKind] {
        self.row().operands
    }

    /// How many operands follow the opcode. A string is not counted.
    pub fn operand_count(self) -> usize {
        self.operands().len()
    }

    /// How many words it takes from the operand stack.
    #[inline]
    pub fn pops(self) -> usize {
        self.row().pops.into()
    }

    /// How many words it leaves there.
    #[inline]
    pub fn pushes(self) -> usize {
        self.row().pushes.into()
    }

    /// The first version of the code file that has it.
    #[inline]
    pub fn version(self) -> u8 {
        self.row().version
    }

    /// Whether it takes from the program's input.
    pub fn reads_input(self) -> bool {
        self.row().effect == Effect::Reads
    }

    /// Whether it adds to the program's output.
    pub fn prints(self) -> bool {
        self.row().effect == Effect::Prints
    }

    /// Whether a string and a NUL follow the opcode.
    #[inline]
    pub(crate) fn has_string(self) -> bool {
        matches!(self, Self::PutString | Self::PrintString)
    }

    /// Whether its operand is the distance to another instruction.
    #[inline]
    pub fn is_jump(self) -> bool {
        matches!(self, Self::Jmp | Self::JmpNot)
    }

    #[inline]
    pub(crate) fn is_entry(self) -> bool {
        matches!(self, Self::EntryProc | Self::EntryProcWide)
    }

    /// The size of each operand in the procedure that this opcode starts.
    pub(crate) fn operand_bytes(self) -> usize {
        if self == Self::EntryProcWide { 4 } else { 2 }
    }

    /// Whether the next instruction can run after it.
    #[inline]
    pub fn falls_through(self) -> bool {
        self.row().effect != Effect::Leaves
    }

    #[inline]
    fn row(self) -> &'static Row {
        &TABLE[self as usize]
    }
}

#[cfg(test)]
mod tests {
    use super::{OperandKind, TABLE};
    use crate::Instruction;

    #[test]
    fn each_row_agrees_with_the_code_that_names_its_opcode() {
        for (number, row) in TABLE.iter().enumerate() {
            let instruction = Instruction { opcode: row.opcode, offset: 0, operands: [0; 2] };
            let names_variable = row.operands.contains(&OperandKind::Displacement);
            assert_eq!(row.opcode as usize, number, "{}", row.name);
            assert_eq!(
                row.opcode.is_jump(),
                row.operands == [OperandKind::Distance],
                "{}",
                row.name
            );
            assert_eq!(instruction.variable(0).is_some(), names_variable, "{}", row.name);
        }
        // The writer takes a file's version from its highest opcode.
        assert!(TABLE.is_sorted_by_key(|row| row.version));
        assert!(TABLE.iter().all(|row| row.version <= crate::header::NEWEST_VERSION));
    }
}
