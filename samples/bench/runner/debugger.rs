//! What going back adds to a long run under the debugger.

use std::fs;
use std::path::Path;

use crate::timing::{RUNS, command, run, show};
use crate::{Outcome, PL0C};

/// Ten million iterations each: on a few variables, and all over an array of 40 MB.
const PROGRAMS: [(&str, &str); 2] = [
    ("a loop", "var i, sum; begin for i := 1 to 10000000 do\nsum := sum + i;\n!sum end."),
    ("an array", "var i, a[10000000]; begin for i := 1 to 9999999 do\na[i] := i;\n!a[9] end."),
];

pub fn going_back(scratch: &Path) -> Outcome {
    let source = scratch.join("long.pl0");
    for (name, text) in PROGRAMS {
        fs::write(&source, text)?;
        let mut best = [f64::INFINITY; 2];
        for _ in 0..RUNS {
            for (commands, best) in
                ["continue\n", "continue\nback\nback\nback\n"].iter().zip(&mut best)
            {
                *best = best.min(run(&mut command(&[&PL0C, &"--debug", &source]), commands)?.0);
            }
        }
        show(&format!("{name}, 3 x back / run alone"), Some(best[1] / best[0]));
    }
    Ok(())
}
