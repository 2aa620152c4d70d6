//! Imports that cannot be met, and module files that come without their source.

use std::fs;

use pl0_format::module::Module;

use super::{STACK, project};
use crate::support::Folder;

#[track_caller]
fn assert_one_error(folder: &Folder, flags: &str, message: &str) {
    let ran = folder.run(&format!("pl0c main.pl0 --message-format short {flags}"));
    ran.assert_fails(1, message);
    assert_eq!(ran.stderr.lines().count(), 1, "{}", ran.stderr);
    assert!(!folder.path("main.cl0").exists());
}

#[test]
fn an_error_names_the_files_and_the_cause() {
    for (stack, message) in [
        (
            STACK.replace("export", "import Sums; export"),
            "a cycle: Stack.pl0 -> Sums.pl0 -> Stack.pl0",
        ),
        (STACK.replace("export", "import stack; export"), "a cycle: Stack.pl0 -> Stack.pl0"),
        (STACK.replace("module Stack", "module Pile"), "called `Pile`, but its file is Stack.pl0"),
        (STACK.replace("export", "import main; export"), "main.pl0 is a program, not a module"),
        (STACK.replace("depth := 0", "depth := zero"), "Stack.pl0:8:10: error: `zero`"),
        (STACK.replace("export", "export top,"), "Stack.pl0:2:8: error: `top`"),
        (STACK.replace("export", "export pop,"), "`pop` is exported twice"),
    ] {
        let folder = project();
        folder.write("Stack.pl0", stack);
        assert_one_error(&folder, "", message);
    }
    let folder = project();
    folder.run("pl0c --run Stack.pl0").assert_fails(2, "Stack.pl0 is a module");
    folder.run("pl0c --strict main.pl0").assert_fails(1, "`import`");
}

#[test]
fn modules_are_found_beside_the_importer_and_then_in_each_folder() {
    let folder = project();
    for name in ["lib", "other"] {
        fs::create_dir(folder.path(name)).unwrap();
    }
    fs::rename(folder.path("Sums.pl0"), folder.path("lib/SUMS.PL0")).unwrap();
    assert_one_error(
        &folder,
        "-I other",
        "no Sums.pl0 or Sums.cm0 in the current folder, nor in other",
    );
    fs::rename(folder.path("Stack.pl0"), folder.path("lib/stack.pl0")).unwrap();
    folder.write("other/Stack.pl0", "wrong");
    assert_eq!(folder.run("pl0c --run -I lib -I other main.pl0").output(), "42\n");

    folder.write("Stack.pl0", STACK);
    assert_one_error(
        &folder,
        "-I lib",
        "lib/stack.pl0 has the same name as Stack.pl0"
            .replace('/', std::path::MAIN_SEPARATOR_STR)
            .as_str(),
    );
}

/// The project, with `Sums` as a module file alone.
fn handed_out() -> Folder {
    let folder = project();
    folder.run("pl0c Sums.pl0").output();
    fs::remove_file(folder.path("Sums.pl0")).unwrap();
    folder
}

#[test]
fn a_module_can_be_handed_out_without_its_source() {
    let folder = handed_out();
    folder.write("Stack.pl0", STACK.replace("items[9]", "items[20]"));
    assert_eq!(folder.run("pl0c --run main.pl0").output(), "42\n");
    assert_one_error(&folder, "--word-size 8", "Sums.cm0 has words of 4 bytes");
    folder.run("pl0vm Sums.cm0").assert_fails(1, "this is a module");

    folder.write("Stack.pl0", STACK.replace("export", "export items,"));
    assert_one_error(
        &folder,
        "",
        "Sums.cm0 is stale: the interface of `Stack`, in Stack.pl0, has changed",
    );
}

#[test]
fn a_damaged_module_file_is_refused() {
    let folder = handed_out();
    let whole = folder.read("Sums.cm0");
    folder.write("Sums.cm0", &whole[..whole.len() - 9]);
    assert_one_error(&folder, "", "Sums.cm0 is damaged or cut off");
    folder.run("pl0dump Sums.cm0").assert_fails(1, "damaged");
    folder.run("pl0c Stack.pl0 -o Sums.cm0").output();
    assert_one_error(&folder, "", "Sums.cm0 holds the module `Stack`");

    for at in 0..whole.len() {
        let mut flipped = whole.clone();
        flipped[at] ^= 0x10;
        assert!(Module::read(&flipped).is_err() && Module::read(&whole[..at]).is_err(), "{at}");
    }
}

#[test]
fn what_is_too_large_only_as_a_whole_is_refused() {
    let folder = Folder::with("main.pl0", "import A, B; !A.a[1] + B.a[1].");
    for name in ["A", "B"] {
        folder.write(
            &format!("{name}.pl0"),
            format!("module {name}; export a; var a[9000]; a[1] := 0."),
        );
    }
    assert_one_error(&folder, "--word-size 2", "the variables of all modules together");
    assert_eq!(folder.run("pl0c --run main.pl0").output(), "0\n");

    for name in ["A", "B"] {
        let text = format!("module {name}; export a; var a[900]; a[1] := 0.");
        folder.write(&format!("{name}.pl0"), text);
    }
    let ran = folder.run("pl0c main.pl0 --classic --deny-warnings");
    ran.assert_fails(1, "with the modules' variables the frame takes 7200 bytes");
}

#[test]
fn a_module_file_may_not_fit_the_flags() {
    let folder = Folder::with("main.pl0", "import A; !A.n.");
    folder.write("A.pl0", "module A; export n, N; var n, N, a[2]; N := a[n].");
    folder.run("pl0c A.pl0").output();
    fs::remove_file(folder.path("A.pl0")).unwrap();
    assert_one_error(&folder, "--ignore-case", "two exports have the name `A.N`");
    folder.run("pl0c main.pl0 --classic").assert_fails(1, "`A` was compiled without `--classic`");
}

#[test]
fn a_forgotten_import_is_one_error() {
    for statement in ["Stack.pop", "Stack.push(1)", "call Stack.pop", "!Stack.depth"] {
        let folder = Folder::with("main.pl0", format!("{statement}."));
        assert_one_error(&folder, "", "`Stack` is not declared");
    }
}

#[test]
fn a_chain_of_imports_may_be_long() {
    let folder = Folder::with("main.pl0", "import M10000; !M10000.n.");
    folder.write("M0.pl0", "module M0; export n; var n; .");
    for number in 1..=10_000 {
        let text = "module New; import Old; export n; var n; n := Old.n + 1.";
        let text =
            text.replace("New", &format!("M{number}")).replace("Old", &format!("M{}", number - 1));
        folder.write(&format!("M{number}.pl0"), text);
    }
    assert_eq!(folder.run("pl0c --run main.pl0").output(), "10000\n");
}

#[test]
fn a_call_into_a_broken_module_is_no_second_error() {
    let folder = Folder::with("main.pl0", "import Broken; Broken.run.");
    folder.write("Broken.pl0", "module Broken; export run; procedure run; !lost; .");
    let ran = folder.run("pl0c --check --message-format short main.pl0");
    ran.assert_fails(1, "`lost` is not declared");
    assert_eq!(ran.stderr.matches(": error: ").count(), 1, "{}", ran.stderr);
}
