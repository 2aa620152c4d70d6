//! Puts an address into words: by the name of what is there.

use pl0_format::debug::{Type, spell_character};

use super::inspector::Inspector;
use super::values::{Content, Value};

/// How many blocks of the heap are searched for a name.
const SEARCHED_BLOCKS: usize = 200;
/// How many words of something nameless are shown in place of its name.
const SHOWN_WORDS: usize = 6;

/// A word, as far as the program's types tell what it is.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Word {
    /// A number.
    Integer(i64),
    /// The pointer that points at nothing.
    Nil,
    /// The address of this value, whose name may be only a remark in parentheses.
    Address(Value),
    /// A `char`.
    Char(u8),
    /// A `boolean`.
    Boolean(bool),
}

impl Content {
    /// As a word, if it is a number, a `char` or a `boolean`.
    pub fn word(&self) -> Option<Word> {
        match *self {
            Self::Integer(number) => Some(Word::Integer(number)),
            Self::Char(byte) => Some(Word::Char(byte)),
            Self::Boolean(holds) => Some(Word::Boolean(holds)),
            _ => None,
        }
    }
}

impl Inspector<'_> {
    /// A word as the source would write it: `3`, `'a'`, `true`, `nil`, `@total` or `&total`.
    pub fn spell(&self, word: &Word) -> String {
        match word {
            Word::Integer(number) => number.to_string(),
            Word::Char(byte) => spell_character(*byte, self.uses_star()),
            Word::Boolean(holds) => holds.to_string(),
            Word::Nil => self.nil().to_owned(),
            Word::Address(value) => {
                format!("{}{}", if self.uses_star() { '&' } else { '@' }, value.name)
            }
        }
    }

    /// The name of what is at `address`, as the running call sees it, or a remark in parentheses.
    /// A part that has at most this many `bytes` is named as a whole.
    pub fn name_at(&self, address: u64, bytes: u64) -> String {
        self.value_at(address, bytes).name
    }

    fn value_at(&self, address: u64, bytes: u64) -> Value {
        let found = self.in_stack(address, bytes).or_else(|| self.in_heap(address, bytes, None));
        found.unwrap_or_else(|| self.nameless(address, None))
    }

    /// The word at `address`, and its name.
    pub(crate) fn word_named(&self, address: u64) -> (Word, String) {
        let holder = self.value_at(address, 0);
        (self.as_word_of(&holder, self.machine.word_at(address).unwrap_or(0)), holder.name)
    }

    /// What `word` means, when `holder` holds it.
    pub(crate) fn as_word_of(&self, holder: &Value, word: i64) -> Word {
        self.typed_word(word, holder.type_index, Some(holder.address))
    }

    /// What `word` means, if it has this type. `holder` is its address, if it is in memory.
    pub(crate) fn typed_word(
        &self,
        word: i64,
        type_index: Option<usize>,
        holder: Option<u64>,
    ) -> Word {
        match *self.type_at(type_index) {
            Type::Pointer(target) | Type::Object(target) => {
                self.pointer(word, Some(target), holder)
            }
            ref kind => Content::of_scalar(kind, word).word().unwrap_or(Word::Integer(word)),
        }
    }

    /// `word` as a pointer to a value of this type. The pointer at `holder` lends no name to it,
    /// since `p = @p^` would say nothing.
    pub(crate) fn pointer(
        &self,
        word: i64,
        type_index: Option<usize>,
        holder: Option<u64>,
    ) -> Word {
        let (address, bytes) = (self.machine.address_in(word), self.bytes_of(type_index));
        if address == 0 {
            return Word::Nil;
        }
        let found = self.in_stack(address, bytes).or_else(|| self.in_heap(address, bytes, holder));
        Word::Address(found.unwrap_or_else(|| self.nameless(address, type_index)))
    }

    /// A variable or a part of one or, where none is declared, a procedure's name and a displacement.
    pub(crate) fn in_stack(&self, address: u64, bytes: u64) -> Option<Value> {
        let (frame, displacement) = self.owner_of(address)?;
        let declared =
            self.declarations(frame.procedure).into_iter().flat_map(|own| &own.variables);
        let nearest = declared
            .filter(|variable| !variable.is_reference && variable.displacement <= displacement)
            .max_by_key(|variable| variable.displacement);
        let named = nearest.and_then(|variable| {
            self.part_at(self.value_of(variable, frame.address), address, bytes)
        });
        Some(named.unwrap_or_else(|| {
            let word = Value::at(frame.address, displacement.into());
            Value { name: self.file.procedure_name(frame.procedure) + &word.name, ..word }
        }))
    }

    fn in_heap(&self, address: u64, bytes: u64, ignored: Option<u64>) -> Option<Value> {
        let addresses = self.machine.block_at(address)?;
        let reachable = self.reachable_blocks(SEARCHED_BLOCKS, ignored).blocks;
        let block = reachable.iter().find(|block| block.addresses == addresses)?;
        let element_bytes = self.size_of(&self.block_element(block, 0));
        let element =
            self.block_element(block, ((address - addresses.start) / element_bytes) as usize);
        self.part_at(element, address, bytes)
    }

    fn nameless(&self, address: u64, type_index: Option<usize>) -> Value {
        Value { name: self.remark_on(address, type_index), address, type_index }
    }

    /// What to say of an address that has no name: what it holds, if its type is known.
    fn remark_on(&self, address: u64, type_index: Option<usize>) -> String {
        if self.machine.word_at(address).is_none() {
            return format!("({address}, outside the memory)");
        } else if self.machine.block_at(address).is_none() {
            return format!("({address}, which is not in use)");
        } else if type_index.is_none() {
            return format!("({address}, in the heap)");
        }
        let whole = Value { name: String::new(), address, type_index };
        let addresses =
            (address..address.saturating_add(self.size_of(&whole))).step_by(self.word as usize);
        let mut parts: Vec<String> = addresses
            .filter_map(|address| self.part_at(whole.clone(), address, 0))
            .map(|part| self.summary_of(&part))
            .take(SHOWN_WORDS + 1)
            .collect();
        if let Some(beyond) = parts.get_mut(SHOWN_WORDS) {
            *beyond = "...".to_owned();
        }
        format!("({})", parts.join(", "))
    }

    /// `key = 3`, for one word of a value without a name.
    fn summary_of(&self, part: &Value) -> String {
        let content = match self.content(part) {
            Content::Pointer(None) => self.nil().to_owned(),
            other => other.word().map_or("...".to_owned(), |word| self.spell(&word)),
        };
        match part.name.trim_start_matches('.') {
            "" => content,
            name => format!("{name} = {content}"),
        }
    }
}
