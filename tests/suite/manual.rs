//! The manual tells the truth: each `console` block is run, in a folder with a copy of the samples.

use std::fs;

use pl0_compiler::Warning;
use pl0_format::limits;
use regex_lite::Regex;

#[cfg(unix)]
use crate::support::files_in;
use crate::support::{Folder, root};

/// The page with each command's output as it is now. A shown line of `...` stands for any lines.
#[cfg(unix)]
fn refreshed(page: &str) -> String {
    let folder = Folder::new();
    for place in ["samples", "samples/modules", "samples/compiler", "samples/lectures"] {
        fs::create_dir(folder.path(place)).unwrap();
        for path in files_in(place, &["pl0", "mj"]) {
            fs::copy(&path, folder.path(place).join(path.file_name().unwrap())).unwrap();
        }
    }
    let mut pieces = page.split("```console\n");
    let mut fresh = pieces.next().unwrap().to_owned();
    for piece in pieces {
        let (block, rest) = piece.split_once("```").unwrap();
        fresh += "```console\n";
        for exchange in format!("\n{block}").split("\n$ ").skip(1) {
            let (command, shown) = exchange.split_once('\n').unwrap_or((exchange, ""));
            let actual =
                folder.run_words(&["bash", "-c", &format!("exec 2>&1; {command}")], b"").stdout;
            let actual: String =
                actual.trim_end().lines().map(|line| format!("{}\n", line.trim_end())).collect();
            let mut unread = actual.as_str();
            let is_excerpt = shown.contains("...\n")
                && shown
                    .split("...\n")
                    .all(|part| unread.split_once(part).map(|(_, rest)| unread = rest).is_some());
            fresh += &format!(
                "$ {command}\n{}",
                if is_excerpt { format!("{}\n", shown.trim_end()) } else { actual }
            );
        }
        fresh += &format!("```{rest}");
    }
    fresh
}

#[cfg(unix)]
#[test]
fn the_output_shown_is_what_the_commands_print() {
    let mut blocks = 0;
    for path in files_in("docs", &["md"]).into_iter().chain([root().join("README.md")]) {
        let page = fs::read_to_string(&path).unwrap();
        if cfg!(feature = "jit") || !page.contains("$ pl0vm --show") {
            snapbox::assert_data_eq!(refreshed(&page), snapbox::Data::read_from(&path, None).raw());
            blocks += page.matches("```console\n").count();
        }
    }
    assert!(blocks > 5, "only {blocks} blocks were run");
}

#[test]
fn the_table_of_limits_matches_the_code() {
    let page = fs::read_to_string(root().join("docs/limits.md")).unwrap().replace(',', "");
    let mebibytes = |bytes: usize| format!("{} MiB", bytes >> 20);
    for (what, limit) in [
        ("A source file", mebibytes(limits::SOURCE_BYTES)),
        ("code in one file", mebibytes(limits::CODE_BYTES)),
        ("Stack and heap", format!("{} GiB", limits::MEMORY_BYTES >> 30)),
        ("inside one another", limits::NESTING.to_string()),
        ("no thread", limits::NESTING_WITHOUT_THREAD.to_string()),
        ("One type", limits::FRAME_BYTES.to_string()),
        ("Errors shown", limits::DIAGNOSTICS.to_string()),
        ("Calls in progress", limits::CALL_DEPTH.to_string()),
        ("A text for a lecture's machine", mebibytes(limits::MACHINE_TEXT_BYTES)),
        ("Graphs that wait", limits::WAITING_GRAPHS.to_string()),
        ("Levels of a phrase", limits::TREE_DEPTH.to_string()),
        ("width of a field", limits::FIELD_WIDTH.to_string()),
    ] {
        let row =
            page.lines().find(|line| line.starts_with('|') && line.contains(what)).expect(what);
        let stated = row.split('|').nth(2).unwrap().replace(';', " ");
        assert!(stated.starts_with(&format!(" {limit} ")), "{limit} is not in {row}");
    }
}

#[test]
fn each_warning_has_its_entry() {
    let page = fs::read_to_string(root().join("docs/warnings.md")).unwrap();
    for name in Warning::ALL.iter().map(|kind| kind.name()) {
        assert!(page.contains(&format!("\n| `{name}` |")), "{name}");
    }
}

#[test]
fn the_walk_through_the_source_names_what_exists() {
    let page = fs::read_to_string(root().join("docs/reading.md")).unwrap();
    let links = Regex::new(r"\[([^\]]+)\]\[([\w-]+)\]").unwrap();
    assert!(links.find_iter(&page).count() > 50);
    for link in links.captures_iter(&page) {
        let target = page.split_once(&format!("\n[{}]: ", &link[2])).expect(&link[0]).1;
        let file = root().join("docs").join(target.lines().next().unwrap());
        let code = fs::read_to_string(file).expect(&link[0]);
        if link[1].starts_with('`') {
            let item = format!(r"(fn|struct|enum|const) {}\b", link[1].trim_matches('`'));
            assert!(Regex::new(&item).unwrap().is_match(&code), "{}", &link[0]);
        }
    }
}

#[test]
fn the_walk_through_the_source_quotes_real_traces() {
    let page = fs::read_to_string(root().join("docs/reading.md")).unwrap();
    for section in page.split("```pl0\n").skip(1) {
        let (program, rest) = section.split_once("```").unwrap();
        let trace = Folder::with("a.pl0", program).run("pl0c --trace a.pl0").stdout;
        let trace = Vec::from_iter(trace.split_whitespace()).join(" ");
        let table = rest.split_once("| The trace |").unwrap().1.lines().skip(2);
        for row in table.take_while(|row| row.starts_with('|')) {
            for quoted in row.split('|').nth(1).unwrap().split('`').skip(1).step_by(2) {
                assert!(trace.contains(quoted), "{quoted} is not in {trace}");
            }
        }
    }
}
