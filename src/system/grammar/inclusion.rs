//! Works out which terms each sort has, and so which sorts lie within which.

use super::model::{Alternative, Grammar};
use super::sets::{self, ConstructorId, ProductionId, SortId, Sorts};
use crate::error::Error;

impl Grammar<'_> {
    /// Fills in what each sort has through those that it includes.
    pub(super) fn close(&mut self) {
        let direct = |with_groups: bool| {
            let included = |alternative: &Alternative| match *alternative {
                Alternative::Sort(sort) => Some(sort),
                Alternative::Grouped(sort) => with_groups.then_some(sort),
                _ => None,
            };
            let steps = self.sorts.iter().map(|sort| sort.alternatives.iter().filter_map(included).collect());
            sets::closure(&steps.collect::<Vec<Sorts>>())
        };
        for (sort, (included, bare)) in self.sort_ids().zip(direct(true).into_iter().zip(direct(false))) {
            let is_term = |&production: &ProductionId| self[self[production].constructor].meaning.is_term();
            let productions: Vec<_> = self.productions_of(included).filter(is_term).collect();
            self[sort].heads = productions.iter().map(|&production| self[production].constructor).collect();
            (self[sort].included, self[sort].bare, self[sort].productions) = (included, bare, productions);
        }
        let having = |leaves| {
            self.sort_ids()
                .filter(|&sort| {
                    self.alternatives(self[sort].included).any(|alternative| alternative == leaves)
                })
                .collect()
        };
        (self.name_sorts, self.integer_sorts) = (having(Alternative::Names), having(Alternative::Integers));
        self.sorts_of_names =
            self.sort_ids().filter(|&sort| self[sort].alternatives.contains(&Alternative::Names)).collect();
        let parts = self.sorts.iter().map(|sort| {
            let operands = sort.productions.iter().flat_map(|&production| &self[production].operands);
            operands.copied().collect::<Sorts>() | sort.included
        });
        for (sort, holds) in self.sort_ids().zip(sets::closure(&parts.collect::<Vec<_>>())) {
            self[sort].holds = holds;
        }
    }

    /// The productions that `sorts` themselves list.
    pub fn productions_of(&self, sorts: Sorts) -> impl Iterator<Item = ProductionId> {
        self.alternatives(sorts).filter_map(|alternative| {
            if let Alternative::Production(id) = alternative { Some(id) } else { None }
        })
    }

    /// A sort that has both truth values takes what a rule computes with them.
    pub(super) fn include_booleans(&mut self) {
        for sort in self.named_sorts().collect::<Vec<_>>() {
            let declared = &self[sort];
            let has_both =
                declared.heads.contains(ConstructorId::TRUE) && declared.heads.contains(ConstructorId::FALSE);
            if has_both && !declared.included.contains(SortId::BOOLEAN) {
                self[sort].bare.insert(SortId::BOOLEAN);
            }
        }
    }

    /// Starts from every sort lying within every other, and strikes out each pair that a term tells apart.
    pub(super) fn compare_sorts(&mut self) {
        let all: Sorts = self.sort_ids().collect();
        for sort in self.sort_ids() {
            let leaves =
                [self.name_sorts, self.integer_sorts].into_iter().filter(|sorts| sorts.contains(sort));
            self[sort].within = leaves.fold(all, |a, b| a & b);
        }
        let mut is_settled = false;
        while !std::mem::replace(&mut is_settled, true) {
            for sort in self.sort_ids() {
                let has_all = |&other: &SortId| {
                    let is_had = |&narrow: &ProductionId| {
                        self[other].productions.iter().any(|&wide| self.subsumes(wide, narrow))
                    };
                    self[other].heads.covers(&self[sort].heads) && self[sort].productions.iter().all(is_had)
                };
                let within: Sorts = self[sort].within.iter().filter(has_all).collect();
                is_settled &= std::mem::replace(&mut self[sort].within, within) == within;
            }
        }
        for sort in self.sort_ids() {
            let mut kept: Vec<ProductionId> = Vec::new();
            for &production in &self[sort].productions {
                if !kept.iter().any(|&wide| self.subsumes(wide, production)) {
                    kept.retain(|&narrow| !self.subsumes(production, narrow));
                    kept.push(production);
                }
            }
            self[sort].productions = kept;
        }
    }

    /// Whether `wide` builds every term that `narrow` does.
    fn subsumes(&self, wide: ProductionId, narrow: ProductionId) -> bool {
        let (wide, narrow) = (&self[wide], &self[narrow]);
        wide.constructor == narrow.constructor
            && narrow
                .operands
                .iter()
                .zip(&wide.operands)
                .all(|(&part, &whole)| self[part].within.contains(whole))
    }

    /// Refuses a sort that has no terms.
    pub(super) fn check_inhabited(&self) -> Result<(), Error> {
        let mut inhabited = self.name_sorts | self.integer_sorts;
        let is_buildable =
            |id: ProductionId, from: Sorts| self[id].operands.iter().all(|&sort| from.contains(sort));
        while let Some(sort) = self.sort_ids().find(|&sort| {
            !inhabited.contains(sort) && self[sort].productions.iter().any(|&id| is_buildable(id, inhabited))
        }) {
            inhabited.insert(sort);
        }
        let empty = || self.named_sorts().filter(|&sort| !inhabited.contains(sort));
        let Some(sort) = empty().min_by_key(|&sort| self[sort].holds.iter().count()) else { return Ok(()) };
        let name = self[sort].names[0];
        let error = match (self[sort].alternatives.is_empty(), self[sort].productions.is_empty()) {
            (true, _) => Error::syntax(format!("the sort `{name}` has no productions")),
            (_, true) => Error::syntax(format!("the sort `{name}` is only itself")),
            _ => Error::syntax(format!(
                "the sort `{name}` has no terms, since each would need another inside it"
            )),
        };
        Err(error
            .at(self[sort].span, "")
            .help("give it a production to start from, such as `<integer>` or a keyword"))
    }
}
