//! Files as people save them give the same result as a clean one.

use crate::support::Folder;

const WESTERN: &str =
    "var größe; (* für später *)\nbegin // ändern\n  größe := 2;\n  !\"Größe:\"; !größe\nend.\n";
const CHINESE: &str = "var x; (* 注释 *)\nbegin x := 1; !\"你好\" end.\n";

#[track_caller]
fn assert_same(clean: &str, saved: impl AsRef<[u8]>, flags: &str) {
    let folder = Folder::with("clean.pl0", clean);
    folder.write("saved.pl0", saved);
    folder.run("pl0c clean.pl0").output();
    let compiled = folder.run(&format!("pl0c {flags} saved.pl0"));
    assert_eq!((compiled.status, compiled.stderr.as_str()), (0, ""));
    assert_eq!(folder.read("saved.cl0"), folder.read("clean.cl0"));
}

#[test]
fn encodings_are_recognised() {
    for text in [WESTERN, CHINESE] {
        assert_same(text, format!("\u{FEFF}{text}"), "");
        for marked in [format!("\u{FEFF}{text}"), text.to_owned()] {
            assert_same(
                text,
                marked.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>(),
                "",
            );
            assert_same(
                text,
                marked.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<_>>(),
                "",
            );
        }
    }
    for text in [
        WESTERN,
        "!\"Größe\".",
        "!\"é\".",
        "!\"äöüß\".",
        "!\"ÄÖ §§ 1\".",
        "!\"¿¡Sí, señor!?\".",
        &format!("(* {} *) !\"ÄÖÜß\".", "§§ äöüß ".repeat(40)),
        "!\"10 € für Äpfel\".",
        &WESTERN.replace("später", &"Übergrößenträger ".repeat(30)),
    ] {
        assert_same(text, encoding_rs::WINDOWS_1252.encode(text).0, "");
    }
    for text in [
        CHINESE,
        "(* 和 *) !1.",
        "!\"请输入n的值\".",
        &CHINESE.replace("注释", &"计算两个数的最大公约数，".repeat(9)),
    ] {
        assert_same(text, encoding_rs::GBK.encode(text).0, "");
    }
}

#[test]
fn a_doubtful_guess_is_told_if_it_matters() {
    let guesses = [
        (encoding_rs::GBK, "和", "GBK"),
        (encoding_rs::WINDOWS_1251, "Результат равен", "windows-1251"),
        (encoding_rs::WINDOWS_1252, "þý", "windows-1252"),
        (encoding_rs::WINDOWS_1252, "Gr”áe", "windows-1252"),
        (encoding_rs::WINDOWS_1252, "ÄÖ", "windows-1252"),
    ];
    for (encoding, text, name) in guesses {
        let ran = Folder::with("a.pl0", encoding.encode(&format!("!\"{text}\".")).0)
            .run("pl0c --run a.pl0");
        ran.assert_fails(0, &format!("that it is {name} is a guess"));
        assert_eq!(ran.stdout.trim_end(), text);
    }
}

#[test]
fn padding_with_nuls_is_ignored() {
    let wide: Vec<u8> = WESTERN.encode_utf16().flat_map(u16::to_le_bytes).collect();
    Folder::with("a.pl0", b"\0\x01\x02\xFF\0\0\0")
        .run("pl0c a.pl0")
        .assert_fails(1, "not a text file");
    for count in [1, 2, 7, 500] {
        assert_same("!1.", [b"!1.", &*vec![0; count]].concat(), "");
        assert_same(WESTERN, [wide.clone(), vec![0; count]].concat(), "");
    }
}

#[test]
fn a_named_encoding_beats_a_mark_unless_the_text_bears_that_out() {
    assert_same("!\"é\".", b"\xEF\xBB\xBF!\"\xE9\".", "--encoding windows-1252");
    assert_same("!1.", b"\xFF\xFE!1.", "--encoding utf-8");
    assert_same("!1.", b"\xFE\xFF\0!\x001\0.", "--encoding utf-16");
    for marked in [&b"\xEF\xBB\xBF!'\xC3\xA9'."[..], b"\xFF\xFE!\0'\0\xE9\0'\0.\0"] {
        let ran = Folder::with("a.pl0", marked).run("pl0c --run --encoding gbk a.pl0");
        ran.assert_fails(0, "and not as GBK");
        assert_eq!(ran.stdout, "é\n");
    }
}

#[test]
fn the_encoding_can_be_named() {
    assert_same(
        "!\"да\".",
        encoding_rs::WINDOWS_1251.encode("!\"да\".").0,
        "--encoding windows-1251",
    );
    let folder = Folder::with("a.pl0", b"!1;\n!\"\xFF\".");
    folder.run("pl0c --encoding utf-8 a.pl0").assert_fails(1, "line 2 is not valid UTF-8");
    folder.run("pl0c --encoding martian a.pl0").assert_fails(2, "no such encoding");
}

#[test]
fn line_ends_and_blanks_do_not_matter() {
    for (from, to) in [
        ("\n", "\r\n"),
        ("\n", "\r"),
        ("  ", "\t"),
        (" := ", "\u{A0}:=\u{A0}"),
        ("end.\n", "end.\r\n\x1A"),
        ("end.\n", "end.\x1A"),
    ] {
        assert_same(WESTERN, WESTERN.replace(from, to), "");
    }
    Folder::with("a.pl0", "var x;\r\rx := y.").run("pl0c a.pl0").assert_fails(1, "a.pl0:3:6");
}

#[test]
fn any_file_name_will_do() {
    let names = [
        ("my program.pl0", "my program.cl0", "!1."),
        ("程序.PL0", "程序.cl0", "!1."),
        ("bare", "bare.cl0", "!1."),
        ("A.MJ", "A.cl0", "write(1);"),
    ];
    for (source, code, text) in names {
        let folder = Folder::with(source, text);
        folder.run_words(&["pl0c", source], b"").output();
        assert_eq!(folder.run_words(&["pl0vm", code], b"").output(), "1\n");
    }
}

#[test]
fn input_is_read_as_people_type_it() {
    let input = format!("\u{FEFF}+1\r\n\r\n -02\t{}3\u{A0}4\r\n\x1A", "0".repeat(100));
    let ran = Folder::with("a.pl0", "var x; while 1 = 1 do begin ?x; !x end.")
        .feed("pl0c --run a.pl0", input);
    ran.assert_fails(3, "the input has ended");
    assert_eq!(ran.stdout, "1\n-2\n3\n4\n");
}

#[test]
fn input_is_read_as_powershell_writes_it() {
    let folder = Folder::with("a.pl0", "var x, s; repeat ?x; s := s + x until x = 0; !s.");
    for text in ["\u{FEFF}\u{2212}7\r\n", "-7 ", "\u{2212}7 "]
        .map(|start| start.to_owned() + &"12\r\n".repeat(9000) + "0")
    {
        let wide =
            |order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect::<Vec<_>>();
        for input in [wide(u16::to_le_bytes), wide(u16::to_be_bytes), text.clone().into_bytes()] {
            assert_eq!(folder.feed("pl0c --run a.pl0", input).output(), "107993\n");
        }
    }
}

#[test]
fn junk_in_the_input_gets_a_hint() {
    let folder = Folder::with("a.pl0", "var x; ?x; !x.");
    let hints = [
        ("2.5", "no point"),
        ("1,2", "white space"),
        ("0x1F", "decimal"),
        ("- 3", "directly before"),
        ("\"3\"", "quotes"),
        ("\u{2013}3", "ASCII"),
        ("three", "a number is digits"),
    ];
    for (junk, hint) in hints {
        folder.feed("pl0c --run a.pl0", junk).assert_fails(3, hint);
    }
}
