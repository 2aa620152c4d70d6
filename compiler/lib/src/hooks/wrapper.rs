//! Lets the tracer and the tree's recorder see each call of a hook. A first reading can skip this
//! file.

use super::Hooks;
use super::queries::{Errors, Queries, Role};
use crate::diagnostic::ForeignFeature;
use crate::names::Name;
use crate::operand::Operand;
use crate::{Diagnostic, Span};

/// A hook, as a trace shows it.
#[derive(Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Hook {
    /// Its name in the compiler's source.
    pub name: &'static str,
    /// The name of the same routine in the lecture, such as `bl3`.
    pub lecture_name: Option<&'static str>,
    /// What it does, in a sentence.
    pub purpose: &'static str,
}

/// Hooks that do something around each call of other hooks.
pub(crate) trait Wrapper<'s> {
    type Inner: Hooks<'s>;
    fn inner(&self) -> &Self::Inner;
    fn inner_mut(&mut self) -> &mut Self::Inner;
    fn around<R>(&mut self, hook: &'static Hook, call: impl FnOnce(&mut Self::Inner) -> R) -> R;
}

/// Declares traits of hooks, and one more trait for a `Wrapper`. That trait has all these hooks,
/// and by default passes each call on. A hook's line of comment is also its purpose in a trace.
macro_rules! hooks {
    (wrapped as $wrapped:ident<$s:lifetime>;
    $($(#[$about:meta])* trait $group:ident $(<$source:lifetime>)? {$(
        #[doc = $purpose:literal]
        $(#[lecture = $lecture:literal])?
        fn $hook:ident(&mut self $(, $argument:ident: $type:ty)*) $(-> $result:ty)?;
    )*})*) => {
        $(
            $(#[$about])*
            pub(crate) trait $group $(<$source>)? {
                $(#[doc = $purpose] fn $hook(&mut self $(, $argument: $type)*) $(-> $result)?;)*
            }

            impl<$s, W: $wrapped<$s>> $group $(<$source>)? for W {
                $(fn $hook(&mut self $(, $argument: $type)*) $(-> $result)? {
                    $wrapped::$hook(self, $($argument),*)
                })*
            }
        )*

        pub(crate) trait $wrapped<$s>: $crate::hooks::Wrapper<$s> {
            $($(fn $hook(&mut self $(, $argument: $type)*) $(-> $result)? {
                const HOOK: $crate::hooks::Hook = $crate::hooks::Hook {
                    name: stringify!($hook),
                    lecture_name: [$(Some($lecture),)? None][0],
                    purpose: $purpose.trim_ascii(),
                };
                self.around(&HOOK, |inner| inner.$hook($($argument),*))
            })*)*
        }
    };
}

impl<'s, W: Wrapper<'s>> Queries<'s> for W {
    fn role(&self, name: &'s str) -> Option<Role> {
        self.inner().role(name)
    }

    fn role_in(&self, module: &'s str, name: &str) -> Option<Role> {
        self.inner().role_in(module, name)
    }

    fn takes_index(&self, name: &'s str) -> bool {
        self.inner().takes_index(name)
    }

    fn is_in_function(&self) -> bool {
        self.inner().is_in_function()
    }

    fn has_fields(&self, operand: &Operand) -> bool {
        self.inner().has_fields(operand)
    }
}

impl<'s, W: Wrapper<'s>> Errors<'s> for W {
    fn report(&mut self, diagnostic: Diagnostic) {
        self.inner_mut().report(diagnostic);
    }

    fn report_once(&mut self, feature: ForeignFeature, error: Diagnostic) {
        self.inner_mut().report_once(feature, error);
    }

    fn last_error(&self) -> Option<Span> {
        self.inner().last_error()
    }

    fn mute(&mut self, is_muted: bool) {
        self.inner_mut().mute(is_muted);
    }

    fn note_skipped_name(&mut self, name: Name<'s>) {
        self.inner_mut().note_skipped_name(name);
    }

    fn note_bare_call(&mut self, name: Name<'s>) {
        self.inner_mut().note_bare_call(name);
    }

    fn note_lost_declaration(&mut self) {
        self.inner_mut().note_lost_declaration();
    }

    fn suspect_unbalanced_blocks(&mut self) -> bool {
        self.inner_mut().suspect_unbalanced_blocks()
    }
}
