//! The parse tree so far. Of a large one, the page gets the latest tokens and the rules above them.

use std::collections::HashMap;

use pl0_compiler::Source;
use pl0_tools::front_end::parse_tree::Node;

use crate::protocol::reply::{NodeKind, TreeNode};

pub struct Tree {
    /// Each comes before its children, so the tree so far is a start of this list.
    nodes: Vec<Node>,
    /// The index of each token's node.
    leaves: Vec<usize>,
}

impl Tree {
    pub fn new(nodes: Vec<Node>) -> Self {
        Self { leaves: (0..nodes.len()).filter(|&index| nodes[index].is_token).collect(), nodes }
    }

    /// How many nodes there are, when so many tokens have been accepted.
    fn size(&self, accepted: usize) -> usize {
        self.leaves[..accepted].last().map_or(0, |last| last + 1)
    }

    /// From the node up to the root.
    fn path(&self, index: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(index), |&own| (own > 0).then(|| self.nodes[own].parent))
    }

    /// What the latest token has added.
    pub fn sentence(&self, accepted: usize) -> String {
        let (known, leaf) = (self.size(accepted - 1), self.leaves[accepted - 1]);
        let new_rules = self.path(leaf).skip(1).take_while(|&rule| rule >= known);
        let mut names =
            Vec::from_iter(new_rules.map(|rule| format!("`{}`", self.nodes[rule].name)));
        names.reverse();
        match names.is_empty() {
            true => {
                format!(" It belongs to the open `{}`.", self.nodes[self.nodes[leaf].parent].name)
            }
            false => format!(" New rules start with it: {}.", names.join(" › ")),
        }
    }

    /// The last `most` tokens with their rules. A parent comes before its children.
    pub fn window(
        &self,
        accepted: usize,
        most: usize,
        token_steps: &[usize],
        source: &Source,
    ) -> Vec<TreeNode> {
        let (first, end) = (self.size(accepted.saturating_sub(most)), self.size(accepted));
        if first == end {
            return Vec::new();
        }
        let (known, open) = (self.size(accepted - 1), Vec::from_iter(self.path(end - 1)));
        let mut above = Vec::from_iter(self.path(first).skip(1));
        above.reverse();
        // The step of the last token that starts before this byte.
        let step_before = |byte: usize| {
            let tokens =
                self.leaves.partition_point(|&leaf| self.nodes[leaf].span.range().start < byte);
            token_steps[..tokens].last().copied().unwrap_or(0)
        };
        let (mut shown, mut places) = (Vec::new(), HashMap::new());
        for index in above.into_iter().chain(first..end) {
            let Node { name, is_token, span, parent, .. } = self.nodes[index];
            let (range, place) = (span.range(), places.get(&parent).copied());
            if index <= first && index > parent + 1 {
                let (label, step) = ("…".into(), step_before(range.start));
                let kind = NodeKind::Earlier;
                shown.push(TreeNode {
                    parent: place,
                    label,
                    kind,
                    is_new: false,
                    is_open: false,
                    step,
                });
            }
            places.insert(index, shown.len());
            shown.push(TreeNode {
                parent: place,
                label: if is_token {
                    source.text()[range.clone()].chars().take(20).collect()
                } else {
                    name.into()
                },
                kind: if is_token { NodeKind::Token } else { NodeKind::Rule },
                is_new: index >= known,
                is_open: open.contains(&index),
                step: step_before(range.end),
            });
        }
        shown
    }
}
