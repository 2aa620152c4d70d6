//! What the module replies.

protocol! { Serialize:
    /// A reply has the name of its request. If there is nothing to say, the module replies `null`.
    #[serde(tag = "type", content = "body")]
    pub enum Reply {
        /// Why the request could not be read.
        Malformed(String),

        Compile(Compiled),
        Show(Compiled),
        Decode(Decoded),
        /// Each range has the name of its style.
        Highlights(Vec<(TextRange, &'static str)>),
        Hover { range: TextRange, signature: String, placement: String },
        Complete(Vec<Completion>),

        LoadFile(Code),
        CodeBytes(Vec<u8>),
        Listing(Vec<ListingRow>),
        Bytes(Vec<ByteRow>),
        Comparison(Vec<ComparedRow>),
        Locate(Location),

        Derivation(Vec<DerivationRow>),
        LocateEntry(Location),
        Judge(Verdict),

        Scene(Box<Scene>),
        Tokens(Vec<TokenRow>),

        /// Why the machine cannot be made.
        Start(String),
        /// These two tell whether there is more to do.
        Advance(bool),
        Explore(bool),
        Machine(Box<Machine>),
    }

    // The source

    /// A start and an end, in the units of JavaScript's strings.
    pub struct TextRange(pub usize, pub usize);
    pub struct Excerpt { pub range: TextRange, pub text: String }
    pub struct Note { pub line: usize, pub message: String }
    pub struct Completion { pub word: String, pub signature: Option<String> }

    pub struct Diagnostic {
        pub range: TextRange,
        pub line: usize,
        pub column: usize,
        pub is_error: bool,
        pub message: String,
        pub help: Option<String>,
        pub notes: Vec<Note>,
        pub fix: Option<Excerpt>,
    }

    pub struct Compiled {
        pub diagnostics: Vec<Diagnostic>,
        pub omitted: usize,
        pub code: Option<Code>,
        /// Whether the first file is a module.
        pub is_module: bool,
    }

    #[serde(tag = "kind", rename_all_fields = "camelCase")]
    pub enum Decoded {
        Source { text: String, is_module: bool },
        Code,
        MachineText { machine: &'static str, text: String },
        Refused { reason: String },
    }

    // The code file

    #[derive(Default)]
    pub struct Code {
        pub listing_rows: usize,
        pub byte_rows: usize,
        pub length: usize,
        pub problems: Vec<Problem>,
        pub reads_input: bool,
        /// The program reads more than numbers, so the end of the input may matter to it.
        pub reads_text: bool,
        pub uses_heap: bool,
        /// The program has modules, so the linker has given its procedures new numbers.
        pub is_linked: bool,
        /// The code's line numbers refer to the text in the editor.
        pub is_of_source: bool,
        /// The source has errors, and this is the code that it last compiled to.
        pub is_stale: bool,
        pub comparison: Option<Comparison>,
        pub lecture: Option<Lecture>,
    }

    pub struct Problem { pub is_fault: bool, pub text: String, pub row: Option<usize> }
    pub struct ComparedRow { pub side: Side, pub text: String }
    pub enum Side { Both, Own, Compiled }

    pub struct Location {
        pub row: usize,
        pub line: Option<u32>,
        pub byte_row: Option<usize>,
        pub phrase: Option<Phrase>,
    }

    pub struct Comparison {
        pub rows: usize,
        pub first_byte: Option<usize>,
        pub first_row: Option<usize>,
    }

    #[serde(tag = "kind", rename_all_fields = "camelCase")]
    pub enum ListingRow {
        Gap,
        Source { line: Option<u32>, number: u32, module: Option<String>, text: String },
        Instruction {
            line: Option<u32>,
            offset: usize,
            name: &'static str,
            operands: String,
            comment: Option<String>,
            procedure: isize,
            /// How many instructions stand before this one in its procedure.
            index: usize,
        },
        /// A line of the text for a lecture's machine. Only an instruction has a purpose.
        Text { line: Option<u32>, text: String, purpose: Option<&'static str> },
        Constant { index: usize, value: String },
        Undecoded { bytes: Vec<u8> },
        Problem { is_fault: bool, text: String },
    }

    #[serde(tag = "kind")]
    pub enum ByteRow { Title { title: String }, Bytes { start: usize, bytes: Vec<Byte> } }

    pub struct Byte {
        pub value: u8,
        /// The byte's row in the listing, and whether it is that row's first byte.
        pub row: Option<usize>,
        pub is_first: bool,
        pub line: Option<u32>,
        pub problem: Option<String>,
    }

    // The lectures' machines

    pub struct Lecture {
        pub ending: &'static str,
        pub variants: Vec<&'static str>,
        pub environment: Vec<String>,
        pub derivation_rows: usize,
        /// The errors and warnings of the user's own text.
        pub own_diagnostics: Vec<Diagnostic>,
    }

    /// A part of the source, its entry in the derivation, and the row after its code.
    pub struct Phrase { pub range: TextRange, pub entry: usize, pub end_row: usize }
    pub struct DerivationRow { pub depth: usize, pub text: String, pub is_instruction: bool }

    pub struct Verdict {
        pub is_right: bool,
        pub report: String,
        /// Where the user's text departs from the scheme: its line, and the phrase of the source.
        pub departure: Option<(usize, TextRange)>,
    }

    pub struct Picture { pub registers: Vec<(&'static str, i64)>, pub areas: Vec<Area> }
    pub struct Area { pub title: &'static str, pub cells: Vec<Cell> }
    pub enum Role { Variable, Link, Operand }

    pub struct Cell {
        pub address: Option<i32>,
        pub value: String,
        pub role: Role,
        pub name: String,
        pub points_to: Option<i32>,
        /// The procedure's name, if a frame starts with this cell.
        pub frame: Option<String>,
    }

    // The compiler at one step

    /// A derivation has only the fields up to `token`.
    #[derive(Default)]
    pub struct Scene {
        pub step: usize,
        pub steps: usize,
        pub sentence: String,
        pub change: Option<Change>,
        pub line: Option<usize>,
        /// The row of the instruction that this step has emitted or patched.
        pub row: Option<usize>,
        /// The row that the compile has reached.
        pub latest_row: Option<usize>,
        pub token: Option<Excerpt>,
        pub hook: Option<Hook>,
        pub rules: Tail<&'static str>,
        pub names: Tail<Name>,
        pub scopes: Vec<Scope>,
        pub constants: Tail<String>,
        pub buffers: Vec<Buffer>,
        pub flushed: Tail<Flushed>,
        pub flushed_procedures: Vec<usize>,
        /// None for the view of the code.
        pub drawing: Option<Drawing>,
        /// The line at which the lecture's compiler stops, and why.
        pub error: Option<Note>,
    }

    /// The part of the scene that a step has changed.
    pub enum Change { Token, Hook, Scope, Name, Cut, Constant, Code, Flush }

    /// The end of a list.
    #[derive(Default)]
    pub struct Tail<Item> { pub skipped: usize, pub items: Vec<Item> }
    pub struct Hook { pub name: &'static str, pub lecture_name: Option<&'static str> }
    #[derive(Default)]
    pub struct Name { pub signature: String, pub placement: String }
    pub struct Scope { pub start: usize, pub procedure: usize, pub title: String }
    #[derive(Default)]
    pub struct Flushed { pub title: String, pub length: usize, pub bytes: Vec<u8> }

    pub struct Buffer {
        pub procedure: usize,
        pub title: String,
        pub length: usize,
        pub skipped: usize,
        pub items: Vec<BufferRow>,
    }

    pub struct BufferRow {
        pub offset: usize,
        pub name: &'static str,
        /// None for a hole.
        pub operands: Option<String>,
        pub is_touched: bool,
    }

    // The front end at one step

    #[serde(tag = "kind", rename_all_fields = "camelCase")]
    pub enum Drawing {
        Tokens { count: usize, accepted: usize },
        Tree { nodes: Vec<TreeNode> },
        Automaton {
            classes: [&'static str; 8],
            /// Each state, with the action and the next state for each class.
            rows: Vec<(&'static str, Vec<(&'static str, &'static str)>)>,
            /// The row and the column that were used last.
            cell: Option<(usize, usize)>,
            character: String,
            written: String,
        },
        Graph {
            /// The graphs in progress, of which the last is drawn.
            graphs: Tail<&'static str>,
            arcs: Vec<Arc>,
            token: Option<String>,
            is_in_routine: bool,
        },
        Names { lists: Vec<NameList> },
    }

    /// `step` is where the parser accepts it.
    pub struct TokenRow {
        pub position: (usize, usize),
        pub class: &'static str,
        pub text: String,
        pub value: String,
        pub step: Option<usize>,
    }

    pub struct TreeNode {
        pub parent: Option<usize>,
        pub label: String,
        pub kind: NodeKind,
        /// It has come with the latest token; it lies above that token.
        pub is_new: bool,
        pub is_open: bool,
        /// Where it is complete.
        pub step: usize,
    }

    /// `Earlier` stands for children that are left out.
    pub enum NodeKind { Rule, Token, Earlier }

    pub struct Arc {
        pub from: usize,
        pub to: usize,
        pub kind: &'static str,
        pub label: &'static str,
        pub routine: Option<&'static str>,
        pub state: Option<ArcState>,
    }

    /// The parser is at this arc, unless it has `Failed` before.
    pub enum ArcState { Failed, Fails, Enters, Follows }

    pub struct NameList {
        pub title: String,
        pub number: usize,
        pub variable_bytes: usize,
        pub is_searched: bool,
        /// From the head on.
        pub links: Vec<Link>,
    }

    #[serde(tag = "kind", rename_all_fields = "camelCase")]
    pub enum Link {
        Name { name: String, description: String, is_new: bool, is_found: bool },
        Skipped { count: usize },
    }

    // The machine at one moment

    pub struct Machine {
        pub status: Status,
        pub sentence: String,
        pub time: u64,
        pub furthest: u64,
        pub is_end_known: bool,
        /// The next instruction's file, if the page has that file; then its line and its row.
        /// In the user's own text, a row is a line, counted from 0.
        pub file: Option<usize>,
        pub line: Option<u32>,
        pub row: Option<usize>,
        pub error: Option<String>,
        pub memory: Memory,
        /// A lecture's machine has this in place of `memory`.
        pub picture: Option<Picture>,
        pub console: Console,
    }

    pub enum Status { Paused, Moving, Waiting, Breakpoint, Ended, Failed }

    pub struct Console {
        pub skipped: u64,
        pub pieces: Vec<Piece>,
        pub input: Vec<String>,
        pub lines_read: usize,
        pub has_ended: bool,
    }

    #[derive(Default)]
    pub struct Memory {
        /// Main's frame, and then the innermost ones.
        pub frames: Vec<Frame>,
        pub hidden_calls: usize,
        pub more_calls: Option<More>,
        pub blocks: Vec<Block>,
        pub more_blocks: Option<More>,
    }

    pub struct Frame {
        pub title: CallTitle,
        pub record: Option<CallRecord>,
        pub enclosing: Option<CallTitle>,
        pub variables: Vec<FrameVariable>,
        pub more_variables: Option<More>,
        pub operands: Vec<String>,
        pub hidden_operands: usize,
    }

    pub struct FrameVariable {
        pub name: String,
        pub displacement: i32,
        pub is_reference: bool,
        pub value: Value,
    }

    #[serde(tag = "kind")]
    pub enum Value {
        Word { id: String, text: String },
        Pointer { id: String, text: String, block: Option<usize> },
        Record { fields: Vec<Part>, more: Option<More> },
        Array { count: usize, items: Vec<Part>, more: Option<More> },
    }

    pub struct Piece { pub is_input: bool, pub text: String }
    pub struct CallTitle { pub depth: usize, pub name: String }
    pub struct CallRecord { pub line: Option<u32>, pub offset: usize }
    pub struct Block { pub number: usize, pub is_lost: bool, pub value: Value }
    pub struct Part { pub name: String, pub value: Value }
    /// Stands for the rest of a list that was cut short.
    pub struct More { pub key: String, pub can_unfold: bool }
}
