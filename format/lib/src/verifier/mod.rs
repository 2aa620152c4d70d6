//! Proves that a decoded file is safe to run, and works out what the VM needs to know of it.

mod call_record;
mod frames;
mod operands;
mod stack;

use crate::problem::count;
use crate::{CallRecord, CodeFile, Problem};

pub(crate) fn verify(file: &mut CodeFile, file_bytes: usize, call_record: Option<CallRecord>) {
    let is_decoded = file.fault().is_none();
    let mut problems = Vec::new();
    let positions = is_decoded.then(|| positions_by_number(file, &mut problems)).flatten();
    operands::resolve_jumps(file, is_decoded.then_some(&mut problems));
    // Each step relies on the one before, and would only repeat its faults.
    if let Some(positions) = positions {
        operands::check(file, &mut problems);
        if problems.is_empty() {
            file.call_record = call_record.unwrap_or_else(|| call_record::guess(file, &positions));
            frames::measure(file, &positions, &mut problems);
            stack::check(file, &positions, &mut problems);
            if file.version() == 0 && file.procedures.iter().all(|procedure| procedure.is_balanced)
            {
                frames::count_unnamed_arguments(file);
            }
        }
    } else {
        operands::check_in_broken_file(file, file_bytes, &mut problems);
    }
    file.problems.append(&mut problems);
}

/// For each procedure number, the procedure's position in the file.
fn positions_by_number(file: &CodeFile, problems: &mut Vec<Problem>) -> Option<Vec<usize>> {
    let total = file.procedures.len();
    let lacks_main = file.procedures.iter().all(|procedure| procedure.number != 0);
    let no_main = if lacks_main { ", and none is 0, the main program" } else { "" };
    let mut positions = vec![None; total];
    for (position, procedure) in file.procedures.iter().enumerate() {
        let number = procedure.number as isize;
        let message = match positions.get_mut(procedure.number) {
            Some(free @ None) => {
                *free = Some(position);
                continue;
            }
            Some(Some(_)) => format!(
                "two procedures are numbered {number}{no_main}: does entryProc get the number of \
                 the procedure that it starts?"
            ),
            None => format!(
                "this procedure is numbered {number}, but the header counts {}{no_main}: \
                 numbers start at 0, and the count includes main",
                count(total, "procedure")
            ),
        };
        problems.push(Problem::fault(file.byte_of(procedure.instructions.start), message));
    }
    positions.into_iter().collect()
}
