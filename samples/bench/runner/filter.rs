//! A program that reads and writes a byte at a time.

use std::fs::{self, File};
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use crate::Outcome;
use crate::timing::{RUNS, is_installed, ours_and_c, show};

const BYTES: usize = 100_000_000;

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
    let [text, results @ ..] = ["text", "ours", "theirs"].map(|name| scratch.join(name));
    if !is_installed("gcc") {
        return Ok(());
    }
    fs::write(&text, PL0.repeat(BYTES / PL0.len()))?;
    let mut commands = ours_and_c(scratch, "pl0", PL0, C)?;
    let mut best = [f64::INFINITY; 2];
    for turn in (0..2).cycle().take(2 * RUNS) {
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
