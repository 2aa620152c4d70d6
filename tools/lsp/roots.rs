//! The folders that the editor has open, and the editor's way to spell a path.

use std::fs;
use std::path::{Component, Path, PathBuf};

use serde_json::Value;

use super::uris::path_in;

/// A workspace may be a whole home folder, and a request must not take minutes.
const MOST_FOLDERS: usize = 10_000;

pub struct Roots(Vec<PathBuf>);

impl Roots {
    /// From the parameters of `initialize`. An older editor has only one folder.
    pub fn of(params: &Value) -> Self {
        let mut roots = paths_in(&params["workspaceFolders"]);
        if roots.is_empty() {
            roots.extend(path_in(&params["rootUri"]));
        }
        Self(roots)
    }

    pub fn change(&mut self, event: &Value) {
        let removed = paths_in(&event["removed"]);
        self.0.retain(|root| !removed.contains(root));
        self.0.extend(paths_in(&event["added"]));
    }

    /// The roots and the folders in them, breadth first. It leaves out hidden folders, and links,
    /// which could lead in a circle.
    pub fn all_folders(&self) -> Vec<PathBuf> {
        let mut folders = self.0.clone();
        let mut next = 0;
        while next < folders.len() && folders.len() < MOST_FOLDERS {
            for entry in fs::read_dir(&folders[next]).into_iter().flatten().flatten() {
                let is_hidden = entry.file_name().to_string_lossy().starts_with('.');
                if !is_hidden && entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                    folders.push(entry.path());
                }
            }
            next += 1;
        }
        folders
    }

    /// The path that the editor has for `folder`, which may be relative or lead through a link.
    /// Only by that path are the folder's `open` files known to be the same files.
    pub fn spelling(&self, folder: &Path, open: &[&Path]) -> PathBuf {
        let absolute = std::path::absolute(folder).unwrap_or(folder.to_owned());
        let Ok(real) = fs::canonicalize(folder) else { return absolute };
        let is_same = |other: &&Path| fs::canonicalize(other).is_ok_and(|other| other == real);
        if let Some(parent) = open.iter().filter_map(|file| file.parent()).find(is_same) {
            return parent.to_owned();
        }
        for root in &self.0 {
            if let Ok(real_root) = fs::canonicalize(root)
                && let Ok(rest) = real.strip_prefix(real_root)
            {
                return root.components().chain(rest.components()).collect();
            }
        }
        // An editor's path has no `..` in it.
        if absolute.components().any(|part| part == Component::ParentDir) { real } else { absolute }
    }
}

fn paths_in(folders: &Value) -> Vec<PathBuf> {
    folders.as_array().into_iter().flatten().filter_map(|folder| path_in(&folder["uri"])).collect()
}
