//! Puts the legend into what was read: each name becomes what it stands for, and each map is worked out.

use rustc_hash::FxHashMap;

use super::dialects::{Boxes, Dialect};
use super::glossary::{Body, Glossary};
use super::marks::{Finding, Place};
use super::names::Names;
use super::rulebook::Rulebook;
use crate::derivation::SlotKind;
use crate::error::Error;
use crate::stack;
use crate::system::grammar::{ConstructorId, MapId, Meaning, Operation, ProductionId, SortId, Sorts, Way};
use crate::system::machine::{bindings, in_order_of_use};
use crate::system::parser::Synonyms;
use crate::system::rules::Notation;
use crate::system::term::{Head, Term};

type Expanded<'a> = Result<&'a Term<'a>, Error>;

/// An entry of the glossary, read as a sort.
type Use = (usize, SortId);

pub struct Legend<'l, 'a> {
    book: &'l Rulebook<'a>,
    dialect: &'l dyn Dialect<'a>,
    pub glossary: &'l Glossary<'a>,
    boxes: Boxes,
    /// What a term or a map binds. The legend cannot make one of them stand for a term.
    variables: Names,
    /// The names whose definitions cannot be read. Each is unknown, and no step is blamed for that.
    pub unread: Names,
    pub synonyms: Synonyms<'a>,
    /// The metavariables of the question, which need no definition.
    pub arbitrary: Vec<&'a Term<'a>>,
    bodies: FxHashMap<Use, Option<&'a Term<'a>>>,
    /// `None` while it is being worked out.
    meanings: FxHashMap<Use, Option<&'a Term<'a>>>,
    placeholders: FxHashMap<Use, &'a Term<'a>>,
    unfilled: Vec<Use>,
    amendments: &'l [Amendment<'a>],
    /// What each name that was put in stands for.
    uses: FxHashMap<&'a Term<'a>, Use>,
    /// What was met since the caller last took it.
    pub gaps: Gaps<'a>,
    pub findings: Vec<Finding>,
    pub names_of_maps: FxHashMap<&'a Term<'a>, &'a Term<'a>>,
}

/// A line of the legend, as some step uses it.
#[derive(Clone, Copy)]
pub struct Abbreviation<'a> {
    pub place: Place,
    pub body: &'a Term<'a>,
    pub meaning: &'a Term<'a>,
}

/// What the line of the legend at `place` is supposed to mean, in the place of what it says.
#[derive(Clone, Copy, PartialEq)]
pub struct Amendment<'a> {
    pub place: Place,
    pub meaning: &'a Term<'a>,
}

/// What a line leaves unsaid.
#[derive(Clone, Copy, Default)]
pub struct Gaps<'a> {
    pub has_blank: bool,
    /// A name of a map that nothing defines.
    pub undefined: Option<&'a str>,
}

/// Where a term stands.
#[derive(Clone, Copy)]
struct Site {
    sort: SortId,
    /// Whether it is inside a term, where a map may refer back to one that holds it.
    is_held: bool,
    is_in_condition: bool,
}

impl<'l, 'a> Legend<'l, 'a> {
    pub fn new(
        book: &'l Rulebook<'a>,
        dialect: &'l dyn Dialect<'a>,
        glossary: &'l Glossary<'a>,
        boxes: Boxes,
        amendments: &'l [Amendment<'a>],
    ) -> Self {
        let (variables, bodies, meanings, placeholders, unfilled, uses, gaps, findings, names_of_maps) =
            Default::default();
        Self {
            book,
            dialect,
            glossary,
            boxes,
            variables,
            unread: Names::default(),
            arbitrary: Vec::new(),
            synonyms: Synonyms::new(book.terms),
            bodies,
            meanings,
            placeholders,
            unfilled,
            amendments,
            uses,
            gaps,
            findings,
            names_of_maps,
        }
    }

    /// Takes note of each name in `written` that stands where only a name can.
    pub fn find_variables(&mut self, written: &'a Term<'a>) {
        let grammar = self.book.grammar;
        for part in written.parts(|_| true) {
            let Some(constructor) = part.constructor().filter(|&id| grammar[id].meaning.is_term()) else {
                continue;
            };
            for (place, operand) in part.operands.iter().enumerate() {
                if let Head::Name(name) = operand.head
                    && grammar.operand_sorts(constructor, place).iter().all(|sort| self.has_only_names(sort))
                {
                    self.variables.add(name, 0);
                }
            }
        }
    }

    pub fn is_variable(&self, name: &str) -> bool {
        self.variables.exactly(name).is_some()
    }

    pub fn add_variable(&mut self, name: &str) {
        self.variables.add(name, 0);
    }

    fn has_only_names(&self, sort: SortId) -> bool {
        let grammar = self.book.grammar;
        grammar.name_sorts.contains(sort)
            && grammar[sort].heads.is_empty()
            && !grammar.integer_sorts.contains(sort)
    }

    /// The entry's body in the first sort that it is more than a name in, with that sort. A map comes first, then a result.
    pub fn plainest(&mut self, entry: usize) -> Option<(SortId, &'a Term<'a>)> {
        let mut sorts = Vec::from_iter(self.glossary.entries[entry].sorts.iter());
        let is_output = |sort| {
            self.book
                .grammar
                .forms
                .iter()
                .flat_map(|form| &form.slots)
                .any(|&(meta, kind)| meta.sort == sort && kind == SlotKind::Output)
        };
        sorts.sort_by_key(|&sort| (self.book.grammar.map_of(sort).is_none(), !is_output(sort)));
        let read =
            Vec::from_iter(sorts.into_iter().filter_map(|sort| Some((sort, self.body((entry, sort))?))));
        read.iter().find(|(_, body)| !body.is_name()).or(read.last()).copied()
    }

    fn body(&mut self, (entry, sort): Use) -> Option<&'a Term<'a>> {
        let (defined, glossary, dialect, boxes) =
            (&self.glossary.entries[entry], self.glossary, self.dialect, self.boxes);
        *self.bodies.entry((entry, sort)).or_insert_with(|| match &defined.body {
            _ if !defined.sorts.contains(sort) => None,
            Body::Given(term) => Some(term),
            Body::Written(passage, ..) => {
                boxes.variants(&passage.text).iter().find_map(|text| dialect.phrase(text, sort, glossary))
            }
        })
    }

    /// The entry that `name` stands for in a place for `sort`.
    fn abbreviation(&mut self, name: &str, sort: SortId) -> Option<Use> {
        let grammar = self.book.grammar;
        let entry = self
            .glossary
            .find(name, grammar.name_sorts.contains(sort))
            .filter(|_| !self.has_only_names(sort))?;
        let may_stand = grammar.map_of(sort).is_some() || !self.is_variable(name);
        (may_stand && self.body((entry, sort)).is_some()).then_some((entry, sort))
    }

    pub fn judgment(&mut self, written: &'a Term<'a>) -> Expanded<'a> {
        self.expanded(written, Site { sort: SortId::JUDGMENT, is_held: false, is_in_condition: false })
    }

    /// A side condition in each sort that it may be meant in. What it computes is left standing.
    pub fn condition(&mut self, written: &'a Term<'a>) -> Result<Vec<&'a Term<'a>>, Error> {
        let is_truth = self.book.terms.meaning(written) == Some(Meaning::Operation(Operation::Holds));
        let (written, site) = (
            if is_truth { written.operands[0] } else { written },
            Site { sort: SortId::PREMISE, is_held: false, is_in_condition: true },
        );
        let mut readings = Vec::new();
        for production in self.productions(written, SortId::PREMISE) {
            let reading = self.node(written, production, site)?;
            readings.extend(Some(reading).filter(|reading| !readings.contains(reading)));
        }
        if readings.is_empty() { self.expanded(written, site).map(|only| vec![only]) } else { Ok(readings) }
    }

    pub fn meaning(&mut self, (entry, sort): Use) -> Expanded<'a> {
        let listed = &self.glossary.entries[entry];
        match self.meanings.get(&(entry, sort)) {
            Some(Some(known)) => return Ok(known),
            Some(None) => {
                let error =
                    Error::syntax(format!("`{}` is defined by itself", listed.name)).at(listed.span(), "");
                return Err(error.help("only a closure inside it may refer back to an environment"));
            }
            None => _ = self.meanings.insert((entry, sort), None),
        }
        let (outer, body) =
            (std::mem::take(&mut self.gaps), self.body((entry, sort)).unwrap_or(self.book.terms.hole(0)));
        let meaning =
            stack::grow(|| self.expanded(body, Site { sort, is_held: false, is_in_condition: false }))?;
        let amendment = self.amendments.iter().find(|amendment| Some(amendment.place) == listed.place());
        let meaning = amendment.map_or(meaning, |amendment| amendment.meaning);
        let (gaps, name) = (std::mem::replace(&mut self.gaps, outer), &listed.name);
        let findings = listed.place().and_then(|place| {
            let blank = || Finding::blank(place, format!("the definition of `{name}` has a blank"));
            gaps.undefined.map(|name| Finding::undefined(place, name)).or_else(|| gaps.has_blank.then(blank))
        });
        self.findings.extend(findings);
        if matches!(self.book.terms.meaning(meaning), Some(Meaning::Bind(_))) {
            self.names_of_maps.entry(meaning).or_insert_with(|| self.book.terms.name(name));
        }
        self.meanings.insert((entry, sort), Some(meaning));
        self.book.check_work().map(|()| meaning)
    }

    /// Whether the entry is the term `other`, unless it is no term at all.
    pub fn is_same_term(&mut self, entry: usize, other: &'a Term<'a>) -> Result<bool, Error> {
        let subject =
            self.book.grammar.forms.iter().find_map(|form| Some(form.slots[form.subject()?].0.sort));
        let Some(sort) = subject.filter(|&sort| self.body((entry, sort)).is_some()) else { return Ok(true) };
        let other = self.expanded(other, Site { sort, is_held: false, is_in_condition: false })?;
        Ok(self.book.are_same(self.meaning((entry, sort))?, other))
    }

    pub fn is_used(&self, entry: usize) -> bool {
        self.glossary.entries[entry].sorts.iter().any(|sort| self.meanings.contains_key(&(entry, sort)))
    }

    /// The written lines that have been put in, by their names as those were spelled.
    pub fn abbreviations(&self) -> FxHashMap<&'a Term<'a>, Abbreviation<'a>> {
        let abbreviation = |used: &Use| {
            let place = self.glossary.entries[used.0].place()?;
            Some(Abbreviation {
                place,
                body: (*self.bodies.get(used)?)?,
                meaning: (*self.meanings.get(used)?)?,
            })
        };
        self.uses.iter().filter_map(|(&name, used)| Some((name, abbreviation(used)?))).collect()
    }

    /// Gives each map that is held in a term its meaning.
    pub fn fill(&mut self) -> Result<(), Error> {
        while let Some(entry) = self.unfilled.pop() {
            let meaning = self.meaning(entry)?;
            self.placeholders[&entry].fill(meaning);
        }
        Ok(())
    }

    fn expanded(&mut self, written: &'a Term<'a>, site: Site) -> Expanded<'a> {
        let (terms, map) = (self.book.terms, self.book.grammar.map_of(site.sort));
        let term = match (written.head, terms.meaning(written)) {
            (Head::Hole(_), _) => {
                self.gaps.has_blank = true;
                terms.hole(0)
            }
            (Head::Name(name), _) => {
                match self.abbreviation(name, site.sort).inspect(|&it| _ = self.uses.insert(written, it)) {
                    Some(entry)
                        if site.is_held && map.is_some_and(|map| !self.book.grammar[map].is_collection) =>
                    {
                        *self.placeholders.entry(entry).or_insert_with(|| {
                            self.unfilled.push(entry);
                            terms.placeholder(self.book.grammar[site.sort].within, 1)
                        })
                    }
                    Some(entry) => self.meaning(entry)?,
                    None if !written.sorts.contains(site.sort)
                        && let Some(arbitrary) =
                            self.book.grammar.typed_metavariable(name).map(|it| terms.arbitrary(it))
                        && self.arbitrary.contains(&arbitrary) =>
                    {
                        arbitrary
                    }
                    None if self.unread.get(name).is_some() && !self.has_only_names(site.sort) => {
                        terms.hole(0)
                    }
                    None if map.is_some() && !written.sorts.contains(site.sort) => {
                        self.gaps.undefined.get_or_insert(name);
                        terms.hole(0)
                    }
                    None => self.synonyms.meant(name, Sorts::of(site.sort)),
                }
            }
            (_, Some(Meaning::Written(kind, way))) => {
                stack::grow(|| self.map(written, map.unwrap_or(kind), way, site))?
            }
            _ => match self.productions(written, site.sort).first() {
                Some(&production) => stack::grow(|| self.node(written, production, site))?,
                None => written,
            },
        };
        // What is computed has no sort.
        let is_stray = (term.is_ground || !term.sorts.is_empty())
            && !term.sorts.contains(site.sort)
            && !self.book.grammar[site.sort].is_inner;
        Ok(if is_stray { self.book.stray(term, site.sort) } else { term })
    }

    fn map(&mut self, written: &'a Term<'a>, id: MapId, way: Way, site: Site) -> Expanded<'a> {
        let (terms, map, scope) = (self.book.terms, self.book.grammar[id], self.book.scope());
        if map.is_collection {
            return self.collection(written, id, site);
        }
        let mut whole = match way {
            Way::Update | Way::Comma => {
                self.expanded(written.operands[0], Site { sort: map.sort, is_held: false, ..site })?
            }
            _ => terms.node(map.empty, &[]),
        };
        for row in written.operands.last().map(|rows| terms.items(rows).1).unwrap_or_default() {
            let key = self.expanded(row.operands[0], Site { sort: map.key, ..site })?;
            let value = self.expanded(row.operands[1], Site { sort: map.value, is_held: true, ..site })?;
            terms.spend(bindings(terms, whole).count() / 2);
            whole =
                scope.with_binding(id, whole, key, value).filter(|_| !key.is_hole()).unwrap_or(terms.hole(0));
            self.book.check_work()?;
        }
        Ok(whole)
    }

    /// With a blank among its members, all of it is blank.
    fn collection(&mut self, written: &'a Term<'a>, id: MapId, site: Site) -> Expanded<'a> {
        let (terms, map, mut items) = (self.book.terms, self.book.grammar[id], Vec::new());
        for item in written.operands.first().map(|items| terms.items(items).1).unwrap_or_default() {
            items.push(match terms.meaning(item) {
                Some(Meaning::Spread) => {
                    terms.rebuilt(item, &[self.expanded(item.operands[0], Site { sort: map.sort, ..site })?])
                }
                _ => self.expanded(item, Site { sort: map.key, ..site })?,
            });
        }
        let notation =
            Notation { operation: Operation::Gather(id), constructor: map.bind, names: SortId::default() };
        let whole = self.book.scope().compute(notation, &[terms.sequence(map.append, items.iter().copied())]);
        self.book.check_work()?;
        Ok(whole.ok().flatten().filter(|_| !items.iter().any(|item| item.is_hole())).unwrap_or(terms.hole(0)))
    }

    fn node(&mut self, written: &'a Term<'a>, production: ProductionId, site: Site) -> Expanded<'a> {
        let (terms, production) = (self.book.terms, &self.book.grammar[production]);
        let (constructor, meaning) =
            (production.constructor, self.book.grammar[production.constructor].meaning);
        let is_held = matches!(meaning, Meaning::Own | Meaning::Append | Meaning::Row);
        let (operands, had_blank) = (written.operands.iter().zip(&production.operands), self.gaps.has_blank);
        let operands =
            operands.map(|(operand, &sort)| self.expanded(operand, Site { sort, is_held, ..site }));
        let operands = operands.collect::<Result<Vec<_>, _>>()?;
        // The `?` of `not (e → ?)` is there to stay.
        self.gaps.has_blank &= had_blank || meaning != Meaning::Operation(Operation::Underivable);
        match meaning {
            Meaning::Operation(operation)
                if is_notation(operation)
                    && !(site.is_in_condition && matches!(operation, Operation::Call(_))) =>
            {
                let first =
                    written.operands.iter().find_map(|operand| terms.items(operand).1.first().copied());
                let names = first.and_then(|row| {
                    let Meaning::Replacement(name) = terms.meaning(row)? else { return None };
                    Some(self.book.grammar[*self.productions(row, SortId::PREMISE).first()?].operands[name])
                });
                let names = names.unwrap_or_default();
                let done = self.book.scope().compute(Notation { operation, constructor, names }, &operands);
                self.book.check_work().map(|()| done.ok().flatten().unwrap_or(terms.hole(0)))
            }
            Meaning::Operation(_) if !site.is_in_condition => {
                Err(Error::syntax("a judgment holds the result of a calculation, not the calculation"))
            }
            _ if self.book.quantifiers.contains(&constructor) => {
                Ok(self.quantified(constructor, operands[0], operands[1]))
            }
            _ => Ok(terms.rebuilt(written, &operands)),
        }
    }

    /// `∀name. body`, with its quantifiers in the order that `gen` gives them.
    fn quantified(
        &self,
        quantifier: ConstructorId,
        name: &'a Term<'a>,
        mut body: &'a Term<'a>,
    ) -> &'a Term<'a> {
        let mut names = vec![name];
        while let (true, &[name, inner]) = (body.constructor() == Some(quantifier), body.operands) {
            names.push(name);
            body = inner;
        }
        self.book.terms.spend(names.len() + body.size.min(1 << 16) as usize);
        in_order_of_use(&mut names, body);
        names.into_iter().rfold(body, |body, name| self.book.terms.node(quantifier, &[name, body]))
    }

    /// The productions that `written` may be meant by in a place for `sort`: those that most of its operands suit.
    fn productions(&mut self, written: &'a Term<'a>, sort: SortId) -> Vec<ProductionId> {
        let grammar = self.book.grammar;
        let all = written
            .constructor()
            .filter(|_| !written.operands.is_empty())
            .map_or(&[][..], |id| &grammar[id].productions);
        if all.len() < 2 {
            return all.to_vec();
        }
        let mut score = |id: ProductionId| {
            let suited = written
                .operands
                .iter()
                .zip(&grammar[id].operands)
                .filter(|(operand, sort)| self.suits(operand, **sort));
            let is_here = sort == SortId::PREMISE
                || (grammar[sort].included | grammar[sort].bare).contains(grammar[id].sort);
            (is_here, suited.count())
        };
        let scores = Vec::from_iter(all.iter().map(|&id| (id, score(id))));
        let best = scores.iter().map(|(_, score)| *score).max();
        scores.into_iter().filter(|(_, score)| Some(*score) == best).map(|(id, _)| id).collect()
    }

    /// Whether `written` starts as a term of `sort` may.
    fn suits(&mut self, written: &'a Term<'a>, sort: SortId) -> bool {
        let grammar = self.book.grammar;
        match (written.head, self.book.terms.meaning(written)) {
            (Head::Name(name), _) if self.abbreviation(name, sort).is_some() => true,
            (Head::Name(name), _) if self.glossary.find(name, true).is_some() && !self.is_variable(name) => {
                false
            }
            (_, Some(Meaning::Written(..))) => grammar.map_of(sort).is_some(),
            (Head::Node(outermost), Some(Meaning::Operation(_))) => {
                grammar[outermost].productions.iter().any(|&id| grammar[sort].bare.contains(grammar[id].sort))
            }
            (Head::Node(outermost), _) => grammar[sort].heads.contains(outermost),
            _ => written.sorts.contains(sort),
        }
    }
}

/// Whether `operation` is one more way to write a term, which a judgment may therefore hold.
fn is_notation(operation: Operation) -> bool {
    matches!(operation, Operation::Substitute(_) | Operation::Plug | Operation::Union(_) | Operation::Call(_))
}
