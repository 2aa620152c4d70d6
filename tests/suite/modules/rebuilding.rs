//! What a build compiles again, and that it gives what a clean one would.

use std::collections::HashMap;
use std::fs;

use fastrand::Rng;
use pl0_compiler::modules::{Found, Resolver, build};
use pl0_compiler::{Options, Source, WordSize};
use pl0_format::module::Module;

use super::{STACK, project};
use crate::generate::{pick, seeds};
use crate::support::{Folder, small_machine};

/// What `-v` says of the modules that are compiled.
fn rebuild(folder: &Folder, flags: &str) -> Vec<String> {
    let built = folder.run(&format!("pl0c main.pl0 --build-dir out -v {flags}"));
    assert_eq!(built.status, 0, "{built:?}");
    folder.run(&format!("pl0c main.pl0 -o clean.cl0 {flags}")).output();
    assert_eq!(folder.read("main.cl0"), folder.read("clean.cl0"), "{built:?}");
    built.stderr.lines().filter_map(|line| line.strip_prefix("compiled ")).map(Into::into).collect()
}

#[test]
fn only_what_has_changed_is_compiled() {
    let folder = project();
    let both = |reason: &str| ["Stack", "Sums"].map(|module| format!("{module}: {reason}"));
    assert_eq!(rebuild(&folder, ""), both("no module file was kept"));
    assert_eq!(rebuild(&folder, ""), [""; 0]);

    let changed = "Stack: its source has changed";
    for (old, new) in [
        ("depth := 0", "begin depth := 1; depth := 0 end"),
        ("var items", "(* It holds nine. *) var items"),
        // The exported variable moves, and a procedure gets another number.
        ("var items[9], depth;", "var items[50], depth; procedure own; !1;"),
    ] {
        folder.write("Stack.pl0", STACK.replace(old, new));
        assert_eq!(rebuild(&folder, ""), [changed], "{new}");
        assert_eq!(folder.run("pl0vm main.cl0").output(), "42\n");
    }

    folder.write("Stack.pl0", STACK.replace("export push", "export items, push"));
    assert_eq!(rebuild(&folder, ""), [changed, "Sums: the interface of Stack has changed"]);
    for flags in ["-g", "--word-size 8", "--ignore-case", ""] {
        assert_eq!(rebuild(&folder, flags), both("the flags have changed"), "{flags}");
    }
}

#[test]
fn a_kept_module_does_not_hide_a_denied_warning() {
    let folder = Folder::with("main.pl0", "import Greeting; Greeting.greet.");
    folder.write("Greeting.pl0", b"module Greeting; export greet; procedure greet; !'\xFE\xFD'; .");
    let build = "pl0c main.pl0 --build-dir out --deny-warnings";
    for excuse in ["--encoding windows-1252", "--allow doubtful-encoding"] {
        folder.run(&format!("{build} {excuse}")).output();
        folder.run(build).assert_fails(1, "is a guess");
    }
}

#[test]
fn a_damaged_file_in_the_build_folder_is_made_again() {
    let folder = project();
    rebuild(&folder, "");
    let whole = folder.read("out/Stack.cm0");
    let mut flipped = whole.clone();
    flipped[whole.len() / 2] ^= 1;
    for damaged in [&flipped[..], &whole[..whole.len() - 1], b"", &folder.read("out/Sums.cm0")] {
        folder.write("out/Stack.cm0", damaged);
        let compiled = rebuild(&folder, "");
        assert!(compiled.len() == 1 && compiled[0].starts_with("Stack: "), "{compiled:?}");
        assert_eq!(folder.read("out/Stack.cm0"), whole);
    }
}

#[test]
fn without_a_build_folder_only_the_program_is_left() {
    let folder = project();
    folder.run("pl0c main.pl0").output();
    assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 4);
    assert_eq!(folder.run("pl0vm main.cl0").output(), "42\n");
}

#[test]
fn a_check_writes_nothing() {
    let folder = project();
    folder.run("pl0c --check main.pl0 --build-dir out").output();
    assert!(!folder.path("out").exists());
}

#[test]
fn a_kept_file_does_not_hide_its_source() {
    let folder = Folder::with("main.pl0", "import A; !A.n.");
    fs::create_dir(folder.path("lib")).unwrap();
    for value in [1, 2] {
        folder.write("lib/A.pl0", format!("module A; export n; const n = {value}; ."));
        let ran = folder.run("pl0c --run main.pl0 --build-dir . -I lib");
        assert_eq!(ran.output(), format!("{value}\n"));
    }
}

#[test]
fn builds_at_once_share_a_folder() {
    let folder = project();
    std::thread::scope(|scope| {
        for size in [2, 4, 8] {
            let folder = &folder;
            scope.spawn(move || {
                let line = format!("pl0c --run main.pl0 --build-dir out --word-size {size}");
                (0..10).for_each(|_| assert_eq!(folder.run(&line).output(), "42\n"));
            });
        }
    });
}

/// One of the modules `M0`, `M1` and so on. Each may import those before it.
#[derive(Clone, Default)]
struct Plan {
    imports: Vec<usize>,
    constant: u8,
    fields: usize,
    hidden_variables: usize,
    hidden_procedures: usize,
    addend: u8,
    blank_lines: usize,
}

impl Plan {
    fn edit(&mut self, number: usize, rng: &mut Rng) {
        match rng.u8(..7) {
            0 => self.imports = (0..number).filter(|_| rng.bool()).collect(),
            1 => self.constant = rng.u8(..4),
            2 => self.fields = rng.usize(..3),
            3 => self.hidden_variables = rng.usize(..3),
            4 => self.hidden_procedures = rng.usize(..3),
            5 => self.addend = rng.u8(..),
            _ => self.blank_lines = rng.usize(..3),
        }
    }

    fn text(&self, number: usize) -> String {
        let Self { constant, addend, .. } = self;
        let list = |count, item: fn(usize) -> String| (0..count).map(item).collect::<String>();
        let for_imports = |item: &str| -> String {
            self.imports.iter().map(|other| item.replace('M', &format!("M{other}"))).collect()
        };
        let inner = self.imports.first().map_or("integer".into(), |first| format!("M{first}.R"));
        format!(
            "module M{number};{} {} export c, R, r, f; const c = {constant};
            type R = record {} inner: {inner}; last: integer end; var {} r: R;
            {} function f(n); f := n + {addend} {};
            r.last := f(c).",
            "\n".repeat(self.blank_lines),
            for_imports("import M;"),
            list(self.fields, |index| format!("field{index}: integer;")),
            list(self.hidden_variables, |index| format!("hidden{index}: integer;")),
            list(self.hidden_procedures, |index| format!("procedure own{index}; !{index};")),
            for_imports("+ M.c + M.r.last + M.f(1) + sizeof(M.R)"),
        )
    }

    /// What `f(0)` gives, and the size of `R`.
    fn values(&self, all: &[Self]) -> (i64, i64) {
        let sum_for = |&other: &usize| {
            let (base, size) = all[other].values(all);
            2 * i64::from(all[other].constant) + 2 * base + 1 + size
        };
        let inner = self.imports.first().map_or(1, |&first| all[first].values(all).1);
        (
            i64::from(self.addend) + self.imports.iter().map(sum_for).sum::<i64>(),
            self.fields as i64 + inner + 1,
        )
    }
}

struct Project<'p> {
    plans: &'p [Plan],
    kept: &'p mut HashMap<String, Vec<u8>>,
}

impl Resolver for Project<'_> {
    fn locate(&mut self, module: &str, _: &str) -> Result<String, String> {
        Ok(module.to_owned())
    }

    fn read(&mut self, file: &str) -> Result<Found, String> {
        let number: usize = file[1..].parse().unwrap();
        Ok(Found::Source(Source::new(file, self.plans[number].text(number))))
    }

    fn recall(&mut self, module: &str) -> Option<Vec<u8>> {
        self.kept.get(module).cloned()
    }

    fn keep(&mut self, module: &Module) {
        self.kept.insert(module.name.clone(), module.to_bytes());
    }
}

#[test]
fn an_incremental_build_equals_a_clean_one() {
    let program = Source::new("main", "import M4, M2; !M4.f(0) + M2.r.last.");
    let mut reused = 0;
    for seed in seeds(30) {
        let (mut rng, mut plans) = (Rng::with_seed(seed), vec![Plan::default(); 5]);
        let (mut options, mut kept) = (Options::default(), HashMap::new());
        for _ in 0..40 {
            let number = rng.usize(..plans.len());
            match rng.u8(..20) {
                0 => options.debug = !options.debug,
                1 => options.word = WordSize::from_bytes(pick(&mut rng, &[4, 8])).unwrap(),
                2 => _ = kept.get_mut(&format!("M{number}")).map(Vec::pop),
                _ => plans[number].edit(number, &mut rng),
            }
            let [incremental, clean] = [&mut kept, &mut HashMap::new()]
                .map(|kept| build(&program, &options, &mut Project { plans: &plans, kept }));
            reused += incremental.steps.iter().filter(|step| !step.verdict.is_compiled()).count();
            assert_eq!(incremental.compilation.code, clean.compilation.code, "seed {seed}");

            let code = clean.compilation.code.unwrap_or_else(|| panic!("{:?}", clean.steps));
            let (linked, mut output) = (pl0_vm::Program::load(&code, None).unwrap(), Vec::new());
            let running = small_machine();
            pl0_vm::Machine::new(&linked, &running, &b""[..], &mut output).unwrap().run().unwrap();
            let expected = plans[4].values(&plans).0
                + plans[2].values(&plans).0
                + i64::from(plans[2].constant);
            assert_eq!(output, format!("{expected}\n").as_bytes(), "seed {seed}");
        }
    }
    assert!(reused > 0);
}
