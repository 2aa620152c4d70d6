//! The `.cl0` code file: the bytecode that the PL/0 compiler writes and the VM runs.
//!
//! A [`Writer`] makes a file from each procedure's [`Code`]. [`CodeFile::read`] decodes and
//! verifies one, and says what is wrong with it.
//!
//! ```
//! use pl0_format::{Code, CodeFile, Opcode, WordSize, Writer};
//!
//! let mut writer = Writer::new(WordSize::Four);
//! let mut main = Code::new();
//! main.emit_entry(0);
//! main.emit(Opcode::PushConst, [writer.constant(42), 0]);
//! main.emit(Opcode::PutVal, [0, 0]);
//! main.emit(Opcode::ReturnProc, [0, 0]);
//! writer.flush(0, &main);
//!
//! let file = CodeFile::read(&writer.finish(None), None);
//! assert!(file.problems().is_empty());
//! assert_eq!(file.constants(), [42]);
//! ```

mod barriers;
mod call_graph;
mod code;
mod code_file;
mod codec;
mod damage;
pub mod debug;
mod escape;
mod header;
pub mod limits;
mod listing;
mod load;
pub mod module;
mod opcode;
mod problem;
mod reader;
mod suspicions;
mod verifier;
mod word;
mod writer;

#[doc(hidden)]
pub use call_graph::CallGraph;
pub use code::{Code, Label};
pub use code_file::{CallRecord, CodeFile, Instruction, Procedure};
pub use escape::escape;
pub use listing::hex;
pub use opcode::Opcode;
pub use problem::Problem;
#[doc(hidden)]
pub use problem::count;
pub use word::WordSize;
pub use writer::Writer;
