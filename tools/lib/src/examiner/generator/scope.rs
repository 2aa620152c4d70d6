//! What a piece of generated code can name.

/// No variable of a tame program holds more than this, nor less than its negation.
pub(super) const LARGEST_VARIABLE: i64 = 99;
/// The counters of a tame program's loops, by their depth. Only its own loop assigns to one.
pub(super) const COUNTERS: [&str; 2] = ["i", "j"];
/// How many elements an array of a tame program has.
pub(super) const ELEMENTS: u32 = 3;

#[derive(Clone, Default)]
pub(super) struct Scope {
    /// A name that stands twice is chosen more often.
    pub(super) integers: Vec<String>,
    /// What may be read but not assigned: constants, and the counters of the open loops.
    pub(super) fixed: Vec<String>,
    /// Arrays.
    pub(super) rows: Vec<String>,
    /// They point at integers that outlive them.
    pub(super) pointers: Vec<String>,
    pub(super) callees: Vec<Callee>,
    /// The procedure's own integers and pointer.
    pub(super) own: Vec<String>,
    pub(super) own_pointer: Option<String>,
    pub(super) function: Option<String>,
}

#[derive(Clone)]
pub(super) struct Callee {
    pub(super) name: String,
    /// Each is ``, `var`, `row` or `var row`.
    pub(super) parameters: Vec<&'static str>,
    pub(super) is_function: bool,
}

impl Scope {
    /// An inner declaration of this name hides whatever had it.
    pub(super) fn hide(&mut self, name: &str) {
        self.integers.retain(|own| own != name);
        self.fixed.retain(|own| own != name);
    }
}
