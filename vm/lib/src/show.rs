//! Shows a program on its way from the code file to machine code.

use std::io::{self, Write};

use crate::{Form, Options, Program};

impl Program {
    /// Writes each procedure in this form, for people to read. The layout may change.
    ///
    /// # Errors
    /// If `out` fails. Without the feature `jit`, always, as [`io::ErrorKind::Unsupported`].
    pub fn show(&self, form: Form, options: &Options, out: &mut dyn Write) -> io::Result<()> {
        self.show_after(None, form, options, out)
    }

    /// As `show`. With a `last_pass`, the form must be `Optimised`. It is no public API.
    #[doc(hidden)]
    pub fn show_after(
        &self,
        last_pass: Option<&str>,
        form: Form,
        options: &Options,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        #[cfg(feature = "jit")]
        return crate::jit::show(self, form, last_pass, options, out);
        #[cfg(not(feature = "jit"))]
        {
            let _ = (last_pass, form, options, out);
            Err(io::Error::new(io::ErrorKind::Unsupported, "this build has no JIT"))
        }
    }
}

/// The names of the JIT's passes, in their order. It is no public API.
#[doc(hidden)]
pub fn pass_names() -> Vec<&'static str> {
    #[cfg(feature = "jit")]
    return crate::jit::pass_names();
    #[cfg(not(feature = "jit"))]
    Vec::new()
}
