//! Reads the `binding` sections, and finds the production that a line there or under `precedence` names.

use super::metavariable::Metavariable;
use super::model::{Grammar, Meaning, Operation};
use super::sets::{ConstructorId, ProductionId, SortId, Sorts};
use super::word::{Kind, Word, the_one};
use super::words;
use crate::error::Error;
use crate::source::Span;
use crate::system::file::{Doubt, Text};

impl<'a> Grammar<'a> {
    /// `letrec f x = e₁ in e₂   binds f in e₁ e₂, x in e₁`, or `x := a   binds nothing`
    pub(super) fn read_binding(&mut self, line: Text<'a>, doubts: &mut Vec<Doubt>) -> Result<(), Error> {
        let malformed = |span| {
            Error::syntax("this does not say what binds where")
                .at(span, "")
                .help("write it as in `λx. e   binds x in e`")
        };
        let words = words::read(line, self)?;
        let binds = words.iter().rposition(|word| word.is("binds")).ok_or_else(|| malformed(line.span()))?;
        let (production, clauses) = (&words[..binds], &without_runs(&words[binds + 1..])[..]);
        let (constructor, operands) = self.listed(production, line.span())?;
        let binds_nothing = matches!(clauses, [word] if word.is("nothing"));
        if binds_nothing && !self[constructor].scopes.is_empty()
            || !binds_nothing && self.binding_nothing.contains(constructor)
        {
            let error =
                Error::syntax("this production cannot both bind a name and bind nothing").at(line.span(), "");
            return Err(error
                .note("productions with the same terminals in the same places share their `binding` lines"));
        }
        if binds_nothing {
            self.binding_nothing.insert(constructor);
            return Ok(());
        }
        let is_name =
            |place| self.operand_sorts(constructor, place).iter().all(|sort| self.is_only_names(sort));
        let place = |word: &Word<'a>| {
            let named = word.metavariable().ok_or_else(|| malformed(word.span))?;
            // A sequence is also named by its last item, or with no index.
            let is_exact = operands.iter().flatten().any(|operand| *operand == named);
            let is_run =
                |place: usize| self.operand_sorts(constructor, place).iter().all(|sort| self[sort].is_inner);
            let column = |&place: &usize| {
                let is_it = |it: &Metavariable| {
                    *it == named || (!is_exact && is_run(place) && it.family() == named.family())
                };
                operands[place].iter().position(is_it)
            };
            let places = Vec::from_iter(0..operands.len());
            the_one(&places, |place| column(place).is_some(), word.span)
                .map(|place| (place, column(&place).unwrap_or(0)))
        };
        let (mut scopes, mut binders, mut columns) = (Vec::new(), Vec::new(), Vec::new());
        for clause in clauses.split(|word| word.is(",")) {
            let mut sides = clause.splitn(2, |word| word.is("in"));
            let before = sides.next().unwrap_or_default();
            binders.extend(
                before.iter().map(|word| Ok((place(word)?, word.span))).collect::<Result<Vec<_>, Error>>()?,
            );
            let Some(bodies) = sides.next() else { continue };
            if bodies.is_empty() || binders.is_empty() {
                return Err(malformed(line.span()));
            }
            for body in bodies {
                scopes.extend(
                    binders.iter().map(|&((binder, _), _)| binder).zip(std::iter::repeat(place(body)?.0)),
                );
            }
            for ((binder, column), span) in binders.drain(..) {
                let is_row = !self.rows_at(constructor, binder).is_empty();
                columns.extend(is_row.then_some((binder, column)));
                let may_bind = self[operands[binder][column].sort].holds.meets(&self.name_sorts);
                if !may_bind || (!is_row && scopes.contains(&(binder, binder))) {
                    return Err(
                        Error::syntax("only names can be bound, and only in another operand").at(span, "")
                    );
                }
                let is_term = |sort: SortId| self[sort].heads.contains(constructor);
                if self.operand_sorts(constructor, binder).iter().any(is_term)
                    && (0..operands.len()).any(is_name)
                {
                    let doubt = "this is a whole term, so every name in it is bound; \
                                 the binder stands before `in`, and no comma parts its bodies, as in `binds f in e₁ e₂`";
                    doubts.push((span, doubt.to_owned()));
                }
            }
        }
        if scopes.is_empty() || !binders.is_empty() {
            return Err(malformed(line.span()));
        }
        for scope in scopes {
            if !self[constructor].scopes.contains(&scope) {
                self[constructor].scopes.push(scope);
            }
        }
        columns.into_iter().try_for_each(|(place, column)| self.bind_column(constructor, place, column))
    }

    /// Says that the items of the sequence at `place` bind only the name that is their operand at `column`.
    ///
    /// They get a constructor of their own, since another production's items may look alike and bind nothing.
    fn bind_column(&mut self, constructor: ConstructorId, place: usize, column: usize) -> Result<(), Error> {
        let rows = self.rows_at(constructor, place);
        let Some(shared) = rows.first().map(|&row| self[row].constructor) else { return Ok(()) };
        let own = self.new_constructor(self[shared].items.clone(), Meaning::Row)?;
        self[shared].productions.retain(|production| !rows.contains(production));
        rows.iter().for_each(|&row| self[row].constructor = own);
        (self[own].productions, self[own].bound) = (rows, Some(column));
        Ok(())
    }

    /// The productions of the items of the sequence at `place`, if those have several parts.
    fn rows_at(&self, constructor: ConstructorId, place: usize) -> Vec<ProductionId> {
        let with = |sorts, meaning| {
            self.productions_of(sorts).filter(move |&id| self[self[id].constructor].meaning == meaning)
        };
        let parts = |sorts: Sorts| -> Sorts {
            let operands = with(sorts, Meaning::Append).flat_map(|id| &self[id].operands);
            operands.copied().filter(|&sort| self[sort].is_inner).collect()
        };
        // Twice, since the sequence of a context starts with a second one.
        with(parts(parts(self.operand_sorts(constructor, place))), Meaning::Row).collect()
    }

    /// The sorts of the variables that the operand at `place` binds.
    pub(super) fn sorts_bound(&self, constructor: ConstructorId, place: usize) -> Sorts {
        let column = |row: &ProductionId| Some(self[*row].operands[self[self[*row].constructor].bound?]);
        let sorts: Sorts = match self.rows_at(constructor, place).first().and_then(column) {
            Some(sort) => Sorts::of(sort),
            None => self.operand_sorts(constructor, place),
        };
        sorts.iter().map(|sort| self[sort].holds).collect::<Sorts>() & self.sorts_of_names
    }

    /// The constructor of a production that is named again, and the metavariables in each of its operands.
    pub(super) fn listed(
        &self,
        words: &[Word<'a>],
        span: Span,
    ) -> Result<(ConstructorId, Vec<Vec<Metavariable<'a>>>), Error> {
        let (shape, operands) = super::builder::outline(words)?;
        let is_it = |&id: &ConstructorId| {
            let spelled = self[id].shape().map(|terminal| terminal.map(|terminal| self[terminal].text));
            let is_same = |(declared, typed): (Option<&str>, &Option<&str>)| match (declared, *typed) {
                (Some(declared), Some(typed)) => {
                    super::signs::spellings(declared).iter().any(|other| other == typed)
                }
                (declared, typed) => declared == typed,
            };
            self[id].items.len() == shape.len() && spelled.zip(&shape).all(is_same)
        };
        let candidates = || {
            self.constructor_ids().filter(|&id| {
                matches!(self[id].meaning, Meaning::Own | Meaning::Operation(Operation::Call(_)))
                    && !self[id].items.is_empty()
            })
        };
        let is_exact = |&id: &ConstructorId| {
            self[id]
                .shape()
                .map(|terminal| terminal.map(|terminal| self[terminal].text))
                .eq(shape.iter().copied())
        };
        let constructor =
            candidates().find(is_exact).or_else(|| candidates().find(is_it)).ok_or_else(|| {
                Error::syntax("no production under `syntax` has this shape")
                    .at(span, "")
                    .help("write the whole production, as in `e + e`")
            })?;
        Ok((constructor, operands))
    }
}

/// `words`, with only the first of each `x₁, …, xₙ`.
fn without_runs<'a>(words: &[Word<'a>]) -> Vec<Word<'a>> {
    let (mut kept, mut words) = (Vec::<Word>::new(), words.iter());
    while let Some(&word) = words.next() {
        match word.kind {
            Kind::Dots => {
                kept.pop_if(|last| last.is(","));
                words.find(|next| !next.is(","));
            }
            _ => kept.push(word),
        }
    }
    kept
}
