//! Finds modules in folders, and keeps their module files in a build folder.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::{fs, io};

use pl0_compiler::modules::{Found, Resolver};
use pl0_compiler::{Encoding, Source};
use pl0_format::escape;
use pl0_format::module::Module;

use crate::{Outcome, Settings, files};

const ENDINGS: [&str; 2] = ["pl0", "cm0"];

#[derive(Default)]
pub struct Folders {
    /// Those to search after the importer's own.
    pub searched: Vec<PathBuf>,
    build: Option<PathBuf>,
    /// Whether new module files are written to the build folder. Otherwise it is only read.
    keeps_files: bool,
    pub encoding: Option<Encoding>,
    /// An editor's texts, which count in place of their files.
    pub unsaved: HashMap<PathBuf, String>,
    /// The first module file that could not be kept.
    pub failure: Option<(PathBuf, io::Error)>,
    /// For each folder, its modules' files by their names in small letters.
    listings: HashMap<PathBuf, HashMap<String, Vec<PathBuf>>>,
    /// For each real folder, the first of the paths that have led to it.
    spellings: HashMap<PathBuf, PathBuf>,
    /// A file's name is only for people, and may have lost some bytes of its path.
    paths: HashMap<String, PathBuf>,
}

impl Folders {
    pub fn new(settings: &Settings) -> Self {
        let (searched, build) = (settings.include.clone(), settings.build_dir.clone());
        Self { searched, build, encoding: settings.encoding, ..Self::default() }
    }

    /// Makes the build folder, if the flags name one, and allows writing to it.
    pub fn keep_module_files(&mut self) -> Outcome {
        let Some(folder) = &self.build else { return Ok(()) };
        self.keeps_files = true;
        fs::create_dir_all(folder).map_err(|error| crate::cannot_write_file(folder, &error))
    }

    /// The source in these `bytes`, which were read from `path`.
    pub fn decode(&mut self, path: &Path, bytes: Vec<u8>) -> Source {
        Source::decode(self.name(path), bytes, self.encoding)
    }
    /// The name that imports in the file at `path` will come with.
    pub fn name(&mut self, path: &Path) -> String {
        let name = crate::name_of(path);
        self.paths.insert(name.clone(), path.to_owned());
        name
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.paths.get(name).cloned().unwrap_or_else(|| name.into())
    }

    /// The sources and module files in a folder.
    pub fn listing(&mut self, folder: &Path) -> &HashMap<String, Vec<PathBuf>> {
        self.listings.entry(folder.to_owned()).or_insert_with(|| {
            let real = fs::canonicalize(Path::new(".").join(folder)).unwrap_or(folder.to_owned());
            let entries =
                fs::read_dir(&real).into_iter().flatten().flatten().map(|entry| entry.file_name());
            let unsaved = self.unsaved.keys().filter(|path| path.parent() == Some(folder));
            let spelling = self.spellings.entry(real).or_insert(folder.to_owned());
            let mut listing: HashMap<String, Vec<PathBuf>> = HashMap::new();
            for name in entries.chain(unsaved.filter_map(|path| path.file_name().map(Into::into))) {
                let paths = listing.entry(name.to_string_lossy().to_lowercase()).or_default();
                paths.extend(Some(spelling.join(name)).filter(|path| !paths.contains(path)));
            }
            listing
        })
    }

    /// Of files that differ only in letter case, only the one that is spelt exactly so will do.
    fn find_in(&mut self, folder: &Path, module: &str) -> Option<Result<PathBuf, String>> {
        let listing = self.listing(folder);
        let paths = ENDINGS
            .iter()
            .find_map(|ending| listing.get(&format!("{module}.{ending}").to_lowercase()))?;
        let exact = paths.iter().find(|path| path.file_stem().is_some_and(|stem| stem == module));
        if let Some(path) = if paths.len() == 1 { paths.first() } else { exact } {
            return Some(Ok(path.clone()));
        }
        let mut names: Vec<String> = paths.iter().map(|path| crate::name_of(path)).collect();
        names.sort();
        Some(Err(format!("it could be {}: spell it exactly as one of them", names.join(" or "))))
    }

    fn is_kept(&self, path: &Path, module: &str) -> bool {
        let real = |path: &Path| fs::canonicalize(path.parent()?.join(".")).ok();
        path.extension().is_some_and(|ending| ending == "cm0")
            && self.kept_file(module).is_some_and(|kept| real(&kept) == real(path))
    }

    fn kept_file(&self, module: &str) -> Option<PathBuf> {
        Some(self.build.as_ref()?.join(format!("{module}.cm0")))
    }
}

impl Resolver for Folders {
    fn locate(&mut self, module: &str, importer: &str) -> Result<String, String> {
        let beside = self.path(importer).parent().map(Path::to_owned).unwrap_or_default();
        let folders: Vec<PathBuf> = std::iter::once(beside).chain(self.searched.clone()).collect();
        let mut kept = None;
        for folder in &folders {
            match self.find_in(folder, module).transpose()? {
                // The build folder may be searched too. What it keeps must not hide a source.
                Some(path) if self.is_kept(&path, module) => kept = Some(path),
                Some(path) => return Ok(self.name(&path)),
                None => {}
            }
        }
        if let Some(path) = kept {
            return Ok(self.name(&path));
        }
        let shown = |folder: &PathBuf| match folder.to_string_lossy().as_ref() {
            "" | "." => "the current folder".to_owned(),
            other => escape(other),
        };
        let searched = folders.iter().map(shown).collect::<Vec<_>>().join(", nor in ");
        let module = escape(module);
        Err(format!("there is no {module}.pl0 or {module}.cm0 in {searched}; `-I` adds a folder"))
    }

    fn read(&mut self, file: &str) -> Result<Found, String> {
        let path = self.path(file);
        if let Some(text) = self.unsaved.get(&path) {
            return Ok(Found::Source(Source::new(file, text)));
        } else if !fs::metadata(&path).map_err(|error| error.to_string())?.is_file() {
            return Err("it is no plain file".to_owned());
        }
        let found = if files::has_ending(&path, &["cm0"]) {
            fs::read(&path).map(Found::Compiled)
        } else {
            files::read(&path)
                .map(|bytes| Found::Source(Source::decode(file, bytes, self.encoding)))
        };
        found.map_err(|error| error.to_string())
    }

    fn recall(&mut self, module: &str) -> Option<Vec<u8>> {
        fs::read(self.kept_file(module).filter(|path| path.is_file())?).ok()
    }

    /// The file is replaced in one step, so another build sees the old one or the new one.
    fn keep(&mut self, module: &Module) {
        if self.keeps_files
            && let Some(path) = self.kept_file(&module.name)
            && let Err(error) = files::replace(&path, &module.to_bytes())
        {
            self.failure.get_or_insert((path, error));
        }
    }
}
