//! Debug information: what `pl0c -g` appends to a code file.

pub(crate) mod trailer;

use std::ops::RangeInclusive;
use std::sync::OnceLock;

use rustc_hash::FxHashMap;

/// The line of code whose source is not known.
pub(crate) const NO_LINE: u32 = 0;

/// The source of a program, and the names, types and addresses of what it declares.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct DebugInfo {
    /// The name of the source file.
    pub source_name: String,
    /// The source, with lines ended by `\n`.
    pub source: String,
    /// The sources of its modules, if it has been linked.
    pub modules: Vec<ModuleSource>,
    /// Whether the source spells a dereference `*p` rather than `p^`.
    pub dereferences_with_star: bool,
    /// The types. An array or a record comes after the types of its parts.
    pub types: Vec<Type>,
    /// The procedures, by number.
    pub procedures: Vec<Procedure>,
    /// Pairs of an offset and a line, sorted by offset. Each says where the code of a line starts.
    pub(crate) lines: Vec<(u32, u32)>,
    line_starts: OnceLock<Vec<usize>>,
    type_words: OnceLock<Vec<usize>>,
    variable_indexes: OnceLock<FxHashMap<(usize, i32), usize>>,
}

/// The source of a module. Line numbers start in the program's source and continue through the
/// sources of its modules. So one number is enough to name a line.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ModuleSource {
    /// The module's name.
    pub module: String,
    /// The name of its source file.
    pub name: String,
    /// Its source, with lines ended by `\n`.
    pub text: String,
    /// How many lines are counted before its first.
    pub lines_before: u32,
    pub(crate) line_starts: OnceLock<Vec<usize>>,
}

/// A type. It names other types by their index in [`DebugInfo::types`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Type {
    /// One word.
    Integer,
    /// One word: the address of a value of this type.
    Pointer(usize),
    /// A pointer to a record of this type, whose fields the source names without a dereference.
    Object(usize),
    /// Elements in order.
    Array {
        /// The first index.
        low: i64,
        /// How many elements.
        count: usize,
        /// Their type.
        element: usize,
    },
    /// The names and types of fields in order.
    Record(Vec<(String, usize)>),
    /// One word, from 0 to 255.
    Char,
    /// One word: 0 for false, or 1.
    Boolean,
}

/// A `char` as the source would write it, in PL/0 or in MiniJava.
pub fn spell_character(byte: u8, is_like_c: bool) -> String {
    match byte {
        0 => r"'\0'".to_owned(),
        b'"' => "'\"'".to_owned(),
        b'\'' if !is_like_c => "''''".to_owned(),
        _ if is_like_c || matches!(byte, b' '..=b'~' | b'\n' | b'\t' | b'\r') => {
            format!("'{}'", byte.escape_ascii())
        }
        _ => format!("chr({byte})"),
    }
}

/// A procedure, or the main program.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Procedure {
    /// As declared, or `main`.
    pub name: String,
    /// The number of the procedure that declares it. Main has its own.
    pub parent: usize,
    /// Its parameters and variables, as declared.
    pub variables: Vec<Variable>,
    /// The names and values of its constants.
    pub constants: Vec<(String, i64)>,
    /// Its type names. Constants are repeated here if they are not integers, or belong to a block.
    pub definitions: Vec<Definition>,
    /// The index of its result's type, unless that is an integer.
    pub result_type: Option<usize>,
}

/// A constant, or a name for a type.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Definition {
    /// As declared. The tag `t` of a structure is `struct t`.
    pub name: String,
    /// Its type's index in [`DebugInfo::types`].
    pub type_index: usize,
    /// None if it names the type itself.
    pub value: Option<i64>,
    /// The source lines that can see it, if it belongs to a block inside its procedure.
    pub block_lines: Option<RangeInclusive<u32>>,
}

/// A variable or a parameter.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Variable {
    /// As declared.
    pub name: String,
    /// Its offset in its procedure's frame.
    pub displacement: i32,
    /// Its type's index in [`DebugInfo::types`].
    pub type_index: usize,
    /// Whether the frame holds the address of the value, and not the value itself.
    pub is_reference: bool,
    /// The source lines that can see it, if it belongs to a block inside its procedure.
    pub block_lines: Option<RangeInclusive<u32>>,
}

impl DebugInfo {
    pub(crate) fn with_main(main: Procedure) -> Self {
        Self { procedures: vec![main], ..Self::default() }
    }

    /// The source line, from 1, of the code at this offset in a listing.
    pub fn line_at(&self, offset: usize) -> Option<u32> {
        let after = self.lines.partition_point(|&(start, _)| start as usize <= offset);
        Some(self.lines[after.checked_sub(1)?].1).filter(|&line| line != NO_LINE)
    }

    /// The module that a line is in. None for the program's own source.
    pub fn module_at(&self, line: u32) -> Option<&ModuleSource> {
        self.modules[..self.modules.partition_point(|module| module.lines_before < line)].last()
    }

    /// The name of the file that a line is in, and the line's number in that file.
    pub fn place(&self, line: u32) -> (&str, u32) {
        match self.module_at(line) {
            Some(module) => (&module.name, line - module.lines_before),
            None => (&self.source_name, line),
        }
    }

    /// A line's position as `file:line`, to be shown.
    pub fn spell_place(&self, line: u32) -> String {
        let (file, line) = self.place(line);
        format!("{}:{line}", crate::escape(file))
    }

    /// As [`spell_place`](Self::spell_place), but only the number if the program has one file.
    pub fn spell_line(&self, line: u32) -> String {
        if self.modules.is_empty() { line.to_string() } else { self.spell_place(line) }
    }

    /// The text of a source line, counted from 1.
    pub fn line_text(&self, line: u32) -> Option<&str> {
        let (source, starts, line) = match self.module_at(line) {
            Some(module) => (&module.text, &module.line_starts, line - module.lines_before),
            None => (&self.source, &self.line_starts, line),
        };
        let starts = starts.get_or_init(|| {
            let after_line_ends = source.match_indices('\n').map(|(at, _)| at + 1);
            std::iter::once(0).chain(after_line_ends).collect()
        });
        let start =
            *starts.get(line.checked_sub(1)? as usize).filter(|&&start| start < source.len())?;
        Some(&source[start..starts.get(line as usize).map_or(source.len(), |next| next - 1)])
    }

    /// A source line to show beside other things: trimmed, escaped, and cut if it is long.
    pub fn quote(&self, line: u32) -> String {
        const LONGEST: usize = 100;
        let text = self.line_text(line).unwrap_or_default().trim();
        let shown = &text[..text.floor_char_boundary(LONGEST)];
        crate::escape(shown.replace('\t', " ")) + if shown.len() < text.len() { " ..." } else { "" }
    }

    /// The variable at this displacement in the frame of the procedure with this number.
    pub fn variable_at(&self, procedure: usize, displacement: i32) -> Option<&Variable> {
        let indexes = self.variable_indexes.get_or_init(|| {
            let by_procedure =
                self.procedures.iter().enumerate().flat_map(|(number, procedure)| {
                    let variables = procedure.variables.iter().enumerate();
                    variables.map(move |(index, variable)| ((number, variable.displacement), index))
                });
            by_procedure.collect()
        });
        self.procedures.get(procedure)?.variables.get(*indexes.get(&(procedure, displacement))?)
    }

    /// The size in words of the type with this index.
    pub fn words_of(&self, type_index: usize) -> usize {
        self.type_words.get_or_init(|| self.measure_types())[type_index]
    }

    fn measure_types(&self) -> Vec<usize> {
        let mut words: Vec<usize> = Vec::with_capacity(self.types.len());
        for kind in &self.types {
            words.push(match kind {
                Type::Integer | Type::Char | Type::Boolean | Type::Pointer(_) | Type::Object(_) => {
                    1
                }
                Type::Array { count, element, .. } => words[*element].saturating_mul(*count),
                Type::Record(fields) => fields
                    .iter()
                    .fold(0, |sum: usize, (_, field)| sum.saturating_add(words[*field]))
                    .max(1),
            });
        }
        words
    }
}
