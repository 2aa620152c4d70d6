//! The one table of opcodes. Writer, reader, verifier and listing all derive from it.

/// What an operand stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operand {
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

struct Row {
    opcode: Opcode,
    name: &'static str,
    course_name: &'static str,
    operands: &'static [Operand],
    pops: u8,
    pushes: u8,
}

macro_rules! opcodes {
    ($($byte:literal $name:ident $course:literal [$($operand:ident),*] $pops:literal -> $pushes:literal $doc:literal)*) => {
        /// An instruction's first byte. Stack pictures have their top on the right.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        #[repr(u8)]
        pub enum Opcode {
            $(#[doc = $doc] $name = $byte,)*
        }

        const TABLE: &[Row] = &[$(Row {
            opcode: Opcode::$name,
            name: stringify!($name),
            course_name: $course,
            operands: &[$(Operand::$operand),*],
            pops: $pops,
            pushes: $pushes,
        },)*];
    };
}

opcodes! {
    0x00 PushValVarLocal  "puValVrLocl"   [Displacement]            0 -> 1 "→ value"
    0x01 PushValVarMain   "puValVrMain"   [Displacement]            0 -> 1 "→ value"
    0x02 PushValVarGlobal "puValVrGlob"   [Displacement, Procedure] 0 -> 1 "→ value"
    0x03 PushAdrVarLocal  "puAdrVrLocl"   [Displacement]            0 -> 1 "→ address"
    0x04 PushAdrVarMain   "puAdrVrMain"   [Displacement]            0 -> 1 "→ address"
    0x05 PushAdrVarGlobal "puAdrVrGlob"   [Displacement, Procedure] 0 -> 1 "→ address"
    0x06 PushConst        "puConst"       [Constant]                0 -> 1 "→ value"
    0x07 StoreVal         "storeVal"      []                        2 -> 0 "address value →"
    0x08 PutVal           "putVal"        []                        1 -> 0 "value → ; prints it and ends the line"
    0x09 GetVal           "getVal"        []                        1 -> 0 "address → ; reads a number"
    0x0A VzMinus          "vzMinus"       []                        1 -> 1 "a → −a"
    0x0B Odd              "odd"           []                        1 -> 1 "a → a & 1"
    0x0C Add              "OpAdd"         []                        2 -> 1 "a b → a + b"
    0x0D Sub              "OpSub"         []                        2 -> 1 "a b → a − b"
    0x0E Mul              "OpMult"        []                        2 -> 1 "a b → a × b"
    0x0F Div              "OpDiv"         []                        2 -> 1 "a b → a / b, truncated"
    0x10 CmpEqual         "cmpEQ"         []                        2 -> 1 "a b → a = b"
    0x11 CmpNotEqual      "cmpNE"         []                        2 -> 1 "a b → a ≠ b"
    0x12 CmpLessThan      "cmpLT"         []                        2 -> 1 "a b → a < b"
    0x13 CmpGreaterThan   "cmpGT"         []                        2 -> 1 "a b → a > b"
    0x14 CmpLessEqual     "cmpLE"         []                        2 -> 1 "a b → a ≤ b"
    0x15 CmpGreaterEqual  "cmpGE"         []                        2 -> 1 "a b → a ≥ b"
    0x16 Call             "call"          [Procedure]               0 -> 0 "Calls a procedure; the arguments stay."
    0x17 ReturnProc       "retProc"       []                        0 -> 0 "Returns; in main, ends the program."
    0x18 Jmp              "jmp"           [Distance]                0 -> 0 "Jumps."
    0x19 JmpNot           "jnot"          [Distance]                1 -> 0 "a → ; jumps if a is 0"
    0x1A EntryProc        "entryProc"     [Bytes, Procedure, Bytes] 0 -> 0 "Starts a procedure: length, number, variables."
    0x1B PutString        "putStrg"       []                        0 -> 0 "Prints its text and ends the line."
    0x1C Pop              "pop"           []                        1 -> 0 "value →"
    0x1D Swap             "swap"          []                        1 -> 1 "address → value; despite its name, a load"
    0x1E EndOfCode        "EndOfCode"     []                        0 -> 0 "Ends the program."
    0x1F Put              "put"           []                        0 -> 0 "Reserved for ports, and refused."
    0x20 Get              "get"           []                        0 -> 0 "Reserved for ports, and refused."
    0x21 AddAddr          "OpAddAddr"     []                        2 -> 1 "address offset → address"

    0x22 EntryProcWide    "entryProcWide" [Bytes, Procedure, Bytes] 0 -> 0 "Starts a procedure whose operands are all 32-bit."
    0x23 Mod              "mod"           []                        2 -> 1 "a b → the remainder, with the sign of a"
    0x24 Dup              "dup"           []                        1 -> 2 "a → a a"
    0x25 CheckIndex       "checkIndex"    [Constant, Constant]      1 -> 1 "index → index − low; stops outside low..high"
    0x26 CheckPointer     "checkPointer"  []                        1 -> 1 "pointer → pointer; stops at nil"
    0x27 JmpIndexed       "jmpIndexed"    [Constant, Count]         1 -> 0 "a → ; takes jump a − low of the count + 1 that follow, or the last"
    0x28 ReturnValue      "retValue"      []                        1 -> 0 "value → ; returns it"
    0x29 PushResult       "puResult"      []                        0 -> 1 "→ what the call just before returned"
    0x2A Copy             "copy"          [Bytes]                   2 -> 0 "to from →"
    0x2B Clear            "clear"         [Bytes]                   1 -> 0 "address → ; fills with zeros"
    0x2C New              "new"           [Bytes]                   1 -> 1 "count → that many zeroed elements, or nil"
    0x2D Dispose          "dispose"       []                        1 -> 0 "pointer →"
    0x2E PrintVal         "printVal"      [Count]                   1 -> 0 "value → ; prints 0 or 1 spaces and it, with no line end"
    0x2F PrintString      "printStrg"     []                        0 -> 0 "Prints its text with no line end."
    0x30 Exchange         "exchange"      []                        2 -> 2 "a b → b a"

    0x31 LowByte          "lowByte"       []                        1 -> 1 "a → a & 255"
    0x32 PrintByte        "printByte"     []                        1 -> 0 "value → ; prints its low 8 bits as a byte"
    0x33 PrintWide        "printWide"     []                        2 -> 0 "value width → ; prints it with spaces before it, up to that width"
    0x34 Pad              "pad"           [Count]                   1 -> 0 "width → ; prints the spaces that count characters lack to that width"
    0x35 GetByte          "getByte"       []                        0 -> 1 "→ the next byte of the input, or −1 at its end"
    0x36 GetChar          "getChar"       []                        0 -> 1 "→ the next byte of the input that is not white space"
    0x37 SkipLine         "skipLine"      []                        0 -> 0 "Skips the input up to and with its next line end."
    0x38 Halt             "halt"          []                        1 -> 0 "status → ; ends the program"
}

impl Opcode {
    #[inline]
    pub(crate) fn from_byte(byte: u8) -> Option<Self> {
        TABLE.get(usize::from(byte)).map(|row| row.opcode)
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
    pub(crate) fn operands(self) -> &'static [Operand] {
        self.row().operands
    }

    /// How many operands follow the opcode. A text is not counted.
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
        u8::from(self as u8 > Self::AddAddr as u8) + u8::from(self as u8 > Self::Exchange as u8)
    }

    /// Whether it takes from the program's input.
    pub fn reads_input(self) -> bool {
        matches!(self, Self::GetVal | Self::GetByte | Self::GetChar | Self::SkipLine)
    }

    /// Whether it adds to the program's output.
    pub fn prints(self) -> bool {
        use Opcode::*;
        matches!(self, PutVal | PrintVal | PutString | PrintString | PrintByte | PrintWide | Pad)
    }

    /// Whether a text and a NUL follow the opcode.
    #[inline]
    pub(crate) fn has_text(self) -> bool {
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
        !matches!(
            self,
            Self::Jmp | Self::ReturnProc | Self::ReturnValue | Self::EndOfCode | Self::Halt
        )
    }

    #[inline]
    fn row(self) -> &'static Row {
        &TABLE[self as usize]
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn each_row_stands_at_its_number() {
        for (number, row) in super::TABLE.iter().enumerate() {
            assert_eq!(row.opcode as usize, number, "{}", row.name);
        }
    }
}
