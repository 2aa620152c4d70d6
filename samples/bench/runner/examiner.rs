//! What `pl0test` adds to the time of the processes that it starts.

use std::fs;
use std::path::Path;

use crate::timing::{RUNS, command, run, show};
use crate::{Outcome, PL0C};

const PL0TEST: &str = env!("CARGO_BIN_EXE_pl0test");

pub fn default_run(scratch: &Path) -> Outcome {
    let suite = scratch.join("suite");
    run(&mut command(&[&PL0TEST, &"generate", &suite]), "")?;
    let is_source = |entry: &fs::DirEntry| entry.path().extension() == Some("pl0".as_ref());
    // One more for the set-up check.
    let processes = fs::read_dir(&suite)?.flatten().filter(is_source).count() + 1;
    let compiler = format!("'{PL0C}' {{source}} -o {{code}}");
    let mut best = [f64::INFINITY; 3];
    for _ in 0..RUNS {
        let starts = (0..processes).map(|_| Ok(run(&mut command(&[&PL0C, &"--version"]), "")?.0));
        let times = [
            starts.sum::<Outcome<f64>>()?,
            run(&mut command(&[&PL0TEST, &"compiler", &compiler]), "")?.0,
            run(&mut command(&[&PL0TEST, &"compiler", &compiler, &"--jobs=1"]), "")?.0,
        ];
        best = std::array::from_fn(|index| best[index].min(times[index]));
    }
    show("pl0test / starting its processes", Some(best[1] / best[0]));
    show("the same, with one job", Some(best[2] / best[0]));
    Ok(())
}
