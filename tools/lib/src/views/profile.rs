//! Where the instructions of a run were executed.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::fmt;

use pl0_format::CodeFile;

/// How often each instruction has run. It displays as two tables, with the busiest rows first.
#[derive(Clone, Debug)]
pub struct Profile<'a> {
    file: &'a CodeFile,
    counts: Vec<u64>,
}

impl<'a> Profile<'a> {
    /// The profile of a run that has not begun.
    pub fn new(file: &'a CodeFile) -> Self {
        Self { file, counts: vec![0; file.instructions().len()] }
    }

    /// The instruction with this index has run once more.
    #[inline]
    pub fn count(&mut self, instruction: usize) {
        self.counts[instruction] += 1;
    }

    /// For each source line that has code, how many instructions have run there.
    pub fn by_line(&self) -> BTreeMap<u32, u64> {
        let mut lines = BTreeMap::new();
        for (index, count) in self.counts.iter().enumerate() {
            *lines.entry(self.file.instruction_line(index).unwrap_or(0)).or_default() += count;
        }
        lines
    }

    fn procedure_rows(&self) -> Vec<(u64, String)> {
        let rows = self.file.procedures().iter().map(|procedure| {
            let own = &self.counts[procedure.instructions.clone()];
            let name = self.file.procedure_name(procedure.number);
            (own.iter().sum(), format!("{:>10}  {name}", own[0]))
        });
        rows.collect()
    }

    /// A row for each stretch of code that has always run together.
    fn block_rows(&self) -> Vec<(u64, String)> {
        let (file, counts) = (self.file, &self.counts);
        let indexes: Vec<usize> = (0..counts.len()).collect();
        let blocks = indexes.chunk_by(|&index, &next| {
            counts[index] == counts[next] && file.successors(index).eq([next])
        });
        let row = |block: &[usize]| {
            let [start, end] =
                [0, block.len() - 1].map(|at| file.instructions()[block[at]].offset());
            (counts[block[0]] * block.len() as u64, format!("{start:04X} to {end:04X}"))
        };
        blocks.map(row).collect()
    }
}

impl fmt::Display for Profile<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let total: u64 = self.counts.iter().sum();
        write!(out, "{total} instructions executed")?;
        let mut table = |title: &str, mut rows: Vec<(u64, String)>| {
            rows.retain(|&(count, _)| count > 0);
            rows.sort_by_key(|&(count, _)| Reverse(count));
            write!(out, "\n\ninstructions  share  {title}")?;
            rows.into_iter().try_for_each(|(count, text)| {
                write!(out, "\n{count:>12} {:>5.1}%  {text}", count as f64 * 100.0 / total as f64)
            })
        };
        table("     calls  procedure", self.procedure_rows())?;
        let Some(debug) = self.file.debug() else { return table("offsets", self.block_rows()) };
        let row = |(line, count)| match line {
            0 => (count, "       in modules without debug information".to_owned()),
            _ => (count, format!("{:>5}  {}", debug.spell_line(line), debug.quote(line))),
        };
        table(" line", self.by_line().into_iter().map(row).collect())
    }
}
