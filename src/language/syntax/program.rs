//! A program as it is evaluated: its term, with the definitions and environment that the options add.

use rustc_hash::FxHashSet;

use super::parse::{self, Binding};
use super::term::{Kind, Lambda, Name, Term};
use super::terms::Terms;
use super::walk;
use crate::error::Error;
use crate::options::{Options, Syntax};
use crate::source::{Input, Sources};

/// The article's fixed-point combinator.
const Z: &str = "λf.(λx.f λv.x x v) (λx.f λv.x x v)";

#[derive(Debug)]
pub struct Program<'a> {
    pub term: &'a Term<'a>,
    /// The initial environment. A binding may use those before it.
    pub environment: Vec<Binding<'a>>,
    /// What reads well, but very likely not as it was meant.
    pub warnings: Vec<String>,
}

impl<'a> Program<'a> {
    /// Reads `text`, adding it and the texts of `options` to `sources`.
    pub fn read<'s>(
        terms: &'a Terms<'a>,
        sources: &mut Sources<'s>,
        Input { name, text }: Input<'s>,
        options: &'s Options,
    ) -> Result<Self, Error> {
        let limits = options.limits;
        let source = sources.add(name, text);
        let environment = parse::environment(terms, sources.add("--env", &options.env), limits)?;
        let mut definitions = Vec::new();
        for text in &options.define {
            definitions.push(parse::definition(terms, sources.add("--define", text), limits)?);
        }
        let given: Vec<_> = environment.iter().chain(&definitions).map(|(name, _)| *name).collect();
        let (term, doubts) = parse::term(terms, source, options.syntax, &given, limits)?;
        let warnings =
            doubts.iter().map(|doubt| format!("{}: {}", sources.place(doubt.span), doubt.message)).collect();
        let mut program = Self { term, environment, warnings };
        if options.encode_rec {
            let z = parse::term(terms, sources.add("Z", Z), Syntax::Math, &[], limits)?.0;
            // A course's own definition of Z may serve, but any other use of the name may not.
            let mut taken = program.bound_names(&definitions);
            taken.extend(definitions.iter().filter(|(_, meaning)| *meaning != z).map(|(name, _)| *name));
            let is_defined = |name| definitions.iter().any(|(defined, _)| *defined == name);
            let name = terms.primed("Z", |name| {
                taken.contains(&name) || (terms.is_free(name, term) && !is_defined(name))
            });
            let z = terms.make(Kind::Defined(name, z), z.span);
            program.change(|term| encode_rec(terms, term, z));
            definitions.iter_mut().for_each(|(_, meaning)| *meaning = encode_rec(terms, meaning, z));
        }
        program.define(terms, &definitions)?;
        Ok(program)
    }

    /// The term and those of the environment.
    pub fn terms(&self) -> impl Iterator<Item = &'a Term<'a>> {
        std::iter::once(self.term).chain(self.environment.iter().map(|(_, term)| *term))
    }

    fn change(&mut self, change: impl Fn(&'a Term<'a>) -> &'a Term<'a>) {
        self.term = change(self.term);
        self.environment.iter_mut().for_each(|(_, term)| *term = change(term));
    }

    fn bound_names(&self, definitions: &[Binding<'a>]) -> FxHashSet<Name<'a>> {
        let terms = self.terms().chain(definitions.iter().map(|(_, term)| *term));
        terms.flat_map(walk::binders).chain(self.environment.iter().map(|(name, _)| *name)).collect()
    }

    /// Puts each definition in for the free uses of its name. They may use each other, in any order.
    fn define(&mut self, terms: &'a Terms<'a>, definitions: &[Binding<'a>]) -> Result<(), Error> {
        if definitions.is_empty() {
            return Ok(());
        }
        let bound = self.bound_names(definitions);
        let mut waiting: Vec<Binding<'a>> = Vec::new();
        for &(name, meaning) in definitions {
            waiting.retain(|(earlier, _)| *earlier != name);
            waiting.push((name, meaning));
        }
        while let Some(closed) = waiting.iter().position(|(_, meaning)| terms.first_free(meaning).is_none()) {
            let (name, meaning) = waiting.remove(closed);
            // Where the program also binds the name, showing it would be ambiguous.
            let shown = if bound.contains(&name) {
                meaning
            } else {
                terms.make(Kind::Defined(name, meaning), meaning.span)
            };
            waiting.iter_mut().for_each(|(_, other)| *other = terms.substitute(other, name, shown));
            if self.environment.iter().all(|(given, _)| *given != name) {
                self.change(|term| terms.substitute(term, name, shown));
            }
        }
        match waiting.iter().find_map(|&(name, meaning)| Some((name, terms.first_free(meaning)?))) {
            Some((name, (free, place))) => {
                Err(Error::usage(format!("the definition of `{name}` is not closed"))
                    .at(place.span, format!("`{free}` is free here"))
                    .help("a definition may use other definitions, but not itself; to recurse, use `μ`"))
            }
            None => Ok(()),
        }
    }
}

/// `term` with `Z λf.λx.e` for each `μf.λx.e`.
fn encode_rec<'a>(terms: &'a Terms<'a>, term: &'a Term<'a>, z: &'a Term<'a>) -> &'a Term<'a> {
    terms.rewrite(term, &mut |term| match term.kind {
        Kind::Rec(f, Lambda { parameter, body }) => {
            terms.make(Kind::App(z, terms.curried(&[f, parameter], body, term.span)), term.span)
        }
        _ => term,
    })
}
