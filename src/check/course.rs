//! What a derivation is checked by: a rulebook, the dialect that its lines are in, and the task that was set.

use typed_arena::Arena;

use super::blame::Set;
use super::claim::{Claim, is_input};
use super::dialects::{BuiltIn, ByGrammar, Dialect};
use super::idiom::Idiom;
use super::model::{Found, ModelArenas, Modeller, Part};
use super::points::Points;
use super::reductions;
use super::rulebook::Rulebook;
use super::written::Written;
use crate::error::Error;
use crate::language::syntax::{self, Program, parse};
use crate::options::{Choice, Macros, Options, Semantics, System};
use crate::source::{Input, Sources};
use crate::system::machine::{Pass, Scope};
use crate::system::term::Term;
use crate::system::{Loaded, SystemArenas};
use crate::translation;

/// What was set as the exercise.
#[derive(Clone, Copy, Default)]
pub struct Task<'t> {
    pub program: Option<&'t str>,
    /// If `None`, a derivation may follow either.
    pub semantics: Option<Semantics>,
    /// The exercise with its blanks, as it was handed out.
    pub sheet: Option<Input<'t>>,
    /// What a right answer earns.
    pub points: Option<Points>,
    /// The course's own LaTeX: the file that defines its macros, and what each stands for.
    pub preamble: Option<Input<'t>>,
    pub macros: Option<&'t Macros>,
    /// Whether the answer must be a reduction, or must be a tree. If `None`, it may be either.
    pub is_reduction: Option<bool>,
    /// Whether the derivation is to be completed, so that a step may leave its premises to the search.
    pub is_guide: bool,
}

#[derive(Default)]
pub struct CourseArenas<'a> {
    system: SystemArenas<'a>,
    language: syntax::Terms<'a>,
    shipped: Arena<System>,
    loaded: Arena<Loaded<'a>>,
    models: ModelArenas<'a>,
}

pub struct Course<'a> {
    pub book: Rulebook<'a>,
    pub dialect: Box<dyn Dialect<'a> + 'a>,
    /// The names of `--define` and `define`, each with its term.
    pub given: Vec<(&'a str, &'a Term<'a>)>,
    pub set: Option<Set<'a>>,
    /// Whether answers are held against a model, which is `None` if the search cannot find one.
    pub is_scored: bool,
    pub is_guide: bool,
    pub model: Option<&'a Part<'a>>,
    pub models: &'a ModelArenas<'a>,
}

impl<'a> Course<'a> {
    pub fn of_system(
        arenas: &'a CourseArenas<'a>,
        system: &'a System,
        task: Task<'a>,
        options: &'a Options,
    ) -> Result<Self, Error> {
        options.refuse_built_in_flags()?;
        let mut loaded = Loaded::read(&arenas.system, system, options)?;
        let question = task
            .program
            .map(|text| {
                translation::question(&mut loaded, &arenas.language, Input { name: "--against", text })
            })
            .transpose()?;
        let loaded = &*arenas.loaded.alloc(loaded);
        let set = question.map(|question| {
            let mut scope = Scope::new(loaded.universe, &question.variables, question.line, 0);
            let judgment = scope.build(question.line.pattern, Pass::Defining);
            Ok(judgment.map_or(Claim::BLANK, |judgment| Claim::of(scope.anonymous(judgment), loaded.terms)))
        });
        Ok(Self {
            book: Rulebook::new(loaded, Idiom::of_system(loaded), options)?,
            dialect: Box::new(ByGrammar::new(loaded)),
            given: loaded.definitions.iter().rev().map(|it| (it.name, it.term)).collect(),
            set,
            is_scored: false,
            is_guide: task.is_guide,
            model: None,
            models: &arenas.models,
        })
    }

    /// The built-in language is held against the rule file that states it, which owes nothing to the evaluator.
    pub fn built_in(
        arenas: &'a CourseArenas<'a>,
        semantics: Semantics,
        task: Task<'a>,
        options: &'a Options,
    ) -> Result<Self, Error> {
        let system = System::built_in(semantics)?;
        Self::stating(system, arenas, semantics, task, options)
    }

    /// The same for its reductions.
    pub fn in_small_steps(
        arenas: &'a CourseArenas<'a>,
        task: Task<'a>,
        options: &'a Options,
    ) -> Result<Self, Error> {
        let system = System::from_text("built-in.rules", reductions::BUILT_IN)?;
        Self::stating(system, arenas, Semantics::Subst, Task { semantics: None, ..task }, options)
    }

    fn stating(
        system: System,
        arenas: &'a CourseArenas<'a>,
        semantics: Semantics,
        task: Task<'a>,
        options: &'a Options,
    ) -> Result<Self, Error> {
        options.refuse_given()?;
        let system = arenas.shipped.alloc(system);
        let loaded = arenas.loaded.alloc(Loaded::read(&arenas.system, system, options)?);
        let book = Rulebook::new(loaded, Idiom::built_in(loaded, semantics, options), options)?;
        let (language, mut sources) = (&arenas.language, Sources::default());
        let (dialect, mut given) = (BuiltIn::new(language, &book), Vec::new());
        let mut read = || {
            for text in options.define.iter().rev() {
                let (name, term) =
                    parse::definition(language, sources.add("--define", text), options.limits)?;
                if given.iter().all(|(later, _)| *later != name.as_str()) {
                    given.push((name.as_str(), dialect.translator.term(term)?));
                }
            }
            let program = task.program.map(|text| {
                Program::read(language, &mut sources, Input { name: "--against", text }, options)
            });
            program.map(|program| dialect.inputs(&program?, &book)).transpose()
        };
        let inputs = read().map_err(|error| error.locate(&sources))?;
        let set = match task.semantics.filter(|required| *required != semantics) {
            Some(required) => {
                Some(Err(format!("the derivation should follow the `{}` semantics", required.word())))
            }
            None => inputs.map(|inputs| {
                Ok(Claim {
                    form: Some(Default::default()),
                    slots: book.terms.list(&[inputs, vec![book.terms.hole(0)]].concat()),
                })
            }),
        };
        Ok(Self {
            book,
            dialect: Box::new(dialect),
            given,
            set,
            is_scored: false,
            is_guide: task.is_guide,
            model: None,
            models: &arenas.models,
        })
    }

    /// Makes the model answer. With a `sheet`, its conclusion is the question.
    pub fn set_model(&mut self, sheet: Option<&Written<'a>>) -> Result<(), Error> {
        let root = sheet.and_then(|sheet| Some((sheet, sheet.roots().next()?)));
        if let Some(shown) = root.map(|(sheet, root)| sheet.steps[root].claim) {
            let is_open =
                shown.form.is_none() || shown.of_kind(self.book.terms, is_input).any(|slot| !slot.is_ground);
            match &self.set {
                Some(Ok(set)) if shown.form.is_some() && !self.book.agree(*set, shown, is_input) => {
                    return Err(Error::usage("the sheet is not about the program of `--against`"));
                }
                None if is_open => {
                    let error = Error::usage("the sheet's conclusion has a blank in its question");
                    return Err(error.help("give the question with `--against` too"));
                }
                Some(Ok(_)) | None if !is_open => self.set = Some(Ok(shown)),
                _ => {}
            }
        }
        self.is_scored = true;
        let Some(Ok(question)) = self.set else { return Ok(()) };
        let modeller = Modeller::new(&self.book, self.models, true);
        let answer = match modeller.search(question) {
            Found::Derived(answer) => Some(answer),
            Found::Unknown => None,
            Found::Underivable => {
                return Err(Error::usage("the question has no derivation, so no answer can be right"));
            }
        };
        self.model = match root {
            Some((sheet, root)) => Some(modeller.of_sheet(sheet, root, answer)?),
            None => answer.map(|answer| modeller.of_answer(answer)),
        };
        Ok(())
    }
}
