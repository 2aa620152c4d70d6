//! Programs of shapes that are hard on a JIT or on the heap.

use std::fs;
use std::path::Path;

use crate::timing::{RUNS, command, is_installed, ours_and_c, race, run, show};
use crate::{Outcome, PL0C, PL0VM};

pub fn against_the_interpreter(scratch: &Path) -> Outcome {
    let (source, code) = (scratch.join("shape.pl0"), scratch.join("shape.cl0"));
    println!("the default engine / the interpreter");
    for (name, text) in [
        ("a loop of 30,000 statements", long_loop()),
        ("a case of 10,000 arms", long_case()),
        ("5,000 warm procedures", many_procedures()),
        ("3,000 short loops", many_loops()),
        ("1,900 nested loops", nested_loops()),
    ] {
        fs::write(&source, text)?;
        run(&mut command(&[&PL0C, &source]), "")?;
        let mut commands =
            [command(&[&PL0VM, &code]), command(&[&PL0VM, &"--engine=interpreter", &code])];
        let times = race(&mut commands, "", RUNS)?;
        show(&format!("  {name}"), Some(times[0] / times[1]));
    }
    Ok(())
}

fn repeated(count: usize, part: impl Fn(usize) -> String) -> String {
    (0..count).map(part).collect()
}

fn long_loop() -> String {
    let body = repeated(15_000, |n| format!("a := a * 3 + {n}; b := b + a / 7;\n"));
    format!("var a, b, iteration; begin for iteration := 1 to 2000 do begin {body} end; !b end.")
}

fn long_case() -> String {
    let arms = repeated(10_000, |n| format!("{n}: a := a * 3 + {n};\n"));
    format!(
        "var a, iteration; begin
        for iteration := 1 to 10000000 do case iteration mod 10000 of {arms} end; !a end."
    )
}

fn many_procedures() -> String {
    let procedures = repeated(5_000, |n| {
        format!("procedure p{n}; begin a := a * 3 + {n}; if odd a then b := b + 1 end;\n")
    });
    let calls = repeated(5_000, |n| format!("p{n};"));
    format!(
        "var a, b, iteration; {procedures} begin for iteration := 1 to 2000 do begin {calls} end; !b end."
    )
}

fn many_loops() -> String {
    let body = repeated(3_000, |n| format!("for i := 1 to 2 do a := a + {n};\n"));
    format!("var a, i, iteration; begin for iteration := 1 to 8000 do begin {body} end; !a end.")
}

fn nested_loops() -> String {
    let counters = repeated(1_900, |n| format!(", i{n}"));
    let loops = repeated(1_900, |n| format!("for i{n} := 1 to 1 do\n"));
    format!(
        "var a, iteration{counters}; begin for iteration := 1 to 10000 do {loops} a := a + 1;\n!a end."
    )
}

/// Keeps `count` blocks of up to 300 words, and replaces them at random.
const HEAP_WORK: &str = "
    for (int iteration = 0, seed = 1; iteration < 10 * count; iteration++) {
        seed = (seed * 1103 + 12345) % 1000003;
        free(blocks[seed % count]);
        blocks[seed % count] = malloc(1 + (seed / 7 + iteration) % 300);
    }";
const BEFORE_C: &str = r#"
#include <stdio.h>
#include <stdlib.h>
#define malloc(words) calloc(words, sizeof(int))
int count, *blocks[200000];
int main(void) { if (scanf("%d", &count) == 1)"#;

pub fn heap_work(scratch: &Path) -> Outcome {
    if !is_installed("gcc") {
        return Ok(());
    }
    let ours = format!("int count = read(), *blocks[200000]; {HEAP_WORK}");
    let mut commands = ours_and_c(scratch, "mj", &ours, &format!("{BEFORE_C} {HEAP_WORK} }}"))?;
    let (few, many) = (race(&mut commands, "20000", RUNS)?, race(&mut commands, "200000", RUNS)?);
    show("heap work / gcc", Some(many[0] / many[1]));
    show("  / a tenth of it", Some(many[0] / few[0]));
    show("  the same for gcc", Some(many[1] / few[1]));
    Ok(())
}
