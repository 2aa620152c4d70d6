//! Follows imports depth first, so that each module is compiled after those that it imports. The
//! open files are a list, and no recursion, since a chain of imports may be of any length.

use std::rc::Rc;

use pl0_format::escape;
use pl0_format::module::{Fingerprint, Module};
use rustc_hash::FxHashMap;
use unicase::UniCase;

use super::freshness;
use super::report::{Step, Verdict};
use super::resolver::{Found, Resolver};
use crate::imports::{Heading, Imported};
use crate::pass::{Pass, heading_of};
use crate::translator::Translation;
use crate::{Options, Source};

pub(super) struct Walk<'w, 'p, 'o> {
    pub(super) pass: &'w mut Pass<'p, 'o>,
    resolver: &'w mut dyn Resolver,
    /// Those for a module.
    options: Options,
    /// While someone types in a module, its names must stay known in the files that import it.
    keeps_drafts: bool,
    /// The file of each module that has been met, and what has become of it unless it is open.
    met: FxHashMap<UniCase<String>, (String, Option<Outcome>)>,
    open: Vec<Open>,
    /// The sound modules, each after its imports, and the file and the fingerprint of each.
    pub(super) modules: Vec<Module>,
    origins: Vec<(String, Fingerprint)>,
    pub(super) steps: Vec<Step>,
}

/// What has become of an import.
#[derive(Clone)]
enum Outcome {
    /// The index of its module.
    Ready(usize),
    /// Why not, and what to do about it.
    Refused(String, Option<String>),
    /// This file has errors. With it goes a draft of the module, and the module's own file.
    Broken(String, Option<Rc<(Module, String)>>),
}

/// A file that waits for its imports.
struct Open {
    /// As it is imported. Empty for a program.
    name: String,
    file: String,
    /// None for the source that the build has started with.
    content: Option<Content>,
    imports: Vec<String>,
    outcomes: Vec<Outcome>,
}

enum Content {
    /// With the name that its heading declares.
    Source(Source, String),
    Compiled(Module),
}

impl<'w, 'p, 'o> Walk<'w, 'p, 'o> {
    pub(super) fn new(
        pass: &'w mut Pass<'p, 'o>,
        resolver: &'w mut dyn Resolver,
        options: &Options,
    ) -> Self {
        Self {
            pass,
            resolver,
            options: Options { outline: false, ..options.clone() },
            keeps_drafts: options.outline,
            met: FxHashMap::default(),
            open: Vec::new(),
            modules: Vec::new(),
            origins: Vec::new(),
            steps: Vec::new(),
        }
    }

    /// Compiles all that `source` imports, and then `source`.
    pub(super) fn compile(
        &mut self,
        source: &Source,
        heading: &Heading,
        options: &Options,
    ) -> Translation {
        let name = heading.module.clone().unwrap_or_default();
        self.begin(name, source.name().to_owned(), None, heading.imports.clone());
        loop {
            let innermost = self.open.len() - 1;
            let Open { imports, outcomes, .. } = &self.open[innermost];
            if let Some(next) = imports.get(outcomes.len()).cloned() {
                let outcome = self.follow(next).err();
                self.open[innermost].outcomes.extend(outcome);
                continue;
            }
            let mut file = self.open.swap_remove(innermost);
            let outcome = match file.content.take() {
                Some(Content::Source(source, declared)) => {
                    self.finish_source(&file, source, &declared)
                }
                Some(Content::Compiled(module)) => self.finish_compiled(&file, module),
                None => {
                    let imports = file.offer(&self.modules, &self.origins);
                    return self.pass.compile(source, options, &imports);
                }
            };
            self.met.insert(UniCase::new(file.name), (file.file, Some(outcome.clone())));
            self.open[innermost - 1].outcomes.push(outcome);
        }
    }

    fn begin(
        &mut self,
        name: String,
        file: String,
        content: Option<Content>,
        imports: Vec<String>,
    ) {
        self.met.insert(UniCase::new(name.clone()), (file.clone(), None));
        self.open.push(Open { name, file, content, imports, outcomes: Vec::new() });
    }

    /// Opens the file of a module that the innermost open file imports. If there is no need to, or
    /// no way, this gives the import's outcome.
    fn follow(&mut self, name: String) -> Result<(), Outcome> {
        let importer = self.open.last().map_or("", |open| &open.file);
        let key = UniCase::new(name.clone());
        if let Some((_, None)) = self.met.get(&key) {
            return Err(self.circle(&key));
        }
        let missing = |advice| {
            Outcome::Refused(format!("the module `{}` is not found", escape(&name)), Some(advice))
        };
        let file = self.resolver.locate(&name, importer).map_err(missing)?;
        let refusal = |reason: &str| cannot_import(&name, &file, reason, None);
        match self.met.get(&key) {
            Some((known, Some(outcome))) if *known == file => return Err(outcome.clone()),
            Some((known, _)) => {
                return Err(refusal(&format!(
                    "has the same name as {}, which is imported too",
                    escape(known)
                )));
            }
            None => {}
        }
        let found = self
            .resolver
            .read(&file)
            .map_err(|cause| refusal(&format!("cannot be read: {cause}")))?;
        let (content, imports) = match found {
            Found::Source(source) => {
                let heading = heading_of(&source, &self.options);
                if heading.module.is_none() && source.refusal().is_none() {
                    let advice = format!("a module starts with `module {name};`");
                    let reason = "is a program, not a module";
                    return Err(cannot_import(&name, &file, reason, Some(advice)));
                }
                (Content::Source(source, heading.module.unwrap_or_default()), heading.imports)
            }
            Found::Compiled(bytes) => {
                let module =
                    freshness::handed_out(&bytes, &name, &self.options).map_err(|reason| {
                        cannot_import(&name, &file, &reason, Some(NEEDS_SOURCE.into()))
                    })?;
                let imports = module.imports.iter().map(|import| import.name.clone()).collect();
                (Content::Compiled(module), imports)
            }
        };
        self.begin(name, file, Some(content), imports);
        Ok(())
    }

    /// The innermost open file imports this module, which is open too.
    fn circle(&self, name: &UniCase<String>) -> Outcome {
        let start =
            self.open.iter().position(|open| UniCase::new(&open.name) == *name).unwrap_or(0);
        let members = self.open[start..].iter().chain([&self.open[start]]);
        let path: Vec<String> = members.map(|open| escape(&open.file)).collect();
        let advice = "move what they share into a module of its own";
        Outcome::Refused(
            format!("the imports form a cycle: {}", path.join(" -> ")),
            Some(advice.into()),
        )
    }

    fn finish_source(&mut self, open: &Open, source: Source, declared: &str) -> Outcome {
        let imports = open.offer(&self.modules, &self.origins);
        let fingerprints = freshness::fingerprints(&source, &self.options);
        let verdict =
            match freshness::still_right(self.resolver.recall(declared), fingerprints, &imports) {
                Ok(module) => return self.accept(open, module, Verdict::UpToDate),
                Err(verdict) => verdict,
            };
        let (mut compilation, mut module) = self.pass.compile(&source, &self.options, &imports);
        let code = compilation.code.take();
        let messages = (!compilation.diagnostics.is_empty()).then_some((source, compilation));
        let Some(code) = code else {
            let broken_import = open.outcomes.iter().find_map(Outcome::broken_file);
            let culprit = if messages.is_none() { broken_import } else { None };
            self.steps.push(Step {
                module: open.name.clone(),
                file: open.file.clone(),
                verdict,
                messages,
            });
            let has_draft = self.keeps_drafts && !module.name.is_empty();
            let draft = has_draft.then(|| Rc::new((module, open.file.clone())));
            return Outcome::Broken(culprit.unwrap_or(&open.file).to_owned(), draft);
        };
        (module.source, module.flags) = fingerprints;
        module.code = code;
        self.resolver.keep(&module);
        let outcome = self.accept(open, module, verdict);
        if let Some(step) = self.steps.last_mut() {
            step.messages = messages;
        }
        outcome
    }

    fn finish_compiled(&mut self, open: &Open, module: Module) -> Outcome {
        let failure = open.outcomes.iter().find(|outcome| !matches!(outcome, Outcome::Ready(_)));
        if let Some(Outcome::Refused(reason, advice)) = failure {
            // It has no source to show that in.
            let reason = format!("has an import that fails: {reason}");
            return cannot_import(&open.name, &open.file, &reason, advice.clone());
        } else if let Some(culprit) = failure.and_then(Outcome::broken_file) {
            return Outcome::Broken(culprit.to_owned(), None);
        }
        match freshness::stale_import(&module, &open.offer(&self.modules, &self.origins)) {
            Some((import, file)) => {
                let reason = format!(
                    "is stale: the interface of `{}`, in {}, has changed",
                    escape(&import.name),
                    escape(file)
                );
                cannot_import(&open.name, &open.file, &reason, Some(NEEDS_SOURCE.into()))
            }
            None => self.accept(open, module, Verdict::HandedOut),
        }
    }

    fn accept(&mut self, open: &Open, module: Module, verdict: Verdict) -> Outcome {
        self.steps.push(Step {
            module: module.name.clone(),
            file: open.file.clone(),
            verdict,
            messages: None,
        });
        self.origins.push((open.file.clone(), module.interface.fingerprint()));
        self.modules.push(module);
        Outcome::Ready(self.modules.len() - 1)
    }
}

const NEEDS_SOURCE: &str =
    "its source is not here: get that, or a module file that has been compiled again";

fn cannot_import(module: &str, file: &str, reason: &str, advice: Option<String>) -> Outcome {
    Outcome::Refused(
        format!("`{}` cannot be imported: {} {reason}", escape(module), escape(file)),
        advice,
    )
}

impl Outcome {
    fn broken_file(&self) -> Option<&str> {
        if let Self::Broken(file, _) = self { Some(file) } else { None }
    }
}

impl Open {
    /// Its imports, as the translator takes them.
    fn offer<'m>(
        &'m self,
        modules: &'m [Module],
        origins: &'m [(String, Fingerprint)],
    ) -> Vec<(String, Imported<'m>)> {
        let imported = |outcome: &'m Outcome| match outcome {
            &Outcome::Ready(index) => {
                let (Module { name, interface, .. }, (file, fingerprint)) =
                    (&modules[index], &origins[index]);
                Imported::Module { name, file, interface, fingerprint: *fingerprint }
            }
            Outcome::Refused(reason, advice) => Imported::Refused(reason.clone(), advice.clone()),
            Outcome::Broken(culprit, draft) => Imported::Broken {
                culprit,
                draft: draft.as_deref().map(|(module, file)| (module, file.as_str())),
            },
        };
        self.imports.iter().cloned().zip(self.outcomes.iter().map(imported)).collect()
    }
}
