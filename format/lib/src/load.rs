//! From bytes to a verified file: first the reader, then the verifier.

use crate::{CallRecord, CodeFile, reader, verifier};

impl CodeFile {
    /// Decodes and verifies `bytes`, and keeps no reference to them. Without a `call_record` its
    /// size is guessed from the code.
    pub fn read(bytes: &[u8], call_record: Option<CallRecord>) -> Self {
        let mut file = reader::read(bytes);
        verifier::verify(&mut file, bytes.len(), call_record);
        file.problems.sort_by_key(|problem| problem.byte);
        for problem in &mut file.problems {
            problem.offset =
                file.code.contains(&problem.byte).then(|| problem.byte - file.code.start);
        }
        file
    }
}
