//! Indents a program that has been generated or cut up, for whoever has to read it.

use super::syntax::Syntax;

/// The same lines, less the empty ones, each indented by the blocks around it.
pub(super) fn indented(program: &str) -> String {
    let (mut text, mut depth, mut follows_head) = (String::new(), 0_usize, false);
    for line in program.lines().map(str::trim).filter(|line| !line.is_empty()) {
        let words: Vec<&str> = line.split(|own: char| !own.is_alphanumeric()).collect();
        let count =
            |keywords: [&str; 2]| words.iter().filter(|word| keywords.contains(word)).count();
        let is_body = follows_head && words[0] != "begin";
        let closes = matches!(words[0], "end" | "until");
        let level = (depth + usize::from(is_body)).saturating_sub(closes.into());
        text += &format!("{}{line}\n", "  ".repeat(level));
        depth = (depth + count(["begin", "repeat"])).saturating_sub(count(["end", "until"]));
        follows_head = matches!(words[words.len() - 1], "then" | "else" | "do");
    }
    text
}

/// Without the blanks that cuts have left, and with inner procedures indented too.
pub(super) fn tidied(program: &str) -> String {
    let lines = program.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" "));
    let mut text = lines.filter(|line| !line.is_empty()).collect::<Vec<_>>().join("\n");
    for sign in [";", ".", ")", ","] {
        text = text.replace(&format!(" {sign}"), sign).replace(&format!("\n{sign}"), sign);
    }
    let text = indented(&text.replace("( ", "(").replace("! ", "!"));
    let syntax = Syntax::of(&text);
    // A procedure's rule starts after its keyword.
    let procedures = syntax.rules.iter().filter(|rule| rule.name == "procedure");
    let extents: Vec<_> =
        procedures.map(|rule| syntax.bytes(rule.tokens.start - 1..rule.tokens.end)).collect();
    let mut end = 0;
    let indent = |line: &str| {
        end += line.len();
        let start = end - line.trim_start().len();
        let depth = extents.iter().filter(|extent| extent.contains(&start)).count();
        "  ".repeat(depth.saturating_sub(1)) + line
    };
    text.split_inclusive('\n').map(indent).collect()
}
