//! A keyword that is not reserved can be any kind of name. So each program here must compile to the
//! same code whether `W` is such a keyword or an ordinary name.

use pl0_compiler::{Language, Options, Source};
use pl0_vm::Program;

use crate::support::{compile, small_machine};

/// Declarations that make `W` something that has a value, each with how that value is written.
/// `…` stands for the statement that uses it.
const PL0_VALUES: [(&str, &str); 17] = [
    ("var x, W; begin … end.", "W"),
    ("var W, x; ….", "W"),
    ("var x; W: integer; ….", "W"),
    ("var x; int W; ….", "W"),
    ("const W = 3; var x; ….", "W"),
    ("var x; const c = 1; W = 3; ….", "W"),
    ("var x; const c = 1, W = 3; ….", "W"),
    ("var x; procedure p(W); …; p(1).", "W"),
    ("var x; procedure p(var a, W: integer); begin … end; p(x, x).", "W"),
    ("var x; procedure p; var W; …; p.", "W"),
    ("var x; function W; W := 1; ….", "W"),
    ("var x; function W; W := 1; ….", "call W"),
    ("var x; function W(n): integer; W := n; ….", "W(1)"),
    ("var x, W[2]; ….", "W[1]"),
    ("var x; W: ^integer; ….", "W^"),
    ("var x; r: record W: integer end; ….", "r.W"),
    ("var x; W: record a: integer end; ….", "W.a"),
];

/// `V` stands for the value.
const PL0_USES: [&str; 24] = [
    "x := V",
    "x := -V",
    "!V",
    "!V, V",
    "!V\n",
    "!(V)",
    "!abs(V)",
    "write V",
    "writeln(V, V:V)",
    "writeInt V",
    "halt(V)",
    "x += V",
    "if odd V then !V else !V",
    "if x = V then !V; else !V fi",
    "if x = V then !V elif x < V then !V",
    "if (x = V) and not (V = x) or (V > 1) then !1",
    "if x = V and V = x or V > 1 then !1",
    "while x < V do x := V",
    "repeat x := V until x = V",
    "do x := V while x = V",
    "for x := V to V do !V",
    "for x := V downto V by 2 do !V",
    "case V of 1: !V; 2: !V else !V end",
    "begin !V end",
];

const PL0_OPERATORS: &str = "+ - * / % div mod = == # <> != ≠ < <= ≤ > >= ≥";

/// `W` is assigned to, called, or a type.
const PL0_PROGRAMS: [&str; 33] = [
    "var W; W := 1.",
    "var W; begin ?W; read(W); read W; readInt W; readChar into W end.",
    "var W; begin W += 1; W++; --W; inc(W); dec(W, W) end.",
    "var W; begin if W = 1 then W := 2; W := 3 end.",
    "var W; if W = 1 then W := 2 else W := 3.",
    "var W; case W of 1: W := 2; 2: W := 3 end.",
    "var W; repeat W := 1; W := 2 until W = 2.",
    "var W; for W := 1 to 2 do !W.",
    "var W; p: ^integer; if @W # p then p := @W.",
    "var W[2]; begin W[1] := 3; if W[0] = 0 then W[0] := 1; W[0] := 2 end.",
    "var a; W size 2; W[1] := a.",
    "var a size 2, packed W size 2; W[1] := a[1].",
    "var W: ^integer; begin new(W); W^ := 1; if W # nil then dispose(W) end.",
    "var r: record a: char; W: integer end; begin r.W := 3; ?r.W end.",
    "var W: record a: integer end; W.a := 3.",
    "const W = 2; var a[W]; b: array[W..W] of char; c size W; case W of W: !1; 3..4: !2 end.",
    "const W = 2; case 1 of 1: !1; W: !2 end.",
    "procedure W; !3; W.",
    "var x; procedure W; !3; begin call W; if x = 0 then W; W; if x = 0 then W else W end.",
    "procedure W(n); !n; begin W(3); W(4) end.",
    "var x; procedure W; forward; procedure W; !x; W.",
    "var x; forward W; procedure W; !x; W.",
    "var x; function W: integer; W := 1; x := W.",
    "var x; function W W := 1; x := W.",
    "procedure p(W); W := W + 1; call p(2).",
    "function f(W) W := 3; f(1).",
    "function f(W); return W; !f(1).",
    "var x; type W = array[2] of char; var a: W; !sizeof(W).",
    "type t = char; W = t; procedure p(a: W; var b: W); b := a; var c: W; p(c, c).",
    "type W = char; function f: W; f := 'a'; var a: array[2] of W; p: ^W; !f.",
    "type p = ^W; W = record n: integer end; var a: p; r: W; begin a := @r; a.n := 3 end.",
    "program W; !1.",
    "program p(W, x); !1.",
];

const MINIJAVA_VALUES: [(&str, &str); 9] = [
    ("int x, W = 2; …", "W"),
    ("int x; const int W = 2; …", "W"),
    ("int x; void f(int W) { … }", "W"),
    ("int x; int W(int n) { return n; } …", "W(1)"),
    ("int x, W[2]; …", "W[1]"),
    ("int x, *W; …", "*W"),
    ("int x; struct { int W; } s; …", "s.W"),
    ("int x; class C { int W; void m() { … } }", "W"),
    ("int x; class C { int W() { return 1; } } C c; …", "c.W()"),
];

const MINIJAVA_USES: [&str; 6] = [
    "x = V;",
    "x = (V);",
    "x = V ? V : -V;",
    "write(V, V);",
    "if (V) x = 1; else while V < 1 { x = !V; }",
    "switch (V) { case 1: x = V; }",
];

const MINIJAVA_OPERATORS: &str = "+ - * / % == != < <= > >= && ||";

const MINIJAVA_PROGRAMS: [&str; 9] = [
    "struct { int x, W } s; s.W = 1;",
    "int x, W[2][sizeof(int)], y; W[1][0] = y;",
    "int W; W = 1; W++; --W; W += W; for (W = 0; W < 2; W++) W *= 2;",
    "int W[2]; W[0] = 1; int *p = &W[1];",
    "void W(int n) { } W(3);",
    "int W(int); int W(int n) { return n; } W(3);",
    "struct W { int n; }; struct W s; s.n = sizeof(struct W);",
    "type W = int[2]; W a; int f(W b) { return b[0]; } f(a);",
    "class W { int n; W(int k) { n = k; } } W a = new W(3); a.n = 1;",
];

/// These are no keywords, but the compiler has advice for each where it is not declared.
const FOREIGN_WORDS: [&str; 12] = [
    "goto", "label", "set", "string", "real", "main", "cobegin", "done", "include", "long", "enum",
    "static",
];

fn programs(values: &[(&str, &str)], uses: &[&str], operations: &[String]) -> Vec<String> {
    let statements = || uses.iter().copied().chain(operations.iter().map(String::as_str));
    let mut programs = Vec::new();
    for (declarations, value) in values {
        let complete = |statement: &str| declarations.replace('…', &statement.replace('V', value));
        programs.extend(statements().map(complete));
    }
    programs
}

/// The keywords that are not reserved.
fn free_words(language: Language) -> Vec<&'static str> {
    let reserved = if language == Language::MiniJava { 23 } else { 11 };
    let mut options = Options::default();
    (options.language, options.outline) = (language, true);
    let outline = pl0_compiler::compile(&Source::new("a", ""), &options).outline.unwrap();
    outline.keywords[reserved..].to_vec()
}

/// Checks each keyword in each program that does not need it as a keyword.
fn check(language: Language, programs: &[String]) {
    let mut options = Options::default();
    options.language = language;
    let code_of = |text: &str| pl0_compiler::compile(&Source::new("a", text), &options).code;
    let keywords = free_words(language);
    assert!(keywords.contains(&"char") && !keywords.contains(&"while"));

    let mut failures = Vec::new();
    for program in programs {
        let expected = code_of(program);
        assert!(expected.is_some(), "{program}");
        let words: Vec<&str> = program.split(|letter: char| !letter.is_alphabetic()).collect();
        for keyword in
            keywords.iter().chain(&FOREIGN_WORDS).filter(|keyword| !words.contains(keyword))
        {
            let source = program.replace('W', keyword);
            if code_of(&source) != expected {
                failures.push(source);
            }
        }
    }
    assert!(failures.is_empty(), "{} differ:\n{}", failures.len(), failures.join("\n"));
}

#[test]
fn each_word_of_pl0_but_the_reserved_can_be_a_name() {
    let operation = |sign| format!("!V {sign} V, x {sign} V, V {sign} 1");
    let operations: Vec<String> = PL0_OPERATORS.split(' ').map(operation).collect();
    let mut all = programs(&PL0_VALUES, &PL0_USES, &operations);
    all.extend(PL0_PROGRAMS.map(String::from));
    check(Language::Pl0, &all);
}

#[test]
fn each_word_of_minijava_but_the_reserved_can_be_a_name() {
    let operation = |sign| format!("x = V {sign} V; x = V {sign} 1;");
    let operations: Vec<String> = MINIJAVA_OPERATORS.split(' ').map(operation).collect();
    let mut all = programs(&MINIJAVA_VALUES, &MINIJAVA_USES, &operations);
    all.extend(MINIJAVA_PROGRAMS.map(String::from));
    check(Language::MiniJava, &all);
}

fn output_of(source: &str, language: Language) -> String {
    let mut compiling = Options::default();
    compiling.language = language;
    let (program, mut output) =
        (Program::load(&compile(source, &compiling), None).unwrap(), Vec::new());
    pl0_vm::Machine::new(&program, &small_machine(), &b"4"[..], &mut output)
        .unwrap()
        .run()
        .unwrap();
    String::from_utf8(output).unwrap()
}

#[test]
fn a_pl0_program_with_a_keyword_as_a_name_prints_its_result() {
    let words = free_words(Language::Pl0);
    assert!(words.contains(&"readChar") && !words.contains(&"odd"));
    for word in words {
        let is_of_type = matches!(word, "integer" | "record" | "array");
        for source in [
            "var x, W; begin ?W; W := W - 1; if 0 # W then x := W; !x end.",
            "var W[2]; begin W[1] := 3; !W[1] end.",
            "const W = 3; !W.",
            "procedure W; !3; W.",
            "procedure W(n); !n; begin W(3) end.",
            "function W(n); W := n; !W(3).",
            "procedure p(W); begin W := W + 1; !W end; call p(2).",
            "function f(W) W := 3; begin f(1); !3 end.",
            "var r: record W: integer end; begin r.W := 3; !r.W end.",
            "type p = ^W; W = record n end; var a: p; r: W; begin a := @r; a.n := 3; !r.n end.",
        ] {
            // There these would be taken for the type that they name.
            if !(is_of_type && source.starts_with("type")) {
                assert_eq!(output_of(&source.replace('W', word), Language::Pl0), "3\n", "{word}");
            }
        }
    }
}

#[test]
fn a_minijava_program_with_a_keyword_as_a_name_prints_its_result() {
    let words = free_words(Language::MiniJava);
    assert!(words.contains(&"char") && !words.contains(&"false"));
    for word in words.into_iter().filter(|&word| word != "write") {
        for source in [
            "int x, W = 2; W++; x = (W); write(x);",
            "int W(int n) { return n; } write(W(3));",
            "int f(int W) { return W; } write(f(3));",
            "class W { int n; W(int k) { n = k; } } W a = new W(3); write(a.n);",
        ] {
            assert_eq!(output_of(&source.replace('W', word), Language::MiniJava), "3\n", "{word}");
        }
    }
}
