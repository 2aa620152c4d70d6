//! Which pages of memory have been written since the last snapshot.

use std::ops::Range;

pub(crate) const PAGE: usize = 4096;

/// The default notes nothing, for a machine that takes no snapshots.
#[derive(Default)]
pub(crate) struct DirtyPages {
    /// By page.
    is_dirty: Vec<bool>,
    pages: Vec<usize>,
}

impl DirtyPages {
    pub(crate) fn for_memory_of(bytes: usize) -> Self {
        Self { is_dirty: vec![false; bytes.div_ceil(PAGE)], pages: Vec::new() }
    }

    /// Notes a write to these bytes.
    #[inline(always)]
    pub(crate) fn mark(&mut self, bytes: Range<usize>) {
        let first = bytes.start / PAGE;
        if let Some(&is_dirty) = self.is_dirty.get(first)
            && (!is_dirty || bytes.end > (first + 1) * PAGE)
        {
            self.mark_pages(first..bytes.end.div_ceil(PAGE).min(self.is_dirty.len()));
        }
    }

    #[cold]
    fn mark_pages(&mut self, pages: Range<usize>) {
        for page in pages {
            if !self.is_dirty[page] {
                self.is_dirty[page] = true;
                self.pages.push(page);
            }
        }
    }

    pub(crate) fn count(&self) -> usize {
        self.pages.len()
    }

    /// Returns the dirty pages, which are clean from now on.
    pub(crate) fn take(&mut self) -> Vec<usize> {
        self.pages.iter().for_each(|&page| self.is_dirty[page] = false);
        std::mem::take(&mut self.pages)
    }
}
