//! The debugger has its own parser for expressions. Each must have the value that the compiler gives it.

use fastrand::Rng;
use pl0_compiler::{Language, WordSize};
use pl0_tools::debugger::{Answer, Debugger, Journey, Location, Motion, Stop};
use pl0_tools::inspect::Word;
use pl0_vm::Program;

use crate::generate::{pick, seeds};
use crate::support::{compile, small_machine};

/// A capital letter between `<` and `>` stands for one of the forms of the rule with that letter. The
/// first form of each rule leads to an end. `SMALLEST` is the magnitude of the smallest integer.
type Grammar = &'static [(char, &'static [&'static str])];

const PL0_START: &str = "const k = 5; q = 'q'; yes = true;
    type pair = record x, y: integer; z: char end; row = array[2..4] of pair;
    var a, b, least; c: char; t: boolean; r: row; p, none: ^integer; h: ^pair;
    var v[4], m[2][2], integers[30]; characters: array[30] of char; truths: array[30] of boolean;
    a := 7; b := -3; least := -maxint - 1; c := 'c'; t := true; v[0] := 2; v[1] := 9; v[2] := -4;
    m[1][0] := 6; r[3].y := 8; r[3].z := 'z'; p := @v[1]; h := @r[2];";

#[rustfmt::skip]
const PL0: Grammar = &[
    ('B', &["<N>", "<N> or <B>", "<N> and <B>", "<N> | <B>", "<N> & <B>", "<N> || <B>", "<N> && <B>"]),
    ('N', &["<L>", "not <N>", "! <N>", "odd <E>", "<E> <R> <E>", "<E> <R> <E>", "<L> = <L>", "<L> # <L>",
            "<L> = not <L>", "<P> = <P>", "<P> <> nil", "(none = nil or none^ > 0)"]),
    ('L', &["t", "yes", "true", "FALSE", "(<B>)"]),
    ('R', &["=", "==", "#", "<>", "!=", "≠", "<", "<=", "≤", ">", ">=", "≥"]),
    ('E', &["<T>", "-<T>", "+<T>", "<E> + <T>", "<E> - <T>", "<T> + <F>", "<F> - <F>", "<X>"]),
    ('X', &["-least / <D>", "-least mod <D>", "-SMALLEST / <D>", "<E> - SMALLEST / <D>", "7mod 4"]),
    ('T', &["<F>", "<T> * <F>", "<T> / <D>", "<T> div <D>", "<T> mod <D>", "<T> % <D>", "<F>"]),
    ('D', &["3", "k", "b", "-2", "0x10"]),
    ('F', &["a", "B", "least", "k", "0", "012", "0X1f", "maxint", "<C>", "(<E>)", "- <F>", "abs(<E>)",
            "ord(<C>)", "ord(<B>)", "v[abs((<E>) mod 4)]", "m[1, 0]", "m[1][0]", "r[3].y", "h[1].y", "(h + 1).y",
            "h^.x", "(<P>)^", "p[-1]", "sizeof(<Y>)"]),
    ('C', &["c", "q", "r[3].z", "chr(<E>)", "'a'", "''''", "'\"'", r"'\'", r"'\\'", r"'\n'", r"'\t'", r"'\r'",
            r"'\a'", r"'\b'", r"'\f'", r"'\v'", r"'\?'", r"'\0'", r"'\101'", r"'\xfF'"]),
    ('P', &["p", "@a", "@v[2]", "p + 1", "1 + p", "p - 1", "@r[3].y"]),
    ('Y', &["integer", "char", "boolean", "pair", "row", "^row", "array[k] of <Y>", "packed array[-1..2, 2] of pair"]),
];

const MINIJAVA_START: &str = "const int k = 5; const char q = 'q'; const bool yes = true;
    struct pair { int x, y; char z; }; type row = struct pair[3]; class C { int n; }
    int a = 7, b = -3, True = 4, least = -SMALLEST, v[4], m[2][2], *p = v + 1, *none;
    char c = 'c'; bool t = true; row r; struct pair *h = r; C o = new C(); int *far = new int[2];
    int integers[30]; char characters[30]; bool truths[30];
    v[0] = 2; v[1] = 9; v[2] = -4; m[1][0] = 6; r[1].y = 8; r[1].z = 'z'; o.n = 11;";

#[rustfmt::skip]
const MINIJAVA: Grammar = &[
    ('E', &["<S>", "<S>", "<S> ? <E> : <E>"]),
    ('S', &["<U>", "<S> <O> <U>", "<S> <O> <U> <O> <U>", "<S> / <D>", "<S> % <D>", "<S> - SMALLEST / <D>"]),
    ('O', &["+", "-", "*", "<", "<=", ">", ">=", "==", "!=", "&&", "||"]),
    ('D', &["3", "k", "b", "-2", "0x10"]),
    ('U', &["a", "b", "least", "k", "t", "yes", "0", "1", "012", "0X1f", "true", "false", "<C>", "(<E>)", "- <U>",
            "+ <U>", "!<U>", "-SMALLEST", "v[!<U>]", "2[v]", "m[1][0]", "**(m + 1)", "r[1].y", "(h + 1)->y", "h[1].y",
            "(*h).x", "o.n", "*(<P>)", "(<P>)[1]", "*&a", "((<P>) - (<P>))", "(<P> <R> <P>)", "(p < far)",
            "(<P> != null)", "(none == NULL)", "(none ? *none : 1)", "(none && *none)", "!p", "sizeof(<Y>)"]),
    ('R', &["<", "<=", ">", ">=", "==", "!="]),
    ('C', &["c", "q", "r[1].z", "(<S> ? <C> : <C>)", "'a'", r"'\''", "'\"'", r#"'\"'"#, r"'\\'", r"'\n'", r"'\a'",
            r"'\0'", r"'\101'", r"'\xfF'"]),
    ('B', &["t", "yes", "!<U>", "<U> <R> <U>", "<U> && <U>"]),
    ('P', &["p", "v", "&v", "&v[2]", "p + 1", "1 + v", "p - 1", "(<U> ? p : v)"]),
    ('Y', &["int", "char", "bool", "C", "row", "struct pair", "struct pair *", "int[k][2]", "row *[2]"]),
];

fn expand(rule: char, grammar: Grammar, depth: u32, rng: &mut Rng) -> String {
    let forms = grammar.iter().find(|(letter, _)| *letter == rule).unwrap().1;
    let mut rest = if depth == 0 { forms[0] } else { pick(rng, forms) };
    let mut text = String::new();
    while let Some(first) = rest.chars().next() {
        if let [b'<', letter @ b'A'..=b'Z', b'>', ..] = *rest.as_bytes() {
            text += &expand(letter.into(), grammar, depth.saturating_sub(1), rng);
            rest = &rest[3..];
        } else {
            text.push(first);
            rest = &rest[first.len_utf8()..];
        }
    }
    text
}

/// Stopped at the start of the line that ends in `// stop`.
fn debugger_for(source: &str, language: Language, word: WordSize) -> Debugger {
    let mut options = pl0_compiler::Options::default();
    options.debug = true;
    options.language = language;
    options.word = word;
    let program = Program::load(&compile(source, &options), None).unwrap();
    let mut debugger = Debugger::new(program, &small_machine()).unwrap();
    let line = source.lines().position(|line| line.ends_with("// stop")).unwrap() + 1;
    debugger.add_breakpoint(Location::Line(line as u32), None).unwrap();
    let stop = debugger.go(Journey::Forward(Motion::Continue));
    assert!(matches!(stop, Stop::Hit(_)), "{stop:?} in\n{source}");
    debugger
}

/// The value as `print` shows it, or the refusal.
fn shown(debugger: &Debugger, expression: &str) -> String {
    let inspector = debugger.inspector();
    match debugger.evaluate(expression, &inspector.running()) {
        Ok(Answer::Value(value)) => inspector.spell(&inspector.content(&value).word().unwrap()),
        Ok(Answer::Word(word)) => inspector.spell(&word),
        Ok(Answer::Truth(holds)) => inspector.spell(&Word::Boolean(holds)),
        Ok(other) => panic!("{other:?}"),
        Err(refusal) => refusal.to_string(),
    }
}

/// The program stores each expression in an array of its type.
fn compare(language: Language, grammar: Grammar, start: &str) {
    let (assign, end) = if language == Language::Pl0 { (":=", "!0.") } else { ("=", "write(0);") };
    for seed in seeds(60) {
        let mut rng = Rng::with_seed(seed);
        let word = pick(&mut rng, &[WordSize::Two, WordSize::Four, WordSize::Eight]);
        let smallest = word.min().unsigned_abs().to_string();
        let mut source = start.replace("SMALLEST", &smallest);
        let mut cases = Vec::new();
        for index in 0..30 {
            for (array, rule) in [("integers", 'E'), ("characters", 'C'), ("truths", 'B')] {
                let expression = expand(rule, grammar, 6, &mut rng).replace("SMALLEST", &smallest);
                source += &format!("\n{array}[{index}] {assign} {expression};");
                cases.push((format!("{array}[{index}]"), expression, rule));
            }
        }
        let debugger = debugger_for(&format!("{source}\n{end} // stop"), language, word);
        for (place, expression, rule) in cases {
            // A `char` or a condition that is stored in an integer has become a number.
            let asked = if rule == 'E' { format!("({expression}) + 0") } else { expression };
            assert_eq!(shown(&debugger, &asked), shown(&debugger, &place), "seed {seed}: {asked}");
        }
    }
}

#[test]
fn generated_expressions_of_pl0() {
    compare(Language::Pl0, PL0, PL0_START);
}

#[test]
fn generated_expressions_of_minijava() {
    compare(Language::MiniJava, MINIJAVA, MINIJAVA_START);
}

#[track_caller]
fn assert_shows(language: Language, source: &str, cases: &[(&str, &str)]) {
    let debugger = debugger_for(source, language, WordSize::Four);
    for &(expression, expected) in cases {
        assert_eq!(shown(&debugger, expression), expected, "{expression}");
    }
}

#[test]
fn either_syntax_will_do_and_mistakes_are_refused() {
    let source = "const char q = 'q'; int a = 2, b = 1, v[3], *p = v; int f() { return 1; }\nwrite(0); // stop";
    let too_long = "That expression is too long, or nested too deep.";
    assert_shows(
        Language::MiniJava,
        source,
        &[
            ("a < b == b < a", "false"),
            ("q", "'q'"),
            ("a ? q : 1", "113"),
            ("not a = b and odd b", "true"),
            ("chr(ord(q) + abs(-1))", "'r'"),
            ("maxint", "2147483647"),
            ("p + 2", "&v[2]"),
            ("p + p", "A pointer can be moved only by a number."),
            ("--a", "The debugger cannot change a variable."),
            ("f()", "The debugger cannot call `f`."),
            ("sizeof(a)", "There is no type `a` here."),
            (&"1 ? 1 : ".repeat(101), too_long),
            (&format!("sizeof({}", "^".repeat(101)), too_long),
            (&format!("{}1", "1+".repeat(499)), "500"),
            (&format!("{}1", "1+".repeat(500)), too_long),
        ],
    );
}

#[test]
fn names_hide_one_another_as_in_the_compiler() {
    assert_shows(
        Language::Pl0,
        "const maxint = 9; var a; function abs(n); abs := 1; a := 1;\n!a. // stop",
        &[
            ("maxint", "9"),
            ("abs(-2)", "The debugger cannot call `abs`."),
            ("a > 0 ? 'y' : 'n'", "'y'"),
        ],
    );
    assert_shows(
        Language::MiniJava,
        "int k = 1; const int n = 2; { const int n = 3; }\n{ const char k = 'k';\nwrite(k); } // stop",
        &[("k", "'k'"), ("n", "2")],
    );
    assert_shows(
        Language::MiniJava,
        "class C { int n; C(int n) {\nthis.n = n; } } // stop\nnew C(4);",
        &[("n", "4"), ("this.n", "0")],
    );
}
