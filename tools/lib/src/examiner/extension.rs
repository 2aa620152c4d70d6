//! What a course may have added to the PL/0 that every course has.

/// A part of the language that is tested only on request.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Extension {
    /// `if c then s else t`
    Else,
    /// `!"text"`
    Texts,
    /// `(* … *)`
    Comments,
    /// `repeat` and `for`
    Loops,
    /// `procedure p(a, b)`, by value
    Parameters,
    /// `var a[10]`
    Arrays,
    /// What Wirth has and the HTW course does not: the empty statement, a `+` as a sign, and the right
    /// frame for an inner procedure after a recursion of the outer one.
    Wirth,
}

impl Extension {
    /// Each, with its name.
    pub const ALL: &[(Self, &str)] = &[
        (Self::Else, "else"),
        (Self::Texts, "texts"),
        (Self::Comments, "comments"),
        (Self::Loops, "loops"),
        (Self::Parameters, "parameters"),
        (Self::Arrays, "arrays"),
        (Self::Wirth, "wirth"),
    ];
}
