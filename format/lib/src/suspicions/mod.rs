//! Looks for code that is safe to run, but is probably not what a compiler meant to write.

mod addresses;
mod variables;

use crate::{CodeFile, Problem};

impl CodeFile {
    /// Adds warnings for the likely mistakes in a file that has no fault. That takes about as long
    /// as reading the file. It does not change how the file runs.
    pub fn look_for_mistakes(&mut self) {
        // Only pl0c writes such files, and their programs may do anything with pointers.
        if self.fault().is_some() || self.version() > 0 || self.debug.is_some() {
            return;
        }
        let mut found = variables::check(self);
        found.extend(addresses::check(self));
        for problem in one_of_each_kind(found) {
            if !self.problems.iter().any(|known| known.name == problem.name) {
                self.problems.push(problem);
            }
        }
        self.locate_problems();
    }
}

/// A compiler makes the same mistake wherever it can, so the first stands for the rest.
fn one_of_each_kind(found: Vec<Problem>) -> Vec<Problem> {
    let mut firsts: Vec<(Problem, usize)> = Vec::new();
    for problem in found {
        match firsts.iter_mut().find(|(first, _)| first.name == problem.name) {
            Some((_, others)) => *others += 1,
            None => firsts.push((problem, 0)),
        }
    }
    let with_count = |(first, others): (Problem, usize)| match others {
        0 => first,
        _ => Problem { message: format!("{} (and {others} more like it)", first.message), ..first },
    };
    firsts.into_iter().map(with_count).collect()
}
