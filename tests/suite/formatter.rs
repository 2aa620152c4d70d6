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
    let folders = ["words", "grammar", "meaning", "dialects", "minijava", "lints"];
    let mut formatted = 0;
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
            formatted += 1;
        }
    }
    assert!(formatted > 50, "only {formatted} programs were formatted");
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

#[test]
fn a_blank_line_between_cr_and_lf_stays() {
    let folder = Folder::with("a.pl0", "!1;\r \t \n!2;\r  \r\n!3.\r  \n");
    folder.run("pl0c --format a.pl0").output();
    assert_eq!(folder.read("a.pl0"), b"!1;\r \n!2;\r\r\n!3.\r \n");
    folder.run("pl0c --format --check a.pl0").output();
}

/// Formats the text without its indentation, and then with it.
#[track_caller]
fn assert_indents(language: &str, tidy: &str) {
    let flat: Vec<&str> = tidy.lines().map(str::trim_start).collect();
    for text in [&flat.join("\n"), tidy] {
        let command = format!("pl0c --format --lang {language} -");
        assert_eq!(Folder::new().feed(&command, text).output(), tidy);
    }
}

#[test]
fn an_if_on_the_line_after_else_is_indented_with_its_parts() {
    assert_indents(
        "pl0",
        "\
if a then
  !1
else
  if b then
    !2
  else if c then begin
    !3
  end
  elif d then
    !4
  else
    // the last
    if e then
      !5
    fi
  fi
  fi
fi;
if a then !1 else
  if b then !2 else
  if c then
    !3
  else !4.",
    );
    assert_indents(
        "minijava",
        "\
if (a) {
    n++;
} else
    if (b)
        n++;
    else
        if (c) {
            n++;
        }
        else
            n++;
n++;",
    );
}

#[test]
fn an_else_stands_under_its_if_where_a_line_has_two() {
    assert_indents(
        "pl0",
        "\
if a then if b then !1
          else !2
else if c then if d then begin
                 !3
                 // no more
               end
               else if e then
                 if f then if g then !4
                           else !5;
if a then !1; if b then !2
              else !3;
if a then if b then
  !1;
while a do if b then !1
else !2;
if a then
  !1 else if b then
    !2
  else !3.",
    );
    assert_indents(
        "minijava",
        "\
if (a) for (;;) if (b)
                    n++;
                else
                    n++;
else n++;",
    );
}

#[test]
fn a_long_chain_of_else_and_if_stops_moving_right() {
    let chain = "if a then\n!1\nelse\n".repeat(5000) + "!2.";
    let tidy = Folder::new().feed("pl0c --format -", chain).output();
    let margin = " ".repeat(200);
    assert!(
        tidy.ends_with(&format!("\n{margin}if a then\n{margin}  !1\n{margin}else\n{margin}  !2."))
    );
}
