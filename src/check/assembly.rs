//! Makes one tree of what was read: it places the lines that stand on no bar, and follows the names of pieces.

use rustc_hash::FxHashMap;

use super::claim::{Claim, is_subject};
use super::diagnosis;
use super::marks::Finding;
use super::rulebook::Rulebook;
use super::verdict::{Case, Premise};
use super::written::{By, Item, Written};
use crate::error::Error;

impl<'a> Written<'a> {
    /// How wrong the step at `index` is as it is written.
    pub fn cost(&self, book: &Rulebook<'a>, index: usize) -> Result<isize, Error> {
        Ok(self.judged(book, index, |premise| premise, |case| diagnosis::verdict(book, case))?.cost as isize)
    }

    /// Gives `judge` the step at `index` as it is written, with its premises as `premise` takes them.
    pub fn judged<T>(
        &self,
        book: &Rulebook<'a>,
        index: usize,
        premise: impl Fn(Premise<'a>) -> Premise<'a>,
        judge: impl FnOnce(Case<'_, 'a>) -> T,
    ) -> T {
        let step = &self.steps[index];
        let premises = Vec::from_iter(
            step.premises()
                .map(|step| premise(Premise { step, claim: self.steps[step].claim, is_suspect: false })),
        );
        let conditions = Vec::from_iter(step.conditions().map(|nth| (nth, &self.conditions[nth])));
        let named =
            if let By::Rule(name) = &step.by { Some(book.idiom.vocabulary.rules.meant(name)) } else { None };
        book.terms.spend(step.above.len());
        judge(Case {
            claim: step.claim,
            premises: &premises,
            conditions: &conditions,
            named: named.as_deref(),
            is_elided: step.is_elided(),
            unmade: step.unmade,
            doubted: None,
            reopened: None,
        })
    }

    /// Gives the steps, each after its premises. With a `question`, only the tree that answers it is kept.
    pub fn assemble(
        &mut self,
        book: &Rulebook<'a>,
        question: Option<Claim<'a>>,
    ) -> Result<Vec<usize>, Error> {
        self.place_loose_lines(book)?;
        self.follow_pieces(book);
        let mut order = self.walk();
        if self.drop_assumptions(book)
            | self.settle_doubts(book)?
            | question.is_some_and(|question| self.keep_answer(book, question, &order))
        {
            self.keep_reachable();
            order = self.walk();
        }
        self.find_unmade(book, &order).map(|()| order)
    }

    /// Without rails, only the rules can tell whose premise an upper row is: the nearest step that lacks it.
    fn place_loose_lines(&mut self, book: &Rulebook<'a>) -> Result<(), Error> {
        let (mut kept, mut parents) = (Vec::new(), vec![None; self.steps.len()]);
        for (index, step) in self.steps.iter().enumerate() {
            step.premises().for_each(|premise| parents[premise] = Some(index));
        }
        let mut costs = vec![None; self.steps.len()];
        while let Some(top) = self.tops.pop() {
            // The lines are placed from the bottom up, so the way from its last host to the root is known.
            let last = top.hosts.last().and_then(|&last| parents[last]);
            let hosts = top.hosts.iter().copied().chain(std::iter::successors(last, |&host| parents[host]));
            let Some(host) = self.best_host(book, top.item, hosts, &mut costs)? else {
                kept.push(top);
                continue;
            };
            self.steps[host].above.insert(0, top.item);
            costs[host] = None;
            if let Item::Step(step) = top.item {
                parents[step] = Some(host);
            }
        }
        kept.reverse();
        // What floats over a tree is not its conclusion.
        kept.sort_by_key(|top| (top.piece, !top.hosts.is_empty() && top.piece.is_none()));
        self.tops = kept;
        Ok(())
    }

    /// The first of `hosts` that `item` suits, or else the one that it harms least. `costs` has what is known of each.
    fn best_host(
        &mut self,
        book: &Rulebook<'a>,
        item: Item,
        hosts: impl Iterator<Item = usize>,
        costs: &mut [Option<isize>],
    ) -> Result<Option<usize>, Error> {
        /// A premise that is wrong costs this much more than one that is missing.
        const TOLERATED: isize = 1;
        let (is_step, mut best) = (matches!(item, Item::Step(_)), None::<(isize, usize)>);
        for host in hosts {
            book.terms.spend(1);
            book.check_work()?;
            let before = costs[host].map_or_else(|| self.cost(book, host), Ok)?;
            costs[host] = Some(before);
            if before == 0 && is_step && !self.steps[host].claim.has_blank() {
                continue;
            }
            self.steps[host].above.insert(0, if let Item::Piece(_) = item { Item::Omission } else { item });
            let change = self.cost(book, host)? - before;
            self.steps[host].above.remove(0);
            if change < 0 || (change == 0 && matches!(item, Item::Condition(_))) {
                return Ok(Some(host));
            }
            best = best.filter(|(least, _)| *least <= change).or(Some((change, host)));
        }
        Ok(best.filter(|(change, _)| *change <= TOLERATED || !is_step).map(|(_, host)| host))
    }

    fn follow_pieces(&mut self, book: &Rulebook<'a>) {
        let mut pieces: FxHashMap<usize, Vec<Item>> = FxHashMap::default();
        self.tops.iter().for_each(|top| {
            top.piece.into_iter().for_each(|piece| pieces.entry(piece).or_default().push(top.item))
        });
        let root =
            |piece: usize| pieces.get(&piece)?.iter().copied().find(|item| matches!(item, Item::Step(_)));
        let roots: FxHashMap<_, _> = pieces.keys().filter_map(|&piece| Some((piece, root(piece)?))).collect();
        let subject = |claim: Claim<'a>| Vec::from_iter(claim.of_kind(book.terms, is_subject));
        let claims: FxHashMap<_, _> =
            self.roots().map(|root| (Item::Step(root), subject(self.steps[root].claim))).collect();
        let mut spliced = rustc_hash::FxHashSet::default();
        for step in &mut self.steps {
            // A book draws a cited piece's name over a bar with no label.
            if let (By::Unsaid, &[Item::Piece(piece)]) = (&step.by, &step.above[..])
                && roots.get(&piece).is_some_and(|root| claims.get(root) == Some(&subject(step.claim)))
            {
                (step.by, step.above) = (By::Piece("its piece".to_owned(), piece), Vec::new());
            }
            if let By::Piece(name, piece) = &step.by {
                match roots.get(piece).filter(|_| step.premises().next().is_none()) {
                    Some(&root) => step.above = vec![root],
                    None => step.by = By::Rule(name.clone()),
                }
            }
            let mut waiting = Vec::from_iter(step.above.drain(..).rev());
            while let Some(item) = waiting.pop() {
                match item {
                    Item::Piece(piece) if spliced.insert(piece) => {
                        waiting.extend(pieces.get(&piece).into_iter().flatten().rev())
                    }
                    Item::Piece(piece) => step.above.extend(roots.get(&piece)),
                    _ => step.above.push(item),
                }
            }
        }
        self.tops.retain(|top| {
            matches!(top.item, Item::Step(_)) || top.piece.is_none_or(|piece| !spliced.contains(&piece))
        });
    }

    fn walk(&mut self) -> Vec<usize> {
        #[derive(Clone, Copy, PartialEq)]
        enum State {
            New,
            Open,
            Done,
        }
        let (mut order, mut states) = (Vec::new(), vec![State::New; self.steps.len()]);
        for root in Vec::from_iter(self.roots().chain(0..self.steps.len())) {
            let mut path = Vec::from_iter((states[root] == State::New).then_some((root, 0)));
            while let Some((index, visited)) = path.pop() {
                states[index] = State::Open;
                let (item, place) = (self.steps[index].above.get(visited).copied(), self.steps[index].place);
                path.extend(item.map(|_| (index, visited + 1)));
                match item {
                    Some(Item::Step(premise)) if states[premise] == State::Open => {
                        self.steps[index]
                            .flaws
                            .push(Finding::wrong(place, "this cites a piece that rests on this very step"));
                        self.steps[index].above[visited] = Item::Omission;
                    }
                    Some(Item::Step(premise)) if states[premise] == State::New => path.push((premise, 0)),
                    Some(_) => {}
                    None => {
                        states[index] = State::Done;
                        order.push(index);
                    }
                }
            }
        }
        order
    }
}
