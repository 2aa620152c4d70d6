//! Fuzzes the reader of module files, the import of what it accepts, and the linker.

#![no_main]

use pl0_compiler::modules::{Found, Resolver, build};
use pl0_compiler::{Options, Source};
use pl0_format::CodeFile;
use pl0_format::module::Module;

struct HandedOut(Vec<u8>);

impl Resolver for HandedOut {
    fn locate(&mut self, module: &str, _: &str) -> Result<String, String> {
        Ok(format!("{module}.cm0"))
    }

    fn read(&mut self, _: &str) -> Result<Found, String> {
        Ok(Found::Compiled(self.0.clone()))
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // Without a right checksum, hardly any input would get past the first check.
    let mut file = bytes[..bytes.len().saturating_sub(4)].to_vec();
    file.extend(crc32fast::hash(&file).to_le_bytes());
    let Ok(module) = Module::read(&file) else { return };
    assert_eq!(module.to_bytes(), file);

    let mut options = Options::default();
    (options.word, options.debug, options.outline) = (module.word, true, file.len() % 2 == 0);
    let program = Source::new("main.pl0", format!("import {}; .", module.name));
    let built = build(&program, &options, &mut HandedOut(file));
    if let Some(code) = built.compilation.code {
        std::hint::black_box(CodeFile::read(&code, None));
    }
});
