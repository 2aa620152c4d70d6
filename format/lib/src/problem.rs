//! What is wrong with a code file.

/// A fault, which keeps a file from running, or a warning.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("at byte {byte} (0x{byte:X}){}: {message}", in_listing(*.offset))]
#[non_exhaustive]
pub struct Problem {
    /// Where, counted from the start of the file.
    pub byte: usize,
    /// Where, counted from the first procedure as in listings, if it lies in the code.
    pub offset: Option<usize>,
    /// The cause and, if it is easy to guess, the mistake in the compiler that wrote the file.
    pub message: String,
    /// False for a warning.
    pub is_fault: bool,
    /// The file was damaged as it was written. Even if it runs, its results will be wrong.
    pub is_damage: bool,
    /// A name that stays the same in later releases, if its cause has one.
    pub name: Option<&'static str>,
}

impl Problem {
    pub(crate) fn fault(byte: usize, message: impl Into<String>) -> Self {
        Self {
            byte,
            offset: None,
            message: message.into(),
            is_fault: true,
            is_damage: false,
            name: None,
        }
    }

    pub(crate) fn warning(byte: usize, message: impl Into<String>) -> Self {
        Self { is_fault: false, ..Self::fault(byte, message) }
    }

    /// A warning about code that is valid, but is probably not what the compiler meant.
    pub(crate) fn suspicion(name: &'static str, byte: usize, message: impl Into<String>) -> Self {
        Self { name: Some(name), ..Self::warning(byte, message) }
    }
}

fn in_listing(offset: Option<usize>) -> String {
    offset.map(|offset| format!(", offset {offset:04X} in the listing")).unwrap_or_default()
}

/// "1 byte", "2 bytes". This is no public API.
#[doc(hidden)]
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
