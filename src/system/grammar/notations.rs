//! What a rule may write besides the file's own syntax: arithmetic, look-up, substitution and side conditions.

use super::model::{Grammar, Meaning, Operation, Rank, Role};
use super::sets::{ProductionId, SortId};
use super::signs;
use crate::error::Error;
use crate::source::Span;
use crate::system::file::{Associativity, Text};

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

/// The ways to write a substitution, each with the place of its body.
const SUBSTITUTIONS: [(&str, usize); 3] = [("_~[~_~]", 0), ("_~{~_~}", 0), ("[~_~]~_", 1)];
/// Those of its replacements, each with the place of its name. After a term, `[x ↦ v]` extends a map.
const REPLACEMENTS: [(&str, usize); 3] = [("_ := _", 0), ("_~/~_", 1), ("_ ↦ _", 0)];

// The costs that decide how an equation is read: by a lone metavariable's sort, as arithmetic, or as any sort.
pub const USUAL: u32 = 2;
const OF_INTEGERS: u32 = 100;
pub const OF_ANY_SORT: u32 = 200;
const AS_TRUTH: u32 = 300;

impl<'a> Grammar<'a> {
    /// `stated` are the lines of the rules.
    pub(super) fn add_notations(&mut self, stated: &[Text]) -> Result<(), Error> {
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
        if is_mentioned(&["¬"], stated) {
            for (template, cost) in [("not (~_~)", 1), ("¬~(~_~)", 1), ("not _", 2), ("¬ _", 2)] {
                self.notation(
                    SortId::PREMISE,
                    template,
                    Operation::Underivable,
                    &[SortId::JUDGMENT],
                    cost * OF_ANY_SORT,
                )?;
            }
        }
        self.add_look_ups(&named)?;
        self.add_algebra(&named)?;
        self.add_substitutions(&named)?;
        self.add_plugs(&named)?;
        self.add_calls(&named);
        self.add_generalisations(&named)
    }

    /// A call may stand in every sort that its result may be of.
    fn add_calls(&mut self, named: &[SortId]) {
        let calls = self.forms.iter().filter(|form| form.role == Role::Call);
        for call in Vec::from_iter(calls.map(|form| self[form.constructor].productions[0])) {
            let (result, constructor) = (self[call].sort, self[call].constructor);
            for sort in named.iter().copied().chain([INTEGER, BOOLEAN]) {
                if sort != result && self.overlap(sort, result) {
                    let id = self.production(sort, constructor, self[call].operands.clone());
                    self[id].cost = u32::from(!self[result].within.contains(sort));
                }
            }
        }
    }

    /// The sequences of replacements, for after a term and for before one.
    pub(super) fn add_replacements(&mut self) -> Result<(), Error> {
        let pairs =
            self.sorts_of_names.iter().flat_map(|name| self.named_sorts().map(move |put| [name, put]));
        let pairs = Vec::from_iter(pairs.filter(|&[name, put]| self[put].included.contains(name)));
        for spellings in [&REPLACEMENTS[..2], &REPLACEMENTS].into_iter().filter(|_| !pairs.is_empty()) {
            let row = self.inner_sort(Span::default())?;
            for (&(template, name), pair) in
                spellings.iter().flat_map(|it| pairs.iter().map(move |pair| (it, pair)))
            {
                let draft = self.template(template, &[pair[name], pair[1 - name]], false)?;
                self.alternative(row, draft, Meaning::Replacement(name), 0)?;
            }
            let comma = self.template("_~, _", &[], false)?.items;
            let (rows, _) = self.sequence_sort(comma, row, Span::default())?;
            self.replacements.push(rows);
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
        }
        for &body in named {
            for (template, place) in
                SUBSTITUTIONS.into_iter().filter(|_| names.meets(&self[body].holds)).collect::<Vec<_>>()
            {
                let mut operands = [self.replacements[place]; 2];
                operands[place] = body;
                self.notation(body, template, Operation::Substitute(place), &operands, USUAL + place as u32)?;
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
            for (_, map) in self.keyed_maps() {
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

    pub(super) fn notation(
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
            let is_meant =
                !self[*terminal].is_own && !matches!(self[*terminal].text, "∈" | "¬" | "∪" | "∩" | "∖" | "⊆");
            *terminal = ascii.filter(|&ascii| is_meant && self[ascii].is_own).unwrap_or(*terminal);
        }
        self.alternative(sort, draft, Meaning::Operation(operation), cost)
    }
}

/// Whether any of `lines` has one of `signs`, in any spelling. A notation that none has would only slow the parser.
pub fn is_mentioned(signs: &[&str], lines: &[Text]) -> bool {
    let mut spellings = signs.iter().flat_map(|sign| signs::spellings(sign));
    spellings.any(|sign| lines.iter().any(|line| line.text.contains(&sign)))
}
