//! The open texts, and the files around them that they import or that may import them.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::{Path, PathBuf};

use lsp_types::Uri;
use pl0_compiler::modules::{Found, Resolver};
use pl0_compiler::{Language, Options};
use pl0_tools::editing;

use super::document::{Document, Units};
use super::roots::Roots;
use super::uris::{path_of, uri_of};
use crate::Settings;
use crate::folders::Folders;

pub struct Workspace<'a> {
    settings: &'a Settings,
    units: Units,
    pub roots: Roots,
    /// By URI.
    open: BTreeMap<String, Open>,
}

pub struct Open {
    pub document: Document,
    pub version: i32,
    options: Options,
}

impl<'a> Workspace<'a> {
    pub fn new(settings: &'a Settings, units: Units, roots: Roots) -> Self {
        Self { settings, units, roots, open: BTreeMap::new() }
    }

    pub fn get(&self, uri: &Uri) -> Option<&Open> {
        self.open.get(uri.as_str())
    }

    /// Opens a text, or gives an open one another.
    pub fn set(&mut self, uri: Uri, text: String, version: i32, language: Option<Language>) {
        let known = self.open.remove(uri.as_str()).map(|open| open.options);
        let mut options = known.unwrap_or_else(|| self.settings.options(&path_of(&uri)));
        options.language = language.unwrap_or(options.language);
        let mut unsaved = self.open_texts();
        unsaved.insert(path_of(&uri), text.clone());
        let mut folders = self.folders_with(unsaved);
        let document = self.compile(uri.clone(), text, &options, &mut folders);
        self.open.insert(uri.as_str().to_owned(), Open { document, version, options });
    }

    pub fn close(&mut self, uri: &Uri) {
        self.open.remove(uri.as_str());
    }

    /// Compiles each open text again that has imports, but for the `fresh` one. Gives their URIs.
    pub fn refresh_importers(&mut self, fresh: Option<&Uri>) -> Vec<Uri> {
        let documents = self.open.values().map(|open| &open.document);
        let importers = documents
            .filter(|each| !each.compiled.imported().is_empty() && Some(&each.uri) != fresh);
        let uris: Vec<Uri> = importers.map(|each| each.uri.clone()).collect();
        for uri in &uris {
            let Open { document, version, .. } = &self.open[uri.as_str()];
            self.set(uri.clone(), document.text.clone(), *version, None);
        }
        uris
    }

    fn open_texts(&self) -> HashMap<PathBuf, String> {
        let documents = self.open.values().map(|open| &open.document);
        documents.map(|each| (path_of(&each.uri), each.text.clone())).collect()
    }

    /// With the open texts in place of their files.
    pub fn folders(&self) -> Folders {
        self.folders_with(self.open_texts())
    }

    fn folders_with(&self, unsaved: HashMap<PathBuf, String>) -> Folders {
        let mut folders = Folders::new(self.settings);
        let open: Vec<&Path> = unsaved.keys().map(PathBuf::as_path).collect();
        for folder in &mut folders.searched {
            *folder = self.roots.spelling(folder, &open);
        }
        let current = self.roots.spelling(Path::new("."), &open);
        folders.unsaved = unsaved;
        // A text without a file imports from the current folder, which keeps its first spelling.
        folders.listing(&current);
        folders
    }

    fn compile(
        &self,
        uri: Uri,
        text: String,
        options: &Options,
        folders: &mut Folders,
    ) -> Document {
        let name = folders.name(&path_of(&uri));
        let compiled = editing::Document::with_modules(&name, text.clone(), options, folders);
        Document { compiled, text, uri, units: self.units }
    }

    /// The source at this path, as the editor has it or else as it is saved.
    fn load(
        &self,
        path: &Path,
        folders: &mut Folders,
        is_wanted: impl Fn(&str) -> bool,
    ) -> Option<Document> {
        let open = self.open.values().find(|open| path_of(&open.document.uri) == path);
        let (uri, text, options) = if let Some(Open { document, options, .. }) = open {
            (document.uri.clone(), document.source().text().to_owned(), options.clone())
        } else {
            let name = folders.name(path);
            let Ok(Found::Source(source)) = folders.read(&name) else { return None };
            (uri_of(path)?, source.text().to_owned(), self.settings.options(path))
        };
        is_wanted(&text).then(|| self.compile(uri, text, &options, folders))
    }

    /// The source that declares the name at `offset`.
    pub fn home_of(&self, document: &Document, offset: usize) -> Option<Document> {
        let mut folders = self.folders();
        let path = home_path(document, offset, &mut folders)?;
        self.load(&path, &mut folders, |_| true)
    }

    /// Each source that may have the name at `offset`, which has this key.
    pub fn users_of(&self, document: &Document, offset: usize, key: &str) -> Vec<Document> {
        let mut folders = self.folders();
        let Some(home) = home_path(document, offset, &mut folders) else { return Vec::new() };
        let word = key.rsplit('.').next().unwrap_or(key).to_lowercase();
        let mut users = Vec::new();
        for path in self.sources_around(&home, &mut folders) {
            let user = self.load(&path, &mut folders, |text| text.to_lowercase().contains(&word));
            users.extend(user.filter(|user| !means_another(user, key, &home, &mut folders)));
        }
        users
    }

    /// The open sources, those beside them and beside `home`, and those in the folders that are
    /// searched, in the current folder and in the workspace.
    fn sources_around(&self, home: &Path, folders: &mut Folders) -> BTreeSet<PathBuf> {
        let mut paths: BTreeSet<PathBuf> = folders.unsaved.keys().cloned().collect();
        paths.insert(home.to_owned());
        let mut searched: Vec<PathBuf> =
            paths.iter().filter_map(|path| path.parent().map(Path::to_owned)).collect();
        searched.extend(folders.searched.clone());
        searched.push(".".into());
        searched.extend(self.roots.all_folders());
        for folder in searched {
            let sources =
                folders.listing(&folder).iter().filter(|(name, _)| name.ends_with(".pl0"));
            paths.extend(sources.flat_map(|(_, paths)| paths.clone()));
        }
        paths
    }
}

/// Whether the key's module is another than `home` for this source. Two projects may each have a
/// module of one name.
fn means_another(user: &Document, key: &str, home: &Path, folders: &mut Folders) -> bool {
    let module = key.split('.').next().unwrap_or(key);
    let home = folders.name(home);
    if user.compiled.symbol_of(key).is_some() {
        return user.source().name() != home;
    }
    // A field may come by an import of another module, and then that module's folder decides.
    let importer = match user.compiled.imported().iter().find(|symbol| symbol.key == key) {
        Some(symbol) => &symbol.file,
        None => user.source().name(),
    };
    folders.locate(module, importer) != Ok(home)
}

fn home_path(document: &Document, offset: usize, folders: &mut Folders) -> Option<PathBuf> {
    let Some((symbol, _)) = document.compiled.imported_at(offset) else {
        return Some(path_of(&document.uri));
    };
    // A field may belong to a module that only the imported one imports.
    let file = folders.locate(&symbol.module, &symbol.file).ok()?;
    Some(folders.path(&file))
}
