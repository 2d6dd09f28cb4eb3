//! The built-in language as a producer.

use super::run::{Arenas, Derived, Reduced, Run, Shape, Stepped};
use crate::derivation::{Phrase, Schema, Sheet, Size, Wanted};
use crate::document;
use crate::error::Error;
use crate::explain::Explainer;
use crate::language::semantics::{self, Evaluation, Goal, Reduction, Store};
use crate::language::syntax::Program;
use crate::notation::{Blanks, Printer};
use crate::options::{Options, Semantics};
use crate::output::Output;
use crate::quote::Quoter;
use crate::source::{Input, Sources};

/// A program that has been read, and what is needed to speak of it.
pub struct Read<'a> {
    store: &'a Store<'a>,
    sources: Sources<'a>,
    program: Program<'a>,
    quoter: Quoter<'a>,
}

pub struct Evaluated<'a> {
    read: Read<'a>,
    evaluation: Evaluation<'a>,
}

pub fn sheet<'a>(arenas: &'a Arenas<'a>, options: &'a Options) -> Sheet<'a> {
    Quoter::new(&arenas.quotes, options, &[]).phrasing.schemas().into()
}

pub fn reduce(input: Input, shown: Reduced, options: &Options) -> Result<Output, Error> {
    if matches!(shown, Reduced::Derivations | Reduced::Redexes) {
        return Err(no_rules());
    }
    let (options, arenas) = (&Options { semantics: Semantics::Subst, ..options.clone() }, Arenas::default());
    let read = Read::new(&arenas, input, options)?;
    let ((reduction, failure), Quoter { phrasing, printer }) = (read.reduction()?, &read.quoter);
    let output = match shown {
        Reduced::Value => document::lines(
            read.whole(reduction.end.ok().map(|value| phrasing.value(value)))?.as_slice(),
            printer,
        ),
        _ => {
            let subject = phrasing.term(read.program.term);
            let sequence = read.whole(phrasing.sequence(&reduction, &read.program))?;
            document::sequence(&sequence, subject, &Blanks::default(), printer)
        }
    };
    Ok(output?.concluded(failure, read.program.warnings.clone()))
}

pub fn stepped<'a>(
    arenas: &'a Arenas<'a>,
    input: Input<'a>,
    shape: Shape,
    options: &'a Options,
) -> Result<Stepped<'a>, Error> {
    if shape == Shape::Redexes {
        return Err(no_rules());
    }
    let read = Read::new(
        arenas,
        input,
        arenas.options.alloc(Options { semantics: Semantics::Subst, ..options.clone() }),
    )?;
    let (reduction, failure) = read.reduction()?;
    let sequence = read.whole(read.quoter.phrasing.sequence(&reduction, &read.program))?;
    Ok(Stepped {
        sequence,
        schemas: Vec::new(),
        printer: read.quoter.printer,
        failure,
        warnings: read.program.warnings,
    })
}

fn no_rules() -> Error {
    Error::usage("the built-in reduction has no rules to derive its steps by").help("`--system lambda` has")
}

impl<'a> Read<'a> {
    fn new(arenas: &'a Arenas<'a>, input: Input<'a>, options: &'a Options) -> Result<Self, Error> {
        options.refuse_given()?;
        let (store, mut sources) = (&arenas.store, Sources::default());
        let program = Program::read(&store.terms, &mut sources, input, options)
            .map_err(|error| error.locate(&sources))?;
        Ok(Self {
            store,
            sources,
            program,
            quoter: Quoter::new(&arenas.quotes, options, &store.terms.names()),
        })
    }

    fn reduction(&self) -> Result<(Reduction<'a>, Option<Error>), Error> {
        let explainer = self.explainer();
        let reduction = semantics::reduce(self.store, &self.program, self.quoter.printer.options.limits);
        let reduction = reduction.map_err(|halt| explainer.halt(halt))?;
        let Err((why, term)) = reduction.end else { return Ok((reduction, None)) };
        explainer.refuse_foreign(why, term)?;
        Ok((reduction, Some(explainer.failure(why, Goal { env: None, term }))))
    }

    /// What has just been `phrased`, unless terms had to be left out of it for want of room.
    fn whole<T>(&self, phrased: T) -> Result<T, Error> {
        let Quoter { phrasing, printer } = &self.quoter;
        phrasing.check().map(|()| phrased).map_err(|limit| printer.options.limits.passed(limit))
    }

    fn explainer(&self) -> Explainer<'_, 'a> {
        Explainer {
            quoter: &self.quoter,
            terms: &self.store.terms,
            program: &self.program,
            sources: &self.sources,
        }
    }
}

impl<'a> Evaluated<'a> {
    pub fn new(arenas: &'a Arenas<'a>, input: Input<'a>, options: &'a Options) -> Result<Self, Error> {
        if options.all {
            return Err(Error::usage(
                "`--all` is for a system of rules: a built-in program has one derivation at most",
            ));
        }
        let read = Read::new(arenas, input, options)?;
        let explainer = read.explainer();
        let evaluation = semantics::evaluate(read.store, &read.program, options.semantics, options.limits);
        let evaluation = evaluation.map_err(|halt| explainer.halt(halt))?;
        evaluation.failure.map_or(Ok(()), |(why, node)| explainer.refuse_foreign(why, node.goal.term))?;
        Ok(Self { read, evaluation })
    }
}

impl<'a> Run<'a> for Evaluated<'a> {
    fn printer(&self) -> &Printer<'a> {
        &self.read.quoter.printer
    }

    fn derivations(&self, wanted: Wanted) -> Result<Derived<'a>, Error> {
        let derivation = self.read.quoter.phrasing.derivation(&self.evaluation, &self.read.program, wanted);
        Ok(Derived { derivations: vec![self.read.whole(derivation)?], failure: self.failure()? })
    }

    fn failure(&self) -> Result<Option<Error>, Error> {
        Ok(self.evaluation.failure.map(|(why, node)| self.read.explainer().failure(why, node.goal)))
    }

    fn values(&self) -> Result<Vec<&'a Phrase<'a>>, Error> {
        let value = self.evaluation.root.value.map(|value| self.read.quoter.phrasing.value(value));
        self.read.whole(Vec::from_iter(value))
    }

    fn size(&self) -> Size {
        let Evaluation { root, stored, environments, .. } = &self.evaluation;
        Size {
            nodes: self.evaluation.tree_size(),
            stored: *stored,
            depth: root.depth as usize,
            maps: environments.len(),
        }
    }

    fn steps(&self, levels: usize) -> usize {
        self.evaluation.nodes(levels).count()
    }

    fn schemas(&self) -> Vec<Schema<'a>> {
        self.read
            .quoter
            .phrasing
            .schemas_of(&self.evaluation.nodes(usize::MAX).map(|node| node.rule).collect())
    }

    fn warnings(&self) -> Vec<String> {
        self.read.program.warnings.clone()
    }
}
