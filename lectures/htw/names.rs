//! The name lists. Each procedure has its own, and a pointer to the procedure around it.

use std::collections::LinkedList;

use pl0_compiler::Span;
use pl0_compiler::trace::lecture::{Change, Reporter, Step};

/// The lecture's `tProc`.
#[derive(Default)]
pub struct Procedure {
    /// The main program has the number 0.
    pub number: u32,
    pub parent: Option<Box<Procedure>>,
    /// The newest name comes first.
    pub names: LinkedList<Name>,
    /// `SpzzVar`: how many bytes its variables take so far.
    pub variable_bytes: usize,
}

/// The lecture's `tBez`.
pub struct Name {
    pub text: String,
    /// The number of the procedure that declares it.
    pub procedure: u32,
    /// None until the routine that knows it has run.
    pub description: Option<Description>,
}

/// The lecture's `tConst`, `tVar` and `tProc`.
#[derive(Clone, Copy)]
pub enum Description {
    Constant { value: i64, index: i32 },
    Variable { displacement: i32 },
    Procedure { number: u32 },
}

impl Procedure {
    /// `createBez`: links a name in at the head of this list.
    pub fn create(&mut self, text: &str, description: Option<Description>) {
        self.names.push_front(Name { text: text.into(), procedure: self.number, description });
    }

    /// `searchBez`: looks only in this list.
    pub fn search(&self, text: &str) -> Option<&Name> {
        self.names.iter().find(|name| name.text == text)
    }

    /// `searchBezGlobal`: looks from the inside out, so an inner name hides an outer one.
    pub fn search_globally(&self, text: &str) -> Option<&Name> {
        self.outwards().find_map(|procedure| procedure.search(text))
    }

    /// This procedure, its parent, and so on up to the main program.
    fn outwards(&self) -> impl Iterator<Item = &Self> {
        std::iter::successors(Some(self), |procedure| procedure.parent.as_deref())
    }
}

/// A first reading can skip the rest. A trace counts the names of all open lists, from the oldest on.
impl Procedure {
    fn count(&self) -> usize {
        self.outwards().map(|procedure| procedure.names.len()).sum()
    }

    /// Reports each list that a search looks at.
    pub fn report_search(
        &self,
        text: &str,
        is_local: bool,
        span: Span,
        reporter: &mut Reporter<'_>,
    ) {
        for list in self.outwards() {
            let mut goes_on = false;
            reporter.step(span, || {
                let position = list.names.iter().position(|name| name.text == text);
                goes_on = position.is_none() && !is_local;
                let found = position.map(|position| list.count() - 1 - position);
                Step::Search { name: text.into(), procedure: list.number as usize, is_local, found }
            });
            if !goes_on {
                return;
            }
        }
    }

    pub fn newest_name(&self) -> Change {
        let newest = self.names.front();
        let name = newest.map(|name| name.text.clone()).unwrap_or_default();
        let (kind, placement) = match newest.and_then(|name| name.description) {
            None => ("const", "no description yet".into()),
            Some(Description::Constant { value, index }) => {
                ("const", format!("value {value}, index {index}"))
            }
            Some(Description::Variable { displacement }) => {
                ("var", format!("displacement {displacement}"))
            }
            Some(Description::Procedure { number }) => ("procedure", format!("number {number}")),
        };
        Change::NamePushed {
            index: self.count() - 1,
            signature: format!("{kind} {name}"),
            name,
            placement,
        }
    }

    pub fn dropped_names(&self) -> Change {
        let dropped = self.names.iter().rev().map(|name| name.text.clone()).collect();
        Change::ScopeCut { kept: self.count() - self.names.len(), dropped }
    }
}
