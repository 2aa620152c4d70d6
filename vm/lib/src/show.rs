//! Shows a program on its way from the code file to machine code.

use std::io::{self, Write};

use crate::{Form, Options, Program};

impl Program {
    /// Writes each procedure in this form, for people to read. The layout may change.
    ///
    /// # Errors
    /// If `out` fails. Without the feature `jit`, always, as [`io::ErrorKind::Unsupported`].
    pub fn show(&self, form: Form, options: &Options, out: &mut dyn Write) -> io::Result<()> {
        #[cfg(feature = "jit")]
        return crate::jit::show(self, form, options, out);
        #[cfg(not(feature = "jit"))]
        {
            let _ = (form, options, out);
            Err(io::Error::new(io::ErrorKind::Unsupported, "this build has no JIT"))
        }
    }
}
