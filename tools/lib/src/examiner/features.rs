//! What a program is made of. Programs that fail for one cause have features in common.

use std::collections::BTreeSet;

use pl0_compiler::outline::TokenClass;
use pl0_format::{CodeFile, Opcode, WordSize};

use super::reference;
use super::syntax::{Rule, Syntax};

pub(super) type Features = BTreeSet<String>;

/// The two that the core lacks, though no word of their own shows it.
pub(super) const EMPTY_STATEMENT: &str = "an empty statement";
pub(super) const PLUS_SIGN: &str = "`+` as a sign";

pub(super) fn of(program: &str) -> Features {
    let program = &program.replace('\r', "");
    let syntax = Syntax::of(program);
    let mut features = of_syntax(&syntax);
    if let Some(code) = reference::code_of(program, WordSize::Four) {
        features.extend(of_code(&CodeFile::read(&code, None)).map(String::from));
    }
    features
}

pub(super) fn of_syntax(syntax: &Syntax<'_>) -> Features {
    let mut features = Features::new();
    for (index, (_, class)) in syntax.tokens.iter().enumerate() {
        let (text, next) = (syntax.text(index), syntax.text(index + 1));
        let awaits_statement = matches!(text, ";" | "begin" | "then" | "else" | "do" | "repeat");
        let is_empty = awaits_statement && matches!(next, ";" | "." | "end" | "else" | "until");
        if is_empty || (index, text) == (0, ".") {
            features.insert(EMPTY_STATEMENT.to_owned());
        }
        match class {
            TokenClass::Number => {
                let number: i64 = text.parse().unwrap_or(0);
                let limits = [9, 127, 255, 32767].into_iter().filter(|&limit| number > limit);
                features.extend(limits.map(|limit| format!("a number above {limit}")));
            }
            TokenClass::Name if text.len() > 8 => _ = features.insert("a long name".to_owned()),
            TokenClass::Text => _ = features.insert("a text".to_owned()),
            TokenClass::Name => {}
            // These only hold the others together.
            _ if matches!(
                text,
                ";" | "." | "," | "begin" | "end" | ")" | "then" | "do" | "-" | "+"
            ) => {}
            _ => _ = features.insert(format!("`{text}`")),
        }
    }
    for (index, rule) in syntax.rules.iter().enumerate() {
        features.extend(of_rule(syntax, index, rule).map(String::from));
    }
    let distinct: BTreeSet<&String> = syntax.declared.iter().collect();
    if distinct.len() < syntax.declared.len() {
        features.insert("one name in two scopes".to_owned());
    }
    features
}

fn of_rule(syntax: &Syntax<'_>, index: usize, rule: &Rule) -> impl Iterator<Item = &'static str> {
    let sign = rule.own_tokens.first().filter(|&&first| first == rule.tokens.start);
    let after_sign = &rule.own_tokens[usize::from(sign.is_some())..];
    let operators: Vec<&str> = after_sign.iter().map(|&token| syntax.text(token)).collect();
    let sign = sign.map(|&token| syntax.text(token));
    let (is_sum, is_product) = (rule.name == "expression", rule.name == "term");
    let holds = |names: &[&str]| syntax.inside(index).any(|inner| names.contains(&inner.name));
    let has_product =
        || rule.children.iter().any(|&term| !syntax.rules[term].own_tokens.is_empty());
    [
        (is_sum && sign == Some("-"), "a sign"),
        (is_sum && sign == Some("+"), PLUS_SIGN),
        (is_sum && operators.contains(&"+"), "`+`"),
        (is_sum && operators.contains(&"-"), "`-`"),
        ((is_sum || is_product) && operators.len() > 1, "a row of operators"),
        (is_sum && !operators.is_empty() && has_product(), "a product in a sum"),
        (
            matches!(rule.name, "if" | "while") && holds(&["if", "while"]),
            "an `if` or a loop inside another",
        ),
        (rule.name == "procedure" && holds(&["procedure"]), "a procedure inside another"),
    ]
    .into_iter()
    .filter_map(|(applies, feature)| applies.then_some(feature))
}

fn of_code(file: &CodeFile) -> impl Iterator<Item = &'static str> {
    use Opcode::*;
    let uses = |opcodes: [Opcode; 2]| {
        file.instructions().iter().any(|each| opcodes.contains(&each.opcode()))
    };
    let calls_itself = file.instructions().iter().enumerate().any(|(index, each)| {
        each.opcode() == Call && each.first() as usize == file.procedure_at(index).number
    });
    let procedures = file.procedures();
    [
        (uses([PushValVarLocal, PushAdrVarLocal]), "a local variable"),
        (uses([PushValVarGlobal, PushAdrVarGlobal]), "a variable of an enclosing procedure"),
        (calls_itself, "recursion"),
        (procedures.len() > 2, "several procedures"),
        (file.constants().len() > 1, "several numbers"),
        (procedures.iter().any(|each| each.variable_bytes > 4), "several variables"),
        (procedures.iter().any(|each| each.offsets.len() > 127), "a long procedure"),
    ]
    .into_iter()
    .filter_map(|(applies, feature)| applies.then_some(feature))
}
