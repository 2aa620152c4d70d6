//! What any front end of the PL/0 toolchain shows or does, as data. Nothing here opens a file or
//! needs a terminal.
//!
//! This watches a program being compiled, and then debugs it:
//!
//! ```
//! use pl0_compiler::trace::Action;
//! use pl0_compiler::{Source, compile_observed};
//! use pl0_tools::debugger::{Answer, Debugger, Hit, Journey, Location, Motion, Stop};
//! use pl0_tools::inspect::Content;
//! use pl0_vm::Program;
//!
//! let text = "var n, i, sum;
//!     begin ?n; for i := 1 to n do
//!       sum := sum + i;
//!     !sum end.";
//! let mut options = pl0_compiler::Options::default();
//! options.debug = true;
//!
//! let mut names = Vec::new();
//! let compilation = compile_observed(&Source::new("sum.pl0", text), &options, &mut |event| {
//!     if let Action::PushName { name, .. } = event.action {
//!         names.push(name);
//!     }
//! });
//! assert_eq!(names, ["n", "i", "sum"]);
//!
//! let program = Program::load(&compilation.code.expect("it has no errors"), None)?;
//! let mut debugger = Debugger::new(program, &Default::default())?;
//! debugger.add_breakpoint(Location::Line(3), Some("i = 4"))?;
//! let onwards = Journey::Forward(Motion::Continue);
//! assert_eq!(debugger.go(onwards), Stop::NeedsInput);
//! debugger.feed(b"10\n");
//! assert_eq!(debugger.go(onwards), Stop::Hit(vec![Hit::Breakpoint(1)]));
//! assert_eq!(debugger.go(onwards), Stop::Ended);
//! assert_eq!(debugger.take_output(), b"55\n");
//!
//! // Back to the breakpoint, where 1 + 2 + 3 have been added.
//! debugger.go(Journey::Backward(Motion::Continue));
//! let inspector = debugger.inspector();
//! let Answer::Value(sum) = debugger.evaluate("sum", &inspector.running())? else { panic!() };
//! assert_eq!(inspector.content(&sum), Content::Integer(6));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub mod debugger;
pub mod editing;
pub mod examiner;
#[doc(hidden)]
pub mod front_end;
pub mod inspect;
mod refusal;
pub mod replay;
mod sanitizer;
pub mod views;
mod wording;

pub use refusal::Refusal;
pub use sanitizer::Sanitizer;
