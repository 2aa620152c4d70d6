//! What an editor offers at the cursor, which is the `|` in each text.

use std::path::Path;

use pl0_tools::editing::{Document, Files};

use crate::support::options_for;

const PL0: &str = "import Shapes;
const max = 9;
type point = record x, y: integer end;
     link = ^node;
     node = record at: point; next: link end;
var p: point; head: link; n: integer; all: array[3] of point;
procedure show; !n;
";
const MINIJAVA: &str = "struct Point { int x; int y; };
class Box { int size; Box inner() { return this; } }
struct Point p, *q, all[3]; Box box; int n;
";

fn offered(file: &str, marked: &str) -> Vec<String> {
    let mut modules = Files::default();
    let shapes = "module Shapes; export unit, count; var unit: record side end; count: integer; .";
    modules.set("Shapes.pl0", shapes.to_owned());
    let start = if file.ends_with(".mj") { MINIJAVA } else { PL0 };
    let cursor = start.len() + marked.find('|').unwrap();
    let text = start.to_owned() + &marked.replace('|', "");
    let document = Document::with_modules(file, text, &options_for(Path::new(file)), &mut modules);
    let mut words: Vec<String> =
        document.completions(cursor).iter().map(|each| each.word.to_owned()).collect();
    words.sort();
    words
}

#[test]
fn a_dot_offers_the_members_of_what_stands_before_it() {
    for (file, marked, members) in [
        ("a.pl0", "begin p.| end.", "x y"),
        ("a.pl0", "begin p.|\n  n := 1 end.", "x y"),
        ("a.pl0", "p.|", "x y"),
        ("a.pl0", "begin !p (* which? *) . x| end.", "x y"),
        ("a.pl0", "begin if head.|", "at next"),
        ("a.pl0", "begin write(head^.next.ne|xt) end.", "at next"),
        ("a.pl0", "begin n := 1 + all[n + 1].| end.", "x y"),
        ("a.pl0", "begin n := ; lost := 1;\n head.at.| end.", "x y"),
        ("a.pl0", "begin Shapes.| end.", "count unit"),
        ("a.pl0", "begin !Shapes.unit.| end.", "side"),
        ("a.mj", "p.|", "x y"),
        ("a.mj", "write(q->|);", "x y"),
        ("a.mj", "n = (*q).|", "x y"),
        ("a.mj", "all[1].|\nwrite(n);", "x y"),
        ("a.mj", "box.inner()\n  .si|", "inner size"),
        ("a.mj", "new Box().|", "inner size"),
        ("a.mj", "class C { int k; void f() { this.| } }", "f k"),
    ] {
        assert_eq!(offered(file, marked).join(" "), members, "{marked}");
    }
}

#[test]
fn nothing_is_offered_where_no_name_fits() {
    let pl0 = [
        "begin !1 end.|",
        "BEGIN !1 END.|\n",
        "begin !1 end. so|",
        "procedure q; begin !1 end.|",
        "!n.|",
        "!p.x.|",
        "show.|",
        "!Shapes.count.|",
        "!(n + 1).|",
        "begin n.| end.",
        "begin all.| end.",
        "begin point.| end.",
        "begin lost.| end.",
        "begin !1.| end.",
        "begin !12| end.",
        "var a: array[1..|",
        "case n of 1..|",
        "case n of max..|",
        "begin (* see p.| *) end.",
        "begin { Shapes.| } end.",
        "begin (* never closed p.|",
        "begin // p.|\nend.",
        "begin # he|\nend.",
        "begin !'p.|' end.",
        "begin !\"never closed he|\nend.",
    ];
    for marked in pl0 {
        assert_eq!(offered("a.pl0", marked).join(" "), "", "{marked}");
    }
    let minijava = [
        "n.|",
        "n->|",
        "write(1.|);",
        "write(0x1F|);",
        "all.|",
        "Box.|",
        "box.size.|",
        "{ }.|",
        "// box.|",
        "/* q->| */",
        "write(\"a \\\" box.|\");",
        "write('.|');",
    ];
    for marked in minijava {
        assert_eq!(offered("a.mj", marked).join(" "), "", "{marked}");
    }
}

#[test]
fn names_are_offered_elsewhere() {
    for (file, marked) in [
        ("a.pl0", "begin | end."),
        ("a.pl0", "case n of 1..he|"),
        ("a.pl0", "begin (* p. *)| end."),
        ("a.pl0", "begin // p.\n| end."),
        ("a.pl0", "begin n := ) 1 + he| end."),
        ("a.mj", "write(\"box.\", |);"),
        ("a.mj", "if (n-->|"),
    ] {
        let words = offered(file, marked);
        let has = |word: &str| words.iter().any(|each| each == word);
        assert!(has("all") && has("while") && !has("x"), "{marked}: {words:?}");
    }
}
