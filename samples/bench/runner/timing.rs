//! Measures whole processes.

use std::ffi::OsStr;
use std::fs;
use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use crate::{Outcome, PL0C, PL0VM};

/// How often a command is timed, unless a benchmark says otherwise. The best time counts.
pub const RUNS: usize = 7;
/// The seconds after which a slow command is not run again.
const PATIENCE: f64 = 3.0;

pub fn command(words: &[&dyn AsRef<OsStr>]) -> Command {
    let mut command = Command::new(words[0]);
    command.args(&words[1..]);
    command
}

/// Prints a note if the tool is missing.
pub fn is_installed(tool: &str) -> bool {
    let is_there = Command::new(tool).arg("-v").stdin(Stdio::null()).output().is_ok();
    if !is_there {
        println!("note: {tool} is not installed, and is skipped");
    }
    is_there
}

/// Runs it once, and gives its seconds and its output.
pub fn run(command: &mut Command, input: &str) -> Outcome<(f64, Vec<u8>)> {
    let start = Instant::now();
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
    child.stdin.take().ok_or("it has no input")?.write_all(input.as_bytes())?;
    let output = child.wait_with_output()?;
    if !output.status.success() {
        return Err(format!("{command:?} has failed: {}", output.status).into());
    }
    Ok((start.elapsed().as_secs_f64(), output.stdout))
}

/// Compiles a C source with `gcc -O2`, and returns the command that runs the result.
pub fn native(source: &Path, scratch: &Path) -> Outcome<Command> {
    let program = scratch.join("native");
    run(&mut command(&[&"gcc", &"-O2", &source, &"-o", &program]), "")?;
    Ok(command(&[&program]))
}

/// Compiles one program twice: from our source, with this file ending, and from C.
/// Returns the commands that run the two results.
pub fn ours_and_c(scratch: &Path, ending: &str, ours: &str, c: &str) -> Outcome<[Command; 2]> {
    let [source, code, c_source] = [ending, "cl0", "c"].map(|own| scratch.join(format!("a.{own}")));
    fs::write(&source, ours)?;
    fs::write(&c_source, c)?;
    run(&mut command(&[&PL0C, &source]), "")?;
    Ok([command(&[&PL0VM, &code]), native(&c_source, scratch)?])
}

/// The best time of each command in so many `runs`, in seconds. The commands take turns, so that a
/// busy moment slows all of them. All must print the same output.
pub fn race(commands: &mut [Command], input: &str, runs: usize) -> Outcome<Vec<f64>> {
    let mut best = vec![f64::INFINITY; commands.len()];
    let mut expected = None;
    for done in 0..runs {
        for (command, best) in commands.iter_mut().zip(&mut best) {
            if done > 0 && *best * done as f64 >= PATIENCE {
                continue;
            }
            let (seconds, output) = run(command, input)?;
            *best = best.min(seconds);
            if *expected.get_or_insert_with(|| output.clone()) != output {
                return Err(format!("{command:?} prints something else than its peers").into());
            }
        }
    }
    Ok(best)
}

/// The most resident memory in bytes, if GNU time is there to tell.
pub fn peak_memory(measured: &Command) -> Option<f64> {
    let mut time = command(&[&"time", &"-f", &"%M", &measured.get_program()]);
    let report = time.args(measured.get_args()).stdin(Stdio::null()).output().ok()?.stderr;
    Some(String::from_utf8_lossy(&report).lines().last()?.parse::<f64>().ok()? * 1024.0)
}

pub fn geometric_mean(ratios: &[f64]) -> f64 {
    ratios.iter().product::<f64>().powf(1.0 / ratios.len() as f64)
}

pub fn show(what: &str, figure: Option<f64>) {
    println!("{what:<36}{:>8}", figure.map_or("-".to_owned(), |figure| format!("{figure:.2}")));
}
