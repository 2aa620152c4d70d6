//! `pl0c --show tokens`, `tree`, `names` and `graphs`.

use pl0_compiler::{Source, compile_observed};
use pl0_tools::front_end::{Format, name_lists, parse_tree, tokens};
use serde_json::{Value, json};

use crate::generate::seeds;
use crate::support::{Folder, Ran, is_installed, options_for, samples};

fn show(name: &str, text: &str, flags: &str) -> Ran {
    Folder::with(name, text).run(&format!("pl0c --show {flags} {name}"))
}

fn words(text: &str) -> Vec<String> {
    text.lines().map(|line| Vec::from_iter(line.split_whitespace()).join(" ")).collect()
}

/// A rule is its name and its children in brackets, and a token is its text.
fn outline(node: &Value) -> String {
    match node["children"].as_array() {
        Some(children) => format!(
            "{}[{}]",
            node["rule"].as_str().unwrap(),
            Vec::from_iter(children.iter().map(outline)).join(" ")
        ),
        None => node["text"].as_str().unwrap().into(),
    }
}

fn tree_of(name: &str, text: &str) -> String {
    outline(&serde_json::from_str(&show(name, text, "tree --show-format json").stdout).unwrap())
}

#[test]
fn tokens_need_no_valid_syntax() {
    let output = show("a.pl0", "END 0x1F <>\n (* no *) 'it''s' . größe", "tokens").output();
    let expected = [
        "1:1 keyword END end",
        "1:5 number 0x1F 31",
        "1:10 symbol <> #",
        "2:11 string 'it''s' it's",
        "2:19 symbol .",
        "2:21 name größe",
    ];
    assert_eq!(words(&output), expected);
}

#[test]
fn tokens_are_what_the_parser_makes_of_them() {
    let output = show("a.pl0", "var fi; if fi # 1 then writeln # a comment\n.", "tokens").output();
    assert_eq!(words(&output)[4..6], ["1:12 name fi", "1:15 symbol #"]);
    assert_eq!(words(&output)[8..], ["1:24 keyword writeln", "2:1 symbol ."]);
}

#[test]
fn an_invalid_token_is_listed_and_reported() {
    let ran = show("a.mj", "x § y /* open", "tokens");
    assert_eq!(words(&ran.stdout), ["1:1 name x", "1:3 invalid §", "1:5 name y", "1:7 invalid /*"]);
    ran.assert_fails(1, "a.mj:1:3");
}

#[test]
fn the_tree_has_wirths_rules() {
    let number = |digit: &str| format!("expression[term[factor[{digit}]]]");
    let expected = format!(
        "program[block[const k = 1 ; procedure p ; block[statement[]] ; statement[begin \
         statement[if condition[odd expression[term[factor[( {} )]]]] then statement[call p]] ; statement[] end]] .]",
        number("k")
    );
    assert_eq!(
        tree_of("a.pl0", "const k = 1; procedure p; ; begin if odd (k) then call p; end."),
        expected
    );
}

#[test]
fn the_tree_has_other_rules_only_where_the_source_uses_them() {
    let tree = tree_of("a.pl0", "if not odd 1 and odd 2 then.");
    assert!(tree.contains("condition[conjunction[negation[not odd expression"), "{tree}");
    let tree = tree_of("a.mj", "write(1 + 2 * 3);");
    assert!(tree.contains("expression[primary[1] + binary[primary[2] * primary[3]]]"), "{tree}");
}

#[test]
fn a_source_with_errors_is_shown_as_far_as_it_goes() {
    let text = "var a; procedure p; var b; a := (b; !c.";
    show("a.pl0", text, "tree").assert_fails(1, "error");
    assert!(tree_of("a.pl0", text).ends_with("statement[! expression[term[factor[c]]]]] .]"));
    assert!(
        words(&show("a.pl0", text, "names").stdout)
            .contains(&"procedure p: number 1, level 1, parent 0".into())
    );
}

#[test]
fn names_have_their_places_and_types_their_sizes() {
    let text =
        "const k = 7; type pair = record x, y: integer end; var row: array[3] of pair; n: integer;
        procedure p; procedure q(a); !a + 9; q(k); p.";
    let output = show("a.pl0", text, "names --word-size 2").output();
    for line in [
        "k constant integer level 0, value 7, index 0",
        "row variable array[3] of pair level 0, displacement 0, size 12",
        "n variable integer level 0, displacement 12, size 2",
        "q procedure level 1, number 2",
        "procedure q: number 2, level 2, parent 1",
        "type pair: size 4",
        "y field integer offset 2, size 2",
        "1: 9",
    ] {
        assert!(words(&output).contains(&line.into()), "{line} is not in\n{output}");
    }
    let all: Value =
        serde_json::from_str(&show("a.pl0", text, "names --show-format json").output()).unwrap();
    assert_eq!(
        (&all["constants"], &all["procedures"][2]["names"][0]["kind"]),
        (&json!([7, 9]), &json!("parameter"))
    );
}

#[test]
fn a_damaged_sample_has_each_view_and_loses_no_token() {
    let samples = samples();
    for seed in seeds(300) {
        let mut rng = fastrand::Rng::with_seed(seed);
        let (path, text) = &samples[rng.usize(..samples.len())];
        let mut pieces = Vec::from_iter(text.split_inclusive(|each: char| !each.is_alphanumeric()));
        for _ in 0..rng.usize(..4) {
            let (at, other) = (rng.usize(..pieces.len()), pieces[rng.usize(..pieces.len())]);
            pieces[at] = rng.choice([other, other, "", "#", "'", "§", "."]).unwrap();
        }
        let (source, mut options) = (Source::new("test", pieces.concat()), options_for(path));
        options.outline = true;
        options.name_lists = true;
        let mut builder = parse_tree::Builder::new(&source, options.language);
        let outline =
            compile_observed(&source, &options, &mut |event| builder.add(&event)).outline.unwrap();
        let (tree, all) =
            (builder.finish(Some(&outline)), tokens::tokens(&source, options.language, &outline));
        let leaves = tree.iter().filter(|node| node.is_token);
        assert!(
            leaves.map(|leaf| leaf.span).eq(outline.tokens.iter().map(|token| token.0)),
            "seed {seed}"
        );
        assert!(all.len() >= outline.tokens.len(), "seed {seed}");
        let mut outputs = [Vec::new(), Vec::new(), Vec::new()];
        tokens::write(&all, &source, Format::Json, &mut outputs[0]).unwrap();
        parse_tree::write(&tree, &source, Format::Json, &mut outputs[1]).unwrap();
        name_lists::write(&outline.name_lists, &source, Format::Json, &mut outputs[2]).unwrap();
        for output in outputs {
            assert!(serde_json::from_slice::<Value>(&output).is_ok(), "seed {seed}");
        }
    }
}

#[test]
fn graphviz_takes_any_names_and_strings() {
    if !is_installed("dot") {
        return;
    }
    let long = "x".repeat(20_000);
    let text = format!(
        "var größe, node, {long}; begin ! 'a\"\\N<b>&amp;{{|}}\\', größe, node, {long} end."
    );
    for view in ["tokens", "tree", "names", "graphs"] {
        let graph = show("a.pl0", &text, &format!("{view} --show-format dot")).output();
        let drawn = Folder::new().feed("dot -Tsvg", graph);
        assert_eq!(drawn.stderr, "", "{view}");
        let picture = drawn.output();
        let expected = match view {
            "names" => "größe",
            "graphs" => "[st10]",
            _ => r"a&quot;\N&lt;b&gt;&amp;amp;{|}\",
        };
        assert!(picture.contains(expected), "{view}: {picture}");
    }
}
