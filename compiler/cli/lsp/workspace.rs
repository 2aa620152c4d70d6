//! The open texts, and the files around them that they import or that may import them.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use lsp_types::Uri;
use pl0_compiler::modules::{Found, Resolver};
use pl0_compiler::outline::SymbolKind;
use pl0_compiler::{Language, Options};
use pl0_tools::editing;

use super::document::{Document, Units};
use super::uris::{path_of, uri_of};
use crate::Settings;
use crate::folders::Folders;

pub struct Workspace<'a> {
    settings: &'a dyn Settings,
    units: Units,
    /// By URI.
    open: BTreeMap<String, Open>,
}

pub struct Open {
    pub document: Document,
    pub version: i32,
    options: Options,
}

impl<'a> Workspace<'a> {
    pub fn new(settings: &'a dyn Settings, units: Units) -> Self {
        Self { settings, units, open: BTreeMap::new() }
    }

    pub fn get(&self, uri: &Uri) -> Option<&Open> {
        self.open.get(uri.as_str())
    }

    /// Opens a text, or gives an open one another.
    pub fn set(&mut self, uri: Uri, text: String, version: i32, language: Option<Language>) {
        let known = self.open.remove(uri.as_str()).map(|open| open.options);
        let mut options = known.unwrap_or_else(|| self.settings.options(&path_of(&uri)));
        options.language = language.unwrap_or(options.language);
        let mut folders = self.folders();
        folders.unsaved.insert(path_of(&uri), text.clone());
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
            self.set(uri.clone(), document.source().text().to_owned(), *version, None);
        }
        uris
    }

    /// With the open texts in place of their files.
    fn folders(&self) -> Folders {
        let (mut folders, documents) =
            (self.settings.folders(), self.open.values().map(|open| &open.document));
        folders.unsaved =
            documents.map(|each| (path_of(&each.uri), each.source().text().to_owned())).collect();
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
        Document {
            compiled: editing::Document::with_modules(&name, text, options, folders),
            uri,
            units: self.units,
        }
    }

    /// The source at this path, as the editor has it or else as it is saved.
    fn load(
        &self,
        path: &Path,
        folders: &mut Folders,
        is_wanted: impl Fn(&str) -> bool,
    ) -> Option<Document> {
        if let Some(Open { document, options, .. }) =
            self.open.values().find(|open| path_of(&open.document.uri) == path)
        {
            let text = Some(document.source().text()).filter(|text| is_wanted(text))?;
            return Some(self.compile(document.uri.clone(), text.to_owned(), options, folders));
        }
        let name = folders.name(path);
        match folders.read(&name).ok()? {
            Found::Source(source) if is_wanted(source.text()) => Some(self.compile(
                uri_of(path)?,
                source.text().to_owned(),
                &self.settings.options(path),
                folders,
            )),
            _ => None,
        }
    }

    /// The source that declares the name at `offset`.
    pub fn home_of(&self, document: &Document, offset: usize) -> Option<Document> {
        let mut folders = self.folders();
        let path = home_path(document, offset, &mut folders)?;
        self.load(&path, &mut folders, |_| true)
    }

    /// Each source that may have the name at `offset`, which has this key: the open ones, those
    /// beside them and beside its module, and those in the folders that are searched.
    pub fn users_of(&self, document: &Document, offset: usize, key: &str) -> Vec<Document> {
        let mut folders = self.folders();
        let Some(home) = home_path(document, offset, &mut folders) else { return Vec::new() };
        let beside = folders
            .unsaved
            .keys()
            .chain([&home])
            .filter_map(|path| path.parent().map(Path::to_owned));
        let places: Vec<PathBuf> = beside.chain(folders.searched.clone()).collect();
        let mut paths = BTreeSet::new();
        for place in places {
            let sources = folders.listing(&place).iter().filter(|(name, _)| name.ends_with(".pl0"));
            paths.extend(sources.flat_map(|(_, paths)| paths.clone()));
        }
        paths.insert(path_of(&document.uri));

        let (module, home) = (key.split('.').next().unwrap_or(key), folders.name(&home));
        let word = key.rsplit('.').next().unwrap_or(key).to_lowercase();
        let found = paths.iter().filter_map(|path| {
            self.load(path, &mut folders, |text| text.to_lowercase().contains(&word))
        });
        // Another project may have a module of the same name.
        let means_home = |each: &Document| {
            let mut imports =
                each.compiled.imported().iter().filter(|symbol| symbol.kind == SymbolKind::Module);
            (each.compiled.symbol_of(key).is_none() || each.source().name() == home)
                && imports.all(|import| import.name != module || import.file == home)
        };
        found.filter(means_home).collect()
    }
}

fn home_path(document: &Document, offset: usize, folders: &mut Folders) -> Option<PathBuf> {
    let Some((symbol, _)) = document.compiled.imported_at(offset) else {
        return Some(path_of(&document.uri));
    };
    // A field may belong to a module that only the imported one imports.
    let file = folders.locate(&symbol.module, &symbol.file).ok()?;
    Some(folders.path(&file))
}
