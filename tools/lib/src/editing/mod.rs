//! What an editor wants to know of a source. All of it comes from compiling the text, and places
//! are bytes of [`Source::text`](pl0_compiler::Source::text).
//!
//! ```
//! use pl0_compiler::{Options, Source};
//! use pl0_tools::editing::Document;
//!
//! let source = Source::new("sum.pl0", "var sum; begin sum := 1; !sum end.");
//! let document = Document::new(source, &Options::default());
//! let (symbol, _) = document.symbol_at(16).expect("a name is there");
//! assert_eq!(symbol.signature, "var sum: integer");
//! assert_eq!(document.rename(16, "total")?.len(), 3);
//! assert!(document.rename(16, "begin").is_err());
//! # Ok::<(), pl0_tools::Refusal>(())
//! ```

mod completion;
mod document;
mod files;
mod formatting;
mod highlighting;
mod rename;

pub use completion::Completion;
pub use document::{Document, occurrences};
pub use files::Files;
pub use highlighting::{Highlight, Style};
pub use rename::rename_across;
