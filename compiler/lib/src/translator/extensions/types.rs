//! Arrays, records, pointers and classes.

use pl0_format::limits;
use rustc_hash::FxHashMap;

use super::classes::Class;
use crate::hooks::extensions::TypeHooks;
use crate::lexer::Table;
use crate::names::{Found, Meaning, Name, NameStack};
use crate::translator::Translator;
use crate::translator::recovery::declarations::duplicate;
use crate::translator::recovery::undeclared::early_use;
use crate::type_id::TypeId;
use crate::types::{Record, Shape};
use crate::{Diagnostic, Span};

impl<'s> TypeHooks<'s> for Translator<'s> {
    fn begin_types(&mut self) {
        self.extensions.pending_pointers = Some(Vec::new());
    }

    fn declare_type(&mut self, name: Name<'s>, type_id: TypeId) {
        self.declare(
            name,
            Meaning::Type(if self.report.is_muted { TypeId::UNKNOWN } else { type_id }),
        );
        self.types.set_name(type_id, name.text);
    }

    fn end_types(&mut self) {
        for (pointer, target) in self.extensions.pending_pointers.take().unwrap_or_default() {
            self.types[pointer].shape = Shape::Pointer(self.named_type(target));
        }
    }

    fn named_type(&mut self, name: Name<'s>) -> TypeId {
        // After `^`, the parser cannot know yet whether a keyword is hidden further down.
        if self.peek_meaning(name.text).is_none()
            && let Some(standard) =
                TypeId::of_keyword(Table::of(self.options.language).classify(name.text).0)
        {
            return standard;
        }
        let resolved = self.resolve(name);
        if let Meaning::Type(type_id) = resolved.meaning {
            return type_id;
        }
        self.wrong_role(name, resolved, "not a type");
        TypeId::UNKNOWN
    }

    fn pointer_type(&mut self, target: TypeId) -> TypeId {
        if target == TypeId::UNKNOWN { target } else { self.types.pointer_to(target) }
    }

    fn pointer_to_name(&mut self, target: Name<'s>) -> TypeId {
        let Some(pending) = &mut self.extensions.pending_pointers else {
            let target = self.named_type(target);
            return self.pointer_type(target);
        };
        // Until the section ends, its target is known only by name.
        let stand_in = self.types.add(Shape::BuiltIn, 1, 0);
        self.types[stand_in].name = Some(target.text);
        let pointer = self.types.pointer_to(stand_in);
        pending.push((pointer, target));
        pointer
    }

    fn array_type(&mut self, bounds: Option<(i64, i64)>, element: TypeId, span: Span) -> TypeId {
        let element = self.storable(element, span);
        let Some((low, high)) = bounds else { return TypeId::UNKNOWN };
        if element == TypeId::UNKNOWN {
            return TypeId::UNKNOWN;
        } else if low > high {
            self.error(span, "this array is empty: it needs at least one element");
            return TypeId::UNKNOWN;
        }
        let count = usize::try_from(high.abs_diff(low)).unwrap_or(usize::MAX).saturating_add(1);
        let (words, depth) =
            (self.types[element].words.saturating_mul(count), self.types[element].depth + 1);
        if !self.is_within_limits(words, depth, span) {
            return TypeId::UNKNOWN;
        }
        self.types.add(Shape::Array { low, high, element }, words, depth)
    }

    fn tagged_type(&mut self, tag: Name<'s>) -> TypeId {
        let found =
            self.names.search(tag.text, true).or_else(|| self.names.search(tag.text, false));
        if let Some(Found { entry, .. }) = found
            && let Meaning::Tag(type_id) | Meaning::Type(type_id) = self.names[entry].meaning
            && matches!(self.types[type_id].shape, Shape::Record(_))
        {
            self.note_used(entry);
            self.note_use(self.names[entry].symbol, tag.span);
            return type_id;
        }
        if tag.text.is_empty() { TypeId::UNKNOWN } else { self.new_record(Some(tag)) }
    }

    fn begin_record(&mut self, tag: Option<Name<'s>>) -> TypeId {
        if let Some(tag) = tag
            && let Some(entry) = self.names.search_local(tag.text, true)
            && let Meaning::Tag(type_id) = self.names[entry].meaning
            && let Shape::Record(record) = self.types[type_id].shape
            && !self.types.records[record].is_complete
            && self.types.records[record].members.entries().is_empty()
        {
            self.note_used(entry);
            self.note_use(self.names[entry].symbol, tag.span);
            return type_id;
        }
        self.new_record(tag)
    }

    fn declare_field(&mut self, record: TypeId, name: Name<'s>, type_id: TypeId) {
        let Some(index) = self.types.record_of(record) else { return };
        let mut type_id = self.storable(type_id, name.span);
        let offset = self.types.records[index].field_words;
        let depth = self.types[record].depth.max(self.types[type_id].depth + 1);
        if self.is_within_limits(offset + self.types[type_id].words, depth, name.span) {
            self.types.records[index].field_words += self.types[type_id].words;
            self.types[record].words = self.types.records[index].field_words;
            self.types[record].depth = depth;
        } else {
            type_id = TypeId::UNKNOWN;
        }
        if self.extensions.class.as_ref().is_some_and(|class| class.record == index) {
            self.check_no_object_yet(name);
        }
        self.declare_member(
            index,
            name,
            Meaning::Field { offset: offset * self.options.word.bytes(), type_id },
        );
    }

    fn end_record(&mut self, record: TypeId) {
        if let Some(index) = self.types.record_of(record) {
            self.types.records[index].is_complete = true;
            self.types.records[index].is_damaged |= self.report.is_muted;
        }
    }

    fn begin_class(&mut self, name: Name<'s>) -> TypeId {
        let fields = self.new_record(None);
        let object = self.types.add(Shape::Object(fields), 1, 0);
        let symbol =
            self.declare(name, Meaning::Type(object)).map(|entry| self.names[entry].symbol);
        self.types.set_name(fields, name.text);
        self.types.set_name(object, name.text);
        let (record, depth) = (self.types.records.len() - 1, self.names.depth());
        self.extensions.class = Some(Class {
            object,
            record,
            depth,
            symbol,
            first_new: None,
            outer_uses: FxHashMap::default(),
            fields,
        });
        fields
    }

    fn end_class(&mut self, end: Span) {
        let Some(class) = self.extensions.class.take() else { return };
        self.end_record(class.fields);
        self.extend_symbol(class.symbol, end);
        let Record { members, constructor, .. } = &self.types.records[class.record];
        let members: Vec<_> =
            members.entries().iter().map(|member| (member.meaning, member.symbol)).collect();
        if let Some(number) = *constructor {
            self.check_defined(number);
        }
        for (meaning, symbol) in members {
            self.end_symbol_scope(symbol, end);
            if let Meaning::Procedure { number } = meaning {
                self.check_defined(number);
            }
        }
    }
}

impl<'s> Translator<'s> {
    fn new_record(&mut self, tag: Option<Name<'s>>) -> TypeId {
        let type_id = self.types.add(Shape::Record(self.types.records.len()), 1, 1);
        self.types
            .records
            .push(Record { members: NameStack::new(self.rules.letter_case), ..Record::default() });
        if let Some(tag) = tag {
            self.declare(tag, Meaning::Tag(type_id));
            self.types.set_name(type_id, tag.text);
        }
        type_id
    }

    fn is_within_limits(&mut self, words: usize, depth: usize, span: Span) -> bool {
        if words.saturating_mul(self.options.word.bytes()) > self.size_limit() {
            self.too_large(span, "this type takes");
        } else if depth > limits::NESTING {
            let message =
                format!("this type is nested deeper than the limit of {} levels", limits::NESTING);
            self.error(span, message);
        } else {
            return true;
        }
        false
    }

    /// Returns the member's symbol.
    pub(crate) fn declare_member(
        &mut self,
        record: usize,
        name: Name<'s>,
        meaning: Meaning,
    ) -> Option<usize> {
        self.types.records[record].is_damaged |= self.report.is_muted;
        let members = &self.types.records[record].members;
        if let Some(first) = members.search_local(name.text, false) {
            self.report.add(duplicate(name, members[first].name.span));
            return None;
        }
        let class = self.extensions.class.as_ref().filter(|class| class.record == record);
        if let Some(&early) = class.and_then(|class| class.outer_uses.get(name.text)) {
            self.report.add(early_use(
                early,
                name,
                "move the member up, or rename it: there, this is an outer name",
            ));
        }
        self.lookup_cache.clear();
        self.explain_early_use(name, meaning);
        let symbol = self.add_symbol(name, meaning);
        let meaning = self.unless_damaged(meaning);
        self.types.records[record].members.insert(name, meaning, symbol);
        Some(symbol)
    }

    /// `type_id` if a variable can have it.
    pub(crate) fn storable(&mut self, type_id: TypeId, span: Span) -> TypeId {
        let message = match self.types[type_id].shape {
            _ if type_id == TypeId::NOTHING => {
                "`void` is only a function's result: nothing can have it as its type".into()
            }
            Shape::Record(record) if !self.types.records[record].is_complete => {
                if self.types.records[record].is_damaged {
                    return TypeId::UNKNOWN;
                }
                self.types.records[record].is_damaged = true;
                format!(
                    "{} is not complete here: only a pointer to it is possible",
                    self.types.describe(type_id)
                )
            }
            _ => return type_id,
        };
        self.error(span, message);
        TypeId::UNKNOWN
    }

    /// The most bytes that a type or a frame may take.
    pub(crate) fn size_limit(&self) -> usize {
        limits::FRAME_BYTES.min(self.options.word.max().try_into().unwrap_or(usize::MAX))
    }

    pub(crate) fn too_large(&mut self, span: Span, subject: &str) {
        let limit = self.size_limit();
        let error =
            Diagnostic::error(span, format!("{subject} more than the limit of {limit} bytes"));
        self.report.add(if limit < limits::FRAME_BYTES {
            error.help("`--word-size 4` allows more")
        } else {
            error
        });
    }

    /// `type_id`, if the open procedure's frame has room for a variable of it.
    pub(crate) fn check_variable_type(&mut self, name: Name<'s>, type_id: TypeId) -> TypeId {
        let mut type_id = self.storable(type_id, name.span);
        if self.emitter.variable_bytes() + self.bytes_of(type_id) > self.size_limit() {
            let subject = format!("with `{}`, the variables of this procedure take", name.text);
            self.too_large(name.span, &subject);
            type_id = TypeId::UNKNOWN;
        }
        type_id
    }
}
