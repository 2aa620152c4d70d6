//! Imports run one way: no two modules of a crate import each other, even by a detour.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use crate::support::{Folder, root};

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|character: char| !character.is_alphanumeric() && character != '_')
        .filter(|word| !word.is_empty())
}

/// The code of a file, or of all in a folder, without comments and tests.
fn code_of(path: &Path) -> String {
    if let Ok(entries) = fs::read_dir(path) {
        return entries.map(|entry| code_of(&entry.unwrap().path())).collect();
    }
    let text = fs::read_to_string(path).unwrap();
    let lines = text.lines().take_while(|line| !line.starts_with("#[cfg(test)]"));
    lines.filter(|line| !line.trim_start().starts_with("//")).collect()
}

/// The first name of each path that starts with `prefix`, also inside braces.
fn names_after<'c>(code: &'c str, prefix: &str) -> Vec<&'c str> {
    let names = |rest: &'c str| match rest.strip_prefix('{') {
        Some(list) => words(list.split('}').next().unwrap()).collect(),
        None => Vec::from_iter(words(rest).next()),
    };
    code.split(prefix).skip(1).flat_map(names).collect()
}

/// Checks the modules in `folder`, whose path is `prefix`, and then those in each of them.
fn check(folder: &Path, prefix: &str) {
    let mut paths: Vec<_> =
        fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| !path.ends_with("Cargo.toml"));
    let name = |path: &Path| path.file_stem().unwrap().to_str().unwrap().to_owned();
    let (parents, modules): (Vec<_>, Vec<_>) =
        paths.iter().partition(|path| ["lib", "mod"].contains(&&*name(path)));
    let mut homes: BTreeMap<String, String> =
        modules.iter().map(|path| (name(path), name(path))).collect();
    for statement in code_of(parents[0]).split("use ").skip(1) {
        let mut names = words(statement.split(';').next().unwrap());
        if let Some(home) = names.next().and_then(|first| homes.get(first).cloned()) {
            names.for_each(|item| _ = homes.entry(item.to_owned()).or_insert(home.clone()));
        }
    }
    let mut imports: BTreeMap<String, BTreeSet<&String>> = BTreeMap::new();
    for path in modules {
        let code = code_of(path);
        let siblings = if path.is_dir() { Vec::new() } else { names_after(&code, "super::") };
        let named = names_after(&code, prefix).into_iter().chain(siblings);
        let others = named.filter_map(|item| homes.get(item)).filter(|home| **home != name(path));
        imports.insert(name(path), others.collect());
        if path.is_dir() {
            check(path, &format!("{prefix}{}::", name(path)));
        }
    }
    // Modules that import none of the rest are taken away. What stays is, or leads to, a circle.
    while let Some(leaf) =
        imports.iter().find(|(_, used)| used.iter().all(|used| !imports.contains_key(*used)))
    {
        imports.remove(&leaf.0.clone());
    }
    assert!(imports.is_empty(), "a circle in {}: {imports:?}", folder.display());
}

#[test]
fn no_modules_import_each_other() {
    let libraries = ["format/lib/src", "compiler/lib/src", "vm/lib/src", "tools/lib/src"];
    for folder in
        libraries.into_iter().chain(["lectures", "tools/terminal", "tools/lsp", "tools/dap"])
    {
        check(&root().join(folder), "crate::");
    }
}

#[test]
#[should_panic(expected = "a circle in")]
fn a_circle_would_be_found() {
    let folder = Folder::with("lib.rs", "mod a; mod b; pub use b::Thing;");
    folder.write("a.rs", "use crate::Thing;");
    folder.write("b.rs", "use super::{a, other};");
    check(&folder.path(""), "crate::");
}
