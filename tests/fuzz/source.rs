//! What the two parsers' targets share.

use pl0_compiler::{Language, Options, Source, WordSize};
use pl0_format::CodeFile;

/// Any bytes give either errors at real places, or code that verifies without a warning.
pub fn check(bytes: &[u8], language: Language) {
    let mut options = Options::default();
    let choice = bytes.len();
    options.language = language;
    options.word = [WordSize::Four, WordSize::Two, WordSize::Eight][choice % 3];
    (options.debug, options.outline) = (choice % 2 == 0, choice % 5 == 0);
    (options.classic, options.strict) = (choice % 7 == 0, choice % 11 == 0);
    let source = Source::decode("fuzz", bytes.to_vec(), None);
    let compilation = if choice % 13 == 0 {
        pl0_compiler::compile_traced(&source, &options, &mut std::io::sink()).unwrap()
    } else {
        pl0_compiler::compile(&source, &options)
    };
    for diagnostic in &compilation.diagnostics {
        let notes = diagnostic.notes.iter().map(|note| note.span);
        for span in notes.chain([diagnostic.span]).chain(diagnostic.fix.iter().map(|fix| fix.span))
        {
            assert!(source.text().get(span.range()).is_some());
        }
    }
    match compilation.code {
        Some(code) => assert_eq!(CodeFile::read(&code, None).problems(), []),
        None => assert!(compilation.diagnostics[0].is_error),
    }
}
