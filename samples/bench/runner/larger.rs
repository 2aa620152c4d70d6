//! Runs the larger programs. Each is MiniJava and C at once, and has a function `run(size)`.

use std::fs;
use std::path::Path;

use crate::Outcome;
use crate::timing::{RUNS, geometric_mean, is_installed, ours_and_c, race};

/// Each with an input that gives C about 0.2 s of work.
const PROGRAMS: [(&str, u32); 16] = [
    ("avl", 500_000),
    ("events", 2_000_000),
    ("life", 2_000),
    ("heat", 5_000),
    ("sorting", 700_000),
    ("hashing", 10_000_000),
    ("bignum", 7_000),
    ("routes", 50),
    ("alignment", 80),
    ("particles", 1_200),
    ("sudoku", 600_000),
    ("residues", 1_200_000),
    ("signal", 80_000),
    ("formulas", 1_000),
    ("closure", 12),
    ("maze", 160),
];

const BEFORE_C: &str = r#"#include <stdio.h>
#include <stdlib.h>
#define write(n) printf("%d\n", n)
"#;
const AFTER_C: &str = r#"int main(void) { int n; if (scanf("%d", &n) == 1) run(n); }"#;

/// Gives each program's ratio to gcc.
pub fn compare(scratch: &Path, is_chosen: &dyn Fn(&str) -> bool) -> Outcome<Vec<f64>> {
    let chosen: Vec<_> = PROGRAMS.into_iter().filter(|(name, _)| is_chosen(name)).collect();
    if chosen.is_empty() || !is_installed("gcc") {
        return Ok(Vec::new());
    }
    println!("{:<16}{:>10}{:>22}", "program", "pl0vm, s", "pl0vm / gcc");
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("samples/bench/larger");
    let mut ratios = Vec::new();
    for (name, size) in chosen {
        let text = fs::read_to_string(folder.join(name).with_extension("mj"))?;
        let (ours, c) = (format!("{text}run(read());"), format!("{BEFORE_C}{text}{AFTER_C}"));
        let mut commands = ours_and_c(scratch, "mj", &ours, &c)?;
        let times = race(&mut commands, &format!("{size}\n"), RUNS)?;
        println!("{name:<16}{:>10.3}{:>22.2}", times[0], times[0] / times[1]);
        ratios.push(times[0] / times[1]);
    }
    println!("{:<26}{:>22.2}\n", "geometric mean", geometric_mean(&ratios));
    Ok(ratios)
}
