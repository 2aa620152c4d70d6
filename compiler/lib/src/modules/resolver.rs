//! How a build gets at other files. The library opens none itself.

use pl0_format::module::Module;

use crate::Source;

/// Finds and reads the modules that a program imports.
pub trait Resolver: Send {
    /// The name of the file that holds `module`, for an import in the file `importer`. One file must
    /// always get one name.
    ///
    /// # Errors
    /// Where it has looked, or what else is wrong, as advice for the user.
    fn locate(&mut self, module: &str, importer: &str) -> Result<String, String>;

    /// Reads a file that [`locate`](Self::locate) has named.
    ///
    /// # Errors
    /// Why it cannot be read.
    fn read(&mut self, file: &str) -> Result<Found, String>;

    /// The module file that was last kept for `module`, if any. The build checks it.
    fn recall(&mut self, _module: &str) -> Option<Vec<u8>> {
        None
    }

    /// A module has been compiled, and may be worth keeping for the next build.
    fn keep(&mut self, _module: &Module) {}
}

/// What a file holds.
#[derive(Debug)]
pub enum Found {
    /// A module's source.
    Source(Source),
    /// A module file, which has come without its source.
    Compiled(Vec<u8>),
}

/// For a source that comes alone.
pub(crate) struct NoFiles;

impl Resolver for NoFiles {
    fn locate(&mut self, _: &str, _: &str) -> Result<String, String> {
        Err("this source is compiled alone, without any other file".to_owned())
    }

    fn read(&mut self, _: &str) -> Result<Found, String> {
        Err("there is no such file".to_owned())
    }
}
