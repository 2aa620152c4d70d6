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
    /// The cause, and where it is plain, the likely mistake in the compiler that wrote the file.
    pub message: String,
    /// False for a warning.
    pub is_fault: bool,
}

impl Problem {
    pub(crate) fn fault(byte: usize, message: impl Into<String>) -> Self {
        Self { byte, offset: None, message: message.into(), is_fault: true }
    }

    pub(crate) fn warning(byte: usize, message: impl Into<String>) -> Self {
        Self { is_fault: false, ..Self::fault(byte, message) }
    }
}

fn in_listing(offset: Option<usize>) -> String {
    offset.map(|offset| format!(", offset {offset:04X} in the listing")).unwrap_or_default()
}

/// "1 byte", "2 bytes".
pub(crate) fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
