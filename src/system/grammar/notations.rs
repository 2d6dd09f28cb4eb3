//! What a rule may write besides the file's own syntax: arithmetic, look-up, substitution and side conditions.

use super::model::{Grammar, Meaning, Operation, Rank};
use super::sets::{ProductionId, SortId};
use crate::error::Error;
use crate::system::file::Associativity;

const INTEGER: SortId = SortId::INTEGER;
const BOOLEAN: SortId = SortId::BOOLEAN;

/// Each with the sort of its result and of its operands, and its level.
#[rustfmt::skip]
const ARITHMETIC: [(&str, Operation, SortId, SortId, usize); 15] = [
    ("-~_", Operation::Negate, INTEGER, INTEGER, 6),
    ("¬~_", Operation::Not, BOOLEAN, BOOLEAN, 6),
    ("_ × _", Operation::Multiply, INTEGER, INTEGER, 5),
    ("_ / _", Operation::Divide, INTEGER, INTEGER, 5),
    ("_ % _", Operation::Remainder, INTEGER, INTEGER, 5),
    ("_ + _", Operation::Add, INTEGER, INTEGER, 4),
    ("_ - _", Operation::Subtract, INTEGER, INTEGER, 4),
    ("_ < _", Operation::Less, BOOLEAN, INTEGER, 3),
    ("_ ≤ _", Operation::AtMost, BOOLEAN, INTEGER, 3),
    ("_ > _", Operation::Greater, BOOLEAN, INTEGER, 3),
    ("_ ≥ _", Operation::AtLeast, BOOLEAN, INTEGER, 3),
    ("_ = _", Operation::Equal, BOOLEAN, INTEGER, 3),
    ("_ ≠ _", Operation::Unequal, BOOLEAN, INTEGER, 3),
    ("_ ∧ _", Operation::And, BOOLEAN, BOOLEAN, 2),
    ("_ ∨ _", Operation::Or, BOOLEAN, BOOLEAN, 1),
];

const DOMAINS: [(&str, bool); 6] = [
    ("_ ∈ Domain~(~_~)", true),
    ("_ ∈ dom~(~_~)", true),
    ("_ ∈ Dom~(~_~)", true),
    ("_ ∉ Domain~(~_~)", false),
    ("_ ∉ dom~(~_~)", false),
    ("_ ∉ Dom~(~_~)", false),
];

// The costs that decide how an equation is read: by a lone metavariable's sort, as arithmetic, or as any sort.
const USUAL: u32 = 2;
const OF_INTEGERS: u32 = 100;
const OF_ANY_SORT: u32 = 200;
const AS_TRUTH: u32 = 300;

impl<'a> Grammar<'a> {
    pub(super) fn add_notations(&mut self) -> Result<(), Error> {
        let named: Vec<_> = self.named_sorts().collect();
        for (template, operation, sort, operand, level) in ARITHMETIC {
            let operands = vec![operand; template.matches('_').count()];
            let id = self.notation(sort, template, operation, &operands, USUAL)?;
            let constructor = self[id].constructor;
            self[constructor].rank = Some(Rank { level, associativity: Associativity::Left });
        }
        self.notation(SortId::PREMISE, "_", Operation::Holds, &[BOOLEAN], AS_TRUTH)?;
        for (template, operation, test) in
            [("_ = _", Operation::Unify, Operation::Equal), ("_ ≠ _", Operation::Unequal, Operation::Unequal)]
        {
            self.notation(SortId::PREMISE, template, operation, &[INTEGER; 2], OF_INTEGERS)?;
            for &sort in &named {
                self.notation(BOOLEAN, template, test, &[sort; 2], OF_INTEGERS)?;
                for (lone, cost) in [(Some(0), USUAL), (Some(1), USUAL), (None, OF_ANY_SORT)] {
                    let id = self.notation(SortId::PREMISE, template, operation, &[sort; 2], cost)?;
                    self[id].lone = lone;
                }
            }
        }
        self.add_look_ups(&named)?;
        self.add_substitutions(&named)?;
        self.add_generalisations(&named)
    }

    fn add_look_ups(&mut self, named: &[SortId]) -> Result<(), Error> {
        for map in self.maps.clone() {
            for sort in named.iter().copied().chain([INTEGER, BOOLEAN]) {
                if self.overlap(sort, map.value) {
                    self.notation(sort, "_~(~_~)", Operation::LookUp, &[map.sort, map.key], USUAL)?;
                }
            }
            for template in ["_ _ ∈ _", "(~_ _~) ∈ _"] {
                // The row `x : τ` takes the place of the first two operands.
                let mut draft = self.template(template, &[map.key, map.value, map.sort], false)?;
                let first = usize::from(template.starts_with('('));
                draft.items.splice(first..first + 2, self[map.row].items.clone());
                self.alternative(SortId::PREMISE, draft, Meaning::Operation(Operation::Binds), USUAL)?;
            }
            for (template, is_in) in DOMAINS {
                self.notation(BOOLEAN, template, Operation::InDomain(is_in), &[map.key, map.sort], USUAL)?;
            }
        }
        Ok(())
    }

    fn add_substitutions(&mut self, named: &[SortId]) -> Result<(), Error> {
        for &sort in named {
            if self.name_sorts.contains(sort)
                || self.integer_sorts.contains(sort)
                || self.wrapper(sort).is_some()
            {
                let id = self.notation(SortId::PREMISE, "_ fresh", Operation::Fresh, &[sort], USUAL)?;
                self[id].lone = Some(0);
            }
        }
        let names = self.sorts_of_names;
        for (name, &body) in names.iter().flat_map(|name| named.iter().map(move |body| (name, body))) {
            if !self[body].holds.contains(name) {
                continue;
            }
            for (template, is_free) in [("_ ∈ FV~(~_~)", true), ("_ ∉ FV~(~_~)", false)] {
                self.notation(BOOLEAN, template, Operation::IsFree(is_free), &[name, body], USUAL)?;
            }
            for &put in named {
                if self[put].included.contains(name) && self[body].holds.contains(put) {
                    self.notation(body, "_~[~_ := _~]", Operation::Substitute, &[body, name, put], USUAL)?;
                    self.notation(body, "_~[~_~/~_~]", Operation::Replace, &[body, put, name], USUAL)?;
                }
            }
        }
        Ok(())
    }

    /// `gen(Γ, τ)` and `inst(s)`, for each sort with a quantifier such as `s ::= τ | ∀α. s`.
    fn add_generalisations(&mut self, named: &[SortId]) -> Result<(), Error> {
        let is_quantifier = |&id: &ProductionId| {
            let (production, names) = (&self[id], self.sorts_of_names);
            self[production.constructor].scopes == [(0, 1)]
                && matches!(production.operands[..], [name, body] if body == production.sort && names.contains(name))
        };
        let quantifiers: Vec<_> =
            self.productions_of(named.iter().copied().collect()).filter(is_quantifier).collect();
        for quantifier in quantifiers {
            let scheme = self[quantifier].sort;
            for map in self.maps.clone() {
                self.notation(
                    scheme,
                    "gen~(~_~, _~)",
                    Operation::Generalise(quantifier),
                    &[map.sort, scheme],
                    USUAL,
                )?;
            }
            for &sort in named {
                if self[sort].within.contains(scheme)
                    && self[sort].included.contains(self[quantifier].operands[0])
                {
                    self.notation(sort, "inst~(~_~)", Operation::Instantiate(quantifier), &[scheme], USUAL)?;
                }
            }
        }
        Ok(())
    }

    fn notation(
        &mut self,
        sort: SortId,
        template: &'a str,
        operation: Operation,
        operands: &[SortId],
        cost: u32,
    ) -> Result<ProductionId, Error> {
        let mut draft = self.template(template, operands, false)?;
        // A file that writes `*` or `&&` in its terms does so in its arithmetic too.
        for terminal in draft.items.iter_mut().filter_map(|item| item.terminal.as_mut()) {
            let ascii = self.terminal(crate::letters::ascii_symbol(self[*terminal].text));
            let is_meant = !self[*terminal].is_own && !matches!(self[*terminal].text, "∈" | "¬");
            *terminal = ascii.filter(|&ascii| is_meant && self[ascii].is_own).unwrap_or(*terminal);
        }
        self.alternative(sort, draft, Meaning::Operation(operation), cost)
    }
}
