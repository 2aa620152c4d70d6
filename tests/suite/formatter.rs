//! `pl0c --format`.

use std::fs;

use pl0_compiler::Source;
use pl0_tools::editing::Document;

use crate::support::{Folder, assert_snapshot, files_in, options_for, root};

#[test]
fn untidy_programs_are_tidied() {
    for name in ["untidy.pl0", "untidy.mj"] {
        let folder =
            Folder::with(name, fs::read(root().join("tests/snapshots").join(name)).unwrap());
        folder.run(&format!("pl0c --format --check {name}")).assert_fails(1, "is not formatted");
        assert_eq!(folder.run(&format!("pl0c --format {name}")).output(), "");
        assert_snapshot(
            &name.replace("untidy", "tidy"),
            &String::from_utf8(folder.read(name)).unwrap(),
        );
        folder.run(&format!("pl0c --format --check {name}")).output();
    }
}

#[test]
fn once_is_enough_and_the_code_stays() {
    let folders = ["words", "grammar", "meaning", "dialects", "minijava", "slips"];
    for path in
        folders.iter().flat_map(|name| files_in(format!("tests/programs/{name}"), &["pl0", "mj"]))
    {
        let document = |text: &[u8]| {
            Document::new(Source::decode("a", text.to_vec(), None), &options_for(&path))
        };
        let bytes = fs::read(&path).unwrap();
        let old = document(&bytes);
        if old.compilation().code.is_some() {
            let edits = old.format(None).unwrap_or_else(|why| panic!("{path:?}: {why}"));
            let new = document(&Source::rewrite(&bytes, None, &edits).unwrap());
            assert_eq!(new.compilation().code, old.compilation().code, "{path:?}");
            assert_eq!(new.format(None).unwrap(), [], "{path:?}");
        }
    }
}

#[test]
fn encoding_and_line_ends_stay() {
    let untidy = "VAR  größe; (* für *) \r\nBegin\r\ngröße:=1;\n\t!'ä'\rEND.\x1A";
    let tidy = "VAR größe; (* für *)\r\nBegin\r\n  größe := 1;\n  !'ä'\rEND.\x1A";
    let encodings: [fn(&str) -> Vec<u8>; 4] = [
        |text| format!("\u{FEFF}{text}").into(),
        |text| text.chars().map(|character| character as u8).collect(),
        |text| {
            "\u{FEFF}"
                .encode_utf16()
                .chain(text.encode_utf16())
                .flat_map(u16::to_le_bytes)
                .collect()
        },
        |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
    ];
    for encode in encodings {
        let folder = Folder::with("a.pl0", encode(untidy));
        folder.run("pl0c --format a.pl0").output();
        assert_eq!(folder.read("a.pl0"), encode(tidy));
    }
}

#[test]
fn only_a_syntax_error_stops_it() {
    let wrong = "begin  !1 !2 end.";
    let folder = Folder::with("a.pl0", wrong);
    folder
        .run("pl0c --format a.pl0")
        .assert_fails(1, "a.pl0 is left as it is: it has a syntax error");
    assert_eq!(folder.read("a.pl0"), wrong.as_bytes());
    let piped = folder.feed("pl0c --format -", wrong);
    assert_eq!((piped.status, piped.stdout.as_str()), (1, wrong));
    assert_eq!(
        folder.feed("pl0c --format -", "import Lost; x:=Lost.y+nil.").output(),
        "import Lost; x := Lost.y + nil."
    );
}

#[test]
fn these_stay_as_they_are() {
    for text in [
        "begin\n      (*\n       * a box\n       *)\n  !2\nend.\n",
        "if odd(1) then !1.\n",
        "const w = 5;\nwrite(1:\n  w, 2:\n  5).\n",
        "foo(2).\n",
    ] {
        assert_eq!(Folder::new().feed("pl0c --format -", text).output(), text);
    }
}
