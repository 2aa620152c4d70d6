//! The compiler in `samples/compiler`.

use pl0_compiler::{Options, Source};

use crate::support::{Folder, compile, files_in, root};

fn with_compiler() -> Folder {
    let (folder, main) = (Folder::new(), root().join("samples/compiler/main.pl0"));
    folder.run_words(&["pl0c", main.to_str().unwrap(), "-o", "compiler.cl0"], b"").output();
    folder
}

#[test]
fn it_writes_the_bytes_of_pl0c() {
    let (folder, mut strict) = (with_compiler(), Options::default());
    strict.strict = true;
    folder.run("pl0test generate tests --with wirth").output();
    let mut compared = 0;
    for path in
        files_in(folder.path("tests"), &["pl0"]).into_iter().chain(files_in("samples", &["pl0"]))
    {
        let text = std::fs::read_to_string(&path).unwrap();
        if let Some(code) = pl0_compiler::compile(&Source::new("a", &text), &strict).code {
            let written = folder.bytes_of(&["pl0vm", "compiler.cl0"], text.as_bytes());
            assert!(written == code, "{path:?}");
            compared += 1;
        }
    }
    assert!(compared > 100, "{compared}");
}

#[cfg(unix)]
#[test]
fn it_passes_pl0test() {
    let folder = with_compiler();
    let script = format!("pl0vm '{}' < \"$1\" > \"$2\"", folder.path("compiler.cl0").display());
    folder.write("compile.sh", script);
    let command = format!("sh '{}' {{source}} {{code}}", folder.path("compile.sh").display());
    folder.run_words(&["pl0test", "compiler", &command, "--with", "wirth,comments"], b"").output();
}

#[test]
fn it_skips_a_byte_order_mark() {
    let folder = with_compiler();
    let written = folder.bytes_of(&["pl0vm", "compiler.cl0"], "\u{FEFF}!1.".as_bytes());
    assert_eq!(written, compile("!1.", &Options::default()));
}

#[test]
fn it_names_a_mistake() {
    let ran = with_compiler().feed("pl0vm compiler.cl0", "var a;\nb := 1.");
    assert_eq!((ran.status, ran.stdout.as_str()), (1, "line 2: this name is not declared\n"));
}
