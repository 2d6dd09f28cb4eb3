//! How a term is written: its terminals and operands in order, with parentheses only where a fence asks.

use std::cell::RefCell;
use std::rc::Rc;

use dashu_int::IBig;
use rustc_hash::FxHashMap;

use super::grammar::{
    Constructor, ConstructorId, Constructors, Edges, Fence, Grammar, Id, Instance, MapId, Meaning,
    TerminalId, Way,
};
use super::term::{Head, Term, Terms};
use crate::derivation::SlotKind;
use crate::stack;

#[derive(Clone, Copy, PartialEq)]
pub enum Piece<'a> {
    Terminal(TerminalId),
    Space,
    /// With whether it is in parentheses.
    Operand(&'a Term<'a>, bool),
}

#[derive(Default)]
pub struct Written<'a> {
    /// Sequences and their items are laid out among these, since parentheses cannot group them.
    pub pieces: Vec<Piece<'a>>,
    edges: Edges,
}

/// The constructors that a file writes the terms of one map sort with.
#[derive(Clone, Copy)]
pub struct Ways {
    pub empty: ConstructorId,
    pub whole: ConstructorId,
    pub extension: ConstructorId,
}

pub struct Writer<'a> {
    terms: &'a Terms<'a>,
    pub ways: Vec<Ways>,
    /// The terms that are shown by a name, and so need no parentheses.
    pub named: FxHashMap<&'a Term<'a>, &'a str>,
    written: RefCell<FxHashMap<&'a Term<'a>, Rc<Written<'a>>>>,
}

impl<'a> Writer<'a> {
    pub fn new(terms: &'a Terms<'a>) -> Self {
        Self::after(terms, &[])
    }

    /// One that writes maps as they first are among `used`.
    pub fn after(terms: &'a Terms<'a>, used: &[ConstructorId]) -> Self {
        let ways = (0..terms.grammar.maps.len()).map(|map| Ways::of(MapId::at(map), used, terms.grammar));
        Self { terms, ways: ways.collect(), named: FxHashMap::default(), written: RefCell::default() }
    }

    pub fn written(&self, term: &'a Term<'a>) -> Rc<Written<'a>> {
        if let Some(known) = self.written.borrow().get(term) {
            return Rc::clone(known);
        }
        let mut pieces = Vec::new();
        stack::grow(|| self.lay_out(self.shown(term), Edges::default(), &mut pieces));
        pieces.dedup_by(|a, b| *a == Piece::Space && *b == Piece::Space);
        pieces.pop_if(|last| *last == Piece::Space);
        pieces.drain(..usize::from(pieces.first() == Some(&Piece::Space)));
        self.rewrite(term, pieces)
    }

    /// `term`, or the instance of `e op e` that has its operator's precedence.
    pub fn shown(&self, term: &'a Term<'a>) -> &'a Term<'a> {
        let is_it = |it: &&Instance| {
            term.constructor() == Some(it.general)
                && term.operands[it.place].constructor() == Some(it.operator)
        };
        let Some(instance) = self.terms.grammar.instances.iter().find(is_it) else { return term };
        let (before, after) = term.operands.split_at(instance.place);
        self.terms.node(instance.shown, &[before, &after[1..]].concat())
    }

    /// From now on `term` is written as `pieces`.
    pub fn rewrite(&self, term: &'a Term<'a>, pieces: Vec<Piece<'a>>) -> Rc<Written<'a>> {
        let itself = Constructors::from_iter(self.shown(term).constructor());
        let edge = |piece: Option<&Piece<'a>>| match piece {
            Some(&Piece::Operand(operand, false)) => self.edges(operand),
            _ => Edges::default(),
        };
        let right = if matches!(pieces.last(), Some(Piece::Operand(..))) {
            itself | edge(pieces.last()).right
        } else {
            Constructors::EMPTY
        };
        let written =
            Rc::new(Written { edges: Edges { left: itself | edge(pieces.first()).left, right }, pieces });
        self.written.borrow_mut().insert(term, Rc::clone(&written));
        written
    }

    /// Whether `term` is written as nothing at all.
    pub fn is_nothing(&self, term: &Term) -> bool {
        let meaning = match self.terms.meaning(term) {
            Some(Meaning::Empty(map)) => Some(self.terms.grammar[self.ways[map.index()].empty].meaning),
            other => other,
        };
        matches!(meaning, Some(Meaning::Written(_, Way::Nothing)))
    }

    /// Whether `term` starts or ends with an operand or a sign of its own, so that parentheses could matter.
    pub fn is_open(&self, term: &Term) -> bool {
        let outermost = term.constructor().map(|id| &self.terms.grammar[id]);
        outermost.is_some_and(|outermost| outermost.starts_with_operand() || outermost.ends_with_operand())
            || term.integer().is_some_and(|n| *n < IBig::ZERO)
    }

    fn edges(&self, term: &'a Term<'a>) -> Edges {
        let term = term.followed();
        let starting =
            |constructor| Edges { left: Constructors::of(constructor), right: Constructors::EMPTY };
        match term.head {
            _ if self.named.contains_key(term) => Edges::default(),
            Head::Integer(integer) => {
                starting(if *integer < IBig::ZERO { ConstructorId::NEGATIVE } else { ConstructorId::NUMERAL })
            }
            Head::Node(id) if !self.terms.grammar[id].items.is_empty() => self.written(term).edges,
            _ => Edges::default(),
        }
    }

    /// Adds the pieces of `term`, whose first and last operands must also keep clear of `outer`.
    fn lay_out(&self, term: &'a Term<'a>, outer: Edges, pieces: &mut Vec<Piece<'a>>) {
        let (grammar, Some(constructor)) = (self.terms.grammar, term.constructor()) else { return };
        let production = &grammar[constructor];
        let is_first = production.meaning == Meaning::Append
            && term.operands[0].constructor() == Some(ConstructorId::NIL);
        let skipped = if is_first { production.items.len() - 1 } else { 0 };
        let mut operands = term.operands.iter().zip(&production.fences).skip(usize::from(is_first));
        for (nth, item) in production.items.iter().enumerate().skip(skipped) {
            pieces.extend((item.is_spaced && nth > skipped).then_some(Piece::Space));
            let Some((operand, fence)) = item.terminal.is_none().then(|| operands.next()).flatten() else {
                pieces.extend(item.terminal.map(Piece::Terminal));
                continue;
            };
            let (operand, mut fence) = (*operand, *fence);
            fence.doubtful.left = if is_first {
                outer.left
            } else {
                fence.doubtful.left | if nth == 0 { outer.left } else { Constructors::EMPTY }
            };
            fence.doubtful.right |=
                if nth + 1 == production.items.len() { outer.right } else { Constructors::EMPTY };
            if !(self.is_nothing(operand) && matches!(production.meaning, Meaning::Own | Meaning::Form(_))) {
                let inner = operand.followed().constructor().filter(|_| !is_schematic(operand));
                fence.grouped |= Constructors::from_iter(
                    inner.filter(|&inner| self.runs_on(production, nth, &grammar[inner])),
                );
                self.operand(operand, fence, pieces);
            }
            if let (true, Some(Meaning::Append), [before, _]) =
                (grammar.is_in_parentheses(constructor), self.terms.meaning(operand), operand.operands)
                && before.constructor() == Some(ConstructorId::NIL)
            {
                pieces.extend(
                    operand
                        .constructor()
                        .and_then(|append| grammar[append].items[1].terminal)
                        .map(Piece::Terminal),
                );
            }
        }
    }

    /// Whether `inner` as the item at `nth` of `outer` is an argument that a person would put in parentheses, though
    /// the grammar needs none: `f (fun y -> y)`, `succ (succ 0)` and `!(ref 5)`, but `f !x`, `¬¬b` and `¬∀x.P`.
    fn runs_on(&self, outer: &Constructor, nth: usize, inner: &Constructor) -> bool {
        let sign = |of: &Constructor| of.items.first()?.terminal.map(|sign| self.terms.grammar[sign].text);
        let is_open = inner.meaning == Meaning::Own && inner.items.len() > 1 && inner.ends_with_operand();
        let Some(start) = sign(inner).filter(|_| is_open && outer.meaning == Meaning::Own && nth > 0) else {
            return false;
        };
        let starts_with_word = start.starts_with(char::is_alphabetic);
        match outer.items[nth - 1].terminal {
            None => starts_with_word || inner.items.len() > 2,
            Some(_) => starts_with_word && outer.items.len() == 2 && sign(outer) != Some("λ"),
        }
    }

    fn operand(&self, operand: &'a Term<'a>, fence: Fence, pieces: &mut Vec<Piece<'a>>) {
        match self.terms.meaning(operand) {
            Some(meaning) if meaning.is_inner() => {
                stack::grow(|| self.lay_out(operand, fence.doubtful, pieces))
            }
            _ if operand.constructor() == Some(ConstructorId::NIL) => {}
            _ => {
                let operand = self.closed(operand, fence);
                let edges = self.edges(operand);
                let is_grouped = edges.left.meets(&fence.doubtful.left)
                    || edges.right.meets(&fence.doubtful.right)
                    || operand.followed().constructor().is_some_and(|id| fence.grouped.contains(id));
                pieces.push(Piece::Operand(operand, is_grouped));
            }
        }
    }

    /// `operand`, with parentheses around the part on its right edge that `fence` objects to, if it is only a part.
    /// So `f (λx.x) y` is written, and not `(f λx.x) y`.
    fn closed(&self, operand: &'a Term<'a>, fence: Fence) -> &'a Term<'a> {
        let (edges, objects) = (self.edges(operand), |term: &'a Term<'a>| {
            self.shown(term).constructor().is_some_and(|id| fence.doubtful.right.contains(id))
        });
        let is_whole = objects(operand)
            || edges.left.meets(&fence.doubtful.left)
            || operand.constructor().is_none_or(|id| fence.grouped.contains(id));
        let Some((last, others)) =
            operand.operands.split_last().filter(|_| !is_whole && edges.right.meets(&fence.doubtful.right))
        else {
            return operand;
        };
        let last = match objects(last) {
            true => self.terms.node(ConstructorId::GROUP, &[last]),
            false => stack::grow(|| {
                self.closed(
                    last,
                    Fence {
                        doubtful: Edges { left: Constructors::EMPTY, ..fence.doubtful },
                        ..Fence::default()
                    },
                )
            }),
        };
        self.terms.rebuilt(operand, &[others, &[last]].concat())
    }

    /// `term` as plain text with `?` for each map and unknown, or `None` if that is longer than `most` bytes.
    pub fn text(&self, term: &'a Term<'a>, most: usize) -> Option<String> {
        let mut text = String::new();
        self.spell(term, &|_| false, most, &mut text);
        (text.len() <= most).then_some(text)
    }

    /// The start of `term`, with parentheses around every operand that could need them.
    pub fn explicit(&self, term: &'a Term<'a>) -> String {
        const LONGEST: usize = 120;
        let mut text = String::new();
        self.spell(
            term,
            &|operand| {
                self.is_open(operand)
                    && self
                        .terms
                        .meaning(operand)
                        .is_none_or(|meaning| !matches!(meaning, Meaning::Written(..)))
            },
            LONGEST,
            &mut text,
        );
        if text.len() > LONGEST { format!("{}…", &text[..text.floor_char_boundary(LONGEST)]) } else { text }
    }

    fn spell(&self, term: &'a Term<'a>, groups: &dyn Fn(&Term) -> bool, most: usize, text: &mut String) {
        let term = term.followed();
        match term.head {
            Head::Node(id) if !self.terms.grammar[id].items.is_empty() => {}
            Head::Name(name) => return text.push_str(name),
            Head::Integer(integer) if term.size as usize <= most => {
                return text.push_str(&integer.to_string());
            }
            Head::Meta(metavariable) => return text.push_str(&metavariable.to_string()),
            _ => return text.push('?'),
        }
        for &piece in &self.written(term).pieces {
            match piece {
                _ if text.len() > most => return,
                Piece::Terminal(terminal) => text.push_str(self.terms.grammar[terminal].text),
                Piece::Space => text.push(' '),
                Piece::Operand(operand, _) if self.named.contains_key(operand) => text.push('?'),
                Piece::Operand(operand, is_grouped) => {
                    let (open, close) = if is_grouped || groups(operand) { ("(", ")") } else { ("", "") };
                    text.push_str(open);
                    stack::grow(|| self.spell(operand, groups, most, text));
                    text.push_str(close);
                }
            }
        }
    }
}

/// Whether it is a part of a rule, which keeps the parentheses that it was written with.
fn is_schematic(term: &Term) -> bool {
    term.operands.iter().any(|operand| matches!(operand.head, Head::Meta(_)))
}

impl Ways {
    fn of(map: MapId, used: &[ConstructorId], grammar: &Grammar) -> Self {
        let is_among = |id: &ConstructorId, ways: &[Way]| {
            ways.iter().any(|&way| grammar[*id].meaning == Meaning::Written(map, way))
        };
        let seen = |ways: &[Way]| used.iter().copied().find(|id| is_among(id, ways));
        let first = |way| grammar.constructor_ids().find(|id| is_among(id, &[way])).unwrap_or_default();
        if grammar[map].is_collection {
            // The members of a collection inside another would run together.
            let is_held =
                grammar.maps.iter().any(|outer| grammar[outer.value].included.contains(grammar[map].sort));
            let is_context = grammar
                .forms
                .iter()
                .flat_map(|form| &form.slots)
                .any(|&(slot, kind)| slot.sort == grammar[map].sort && kind == SlotKind::Context);
            let usual = first(if is_context && !is_held { Way::Bare } else { Way::Bracketed });
            let whole = seen(&[Way::Bare, Way::Bracketed]).filter(|_| !is_held).unwrap_or(usual);
            return Self {
                empty: seen(&[Way::EmptySign, Way::Nothing]).unwrap_or_else(|| first(Way::EmptySign)),
                whole,
                extension: whole,
            };
        }
        let sign = grammar[grammar[map].row].shape().flatten().next().map(|sign| grammar[sign].text);
        let usual = if grammar[map].is_list() || sign == Some(":") { Way::Comma } else { Way::Update };
        let extension = seen(&[Way::Update, Way::Comma]).unwrap_or_else(|| first(usual));
        // The bindings of a map inside another would run together.
        let is_bare = is_among(&extension, &[Way::Comma]) && grammar.map_of(grammar[map].value).is_none();
        Self {
            empty: seen(&[Way::EmptySign, Way::Nothing]).unwrap_or_else(|| first(Way::EmptySign)),
            whole: seen(&[Way::Bare, Way::Bracketed])
                .unwrap_or_else(|| first(if is_bare { Way::Bare } else { Way::Bracketed })),
            extension,
        }
    }
}
