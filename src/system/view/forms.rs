//! How a judgment is laid out around its slots.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::phrasing::Phrasing;
use crate::derivation::{Form, FormPart, Gap, Part, Slot};
use crate::system::grammar::{FormId, Grammar, Meaning};
use crate::system::term::Term;
use crate::system::writing::Piece;

pub struct Forms<'a> {
    /// Whether a terminal starts with a digit, so that one integer may be parsed unlike another.
    has_own_numerals: bool,
    of_judgment: RefCell<FxHashMap<&'a Term<'a>, Rc<Form<'a>>>>,
    of_layout: RefCell<FxHashMap<Layout, Rc<Form<'a>>>>,
}

/// For each slot of a form, whether it is in parentheses, or `None` if it is left out.
type Layout = (FormId, Vec<Option<bool>>);

impl Forms<'_> {
    pub fn new(grammar: &Grammar) -> Self {
        let has_own_numerals =
            grammar.terminals.iter().any(|terminal| terminal.text.starts_with(|c: char| c.is_ascii_digit()));
        let (of_judgment, of_layout) = Default::default();
        Self { has_own_numerals, of_judgment, of_layout }
    }
}

impl<'a> Phrasing<'_, 'a> {
    /// The form of the judgment with these `slots`, with the parentheses that it needs to read back.
    pub fn proofread_form(
        &self,
        id: FormId,
        slots: impl Iterator<Item = Option<&'a Term<'a>>>,
    ) -> Rc<Form<'a>> {
        let stand_in = |slot: Option<_>| slot.map_or_else(|| self.terms.hole(0), |slot| self.stand_in(slot));
        let judgment = self.judgment(id, &Vec::from_iter(slots.map(stand_in)));
        let make = || {
            self.proofread(judgment);
            self.form(id, judgment)
        };
        Rc::clone(self.forms.of_judgment.borrow_mut().entry(judgment).or_insert_with(make))
    }

    /// A term that is parsed as `slot` is. The steps of a long derivation differ mostly in their maps and integers.
    fn stand_in(&self, slot: &'a Term<'a>) -> &'a Term<'a> {
        match (slot.integer(), self.terms.meaning(slot)) {
            (Some(integer), _) if !self.forms.has_own_numerals => self.terms.integer(integer.signum()),
            (_, Some(Meaning::Bind(_))) => self.terms.hole(0),
            _ => slot,
        }
    }

    /// The form of `judgment` as it is written now.
    pub fn form(&self, id: FormId, judgment: &'a Term<'a>) -> Rc<Form<'a>> {
        let pieces = &self.writer.written(judgment).pieces;
        let mut operands = pieces.iter().filter_map(|piece| {
            if let Piece::Operand(_, is_grouped) = piece { Some(*is_grouped) } else { None }
        });
        let shown = judgment
            .operands
            .iter()
            .map(|slot| if self.writer.is_nothing(slot) { None } else { operands.next() });
        let mut known = self.forms.of_layout.borrow_mut();
        Rc::clone(
            known
                .entry((id, shown.collect()))
                .or_insert_with_key(|layout| Rc::new(self.laid_out(layout, pieces))),
        )
    }

    fn laid_out(&self, (id, shown): &Layout, pieces: &[Piece<'a>]) -> Form<'a> {
        let (own, mut parts) = (&self.terms.grammar[*id], Vec::new());
        let mut slots =
            shown.iter().enumerate().filter_map(|(slot, is_grouped)| Some((slot, (*is_grouped)?)));
        let (mut last_sign, mut arrow) = (None, None);
        for &part in self.signs.among(pieces).iter() {
            last_sign = (part == Some(Part::gap(Gap::Relation))).then_some(parts.len()).or(last_sign);
            parts.extend(part.map(FormPart::Part));
            let Some((slot, is_grouped)) = part.is_none().then(|| slots.next()).flatten() else {
                continue;
            };
            arrow = arrow.or(last_sign.filter(|_| own.is_output(slot)));
            let bracket = |sign| is_grouped.then_some(FormPart::Part(Part::symbol(sign)));
            parts.extend(bracket("(").into_iter().chain([FormPart::Slot(slot)]).chain(bracket(")")));
        }
        arrow.or(last_sign).into_iter().for_each(|nth| parts[nth] = FormPart::Part(Part::gap(Gap::Arrow)));
        Form { slots: own.slots.iter().map(|&(_, kind)| Slot { field: None, kind }).collect(), parts }
    }
}
