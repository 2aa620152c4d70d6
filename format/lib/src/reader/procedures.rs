//! Decodes the procedures, and explains the mistakes that compilers make in laying them out.

use byteorder::{ByteOrder, LE};

use crate::problem::count;
use crate::{CodeFile, Instruction, Opcode, Problem, Procedure};

/// How far to look for an `entryProc` that is not where it should be.
const SEARCH_BYTES: usize = 16;

/// Reads the procedures that start at `start`, and sets `file.code` to the bytes that they take.
pub(super) fn read(bytes: &[u8], start: usize, file: &mut CodeFile) {
    file.code = start..start;
    // Instructions average over two bytes, and untouched capacity costs nothing.
    file.instructions.reserve(bytes.len() / 2);
    let mut reader = Reader { bytes, file, operand_bytes: 2 };
    while let Some(start) = reader.next_entry() {
        let Some(end) = reader.procedure(start) else { break };
        reader.file.code.end = end;
    }
}

struct Reader<'a> {
    bytes: &'a [u8],
    file: &'a mut CodeFile,
    operand_bytes: usize,
}

impl Reader<'_> {
    fn fault(&mut self, byte: usize, message: String) {
        self.file.problems.push(Problem::fault(byte, message));
    }

    #[inline]
    fn opcode(&self, at: usize) -> Option<Opcode> {
        Opcode::in_version(*self.bytes.get(at)?, self.file.version())
    }

    #[inline]
    fn operand(&self, instruction: usize, index: usize) -> i32 {
        let bytes = &self.bytes[instruction + 1 + index * self.operand_bytes..];
        if self.operand_bytes == 2 { LE::read_i16(bytes).into() } else { LE::read_i32(bytes) }
    }

    /// Where the instruction at `at` ends, unless that is after `limit`.
    #[inline]
    fn end_of(&self, opcode: Opcode, at: usize, limit: usize) -> Option<usize> {
        if opcode.has_string() {
            return Some(at + self.bytes[at..limit].iter().position(|&byte| byte == 0)? + 1);
        }
        Some(at + 1 + opcode.operand_count() * self.operand_bytes).filter(|&end| end <= limit)
    }

    /// Where the next procedure starts, if there is one.
    fn next_entry(&mut self) -> Option<usize> {
        let (at, found) = (self.file.code.end, self.file.procedures.len());
        let stated = self.file.header.procedures;
        let is_entry = |at: &usize| self.opcode(*at).is_some_and(Opcode::is_entry);
        if stated == 0 || found == stated {
            return (stated == 0 && is_entry(&at)).then_some(at);
        }
        if is_entry(&at) {
            return Some(at);
        }
        let entry = (at..at + SEARCH_BYTES).find(is_entry);
        let message = match (entry, self.bytes.get(at)) {
            // A wrong length has been reported, and this follows from it.
            _ if found > 0 && self.file.fault().is_some() => return None,
            (Some(entry), _) => self.explain_stray_bytes(at, entry),
            (None, None) if found == 0 => {
                "the file ends after its header: was the code written?".into()
            }
            (None, Some(byte)) if found == 0 => {
                format!("a procedure must start with entryProc (1A), but this byte is {byte:02X}")
            }
            (None, _) => format!(
                "the header counts {stated} procedures, but no entryProc follows the first {found}: \
                 is the count too high, or the last length wrong?"
            ),
        };
        self.fault(at, message);
        entry
    }

    fn explain_stray_bytes(&self, at: usize, entry: usize) -> String {
        let stray = &self.bytes[at..entry];
        match self.opcode(at) {
            _ if stray.iter().all(|&byte| byte == 0) => format!(
                "{} before entryProc: the header takes 4 bytes, and nothing is padded",
                count(stray.len(), "stray zero byte")
            ),
            Some(opcode) => format!(
                "an instruction ({}) stands before entryProc: \
                 was code emitted before its procedure began?",
                opcode.course_name()
            ),
            None => format!("{} before entryProc", count(stray.len(), "stray byte")),
        }
    }

    /// Reads the procedure at `start` and returns its end.
    fn procedure(&mut self, start: usize) -> Option<usize> {
        let entry = self.opcode(start)?;
        self.operand_bytes = entry.operand_bytes();
        let Some(body) = self.end_of(entry, start, self.bytes.len()) else {
            self.fault(start, "the file is truncated: it ends inside entryProc".into());
            return None;
        };
        let [length, number, variable_bytes] = [0, 1, 2].map(|index| self.operand(start, index));
        if variable_bytes < 0 {
            let message =
                format!("entryProc reserves {variable_bytes} bytes for variables, a negative size");
            self.fault(start, message);
        }
        let end = self.plausible_end(start, body, length);
        let first = self.file.instructions.len();
        self.push(entry, start, [length, number]);
        let end = self.body(start, body, end);
        let code_start = self.file.code.start;
        self.file.procedures.push(Procedure {
            number: number as usize,
            offsets: start - code_start..end - code_start,
            instructions: first..self.file.instructions.len(),
            variable_bytes: variable_bytes as usize,
            ..Procedure::default()
        });
        Some(end)
    }

    /// The stated end of the procedure or, if that cannot be right, a guess.
    fn plausible_end(&mut self, start: usize, body: usize, length: i32) -> usize {
        let end = start.saturating_add_signed(length as isize);
        if body < end && end <= self.bytes.len() {
            return end;
        }
        let cause = if end > self.bytes.len() {
            let left = count(self.bytes.len() - start, "byte");
            format!("but only {left} are left: is the file truncated, or the length wrong?")
        } else {
            "too short for entryProc and retProc: was it patched at the procedure's end?".into()
        };
        let hint = self.length_hint(start, body);
        self.fault(start + 1, format!("the procedure length is {length}, {cause}{hint}"));
        self.end_of_first_return(body).unwrap_or(self.bytes.len())
    }

    fn end_of_first_return(&self, mut at: usize) -> Option<usize> {
        loop {
            let opcode = self.opcode(at).filter(|opcode| !opcode.is_entry())?;
            at = self.end_of(opcode, at, self.bytes.len())?;
            if opcode == Opcode::ReturnProc {
                return Some(at);
            }
        }
    }

    fn length_hint(&self, start: usize, body: usize) -> String {
        let hint =
            |end| format!(" From entryProc to retProc, both included, it is {}.", end - start);
        self.end_of_first_return(body).map(hint).unwrap_or_default()
    }

    /// Returns the real end, which is later than `end` if the length leaves out `retProc`.
    fn body(&mut self, start: usize, body: usize, mut end: usize) -> usize {
        let mut at = body;
        while at < end {
            let opcode = self.opcode(at).filter(|opcode| !opcode.is_entry());
            let Some((opcode, next)) = opcode.and_then(|op| Some((op, self.end_of(op, at, end)?)))
            else {
                // One fault is enough where the length is a guess.
                if self.file.problems.last().is_none_or(|problem| problem.byte != start + 1) {
                    self.fault(at, self.explain_bad_instruction(start, body, at));
                }
                break;
            };
            self.instruction(opcode, at, next);
            at = next;
            if at == end
                && opcode.falls_through()
                && let Some(real_end) = self.end_of_first_return(body).filter(|&real| real > end)
            {
                let (length, hint) = (end - start, self.length_hint(start, body));
                self.fault(end, format!("the procedure length {length} leaves out retProc.{hint}"));
                end = real_end;
            }
        }
        end
    }

    #[inline]
    fn instruction(&mut self, opcode: Opcode, at: usize, end: usize) {
        let operands = match opcode.operand_count() {
            0 if opcode.has_string() => {
                let (start, text) = (self.file.strings.len(), &self.bytes[at + 1..end - 1]);
                self.file.strings.extend_from_slice(text);
                [start as i32, text.len() as i32]
            }
            0 => [0, 0],
            // The verifier finds a jump's target.
            1 => [self.operand(at, 0), -1],
            _ => [self.operand(at, 0), self.operand(at, 1)],
        };
        if matches!(opcode, Opcode::Put | Opcode::Get) {
            let (byte, name) = (opcode as u8, opcode.course_name());
            let message = format!(
                "the opcode {byte:02X} ({name}) is reserved for ports, and no VM has it: \
                 was {name}Val meant?"
            );
            self.fault(at, message);
        }
        self.push(opcode, at, operands);
    }

    #[inline]
    fn push(&mut self, opcode: Opcode, at: usize, operands: [i32; 2]) {
        let offset = (at - self.file.code.start) as u32;
        self.file.instructions.push(Instruction { opcode, offset, operands });
    }

    fn explain_bad_instruction(&self, start: usize, body: usize, at: usize) -> String {
        let hint = self.length_hint(start, body);
        match self.opcode(at) {
            None => format!(
                "{:02X} is not an opcode of version {}: \
                 has the instruction before it the right operands?",
                self.bytes[at],
                self.file.version()
            ),
            Some(opcode) if opcode.is_entry() => format!(
                "entryProc stands inside a procedure: is its length too long, or was an inner \
                 procedure not written out first?{hint}"
            ),
            Some(opcode) if opcode.has_string() => {
                format!(
                    "the string of {} has no closing NUL in its procedure",
                    opcode.course_name()
                )
            }
            Some(opcode) => format!(
                "the procedure length {} ends inside this {}: \
                 was it patched after retProc was written?{hint}",
                self.operand(start, 0),
                opcode.course_name()
            ),
        }
    }
}
