//! A program that reads and writes a byte at a time.

use std::fs::{self, File};
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use crate::timing::{command, is_installed, run, show};
use crate::{Outcome, PL0C, PL0VM};

const BYTES: usize = 100_000_000;
const ROUNDS: usize = 7;

const PL0: &str = "var c;
begin
  readChar c;
  while c >= 0 do
  begin
    if c >= 'a' and c <= 'z' then c := c - 32;
    writeChar c;
    readChar c
  end
end.";
const C: &str = "#include <stdio.h>
int main(void) {
  for (int c = getchar(); c >= 0; c = getchar())
    putchar(c >= 'a' && c <= 'z' ? c - 32 : c);
}";

pub fn capitals(scratch: &Path) -> Outcome {
    let [source, code, c_source, native, text, results @ ..] =
        ["filter.pl0", "filter.cl0", "filter.c", "filter", "text", "ours", "theirs"]
            .map(|name| scratch.join(name));
    if !is_installed("gcc") {
        return Ok(());
    }
    fs::write(&source, PL0)?;
    fs::write(&c_source, C)?;
    fs::write(&text, PL0.repeat(BYTES / PL0.len()))?;
    run(&mut command(&[&PL0C, &source]), "")?;
    run(&mut command(&[&"gcc", &"-O2", &c_source, &"-o", &native]), "")?;
    let mut commands = [command(&[&PL0VM, &code]), command(&[&native])];
    let mut best = [f64::INFINITY; 2];
    for turn in (0..2).cycle().take(2 * ROUNDS) {
        best[turn] = best[turn].min(seconds(&mut commands[turn], &text, &results[turn])?);
    }
    if fs::read(&results[0])? != fs::read(&results[1])? {
        return Err("the two filters print different things".into());
    }
    show("filtering 100 MB / gcc", Some(best[0] / best[1]));
    Ok(())
}

fn seconds(command: &mut Command, from: &Path, to: &Path) -> Outcome<f64> {
    command.stdin(File::open(from)?).stdout(File::create(to)?);
    let start = Instant::now();
    match command.status()? {
        status if status.success() => Ok(start.elapsed().as_secs_f64()),
        status => Err(format!("{command:?} has failed: {status}").into()),
    }
}
