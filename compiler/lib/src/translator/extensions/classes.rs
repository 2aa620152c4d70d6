//! MiniJava's classes.

use rustc_hash::FxHashMap;

use crate::emitter::Jumps;
use crate::hooks::Header;
use crate::hooks::extensions::SelectorHooks;
use crate::names::{EntryId, Found, Meaning, Name};
use crate::operand::{Call, Location, Operand};
use crate::translator::Translator;
use crate::type_id::TypeId;
use crate::{Diagnostic, Span};

/// The class whose members are being declared.
pub(crate) struct Class<'s> {
    pub(crate) object: TypeId,
    pub(crate) record: usize,
    /// The depth of the scope that it is declared in.
    pub(crate) depth: u32,
    pub(crate) symbol: Option<usize>,
    /// Where one of its own methods has made an object, and so relied on its size and constructor.
    pub(crate) first_new: Option<Span>,
    /// The names from outside that its methods have used, which no later member may take over.
    pub(crate) outer_uses: FxHashMap<&'s str, Span>,
    pub(super) fields: TypeId,
}

impl<'s> Translator<'s> {
    /// The open class, unless one of its methods is open too.
    pub(crate) fn declaring_class(&self) -> Option<&Class<'s>> {
        self.extensions.class.as_ref().filter(|class| class.depth == self.names.depth())
    }

    /// Returns the symbol of the class, whose name it bears.
    fn declare_constructor(&mut self, name: Name<'s>, number: u32) -> Option<usize> {
        self.check_no_object_yet(name);
        let Class { record, symbol, .. } = *self.extensions.class.as_ref()?;
        self.types.records[record].constructor = Some(number);
        self.note_use(symbol?, name.span);
        symbol
    }

    pub(crate) fn check_no_object_yet(&mut self, member: Name<'s>) {
        if let Some(new) = self.extensions.class.as_mut().and_then(|class| class.first_new.take()) {
            let message = format!("this object needs `{}` before its declaration", member.text);
            let error = Diagnostic::error(new, message)
                .note(member.span, "it is declared here")
                .help("declare the fields and the constructor before a method that uses `new`");
            self.report.add(error);
        }
    }

    pub(crate) fn open_class(&self) -> Option<&Class<'s>> {
        self.extensions.class.as_ref()
    }

    /// Declares a procedure in the open class, and returns its symbol.
    pub(crate) fn declare_method(&mut self, number: u32) -> Option<usize> {
        let Header { name, is_constructor, .. } = self.procedures[number as usize].header;
        if is_constructor {
            return self.declare_constructor(name, number);
        }
        self.declare_member(
            self.extensions.class.as_ref()?.record,
            name,
            Meaning::Procedure { number },
        )
    }

    /// In a method, the members of its class hide the names that are declared outside the class.
    /// `found` is what the name stack has for `text`.
    #[inline(always)]
    pub(crate) fn search_class(&self, text: &str, found: Option<Found>) -> Option<(usize, Found)> {
        let class = self.extensions.class.as_ref()?;
        if found.is_some_and(|found| self.names[found.entry].depth > class.depth) {
            return None;
        }
        Some((class.record, self.types.records[class.record].members.search(text, false)?))
    }

    /// If a method uses a name from outside its class, no later member may have that name.
    #[inline(always)]
    pub(crate) fn note_use_in_class(&mut self, name: Name<'s>, entry: EntryId) {
        if let Some(class) = &mut self.extensions.class
            && self.names[entry].depth <= class.depth
            && !matches!(self.names[entry].meaning, Meaning::Type(_))
        {
            class.outer_uses.entry(name.text).or_insert(name.span);
        }
    }

    /// A method that is called by its name alone gets `this` as its first argument.
    pub(crate) fn pass_this(&mut self, call: &Call) {
        if let Some(number) = call.procedure
            && self.procedures[number as usize].receiver.is_some()
        {
            let object = self.this(call.span);
            self.push(object);
        }
    }

    /// Ends `new C(…)`, whose value is the new object.
    pub(crate) fn end_construction(
        &mut self,
        call: &Call,
        class: TypeId,
        when_null: Jumps,
        span: Span,
    ) -> Operand {
        let is_damaged =
            self.types.record_of(class).is_some_and(|record| self.types.records[record].is_damaged);
        if call.procedure.is_none() && call.arguments > 0 && !is_damaged {
            let is_declaring =
                self.extensions.class.as_ref().is_some_and(|open| open.object == class);
            let so_far = if is_declaring { " so far" } else { "" };
            let class = self.types.describe(class);
            let message =
                format!("{class} has no constructor{so_far}, so `new` takes no arguments");
            self.error(span, message);
            // A constructor that is declared further down needs no second error.
            if let Some(open) = &mut self.extensions.class {
                open.first_new = None;
            }
        }
        self.emitter.backpatch_here(when_null);
        Operand::new(Location::Stack, class, span)
    }
}
