//! Guesses which word was meant.

/// The candidate that `word` is most likely a typing mistake for, if any is close.
pub fn closest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    /// Comparing takes time in the square of the length.
    const LONGEST: usize = 64;
    let word = word.to_lowercase();
    let allowed = |candidate: &str| (word.len().max(candidate.len()) + 1) / 3;
    candidates
        .into_iter()
        .filter(|candidate| candidate.len() <= LONGEST && candidate.len().abs_diff(word.len()) <= 2)
        .map(|candidate| (strsim::osa_distance(&word, &candidate.to_lowercase()), candidate))
        .filter(|&(distance, candidate)| distance <= allowed(candidate).min(2))
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, candidate)| candidate)
}

#[cfg(test)]
mod tests {
    use super::closest;

    #[test]
    fn suggests_only_what_is_close() {
        assert_eq!(closest("whlie", ["write", "while"]), Some("while"));
        assert_eq!(closest("BEGN", ["begin"]), Some("begin"));
        assert_eq!(closest("x", ["y"]), None);
        assert_eq!(closest("total", ["count"]), None);
    }
}
