//! From bytes to a verified file: first the reader, then the verifier.

use crate::{CallRecord, CodeFile, damage, reader, verifier};

impl CodeFile {
    /// Decodes and verifies `bytes`, and keeps no reference to them. Without a `call_record` its
    /// size is guessed from the code.
    pub fn read(bytes: &[u8], call_record: Option<CallRecord>) -> Self {
        let read = |bytes: &[u8]| {
            let mut file = reader::read(bytes);
            verifier::verify(&mut file, bytes.len(), call_record);
            file
        };
        let mut file = read(bytes);
        if let Some(cause) = damage::diagnose(bytes, &file, &read) {
            // The other problems are only consequences of the damage.
            file.problems.retain(|problem| !cause.is_fault && problem.byte < file.code.end);
            file.problems.push(cause);
        }
        file.locate_problems();
        file
    }

    /// Sorts the problems. Each one that lies in the code gets its offset in the listing.
    pub(crate) fn locate_problems(&mut self) {
        self.problems.sort_by_key(|problem| problem.byte);
        for problem in &mut self.problems {
            problem.offset =
                self.code.contains(&problem.byte).then(|| problem.byte - self.code.start);
        }
    }
}
