//! Code files of earlier releases, which every later one must run. Add to them, but never change
//! one.

use std::fs;

use crate::support::{ENGINES, Folder, files_in};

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
        assert_eq!(folder.run("pl0vm --verify a.cl0").stderr, "");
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
