//! Programs of several files.
//!
//! ```
//! use pl0_compiler::modules::{Found, Resolver, build};
//! use pl0_compiler::{Options, Source};
//!
//! struct OneFile;
//! impl Resolver for OneFile {
//!     fn locate(&mut self, module: &str, _importer: &str) -> Result<String, String> {
//!         Ok(format!("{module}.pl0"))
//!     }
//!     fn read(&mut self, file: &str) -> Result<Found, String> {
//!         Ok(Found::Source(Source::new(file, "module Answer; export n; const n = 42; .")))
//!     }
//! }
//! let program = Source::new("main.pl0", "import Answer; !Answer.n.");
//! let built = build(&program, &Options::default(), &mut OneFile);
//! assert!(built.compilation.code.is_some());
//! assert_eq!(built.steps[0].module, "Answer");
//! ```

mod builder;
mod freshness;
mod report;
mod resolver;
mod walk;

pub use builder::{build, build_observed, build_traced};
pub use report::{Build, Step, Verdict};
pub(crate) use resolver::NoFiles;
pub use resolver::{Found, Resolver};
