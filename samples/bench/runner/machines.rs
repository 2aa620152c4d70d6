//! The lectures' machines against the interpreter, on the same sources.

use std::fs;
use std::path::Path;

use crate::timing::{RUNS, command, race, run, show};
use crate::{Outcome, PL0C, PL0VM};

/// Each with its file name and its machines.
const PROGRAMS: [(&str, &[&str], &str); 7] = [
    (
        "collatz.mj",
        &["minijvm", "cma", "z", "pcode"],
        "int n, start, steps;
        for (start = 1; start < 100000; start++)
            for (n = start; 1 < n; steps++)
                if (n % 2 == 0) n = n / 2; else n = 3 * n + 1;
        write(steps);",
    ),
    (
        "sums.mj",
        &["minijvm", "cma", "z", "pcode"],
        "int i, j, sum;
        for (i = 0; i < 4000; i++)
            for (j = 0; j < 4000; j++)
                if (j > i) sum = sum + i * j - 3; else sum = sum + 1;
        write(sum);",
    ),
    (
        "sieve.mj",
        &["cma", "z"],
        "int marks[100000], i, j, count, turn;
        for (turn = 1; turn < 40; turn++)
            for (i = 2; i < 100000; i++)
                if (marks[i] != turn) {
                    count++;
                    for (j = i + i; j < 100000; j = j + i) marks[j] = turn;
                }
        write(count);",
    ),
    (
        "matrix.mj",
        &["cma", "z"],
        "int a[200][200], b[200][200], i, j, k;
        for (i = 0; i < 200; i++) for (j = 0; j < 200; j++) a[i][j] = i - j;
        for (i = 0; i < 200; i++) for (j = 0; j < 200; j++) for (k = 0; k < 200; k++)
            b[i][j] = b[i][j] + a[i][k] * a[k][j];
        write(b[17][42]);",
    ),
    (
        "list.mj",
        &["cma", "z"],
        "struct node { int key; struct node *next; };
        struct node *list, *p; int i, sum;
        for (i = 0; i < 3000; i++) { p = new struct node; p->key = i; p->next = list; list = p; }
        for (i = 0; i < 3000; i++) for (p = list; p != NULL; p = p->next) sum = sum + p->key;
        write(sum);",
    ),
    (
        "fibonacci.mj",
        &["cma"],
        "int f(int n) { if (n < 2) return n; return f(n - 1) + f(n - 2); }
        write(f(33));",
    ),
    (
        "nesting.pl0",
        &["pcode"],
        "var n, sum;
        procedure walk;
          var k;
          procedure add; sum := sum + k;
          begin
            k := n;
            if k > 0 then begin n := k - 1; call walk; n := k - 1; call walk end;
            call add
          end;
        begin n := 21; call walk; !sum end.",
    ),
];

pub fn against_the_interpreter(scratch: &Path) -> Outcome {
    for (name, machines, text) in PROGRAMS {
        let (source, code) = (scratch.join(name), scratch.join("machines.cl0"));
        fs::write(&source, text)?;
        run(&mut command(&[&PL0C, &source, &"-o", &code]), "")?;
        let mut commands = vec![command(&[&PL0VM, &"--engine", &"interpreter", &code])];
        for machine in machines {
            let code = scratch.join(format!("{machine}.txt"));
            run(&mut command(&[&PL0C, &"--machine", machine, &source, &"-o", &code]), "")?;
            commands.push(command(&[&PL0VM, &code]));
        }
        let times = race(&mut commands, "", RUNS)?;
        for (machine, time) in machines.iter().zip(&times[1..]) {
            show(&format!("{name} on {machine} / interpreter"), Some(time / times[0]));
        }
    }
    Ok(())
}
