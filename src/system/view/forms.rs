//! How a judgment is laid out around its slots.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::signs::Signs;
use crate::derivation::{Form, FormPart, Gap, Part, Slot};
use crate::system::grammar::{FormId, Meaning};
use crate::system::term::{Term, Terms};
use crate::system::writing::{Piece, Writer};

pub struct Forms<'a> {
    terms: &'a Terms<'a>,
    /// Whether a terminal starts with a digit, so that one integer may be parsed unlike another.
    has_own_numerals: bool,
    of_judgment: RefCell<FxHashMap<&'a Term<'a>, Rc<Form<'a>>>>,
}

impl<'a> Forms<'a> {
    pub fn new(terms: &'a Terms<'a>) -> Self {
        let has_own_numerals = terms
            .grammar
            .terminals
            .iter()
            .any(|terminal| terminal.text.starts_with(|c: char| c.is_ascii_digit()));

        Self { terms, has_own_numerals, of_judgment: RefCell::default() }
    }

    /// What `make` gives for a judgment with these `slots`, or gave for one that is parsed alike.
    pub fn shared(
        &self,
        id: FormId,
        slots: impl Iterator<Item = Option<&'a Term<'a>>>,
        make: impl FnOnce(&'a Term<'a>) -> Rc<Form<'a>>,
    ) -> Rc<Form<'a>> {
        let stand_in = |slot: Option<_>| slot.map_or_else(|| self.terms.hole(0), |slot| self.stand_in(slot));
        let judgment =
            self.terms.node(self.terms.grammar[id].constructor, &Vec::from_iter(slots.map(stand_in)));
        Rc::clone(self.of_judgment.borrow_mut().entry(judgment).or_insert_with(|| make(judgment)))
    }

    /// A term that is parsed as `slot` is. The steps of a long derivation differ mostly in their maps and integers.
    fn stand_in(&self, slot: &'a Term<'a>) -> &'a Term<'a> {
        match (slot.integer(), self.terms.meaning(slot)) {
            (Some(integer), _) if !self.has_own_numerals => self.terms.integer(integer.signum()),
            (_, Some(Meaning::Bind(_) | Meaning::Member(_))) => self.terms.hole(0),
            _ => slot,
        }
    }

    /// The form of `judgment` as `writer` has it now.
    pub fn written(
        &self,
        id: FormId,
        judgment: &'a Term<'a>,
        writer: &Writer<'a>,
        signs: &Signs<'a>,
    ) -> Rc<Form<'a>> {
        let pieces = &writer.written(judgment).pieces;
        let mut operands = pieces.iter().filter_map(|piece| {
            if let Piece::Operand(_, is_grouped) = piece { Some(*is_grouped) } else { None }
        });
        let shown =
            judgment.operands.iter().map(|slot| if writer.is_nothing(slot) { None } else { operands.next() });
        Rc::new(self.laid_out(id, &Vec::from_iter(shown), &signs.among(pieces)))
    }

    /// `shown` says of each slot whether it is in parentheses, and is `None` if it is left out.
    fn laid_out(&self, id: FormId, shown: &[Option<bool>], signs: &[Option<Part<'a>>]) -> Form<'a> {
        let (form, mut parts) = (&self.terms.grammar[id], Vec::new());
        let mut slots =
            shown.iter().enumerate().filter_map(|(slot, is_grouped)| Some((slot, (*is_grouped)?)));
        let (mut last_sign, mut arrow) = (None, None);
        for &part in signs {
            last_sign = (part == Some(Part::gap(Gap::Relation))).then_some(parts.len()).or(last_sign);
            parts.extend(part.map(FormPart::Part));
            let Some((slot, is_grouped)) = part.is_none().then(|| slots.next()).flatten() else {
                continue;
            };
            arrow = arrow.or(last_sign.filter(|_| form.is_output(slot)));
            let bracket = |sign| is_grouped.then_some(FormPart::Part(Part::symbol(sign)));
            parts.extend(bracket("(").into_iter().chain([FormPart::Slot(slot)]).chain(bracket(")")));
        }
        arrow.or(last_sign).into_iter().for_each(|nth| parts[nth] = FormPart::Part(Part::gap(Gap::Arrow)));
        Form { slots: form.slots.iter().map(|&(_, kind)| Slot { field: None, kind }).collect(), parts }
    }
}
