//! The page's files, and where each is among the lines that a code file counts.

use pl0_format::CodeFile;
use pl0_tools::editing::Files;

use crate::protocol::request::File;

#[derive(Default)]
pub struct Tabs(pub Vec<File>);

impl Tabs {
    pub fn resolver(&self) -> Files {
        let mut files = Files::default();
        self.0.iter().for_each(|file| files.set(&file.name, file.text.clone()));
        files
    }

    /// How many lines `code` counts before the tab with this index, if it was compiled from that text.
    pub fn lines_before(&self, index: usize, code: &CodeFile) -> Option<u32> {
        let (debug, text) = (code.debug()?, &self.0.get(index)?.text);
        // The compiler has taken a byte-order mark away, or put a blank in its place.
        const MARKS: [char; 2] = ['\u{FEFF}', '\u{2060}'];
        let is_it =
            |source: &str| source.trim_start_matches(MARKS) == text.trim_start_matches(MARKS);
        let module = || debug.modules.iter().find(|module| is_it(&module.text));
        is_it(&debug.source).then_some(0).or_else(|| module().map(|module| module.lines_before))
    }

    /// The index of the tab that a line of `code` is in, and the line's number there.
    pub fn position(&self, line: u32, code: &CodeFile) -> Option<(Option<usize>, u32)> {
        let own = code.debug()?.place(line).1;
        let is_its_tab = |&tab: &usize| self.lines_before(tab, code) == Some(line - own);
        Some(((0..self.0.len()).find(is_its_tab), own))
    }
}
