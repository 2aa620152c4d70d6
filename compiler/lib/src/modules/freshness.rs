//! Decides whether a module file can still be used. That depends on fingerprints alone, and never
//! on a file's date, so that no order of events can leave a wrong program.

use pl0_format::module::{Fingerprint, Import, Module};
use pl0_format::{CodeFile, escape};

use super::report::Verdict;
use crate::caseless::are_alike;
use crate::imports::{Imported, Imports};
use crate::{Options, Source, Warning};

/// The fingerprints of a source, and of all else that its code and its warnings depend on.
pub(super) fn fingerprints(source: &Source, options: &Options) -> (Fingerprint, Fingerprint) {
    let Options { word, debug, classic, strict, ignore_case, deny_warnings, .. } = *options;
    // Only debug information has the file's name, and only denied warnings can fail a build.
    let name = debug.then(|| source.name());
    let denied = deny_warnings.then(|| {
        let kinds = Warning::ALL.iter().filter(|kind| !options.allowed.contains(kind));
        // The same text gets a warning if its encoding was a guess, and none if that was named.
        (kinds.collect::<Vec<_>>(), source.caveat)
    });
    let flags = (env!("CARGO_PKG_VERSION"), word, classic, strict, ignore_case, name, denied);
    (Fingerprint::of(source.text().as_bytes()), Fingerprint::of(format!("{flags:?}").as_bytes()))
}

/// The module file that was kept, if it is what compiling would give. Otherwise, why not.
pub(super) fn still_right(
    kept: Option<Vec<u8>>,
    (source, flags): (Fingerprint, Fingerprint),
    imports: &Imports<'_>,
) -> Result<Module, Verdict> {
    if imports.iter().any(|(_, imported)| !matches!(imported, Imported::Module { .. })) {
        return Err(Verdict::ImportFailed);
    }
    let module = Module::read(&kept.ok_or(Verdict::New)?).map_err(Verdict::Damaged)?;
    if module.source != source {
        Err(Verdict::SourceChanged)
    } else if module.flags != flags {
        Err(Verdict::FlagsChanged)
    } else if let Some((changed, _)) = stale_import(&module, imports) {
        Err(Verdict::InterfaceChanged(changed.name.clone()))
    } else {
        Ok(module)
    }
}

/// The first import whose interface is not the one that `module` was compiled against, and its file.
pub(super) fn stale_import<'m, 'i>(
    module: &'m Module,
    imports: &Imports<'i>,
) -> Option<(&'m Import, &'i str)> {
    module.imports.iter().zip(imports).find_map(|(old, (_, new))| match *new {
        Imported::Module { name, file, fingerprint, .. } => {
            (name != old.name || fingerprint != old.fingerprint).then_some((old, file))
        }
        _ => None,
    })
}

/// Checks a module file that has no source, and so may come from anywhere.
pub(super) fn handed_out(bytes: &[u8], wanted: &str, options: &Options) -> Result<Module, String> {
    let module = Module::read(bytes)?;
    let (own, flag) = (module.word.bytes(), options.word.bytes());
    if !are_alike(&module.name, wanted) {
        Err(format!("holds the module `{}`", escape(&module.name)))
    } else if own != flag {
        Err(format!("has words of {own} bytes, and this program has words of {flag}"))
    } else if let Some(fault) = CodeFile::read(&module.code, None).fault() {
        Err(format!("is damaged: in its code, {fault}"))
    } else {
        Ok(module)
    }
}
