//! Two code files side by side, by their bare listings.

use pl0_format::CodeFile;
use similar::{Algorithm, ChangeTag};

use super::listing::write_listing;

/// Aligning takes time in the square of the length, so beyond this many rows that differ it is not
/// tried.
const MOST_ALIGNED_ROWS: usize = 6000;

/// How two code files compare.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Comparison {
    /// The first byte at which they differ, leaving debug information aside.
    pub first_difference: Option<usize>,
    /// The rows of both listings, in order, each with the file or files that have it.
    pub rows: Vec<(Side, String)>,
}

/// Which of two files has a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// Both have it.
    Both,
    /// Only the first has it.
    First,
    /// Only the second has it.
    Second,
}

/// Compares two files, each with the bytes that it was read from.
pub fn compare(first: (&CodeFile, &[u8]), second: (&CodeFile, &[u8])) -> Comparison {
    let [one, other] = [first, second].map(|(file, bytes)| without_trailer(file, bytes));
    let common = one.iter().zip(other).take_while(|(a, b)| a == b).count();
    let texts = [first, second].map(|(file, bytes)| {
        let mut text = Vec::new();
        write_listing(file, bytes, true, &mut text).expect("writing to memory cannot fail");
        String::from_utf8_lossy(&text).into_owned()
    });
    let [old, new] = texts.each_ref().map(|text| text.lines().collect::<Vec<_>>());
    let rows = align(&old, &new).into_iter().map(|(side, row)| (side, row.to_owned()));
    Comparison { first_difference: (one != other).then_some(common), rows: rows.collect() }
}

/// The bytes of a file as they would be without debug information.
pub fn without_trailer<'b>(file: &CodeFile, bytes: &'b [u8]) -> &'b [u8] {
    if file.debug().is_some() { &bytes[..file.constant_bytes().end] } else { bytes }
}

fn align<'t>(old: &[&'t str], new: &[&'t str]) -> Vec<(Side, &'t str)> {
    let start = old.iter().zip(new).take_while(|(a, b)| a == b).count();
    let pairs_from_end = old[start..].iter().rev().zip(new[start..].iter().rev());
    let end = pairs_from_end.take_while(|(a, b)| a == b).count();
    let (old_middle, new_middle) = (&old[start..old.len() - end], &new[start..new.len() - end]);
    let on = |side, rows: &[&'t str]| rows.iter().map(|&row| (side, row)).collect::<Vec<_>>();
    let middle = if old_middle.len() + new_middle.len() > MOST_ALIGNED_ROWS {
        [on(Side::First, old_middle), on(Side::Second, new_middle)].concat()
    } else {
        let edits = similar::capture_diff_slices(Algorithm::Myers, old_middle, new_middle);
        let changes = edits.iter().flat_map(|edit| edit.iter_changes(old_middle, new_middle));
        changes.map(|change| (side_of(change.tag()), change.value())).collect()
    };
    [on(Side::Both, &old[..start]), middle, on(Side::Both, &old[old.len() - end..])].concat()
}

fn side_of(tag: ChangeTag) -> Side {
    match tag {
        ChangeTag::Equal => Side::Both,
        ChangeTag::Delete => Side::First,
        ChangeTag::Insert => Side::Second,
    }
}

#[cfg(test)]
mod tests {
    use super::{Side::*, align};

    #[test]
    fn rows_that_both_have_stand_once() {
        let aligned = align(&["a", "b", "c", "d"], &["a", "x", "c", "y", "d"]);
        let expected =
            [(Both, "a"), (First, "b"), (Second, "x"), (Both, "c"), (Second, "y"), (Both, "d")];
        assert_eq!(aligned, expected);
    }
}
