//! A compile that has been recorded, to be stepped through in both directions as a run is.
//!
//! ```
//! use pl0_compiler::{Options, Source};
//! use pl0_tools::replay::Recording;
//!
//! let recording = Recording::of(Source::new("one.pl0", "var n; n := 1."), &Options::default());
//! let pushed = (0..recording.steps()).find(|&step| !recording.scene(step).names.is_empty());
//! assert_eq!(
//!     recording.sentence(pushed.unwrap()),
//!     "`n` is pushed on the name stack: variable of procedure 0, displacement 0."
//! );
//! ```

#[doc(hidden)]
pub mod lecture;
mod recording;
mod scene;
mod sentences;

pub use recording::Recording;
pub use scene::{Buffer, Flushed, Name, Scene};
