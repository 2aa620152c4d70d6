//! Indents a program that has been generated or cut up, for whoever has to read it.

/// The same lines, less the empty ones, each indented by the blocks round it.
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
