//! A thousand modules of a thousand lines, against the same code in one file.

use std::fmt::Write;
use std::fs;
use std::path::Path;

use crate::timing::{RUNS, command, run, show};
use crate::{Outcome, PL0C, PL0VM};

const MODULES: usize = 1000;
/// Each has twenty lines.
const PROCEDURES: usize = 50;

/// The declarations of a module. Its procedures are called `{own}p0` and so on, and the first of
/// them calls `earlier`.
fn declarations(own: &str, earlier: &str, addend: usize) -> String {
    let mut text = format!("var {own}total;\n");
    for number in 0..PROCEDURES {
        let call = if number == 0 { earlier } else { "" };
        _ = write!(
            text,
            "procedure {own}p{number};
  var count, value, limit;
begin
  count := 0;
  value := {own}total + {number};
  limit := {addend} + 3;
  while count < limit do
  begin
    if odd value then
      value := 3 * value + 1;
    if value > 1000 then
      value := value - value / 1000 * 1000;
    value := (value + count) / 2;
    count := count + 1
  end;
  if value # limit then
    {own}total := value + 1;
  {call}
end;

"
        );
    }
    text
}

fn module(number: usize, addend: usize) -> String {
    let (import, earlier) = match number.checked_sub(1) {
        Some(before) => (format!("import M{before};"), format!("call M{before}.p0")),
        None => Default::default(),
    };
    let exports: String = (0..PROCEDURES).map(|number| format!(", p{number}")).collect();
    format!(
        "module M{number}; {import} export total{exports};\n{}.",
        declarations("", &earlier, addend)
    )
}

pub fn thousand_modules(scratch: &Path) -> Outcome {
    let (folder, last) = (scratch.join("modules"), MODULES - 1);
    fs::create_dir(&folder)?;
    let mut whole = String::new();
    for number in 0..MODULES {
        fs::write(folder.join(format!("M{number}.pl0")), module(number, 0))?;
        let earlier = number.checked_sub(1).map(|before| format!("call M{before}p0"));
        whole += &declarations(&format!("M{number}"), &earlier.unwrap_or_default(), 0);
    }
    let [main, single, kept] = ["main.pl0", "single.pl0", "kept"].map(|name| folder.join(name));
    fs::write(&main, format!("import M{last}; begin call M{last}.p0; !M{last}.total end."))?;
    fs::write(&single, format!("{whole}begin call M{last}p0; !M{last}total end."))?;

    let mut best = [f64::INFINITY; 4];
    for addend in 1..=RUNS {
        let keeping = || command(&[&PL0C, &main, &"--build-dir", &kept]);
        _ = fs::remove_dir_all(&kept);
        let one_file = run(&mut command(&[&PL0C, &single, &"--allow", &"unused"]), "")?.0;
        let in_memory = run(&mut command(&[&PL0C, &main]), "")?.0;
        let first = run(&mut keeping(), "")?.0;
        fs::write(folder.join("M500.pl0"), module(500, addend))?;
        let again = run(&mut keeping(), "")?.0;
        best.iter_mut()
            .zip([one_file, in_memory, first, again])
            .for_each(|(best, new)| *best = best.min(new));
    }
    let output = |source: &Path| run(&mut command(&[&PL0VM, &source.with_extension("cl0")]), "");
    if output(&main)?.1 != output(&single)?.1 {
        return Err("the modules print something else than the one file".into());
    }
    let [one_file, in_memory, first, again] = best;
    show("1,000 modules / one file", Some(in_memory / one_file));
    show("with a new build folder / one file", Some(first / one_file));
    show("after one change / in memory", Some(again / in_memory));
    show("after one change / new build folder", Some(again / first));
    show("after one change / one file", Some(again / one_file));
    Ok(())
}
