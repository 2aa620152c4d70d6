//! How a request is turned down.

use std::fmt;

/// Why something that the user has asked for cannot be done. It displays in words for that user.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Refusal(pub(crate) String);

impl Refusal {
    pub(crate) fn new(reason: impl Into<String>) -> Self {
        Self(reason.into())
    }

    pub(crate) fn suggesting(self, meant: Option<&str>) -> Self {
        match meant {
            Some(meant) => Self(format!("{self} Did you mean `{}`?", pl0_format::escape(meant))),
            None => self,
        }
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.0)
    }
}

impl std::error::Error for Refusal {}
