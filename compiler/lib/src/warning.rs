//! The kinds of warning, and the names that users know them by.

macro_rules! warnings {
    ($(#[doc = $about:literal] $kind:ident $name:literal,)*) => {
        /// A kind of warning. Its name stays the same in later releases.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Warning {
            $(#[doc = $about] $kind,)*
        }

        impl Warning {
            /// Every kind.
            pub const ALL: &[Self] = &[$(Self::$kind),*];

            /// Its name, such as `unused`.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$kind => $name,)*
                }
            }
        }
    };
}

warnings! {
    /// A name is never used.
    Unused "unused",
    /// A variable is read, and assigned nowhere.
    NeverAssigned "never-assigned",
    /// A name passes over an inner one that differs only in letter case.
    LetterCase "letter-case",
    /// The file's encoding is a guess, and a string or a name depends on it.
    DoubtfulEncoding "doubtful-encoding",
    /// The file is not in the encoding that was named.
    IgnoredEncoding "ignored-encoding",
    /// The program has no final `.`.
    MissingDot "missing-dot",
    /// The constants before `var`, or the last procedure of a block, have no `;` after them.
    MissingSemicolon "missing-semicolon",
    /// Something follows the final `.`.
    AfterTheDot "after-the-dot",
    /// A number looks octal.
    LeadingZero "leading-zero",
    /// A constant expression wraps around.
    ConstantOverflow "constant-overflow",
    /// A constant index lies outside its array.
    IndexOutOfBounds "index-out-of-bounds",
    /// Statements in `{ }` are a comment, and stand where a body belongs.
    CommentAsBody "comment-as-body",
    /// A comment runs on into the next, and takes all between them along.
    CommentInComment "comment-in-comment",
    /// `#include` or `#define` in PL/0, where it is a comment.
    DirectiveAsComment "directive-as-comment",
    /// A `;` is the whole body of an `if` or a loop.
    EmptyBody "empty-body",
    /// A statement is indented as if it were part of the body before it.
    MisleadingIndentation "misleading-indentation",
    /// `if (x = 2)`
    AssignmentAsCondition "assignment-as-condition",
    /// `1 < x < 5`
    ChainedComparison "chained-comparison",
    /// `x == 1 || 2`
    LoneConstant "lone-constant",
    /// A statement computes a value and drops it.
    NoEffect "no-effect",
    /// `--a` in PL/0.
    DoubleSign "double-sign",
    /// `\n` in a string of PL/0.
    BackslashInText "backslash-in-text",
    /// `write(a + ' ' + b)`, which prints a sum.
    AddedCharacter "added-character",
    /// `c # -1`, where `c` is a `char`.
    NegativeChar "negative-char",
    /// `v = v`
    SelfAssignment "self-assignment",
    /// Nothing in a function gives it a result.
    NoResult "no-result",
    /// A function's result points into its own frame.
    AddressOfLocal "address-of-local",
    /// A function's name is read like a variable, which calls it.
    FunctionNameRead "function-name-read",
    /// The variable of a `for` is changed inside its loop.
    CounterAssigned "counter-assigned",
    /// The variable of a `for` is read after its loop.
    CounterAfterLoop "counter-after-loop",
    /// A local is read while, on the course's VM, it holds whatever was in memory.
    ReadBeforeAssigned "read-before-assigned",
    /// A frame does not fit the stack of the course's VM.
    LargeFrame "large-frame",
    /// The course's VM does not load so many procedures.
    ManyProcedures "many-procedures",
    /// An `else` is indented like an outer `if`, and belongs to an inner one.
    DanglingElse "dangling-else",
    /// The main program has no statement, so none of its procedures runs.
    EmptyMain "empty-main",
    /// `!'a' # 97`, where the `#` compares, and may be meant to start a comment.
    DoubtfulHash "doubtful-hash",
    /// The CMa evaluates from the right, and that can change the result.
    EvaluationOrder "evaluation-order",
}
