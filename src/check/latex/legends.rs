//! Gives each tree of a file the pieces and the definitions that it uses.
//!
//! Notes use the name `σ₁` anew in each example, and define it before their trees or after them. So a tree takes the
//! definition that follows it, unless the one before it was written for it or for the trees just before.

use rustc_hash::{FxHashMap, FxHashSet};

use super::atoms::is_citation;
use super::blocks::Block;
use super::files::Texts;
use crate::check::layouts::{Layout, Line, Lines, Passage};
use crate::letters::{continues_name, plain_index};

struct Binder<'b> {
    blocks: &'b [Block],
    /// The blocks that have each name, in order.
    named: FxHashMap<String, Vec<usize>>,
    /// The trees that have none.
    roots: Vec<usize>,
    /// The first tree that has used each block.
    users: Vec<Option<usize>>,
    budget: &'b mut usize,
}

/// The derivations among `blocks`, in order. It gives up when the `budget` is spent.
pub fn derivations(blocks: &[Block], texts: &Texts, budget: &mut usize) -> Vec<Lines> {
    let mut named: FxHashMap<_, Vec<_>> = FxHashMap::default();
    for (nth, name) in blocks.iter().enumerate().filter_map(|(nth, block)| Some((nth, block.name.as_ref()?)))
    {
        named.entry(key(name)).or_default().push(nth);
    }
    let trees = || (0..blocks.len()).filter(|&nth| blocks[nth].is_tree);
    let cited =
        FxHashSet::from_iter(trees().flat_map(|nth| &blocks[nth].lines).map(|line| key(&line.passage.text)));
    let (roots, pieces): (Vec<_>, Vec<_>) =
        trees().partition(|&nth| blocks[nth].name.as_ref().is_none_or(|name| !cited.contains(&key(name))));
    let mut binder = Binder { blocks, named, roots: roots.clone(), users: vec![None; blocks.len()], budget };
    let mut all = Vec::new();
    // A piece that nothing turns out to use is checked by itself.
    for root in roots.into_iter().chain(pieces) {
        if binder.users[root].is_none() && *binder.budget > 0 {
            let file = texts.place(blocks[root].at).0.map(str::to_owned);
            all.push((root, Lines { file, ..binder.derivation(root) }));
        }
    }
    all.sort_by_key(|(root, _)| *root);
    all.into_iter().map(|(_, lines)| lines).collect()
}

fn key(name: &str) -> String {
    plain_index(name).replace('𝒟', "D")
}

impl Binder<'_> {
    fn derivation(&mut self, root: usize) -> Lines {
        let (blocks, mut used, mut done) = (self.blocks, vec![root], 0);
        let mut met = FxHashSet::from_iter(blocks[root].name.as_deref().map(key));
        let mut words = FxHashSet::default();
        self.users[root] = Some(root);
        while let Some(&next) = used.get(done) {
            done += 1;
            for text in blocks[next].lines.iter().map(|line| &line.passage.text) {
                *self.budget = self.budget.saturating_sub(8 + text.len());
                let new = text
                    .split(|c| !continues_name(c) || c == 'λ' || c == 'μ')
                    .filter(|word| words.insert(*word));
                for name in new.map(key).filter(|name| met.insert(name.clone())) {
                    let meant = self.meant(&name, root);
                    meant.into_iter().for_each(|meant| _ = self.users[meant].get_or_insert(root));
                    used.extend(meant);
                }
            }
        }
        used[1..].sort_by_key(|&block| (blocks[block].is_tree, block));
        let defined = FxHashSet::from_iter(
            used[1..].iter().filter_map(|&block| blocks[block].name.as_deref().map(key)),
        );
        let mut lines = Lines { is_lenient: true, ..Lines::new(Layout::Latex) };
        for block in used.into_iter().map(|nth| (nth != root, &blocks[nth])) {
            if let (true, Block { is_tree: true, name: Some(name), .. }) = block {
                lines.pieces.push(Passage::of(name));
            }
            let start = lines.lines.len();
            for line in &block.1.lines {
                let (text, parent) = (&line.passage.text, line.parent.map(|parent| start + parent));
                // A derivation that is cited and never given is still to be written.
                let is_wanting = parent.is_some()
                    && text.starts_with(['𝒟', 'ℰ', 'D'])
                    && is_citation(text)
                    && !defined.contains(&key(text));
                let passage = if is_wanting { Passage::of("⋮") } else { line.passage.clone() };
                lines.push(Line { parent, passage, ..line.clone() });
            }
        }
        lines
    }

    /// The block that `name` stands for in the tree at `root`.
    fn meant(&self, name: &str, root: usize) -> Option<usize> {
        let all = self.named.get(name)?;
        let (earlier, later) = all.split_at(all.partition_point(|&block| block < root));
        let (Some(&before), Some(&after)) = (earlier.last(), later.first()) else {
            return earlier.last().or(later.first()).copied();
        };
        let next_root = self.roots.get(self.roots.partition_point(|&other| other <= root));
        let is_near = |block: usize| self.blocks[block].paragraph == self.blocks[root].paragraph;
        let leads = self.users[before].is_none_or(|user| user > before);
        let follows =
            next_root.is_none_or(|&next| after < next) && (!leads || (is_near(after) && !is_near(before)));
        Some(if follows { after } else { before })
    }
}
