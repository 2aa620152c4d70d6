//! `--profile`: where the instructions were executed.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use pl0_format::CodeFile;

/// `counts` has how often each instruction has run. Each table has its busiest row first.
pub fn report(file: &CodeFile, counts: &[u64]) -> String {
    let total: u64 = counts.iter().sum();
    let table = |title: &str, mut rows: Vec<(u64, String)>| {
        rows.retain(|&(count, _)| count > 0);
        rows.sort_by_key(|&(count, _)| Reverse(count));
        let rows = rows.iter().map(|(count, text)| {
            format!("\n{count:>12} {:>5.1}%  {text}", *count as f64 * 100.0 / total as f64)
        });
        format!("instructions  share  {title}{}", rows.collect::<String>())
    };
    let by_procedure = file.procedures().iter().map(|procedure| {
        let own = &counts[procedure.instructions.clone()];
        (own.iter().sum(), format!("{:>10}  {}", own[0], file.procedure_name(procedure.number)))
    });
    let (title, by_place) = by_place(file, counts);
    format!(
        "{total} instructions executed\n\n{}\n\n{}",
        table("     calls  procedure", by_procedure.collect()),
        table(title, by_place)
    )
}

/// By source line or, without debug information, by stretch of code that always runs together.
fn by_place(file: &CodeFile, counts: &[u64]) -> (&'static str, Vec<(u64, String)>) {
    let offsets = file.instructions().iter().map(|instruction| instruction.offset());
    let Some(debug) = file.debug() else {
        let places: Vec<(usize, usize)> = offsets.enumerate().collect();
        let stretches = places.chunk_by(|&(index, _), &(next, _)| {
            counts[index] == counts[next] && file.successors(index).eq([next])
        });
        let row = |stretch: &[(usize, usize)]| {
            let ((first, start), (_, end)) = (stretch[0], stretch[stretch.len() - 1]);
            (counts[first] * stretch.len() as u64, format!("{start:04X} to {end:04X}"))
        };
        return ("offsets", stretches.map(row).collect());
    };
    let mut lines: BTreeMap<u32, u64> = BTreeMap::new();
    for (offset, count) in offsets.zip(counts) {
        *lines.entry(debug.line_at(offset).unwrap_or(0)).or_default() += count;
    }
    (
        " line",
        lines
            .into_iter()
            .map(|(line, count)| (count, format!("{line:>5}  {}", debug.quote(line))))
            .collect(),
    )
}
