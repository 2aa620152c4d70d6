//! The smallest program and a very large one: start-up, and the speed of compiling and loading.

use std::fmt::Write;
use std::fs;
use std::path::Path;

use crate::timing::{command, is_installed, peak_memory, race, run, show};
use crate::{Outcome, PL0C, PL0VM};

/// A procedure takes 19 lines, and its call one.
const LINES_PER_PROCEDURE: usize = 20;

pub fn start_up(scratch: &Path) -> Outcome {
    let [source, code, script] = ["one.pl0", "one.cl0", "one.lua"].map(|name| scratch.join(name));
    fs::write(&source, "!1.")?;
    fs::write(&script, "print(1)")?;
    run(&mut command(&[&PL0C, &source]), "")?;
    if is_installed("lua5.4") {
        let times =
            race(&mut [command(&[&PL0VM, &code]), command(&[&"lua5.4", &script])], "", 300)?;
        show("start-up / lua5.4", Some(times[0] / times[1]));
    }
    show("start-up, MB resident", peak_memory(&command(&[&PL0VM, &code])).map(|bytes| bytes / 1e6));
    Ok(())
}

pub fn million_lines(scratch: &Path) -> Outcome {
    let [source, tenth, code, c_source, object] =
        ["large.pl0", "tenth.pl0", "large.cl0", "large.c", "large.o"]
            .map(|name| scratch.join(name));
    let procedures = 1_000_000 / LINES_PER_PROCEDURE;
    let (pl0, c) = generate(procedures)?;
    fs::write(&source, &pl0)?;
    fs::write(&c_source, c)?;
    fs::write(&tenth, generate(procedures / 10)?.0)?;
    let mut commands =
        vec![command(&[&PL0C, &source]), command(&[&PL0C, &tenth]), command(&[&PL0VM, &code])];
    commands
        .extend(is_installed("tcc").then(|| command(&[&"tcc", &"-c", &c_source, &"-o", &object])));
    let times = race(&mut commands, "", 5)?;
    show("a million lines: compile, s", Some(times[0]));
    show("  compile / tcc -c", times.get(3).map(|tcc| times[0] / tcc));
    show("  compile / compile of a tenth", Some(times[0] / times[1]));
    show(
        "  memory / size of the source",
        peak_memory(&commands[0]).map(|bytes| bytes / pl0.len() as f64),
    );
    show("  load and run / tcc -c", times.get(3).map(|tcc| times[2] / tcc));
    Ok(())
}

/// The same program in PL/0 and in C, line for line. Main calls each procedure once.
fn generate(procedures: usize) -> Outcome<(String, String)> {
    let (mut pl0, mut c) =
        (String::from("var total, count;\n"), String::from("int total, count;\n"));
    for number in 0..procedures {
        let (offset, factor) = (number % 1000, number % 7 + 2);
        writeln!(
            pl0,
            "procedure work{number};
  var index, value, limit;
begin
  value := total + {offset};
  limit := 3;
  index := 0;
  while index < limit do
  begin
    value := value * {factor} + index;
    if value > 10000 then
      value := value / {factor} - limit;
    index := index + 1
  end;
  if odd value then
    count := count + 1;
  value := (value + count) / 2;
  total := value - value / 1000 * 1000;
  count := count - index + limit
end;"
        )?;
        writeln!(
            c,
            "void work{number}(void)
{{
  int index, value, limit;
  value = total + {offset};
  limit = 3;
  index = 0;
  while (index < limit)
  {{
    value = value * {factor} + index;
    if (value > 10000)
      value = value / {factor} - limit;
    index = index + 1;
  }}
  if (value & 1)
    count = count + 1;
  value = (value + count) / 2;
  total = value - value / 1000 * 1000;
  count = count - index + limit;
}}"
        )?;
    }
    let calls = |call: fn(usize) -> String| (0..procedures).map(call).collect::<String>();
    writeln!(pl0, "begin\n{}end.", calls(|number| format!("  call work{number};\n")))?;
    writeln!(c, "int main(void) {{\n{}}}", calls(|number| format!("  work{number}();\n")))?;
    Ok((pl0, c))
}
