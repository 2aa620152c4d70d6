//! The benchmarks: `cargo bench`, or `cargo bench -- NAME...` for some of them.
//!
//! Each figure is a ratio of whole-process times from this run. A peer that is not installed is
//! skipped with a note.

mod debugger;
mod examiner;
mod extremes;
mod filter;
mod larger;
mod machines;
mod modules;
mod programs;
mod shapes;
mod timing;

use std::error::Error;

type Outcome<T = ()> = Result<T, Box<dyn Error>>;

const PL0C: &str = env!("CARGO_BIN_EXE_pl0c");
const PL0VM: &str = env!("CARGO_BIN_EXE_pl0vm");

fn main() -> Outcome {
    let names: Vec<String> =
        std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    let is_chosen = |name: &str| names.is_empty() || names.iter().any(|chosen| chosen == name);
    let scratch = tempfile::tempdir()?;
    let mut ratios =
        programs::compare(scratch.path(), &|name| is_chosen(name) || is_chosen("small"))?;
    ratios.extend(larger::compare(scratch.path(), &|name| is_chosen(name) || is_chosen("larger"))?);
    if !ratios.is_empty() {
        timing::show("all together, pl0vm / gcc", Some(timing::geometric_mean(&ratios)));
    }
    if is_chosen("shapes") {
        shapes::against_the_interpreter(scratch.path())?;
        shapes::heap_work(scratch.path())?;
    }
    if is_chosen("filter") {
        filter::capitals(scratch.path())?;
    }
    if is_chosen("machines") {
        machines::against_the_interpreter(scratch.path())?;
    }
    if is_chosen("start-up") {
        extremes::start_up(scratch.path())?;
    }
    if is_chosen("going-back") {
        debugger::going_back(scratch.path())?;
    }
    if is_chosen("pl0test") {
        examiner::default_run(scratch.path())?;
    }
    if is_chosen("modules") {
        modules::thousand_modules(scratch.path())?;
    }
    if is_chosen("million-lines") {
        extremes::million_lines(scratch.path())?;
    }
    Ok(())
}
