//! Runs each of the small programs in PL/0, C and Lua.

use std::path::Path;

use crate::timing::{RUNS, command, geometric_mean, is_installed, native, race, run};
use crate::{Outcome, PL0C, PL0VM};

/// Each with an input that gives C about 0.2 s of work.
const PROGRAMS: [(&str, u32); 13] = [
    ("primes", 1_500_000),
    ("collatz", 12),
    ("hanoi", 26),
    ("nested", 10_000_000),
    ("fibonacci", 40),
    ("takeuchi", 10),
    ("queens", 13),
    ("sieve", 300),
    ("knapsack", 30_000),
    ("matrix", 700),
    ("quicksort", 2_000_000),
    ("trees", 400),
    ("dispatch", 150_000_000),
];

/// Each column's title, and the two runners whose times it divides.
const COLUMNS: [(&str, &str, &str); 3] = [
    ("pl0vm / gcc", "auto", "gcc"),
    ("luajit / gcc", "luajit", "gcc"),
    ("interpreter / lua5.4", "interpreter", "lua5.4"),
];

/// Gives each program's ratio to gcc.
pub fn compare(scratch: &Path, is_chosen: &dyn Fn(&str) -> bool) -> Outcome<Vec<f64>> {
    let chosen: Vec<_> = PROGRAMS.into_iter().filter(|(name, _)| is_chosen(name)).collect();
    if chosen.is_empty() {
        return Ok(Vec::new());
    }
    let peers = ["gcc", "luajit", "lua5.4"].into_iter().filter(|peer| is_installed(peer));
    let runners: Vec<&str> = ["auto", "interpreter"].into_iter().chain(peers).collect();
    let titles = COLUMNS.map(|(title, ..)| format!("{title:>22}")).concat();
    println!("{:<16}{:>10}{titles}", "program", "pl0vm, s");
    let mut columns = [const { Vec::new() }; COLUMNS.len()];
    for &(name, size) in &chosen {
        let times = measure(scratch, name, size, &runners)?;
        let time_of =
            |runner| runners.iter().position(|&other| other == runner).map(|index| times[index]);
        let ratios = COLUMNS.map(|(_, runner, peer)| Some(time_of(runner)? / time_of(peer)?));
        columns.iter_mut().zip(ratios).for_each(|(column, ratio)| column.extend(ratio));
        println!("{name:<16}{:>10.3}{}", times[0], cells(ratios));
    }
    let means =
        columns.each_ref().map(|column| (!column.is_empty()).then(|| geometric_mean(column)));
    println!("{:<26}{}\n", "geometric mean", cells(means));
    let [against_gcc, ..] = columns;
    Ok(against_gcc)
}

fn cells(ratios: [Option<f64>; COLUMNS.len()]) -> String {
    ratios
        .map(|ratio| ratio.map_or_else(|| format!("{:>22}", "-"), |ratio| format!("{ratio:>22.2}")))
        .concat()
}

fn measure(scratch: &Path, name: &str, size: u32, runners: &[&str]) -> Outcome<Vec<f64>> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("samples/bench");
    let source = |ending| folder.join(name).with_extension(ending);
    let code = scratch.join("program.cl0");
    run(&mut command(&[&PL0C, &source("pl0"), &"-o", &code]), "")?;
    let mut commands = Vec::new();
    for runner in runners {
        commands.push(match *runner {
            "gcc" => native(&source("c"), scratch)?,
            "luajit" | "lua5.4" => command(&[runner, &source("lua")]),
            engine => command(&[&PL0VM, &"--engine", &engine, &code]),
        });
    }
    race(&mut commands, &format!("{size}\n"), RUNS)
}
