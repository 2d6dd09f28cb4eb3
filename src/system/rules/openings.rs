//! Finds where a rule opens a binder, and puts off naming that binder until then.
//!
//! ```text
//! Γ ⊢ t : T
//! ─────────────────
//! Γ ⊢ ΛX. t : ∀X. T
//! ```
//!
//! Here `t` stands in the premise without its `ΛX`, so `X` must not be a name that `Γ` uses. The conclusion is matched
//! with its binders *sealed*, as `Γ ⊢ Λ□. □ : ∀□. □`, and an `Open` before the premise gives `X`, `t` and `T` their values.

use std::collections::BTreeSet;

use super::model::{Action, Instruction, Line, Opening, Pattern, Rule, Site, Symbol, Variable};
use super::patterns::PatternArenas;
use crate::stack;
use crate::system::grammar::{Grammar, Meaning, Operation, Sorts};
use crate::system::term::Terms;

type Symbols = BTreeSet<Symbol>;

/// A metavariable where it stands, with the binders that it is under, or that are substituted for in it.
struct Occurrence {
    symbol: Symbol,
    under: Symbols,
}

struct Opener<'o, 'a> {
    rule: &'o mut Rule<'a>,
    arenas: &'a PatternArenas<'a>,
    terms: &'a Terms<'a>,
}

pub fn add<'a>(rule: &mut Rule<'a>, arenas: &'a PatternArenas<'a>, terms: &'a Terms<'a>) {
    let (mut opener, mut done) = (Opener { rule, arenas, terms }, Symbols::new());
    let all = Vec::from_iter(opener.rule.program.iter().flat_map(|instruction| opener.matched(*instruction)));
    let built = opener.rule.conclusion.slots().iter().filter(|_| !opener.fresh().is_empty());
    for site in Vec::from_iter(all.into_iter().chain(built).flat_map(|slot| sites(slot, terms.grammar))) {
        let binders = binders(site, terms.grammar);
        if binders.is_disjoint(&done) {
            opener.open(&binders);
            done.extend(binders);
        }
    }
}

impl<'a> Opener<'_, 'a> {
    /// The slots that `instruction` fits to terms that it is given.
    fn matched(&self, Instruction { action, line }: Instruction<'a>) -> Vec<&'a Pattern<'a>> {
        match action {
            Action::Match => self.slots(line, false),
            Action::Receive => self.slots(line, true),
            _ => Vec::new(),
        }
    }

    fn slots(&self, line: &Line<'a>, are_outputs: bool) -> Vec<&'a Pattern<'a>> {
        self.terms.grammar[line.form.unwrap_or_default()].side(are_outputs, line.slots()).collect()
    }

    fn occurrences(&self, patterns: impl IntoIterator<Item = &'a Pattern<'a>>) -> Vec<Occurrence> {
        let mut found = Vec::new();
        patterns
            .into_iter()
            .for_each(|pattern| gather(pattern, &Symbols::new(), self.terms.grammar, &mut found));
        found
    }

    /// The metavariables that side conditions make fresh.
    fn fresh(&self) -> Symbols {
        let fresh =
            self.rule.program.iter().filter(|instruction| matches!(instruction.action, Action::Fresh));
        fresh.flat_map(|instruction| instruction.line.pattern.symbols()).collect()
    }

    /// Adds the `Open` for these `binders`, if their names could matter.
    fn open(&mut self, binders: &Symbols) {
        let (grammar, program) = (self.terms.grammar, self.rule.program.clone());
        let is_site = |site: &&'a Pattern<'a>| !self::binders(site, grammar).is_disjoint(binders);
        let sites_in = |instruction| {
            self.matched(instruction).into_iter().flat_map(|slot| sites(slot, grammar)).filter(is_site)
        };
        let sources = Vec::from_iter(program.iter().copied().flat_map(sites_in));
        let is_under = |occurrence: &Occurrence| !occurrence.under.is_disjoint(binders);
        let bodies: Vec<_> = self.occurrences(sources.iter().copied()).into_iter().filter(is_under).collect();
        let is_inside =
            |symbol: Symbol| binders.contains(&symbol) || bodies.iter().any(|body| body.symbol == symbol);
        let escapes = |occurrence: &Occurrence| {
            let has_left = |body: &Occurrence| {
                body.symbol == occurrence.symbol && !body.under.is_subset(&occurrence.under)
            };
            !binders.contains(&occurrence.symbol) && bodies.iter().any(has_left)
        };
        let lines = Vec::from_iter(self.rule.lines());
        let opens = |line: &Line<'a>| self.occurrences([line.pattern]).iter().any(escapes);
        // What stands under the binder and has come from outside it, as `B` does in `(∀x. A) ∧ B → ∀x. A ∧ B`.
        let enclosed = self.occurrences(lines.iter().map(|line| line.pattern)).into_iter().filter(is_under);
        let given = self.occurrences(program.iter().flat_map(|instruction| self.matched(*instruction)));
        let comes_in = |symbol| {
            !is_inside(symbol) && given.iter().any(|given| given.symbol == symbol && !is_under(given))
        };
        let mut others: Symbols = enclosed.map(|it| it.symbol).filter(|&symbol| comes_in(symbol)).collect();
        let absences = |operation| {
            let parts = self.rule.above().flat_map(|line| line.pattern.parts());
            let tests = parts.filter(move |part| part.operation() == Some(operation)).map(Pattern::operands);
            tests
                .filter(|operands| operands[0].symbols().any(|symbol| binders.contains(&symbol)))
                .map(|operands| &operands[1])
        };
        let domains = Vec::from_iter(absences(Operation::InDomain(false)).flat_map(Pattern::symbols));
        others.extend(
            absences(Operation::IsFree(false))
                .flat_map(Pattern::symbols)
                .filter(|&symbol| !is_inside(symbol)),
        );
        let is_needed = self.rule.above().any(|line| line.form.is_some() && opens(line))
            || !(others.is_empty() && domains.is_empty() && self.fresh().is_disjoint(binders))
            || sources.len() > 1;
        if !is_needed {
            return;
        }
        let names_binder = |line: &Line<'a>| line.pattern.symbols().any(|symbol| binders.contains(&symbol));
        let concerned =
            self.rule.above().filter(|line| opens(line) || (line.form.is_none() && names_binder(line)));
        others.extend(concerned.flat_map(|line| line.pattern.symbols()));
        let all_binders: Symbols =
            lines.iter().flat_map(|line| self::binders(line.pattern, grammar)).collect();
        // It is due after the first term with the binder is at hand, and before anything needs what is sealed.
        let needs = |Instruction { action, line }: Instruction<'a>| match action {
            Action::Ask => self.slots(line, false).into_iter().flat_map(Pattern::symbols).any(is_inside),
            Action::Require | Action::Reserve => line.pattern.symbols().any(is_inside),
            _ => matches!(action, Action::Conclude),
        };
        let first =
            program.iter().position(|&instruction| sites_in(instruction).next().is_some()).unwrap_or(0);
        let due = (first + 1..program.len()).find(|&place| {
            needs(program[place]) || self.receives(program.get(place + 1), binders, &is_inside)
        });
        let due = due.unwrap_or(program.len() - 1);
        let run =
            (0..due).find(|&place| matches!(program[place].action, Action::Enter(_, end) if end >= due));
        if run.is_none_or(|start| start > first) {
            let others = others.difference(&all_binders).copied().collect();
            self.insert(run.unwrap_or(due), binders, Opening { sites: Vec::new(), others, domains });
        }
    }

    /// Whether `next` takes a premise's result apart, and finds something that `is_inside` there without its binder.
    fn receives(
        &self,
        next: Option<&Instruction<'a>>,
        binders: &Symbols,
        is_inside: &dyn Fn(Symbol) -> bool,
    ) -> bool {
        let found = self.occurrences(next.into_iter().flat_map(|&instruction| self.matched(instruction)));
        found.iter().any(|it| is_inside(it.symbol) && it.under.is_disjoint(binders))
    }

    /// Seals `binders` in the instructions before `place`, and opens them there.
    fn insert(&mut self, place: usize, binders: &Symbols, mut opening: Opening<'a>) {
        let mut runs = 0;
        for nth in 0..place {
            let Instruction { action, line } = self.rule.program[nth];
            runs += i32::from(matches!(action, Action::Enter(..)))
                - i32::from(matches!(action, Action::Repeat(..)));
            if runs > 0 || !matches!(action, Action::Match | Action::Receive) {
                continue;
            }
            let (form, mut slots) =
                (&self.terms.grammar[line.form.unwrap_or_default()], line.slots().to_vec());
            for (slot, pattern) in
                line.slots().iter().enumerate().filter(|(slot, _)| nth == 0 || form.is_output(*slot))
            {
                slots[slot] =
                    self.sealed(pattern, binders, nth == 0 && form.is_output(slot), &mut opening.sites);
            }
            let pattern = self.arenas.patterns.alloc(self.arenas.node(form.constructor, slots));
            self.rule.program[nth].line = self.arenas.lines.alloc(Line { pattern, ..*line });
        }
        opening.sites.sort_by_key(|site| site.is_output);
        for instruction in &mut self.rule.program[place..] {
            if let Action::Enter(_, other) | Action::Repeat(_, other) = &mut instruction.action {
                *other += 1;
            }
        }
        let line = self.rule.conclusion;
        self.rule.program.insert(place, Instruction { action: Action::Open(self.rule.openings.len()), line });
        self.rule.openings.push(opening);
    }

    /// `pattern`, with a new variable for each of `binders` and for each operand that it binds in.
    fn sealed(
        &mut self,
        pattern: &'a Pattern<'a>,
        binders: &Symbols,
        is_output: bool,
        sites: &mut Vec<Site<'a>>,
    ) -> Pattern<'a> {
        let (constructor, operands) = match *pattern {
            Pattern::Node(constructor, operands, _) => (constructor, operands),
            Pattern::Operation(notation, operands) if pattern.is_split() => {
                let operands = Vec::from_iter(
                    operands
                        .iter()
                        .map(|operand| stack::grow(|| self.sealed(operand, binders, is_output, sites))),
                );
                return Pattern::Operation(notation, self.arenas.patterns.alloc_extend(operands));
            }
            _ => return *pattern,
        };
        let scopes = &self.terms.grammar[constructor].scopes;
        let is_site =
            scopes.iter().any(|&(binder, _)| operands[binder].symbols().any(|it| binders.contains(&it)));
        let operand = |(place, operand): (usize, &'a Pattern<'a>)| {
            if !(is_site && scopes.iter().any(|&(binder, body)| place == binder || place == body)) {
                return stack::grow(|| self.sealed(operand, binders, is_output, sites));
            }
            let single = &mut self.rule.variables.single;
            let written = if let Pattern::Variable(variable) = *operand {
                single[variable].written
            } else {
                self.terms.hole(0)
            };
            single.push(Variable { written, sorts: Sorts::EMPTY });
            Pattern::Variable(single.len() - 1)
        };
        let operands = operands.iter().enumerate().map(operand).collect();
        let sealed = self.arenas.node(constructor, operands);
        sites.extend(is_site.then(|| Site {
            sealed: self.arenas.patterns.alloc(sealed),
            pattern,
            is_output,
        }));
        sealed
    }
}

/// The outermost parts of `pattern` that bind, as far as only constructors, collections and contexts lead to them.
fn sites<'a>(pattern: &'a Pattern<'a>, grammar: &Grammar) -> Vec<&'a Pattern<'a>> {
    match *pattern {
        Pattern::Node(constructor, ..) if !grammar[constructor].scopes.is_empty() => vec![pattern],
        _ if matches!(pattern, Pattern::Node(..)) || pattern.is_split() => {
            stack::grow(|| pattern.operands().iter().flat_map(|operand| sites(operand, grammar)).collect())
        }
        _ => Vec::new(),
    }
}

/// The metavariables that bind, anywhere in `pattern`.
fn binders<'a>(pattern: &'a Pattern<'a>, grammar: &Grammar) -> Symbols {
    let nodes = pattern.parts().filter_map(|part| {
        if let Pattern::Node(id, operands, _) = *part { Some((id, operands)) } else { None }
    });
    nodes
        .flat_map(|(id, operands)| {
            grammar[id].scopes.iter().flat_map(|&(binder, _)| operands[binder].symbols())
        })
        .collect()
}

fn gather<'a>(pattern: &'a Pattern<'a>, under: &Symbols, grammar: &Grammar, found: &mut Vec<Occurrence>) {
    let scopes: &[_] = match (*pattern, pattern.operation()) {
        (Pattern::Node(constructor, ..), _) => &grammar[constructor].scopes,
        (Pattern::Operation(_, operands), Some(Operation::Substitute(body))) => {
            let mut inner = under.clone();
            for row in operands[1 - body].parts() {
                if let Pattern::Node(constructor, sides, _) = *row
                    && let Meaning::Replacement(name) = grammar[constructor].meaning
                {
                    inner.extend(sides[name].symbols());
                    stack::grow(|| gather(&sides[1 - name], under, grammar, found));
                }
            }
            return stack::grow(|| gather(&operands[body], &inner, grammar, found));
        }
        (Pattern::Sequence(_, segments), _) => {
            return segments
                .iter()
                .for_each(|segment| stack::grow(|| gather(&segment.item, under, grammar, found)));
        }
        _ => &[],
    };
    found.extend(pattern.symbol().map(|symbol| Occurrence { symbol, under: under.clone() }));
    let operands = pattern.operands();
    for place in (0..operands.len()).filter(|&place| scopes.iter().all(|&(binder, _)| binder != place)) {
        let bound = scopes
            .iter()
            .filter(|(_, body)| *body == place)
            .flat_map(|&(binder, _)| operands[binder].symbols());
        stack::grow(|| {
            gather(&operands[place], &bound.chain(under.iter().copied()).collect(), grammar, found)
        });
    }
}
