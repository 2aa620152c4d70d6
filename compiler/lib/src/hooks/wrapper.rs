//! Lets the tracer see each call of a hook. A first reading can skip this file.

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
pub(crate) trait Wrapper {
    type Inner;
    fn around<R>(&mut self, hook: &'static Hook, call: impl FnOnce(&mut Self::Inner) -> R) -> R;
}

/// Declares traits of hooks, and implements them for any `Wrapper` by passing each call on. A hook's
/// line of comment is also its purpose in a trace.
macro_rules! hooks {
    ($($(#[$about:meta])* trait $group:ident $(<$source:lifetime>)? {$(
        #[doc = $purpose:literal]
        $(#[lecture = $lecture:literal])?
        fn $hook:ident(&mut self $(, $argument:ident: $type:ty)*) $(-> $result:ty)?;
    )*})*) => {$(
        $(#[$about])*
        pub(crate) trait $group $(<$source>)? {
            $(#[doc = $purpose] fn $hook(&mut self $(, $argument: $type)*) $(-> $result)?;)*
        }

        impl<$($source,)? T: $crate::hooks::Wrapper> $group $(<$source>)? for T where T::Inner: $group $(<$source>)? {
            $(fn $hook(&mut self $(, $argument: $type)*) $(-> $result)? {
                const HOOK: $crate::hooks::Hook = $crate::hooks::Hook {
                    name: stringify!($hook),
                    lecture_name: [$(Some($lecture),)? None][0],
                    purpose: $purpose.trim_ascii(),
                };
                self.around(&HOOK, |inner| inner.$hook($($argument),*))
            })*
        }
    )*};
}
