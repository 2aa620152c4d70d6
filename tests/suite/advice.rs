//! The compiler's advice is right: one mistake gets one message, and its fix gives what was meant.

use fastrand::Rng;
use pl0_compiler::{Diagnostic, Language, Options, Source};

use crate::generate::{self, pick};
use crate::robustness::{replaced, tokens};
use crate::support::samples;

fn diagnose(text: &str, language: Language) -> Vec<Diagnostic> {
    let mut options = Options::default();
    options.language = language;
    pl0_compiler::compile(&Source::new("", text), &options).diagnostics
}

fn mended(text: &str, diagnostic: &Diagnostic) -> Option<String> {
    diagnostic.fix.as_ref().map(|fix| replaced(text, fix.span.range(), &fix.replacement))
}

/// Each mistake is a program, and a part of its one message. In the program, `«wrong→right»` is what
/// the fix changes; without that, there must be no fix.
#[track_caller]
fn check(language: Language, mistakes: &[(&str, &str)]) {
    for (marked, says) in mistakes {
        let sides = marked.split_once('«').map(|(before, rest)| {
            let (edit, after) = rest.split_once('»').unwrap();
            <[&str; 2]>::from(edit.split_once('→').unwrap())
                .map(|side| [before, side, after].concat())
        });
        let wrong = sides.as_ref().map_or(*marked, |[wrong, _]| wrong);
        let diagnostics = diagnose(wrong, language);
        let [only] = &diagnostics[..] else { panic!("{wrong}\n{diagnostics:#?}") };
        let said = format!("{}; {}", only.message, only.help.as_deref().unwrap_or_default());
        assert!(said.contains(says), "{wrong}\n{said}");
        let right = sides.as_ref().map(|[_, right]| right);
        assert_eq!(mended(wrong, only).as_ref(), right, "{said}");
        right.inspect(|right| assert_eq!(diagnose(right, language), [], "{right}"));
    }
}

#[test]
fn habits_in_pl0() {
    check(
        Language::Pl0,
        &[
            ("var n; ?n; if n = 3 or «→n = »4 then !n.", "a comparison of its own"),
            ("var n; ?n; if (n + 1 # 3) and «→n + 1 # »4 then !n.", "a comparison of its own"),
            ("var n; ?n; if n # 3 or 4 then !n.", "a comparison of its own"),
            ("var n; ?n; if n = 3 or n then !n.", "a comparison of its own"),
            ("var n; ?n; if n > 3 and < 9 then !n.", "repeat the left one"),
            ("var n; ?n; if 3 < n«→ and n» <= 9 then !n.", "cannot be chained"),
            ("var n; n «=:→:=» 3; !n.", "write `:=`"),
            ("var n; n := 2.25; !n * 0.5.", "every number is an integer"),
            ("var n, m: real; n := 1.0e3; m := n.", "write `integer`"),
            ("var größe; ?größe; !«gro\u{308}ße→größe».", "a character of its own"),
            ("float n; ?n.", "write `var`"),
            ("«uses crt;→» !1.", "modules come by `import`"),
            ("#define SIZE 8\n!SIZE.", "const SIZE"),
            ("#include <stdio.h>\n#include <math.h>\n!1.", "no preprocessor"),
            ("var n; ?n; if n = (3 or 4) then !n.", "a comparison of its own"),
            (
                "var n; ?n; while n > 0 do «{\nif odd n then {!n}; ?n }→begin\nif odd n then begin!n end; ?n end».",
                "a block is",
            ),
            ("var n; ?n; while n > 0 do n := n - 1; endwhile !n.", "remove it"),
            ("var n; begin ?n; if n > 0 then !1 else !2 EndIf end.", "remove it"),
            ("var n; ?n; if n > 0 then begin !1; !2 «endif→end».", "`end`"),
            ("var n; ?n; if n > 0 then begin !1; !2 end if; !3.", "no `end if`"),
            ("var n; for (n := 0; n < 3; n := n + 1) do !n.", "for i := first to last do"),
            ("var grid[2][2]; ?grid[0][0]; !grid«(0, (1))→[0][ (1)]».", "square brackets"),
            ("var n = 1, m = 2; !n + m.", "assign to it"),
            ("var n; ?n; writeln(n« + 'ab' +→, 'ab' ,» n + 1).", "with `,`"),
            ("var n, # the second\nbegin ?n end.", "starts a comment"),
            ("var n; ?n; if n > 0 then «{!n; ?n}→begin !n; ?n end»; !0.", "never run"),
            ("var n; ?n; while n > 0 do«;→» begin ?n end.", "whole body"),
        ],
    );
}

#[test]
fn habits_in_minijava() {
    check(
        Language::MiniJava,
        &[
            ("«#include <stdlib.h>→»\nwrite(1);", "need no library"),
            (
                "#include <a.h>\nimport java.util.*;\nusing namespace std;\nwrite(1);",
                "need no library",
            ),
            (
                "«#define SIZE 2 * 4 // rows→const int SIZE = 2 * 4; // rows»\nwrite(SIZE);",
                "`const int`",
            ),
            ("#define HALF(n) ((n) / 2)\nwrite(HALF(4));", "write a function"),
            ("double d = 0.5; float f = 2.0f; write(d * f);", "write `int`"),
            ("int n = 2;\nwhile (n > 0)\n  n--;\nendwhile\nwrite(n);", "remove it"),
            ("for «(int k = 1, k < 4, k++)→(int k = 1; k < 4; k++)» write(k);", "separated by `;`"),
            ("int n = 1; write(\"n is \"« +→,» n);", "with `,`"),
            ("int n; «read(n)→n = read()»; write(n);", "takes no argument"),
            ("int n = 1; if (n) { write(1); }«;→» else write(2);", "ends the `if`"),
            ("int n = 1; if (n)«;→» { write(1); } else write(2);", "ends the `if`"),
            ("int n = 1; if (n == 3 || «→n == »4) write(1);", "a comparison of its own"),
            ("int n = 1; if (n «=→==» 3) write(1);", "assigns"),
            ("int n = 1; write(0 <= n + 1«→ && n + 1» < 5);", "join two"),
            ("int n = 1; if (n != 3 || 4) write(1);", "a comparison of its own"),
            ("int n = 1; if (n == (3 || 4)) write(1);", "a comparison of its own"),
            ("int n = 1; if (n % 2 «=→==» 0) write(1);", "no variable"),
            ("int n; n =«:→» 3; write(n);", "remove it"),
            ("write(.5);", "integer"),
            ("write(2.);", "integer"),
            ("int n[1]; n[0] «==→=» 3; write(n[0]);", "compares"),
            ("class C { int n; C(int n) { «→this.»n = n; } } new C(1);", "hides the field"),
        ],
    );
}

#[test]
fn a_lost_opener_or_closer_is_blamed_where_it_belongs() {
    check(
        Language::Pl0,
        &[
            (
                "var n;\nbegin\n  ?n;\n  if n > 0 then«→ begin»\n    !1;\n    !2\n  end;\n  !3\nend.",
                "`begin` is missing",
            ),
            (
                "var n;\nprocedure p;\nvar m;«→\nbegin»\n  ?m;\n  n := m\nend;\nbegin p; !n end.",
                "`begin` is missing",
            ),
            ("var n;«→\nbegin»\n  ?n;\n  !n\nend.", "`begin` is missing"),
            (
                "var n; { the input«→ }»\nbegin\n  ?n; { read it }\n  !n\nend.",
                "not closed before the next",
            ),
            (
                "(* Two lines\n   of prose«→ *)»\nvar n; (* the input *)\n?n; !n.",
                "not closed before the next",
            ),
            ("var n; begin ?n; (* show it«→ *)»\n!n end (* done *).", "not closed before the next"),
            ("(* the «(* only *)→(only)» line *) !1.", "do not nest"),
            ("var n; ?n; (* double it\nn := 2 * n; (* show it *)\n!n.", "hides all between them"),
        ],
    );
    check(
        Language::MiniJava,
        &[
            (
                "void f(int n) {\n  while (n > 0)«→ {»\n    write(n);\n    n--;\n  }\n  write(n);\n}\nf(1);",
                "`{` is missing",
            ),
            (
                "/* prints«→ */»\nvoid f() {\n  write(1); /* one */\n}\nf();",
                "not closed before the next",
            ),
        ],
    );
}

#[test]
fn several_lost_openers_are_each_blamed() {
    let procedure = |name| format!("procedure {name};\n  !1;\n  !2\nend;\n");
    let source = Source::new("", procedure("p") + &procedure("q") + "begin p; q end.");
    let errors = diagnose(source.text(), Language::Pl0);
    let lines: Vec<usize> =
        errors.iter().map(|error| source.line_of(error.span.range().start)).collect();
    assert_eq!(lines, [1, 5]);
    assert!(errors.iter().all(|error| error.message == "a `begin` is missing here"));
}

#[test]
fn each_fix_removes_its_error_and_brings_no_other() {
    const TYPOS: [&str; 10] = ["=", "=:", ":=", "==", ";", ",", "or 2", "+ 'a'", "(", "}"];
    let samples: Vec<_> =
        samples().into_iter().map(|(path, text)| (tokens(&path, &text), path, text)).collect();
    let (mut errors, mut fixes) = (0, 0);
    for seed in generate::seeds(4000) {
        let mut rng = Rng::with_seed(seed);
        let (tokens, path, text) = rng.choice(&samples).unwrap();
        let (token, language) = (pick(&mut rng, tokens), Language::of_path(path));
        let own = &text[token.clone()];
        let replacement = match rng.u32(..5) {
            0 => String::new(),
            1 => own.chars().skip(1).collect(),
            2 => format!("{own} {}", pick(&mut rng, &TYPOS)),
            3 => pick(&mut rng, &TYPOS).to_owned(),
            _ => format!(" {} ", &text[pick(&mut rng, tokens)]),
        };
        let damaged = replaced(text, token, &replacement);
        let before = diagnose(&damaged, language);
        errors += before.iter().filter(|each| each.is_error).count();
        for own in &before {
            let Some(fix) = &own.fix else { continue };
            fixes += usize::from(own.is_error);
            let (edit, mended) =
                (fix.span.range(), replaced(&damaged, fix.span.range(), &fix.replacement));
            let moved =
                |at: usize| if at < edit.end { at } else { at + mended.len() - damaged.len() };
            for left in diagnose(&mended, language).into_iter().filter(|left| left.is_error) {
                let start = left.span.range().start;
                let was_there = before.iter().filter(|other| *other != own).any(|other| {
                    [other.span.range().start, moved(other.span.range().start)].contains(&start)
                });
                // A name that is not declared is reported only at its first use.
                let is_next_use =
                    left.message == own.message && start > moved(own.span.range().end);
                // An error that was there may now be traced to its cause.
                let is_cause = before.len() > 1 && left.message.ends_with("is missing here");
                assert!(
                    was_there || is_next_use || is_cause,
                    "seed {seed}: {own:?} leaves {left:?}"
                );
            }
        }
    }
    println!("{fixes} of {errors} errors have a fix");
    assert!(fixes * 5 > errors);
}
