//! Code files and module files of earlier releases, which every later one must take. Add to them, but never change
//! one.

use std::fs;

use crate::support::{ENGINES, Folder, files_in, root};

/// `NAME.cl0` and `NAME-g.cl0` print `NAME.txt` when they read 6.
#[test]
fn old_files_still_run() {
    for path in files_in("tests/fixtures", &["cl0"]) {
        let stem = path.file_stem().unwrap().to_str().unwrap();
        let expected = fs::read_to_string(
            path.with_file_name(stem.trim_end_matches("-g")).with_extension("txt"),
        )
        .unwrap();
        let folder = Folder::with("a.cl0", fs::read(&path).unwrap());
        let verified = folder.run("pl0vm --verify a.cl0");
        assert_eq!((verified.status, verified.stderr.as_str()), (0, ""));
        for engine in ENGINES {
            assert_eq!(
                folder.feed(&format!("pl0vm --engine {engine} a.cl0"), "6").output(),
                expected,
                "{stem} on {engine}"
            );
        }
        let state = folder.feed("pl0vm --state a.cl0", "6").output();
        assert!(
            state.contains(if stem.ends_with("-g") { "\nn = 6\n" } else { "\n[0] = 6\n" }),
            "{stem}: {state}"
        );
    }
}

/// `modules-g.cl0` is this program too. Only `Upper.cm0` has debug information.
#[test]
fn old_module_files_can_still_be_imported() {
    let (folder, fixtures) = (Folder::new(), root().join("tests/fixtures"));
    for name in ["Base.cm0", "Upper.cm0", "program.pl0"] {
        fs::copy(fixtures.join("modules").join(name), folder.path(name)).unwrap();
    }
    let expected = fs::read_to_string(fixtures.join("modules.txt")).unwrap();
    assert_eq!(folder.feed("pl0c --run program.pl0", "6").output(), expected);
    assert!(folder.run("pl0dump Upper.cm0").output().contains("doubled := 2 * cell.value"));

    // A file that was handed out must also fit the source of a module that it imports.
    fs::copy(fixtures.join("modules/Base.pl0"), folder.path("Base.pl0")).unwrap();
    assert_eq!(folder.feed("pl0c --run program.pl0", "6").output(), expected);
}

#[test]
fn the_supplement_of_a_debug_trailer_is_still_read() {
    let file = fs::read(root().join("tests/fixtures/supplement-g.cl0")).unwrap();
    let commands = "print mark\nprint sizeof(row)\n";
    let said = Folder::with("a.cl0", file).feed("pl0vm --debug a.cl0", commands).output();
    assert!(said.contains("mark = 'q'\nsizeof(row) = 2\n"), "{said}");
}
