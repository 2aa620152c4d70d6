//! Every limit of the toolchain, each with its cause. `docs/limits.md` lists them for users.

/// Bytes of source text. Positions are 32-bit, and the code must stay below [`CODE_BYTES`].
pub const SOURCE_BYTES: usize = 256 << 20;

/// Bytes of code in one file. Offsets and jump distances are signed 32-bit numbers.
pub const CODE_BYTES: usize = 1 << 30;

/// Expressions, statements, types and procedures inside one another, counted together. The
/// parsers, and whatever walks a type, recurse once for each level.
pub const NESTING: usize = 2_000;

/// The limit on nesting if the compiler cannot start a thread, and so runs on its caller's stack:
/// in WebAssembly, or when memory is short. A browser's stack ends near 900 levels.
pub const NESTING_WITHOUT_THREAD: usize = 250;

/// Bytes of one type, and of one procedure's variables. Displacements are signed 32-bit numbers.
/// A size must also fit a word.
pub const FRAME_BYTES: usize = i32::MAX as usize;

/// Errors reported for one source file, and warnings likewise. Nobody reads further.
pub const DIAGNOSTICS: usize = 100;

/// Bytes of stack and heap together. Addresses are 32-bit.
pub const MEMORY_BYTES: u64 = 4 << 30;

/// Calls in progress at once. Return addresses live outside the program's memory, so the limit on
/// memory does not bound them.
pub const CALL_DEPTH: usize = 5_000_000;

/// The width of a field of output. One instruction prints the field, and it must not take long.
pub const FIELD_WIDTH: usize = 10_000;

/// Levels of a syntax tree for the lectures' machines. Each `+` of a sum and each `else if` is a
/// level, and the translation schemes recurse once for each on their caller's stack.
#[doc(hidden)]
pub const TREE_DEPTH: usize = 500;

/// Bytes of a text for one of the lectures' machines. Each instruction keeps its text for messages.
#[doc(hidden)]
pub const MACHINE_TEXT_BYTES: usize = 16 << 20;
/// How many syntax graphs may wait for each other in the lecture's compiler. It has no thread of its
/// own, so this must fit the stack of a browser, and the 1 MB of Windows. This is no public API.
#[doc(hidden)]
pub const WAITING_GRAPHS: usize = 3 * NESTING_WITHOUT_THREAD;
