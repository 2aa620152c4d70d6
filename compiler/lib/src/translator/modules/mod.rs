//! Imports and exports. A program of one file needs nothing of this folder.

mod exporting;
pub(super) mod importing;
