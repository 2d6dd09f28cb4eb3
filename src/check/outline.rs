//! A written derivation as steps: which line is a premise of which, and what each says.

use rustc_hash::FxHashMap;

use super::claim::Claim;
use super::judgments::JudgmentReader;
use super::legend::{Abbreviation, Names, Reading};
use super::lines::{Judgment, Line, LineKind};
use super::marks::{Finding, Grade};
use super::model::{Env, EnvId, ValueId};
use super::variables::Variables;
use crate::error::Error;
use crate::language::syntax::{Name, Term};

/// The left of a judgment. Under substitution the environment is empty.
#[derive(Clone, Copy)]
pub struct Goal<'a> {
    pub env: EnvId,
    /// `None` for a blank.
    pub term: Option<&'a Term<'a>>,
}

pub struct WrittenStep<'a> {
    pub line: usize,
    pub goal: Goal<'a>,
    pub value: ValueId,
    pub by: By<'a>,
    /// Indices of steps.
    pub premises: Vec<usize>,
    pub conditions: Vec<Written<'a>>,
    /// Whether a `⋮` stands for some of its premises.
    pub is_elided: bool,
    pub has_blank: bool,
    /// A name of an environment that nothing defines.
    pub undefined: Option<&'a str>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum By<'a> {
    /// The rule is left out, or blank.
    Unsaid,
    Rule(&'a str),
    /// The piece of this name, whose root is then the step's one premise.
    Piece(&'a str),
}

/// A side condition, with its line and text.
pub struct Written<'a> {
    pub line: usize,
    pub text: &'a str,
    pub claim: Claim<'a>,
}

#[derive(Default)]
pub struct WrittenDerivation<'a> {
    pub steps: Vec<WrittenStep<'a>>,
    /// The steps that are not indented under another. The first is the conclusion.
    pub roots: Vec<usize>,
    /// What is wrong or blank in the legend.
    pub findings: Vec<Finding>,
}

struct Builder<'b, 'r, 'a> {
    judgments: &'b mut JudgmentReader<'r, 'a>,
    outline: WrittenDerivation<'a>,
    /// The steps that the next line may belong to, each with its indentation and that of its premises.
    open: Vec<(usize, usize, Option<usize>)>,
    pieces: Names,
    /// The index of the step after each heading.
    piece_roots: Vec<usize>,
    /// Each `x = v` about a variable that stands under no step, with its line.
    notes: Vec<(usize, Name<'a>, ValueId)>,
}

impl<'a> WrittenDerivation<'a> {
    /// `judgments` must already hold the legend: see [`JudgmentReader::collect`].
    pub fn read(lines: &[Line<'a>], judgments: &mut JudgmentReader<'_, 'a>) -> Result<Self, Error> {
        let mut builder = Builder {
            judgments,
            outline: Self::default(),
            open: Vec::new(),
            pieces: Names::default(),
            piece_roots: Vec::new(),
            notes: Vec::new(),
        };
        lines.iter().try_for_each(|line| builder.line(line))?;
        builder.legend()?;
        builder.notes();
        builder.citations();
        Ok(builder.outline)
    }
}

impl<'a> JudgmentReader<'_, 'a> {
    /// Takes note of each definition. Those of the legend come before those among the premises.
    pub fn collect(&mut self, lines: &[Line<'a>]) {
        self.variables = Variables::of(lines);
        let mut definitions: Vec<_> =
            lines.iter().filter(|line| matches!(line.kind, LineKind::Definition(..))).collect();
        definitions.sort_by_key(|line| line.indent);
        let margin = lines
            .iter()
            .find(|line| matches!(line.kind, LineKind::Judgment(_)))
            .map_or(0, |root| root.indent);
        for line in definitions {
            let LineKind::Definition(name, body) = line.kind else { continue };
            let is_variable = self.variables.has(name, line.indent > margin);
            if !is_variable || self.is_environment(body) {
                self.define(Abbreviation { is_variable, ..Abbreviation::new(name, body, line.number) });
            }
        }
    }

    /// Whether `body` ends as an environment does, and no term or value.
    fn is_environment(&self, body: &str) -> bool {
        body.ends_with([']', '}']) || self.is_empty_sign(body)
    }

    /// Whether `name = body` was not taken for a definition, and so is a claim about a variable.
    fn is_about_variable(&self, name: &str, body: &str) -> bool {
        let entry = self.names.exactly(name).map(|index| &self.entries[index]);
        !self.is_environment(body) && entry.is_none_or(|entry| entry.is_variable)
    }

    /// What is wrong if the legend gives `name` another meaning than the `term` that was set for it.
    pub fn contradiction(&mut self, name: &str, term: &'a Term<'a>) -> Result<Option<Finding>, Error> {
        let Some(index) = self.names.exactly(name).filter(|&index| !self.entries[index].is_given()) else {
            return Ok(None);
        };
        let (written, set) = (self.named_term(index)?, self.expanded(term)?);
        let differs =
            written.is_some_and(|written| !self.reader.terms.differ_only_in_bound_names(written, set));
        let message = || format!("`{name}` is not what `--define` makes it");
        Ok(differs.then(|| Finding::new(self.entries[index].line, Grade::Wrong, message())))
    }

    /// Adds `entry`, unless its name is defined already.
    pub fn define(&mut self, entry: Abbreviation<'a>) {
        if self.names.add(entry.name, self.entries.len()).is_none() {
            self.entries.push(entry);
        }
    }
}

impl<'a> Builder<'_, '_, 'a> {
    fn line(&mut self, line: &Line<'a>) -> Result<(), Error> {
        if let LineKind::Heading(name) = line.kind {
            self.open.clear();
            self.piece_roots.push(self.outline.steps.len());
            return match self.pieces.add(name, self.piece_roots.len() - 1) {
                Some(_) => Err(self.misplaced(line, &format!("two pieces are called `{name}`"))),
                None => Ok(()),
            };
        }
        if let LineKind::Aside = line.kind {
            self.open.clear();
            return Ok(());
        }
        (self.judgments.met_blank, self.judgments.undefined) = (false, Vec::new());
        let parent = self.parent(line)?;
        let claim = match (&line.kind, parent) {
            (LineKind::Judgment(judgment), _) => return self.judgment(line, *judgment, parent),
            (&LineKind::Definition(name, body), _) if self.judgments.is_about_variable(name, body) => {
                let (name, value) =
                    (self.judgments.reader.terms.name(name), self.judgments.whole_value(body)?);
                if parent.is_none() {
                    self.notes.push((line.number, name, value));
                    return Ok(());
                }
                Some(Claim::Is(name, value))
            }
            (&LineKind::Definition(name, body), None) => return self.repeated(line, name, body),
            (&LineKind::Definition(name, body), Some(_)) => self.equation(line, name, body)?,
            (LineKind::Condition, Some(_)) => Some(self.judgments.condition(line.text)?),
            (LineKind::Omission, Some(_)) => None,
            _ => {
                let error =
                    self.misplaced(line, "expected a judgment, or a definition such as `σ₁ = [x ↦ 1]`");
                return Err(error.help("a line of remarks starts with `#`"));
            }
        };
        let step = &mut self.outline.steps[parent.unwrap_or_default()];
        step.is_elided |= matches!(line.kind, LineKind::Omission);
        step.has_blank |= self.judgments.met_blank;
        step.undefined = step.undefined.or(self.judgments.undefined.first().copied());
        step.conditions.extend(claim.map(|claim| Written { line: line.number, text: line.text, claim }));
        Ok(())
    }

    /// The step that `line` is indented under.
    fn parent(&mut self, line: &Line<'a>) -> Result<Option<usize>, Error> {
        while self.open.pop_if(|(_, indent, _)| *indent >= line.indent).is_some() {}
        let Some((parent, _, premises)) = self.open.last_mut() else { return Ok(None) };
        match *premises.get_or_insert(line.indent) == line.indent {
            true => Ok(Some(*parent)),
            false => Err(self
                .misplaced(line, "this line is indented to match no line above it")
                .help("indent all premises of a rule alike")),
        }
    }

    fn judgment(
        &mut self,
        line: &Line<'a>,
        judgment: Judgment<'a>,
        parent: Option<usize>,
    ) -> Result<(), Error> {
        let env = self.judgments.whole_env(judgment.env.unwrap_or_default())?;
        let goal = Goal { env, term: self.judgments.whole_term(judgment.term)? };
        let value = self.judgments.whole_value(judgment.value)?;
        let index = self.outline.steps.len();
        self.outline.steps.push(WrittenStep {
            line: line.number,
            goal,
            value,
            by: judgment.by.filter(|by| *by != "?").map_or(By::Unsaid, By::Rule),
            premises: Vec::new(),
            conditions: Vec::new(),
            is_elided: false,
            has_blank: self.judgments.met_blank || judgment.by == Some("?"),
            undefined: self.judgments.undefined.first().copied(),
        });
        parent.map_or(&mut self.outline.roots, |parent| &mut self.outline.steps[parent].premises).push(index);
        self.open.push((index, line.indent, None));
        Ok(())
    }

    /// What `name = body` claims, unless it is the definition itself.
    fn equation(
        &mut self,
        line: &Line<'a>,
        name: &'a str,
        body: &'a str,
    ) -> Result<Option<Claim<'a>>, Error> {
        let entry = self.judgments.names.get(name).map(|index| &self.judgments.entries[index]);
        if entry.is_some_and(|entry| entry.line == line.number || entry.body == body) {
            return Ok(None);
        }
        Ok(Some(Claim::Equal(self.judgments.whole_env(name)?, self.judgments.whole_env(body)?)))
    }

    fn repeated(&mut self, line: &Line<'a>, name: &'a str, body: &'a str) -> Result<(), Error> {
        let first = self
            .judgments
            .names
            .get(name)
            .map(|index| &self.judgments.entries[index])
            .filter(|first| first.body != body);
        let finding = first.map(|first| format!("`{name}` is defined differently in line {}", first.line));
        self.outline.findings.extend(finding.map(|message| Finding::new(line.number, Grade::Wrong, message)));
        Ok(())
    }

    /// Reads the environments that were used, and then whatever else the legend holds.
    fn legend(&mut self) -> Result<(), Error> {
        let mut meanings = FxHashMap::default();
        let mut others = 0..self.judgments.entries.len();
        loop {
            while let Some(index) = self.judgments.unread.pop() {
                (self.judgments.met_blank, self.judgments.undefined) = (false, Vec::new());
                let Abbreviation { name, body, line, env, .. } = self.judgments.entries[index];
                meanings.insert(env.unwrap_or(EnvId::UNKNOWN), (index, self.judgments.whole_env(body)?));
                let undefined = self.judgments.undefined.first().map(|name| Finding::undefined(line, name));
                let blank =
                    || Finding::new(line, Grade::Blank, format!("the definition of `{name}` has a blank"));
                self.outline.findings.extend(undefined.or_else(|| self.judgments.met_blank.then(blank)));
            }
            let is_unread = |entry: &Abbreviation| {
                matches!((entry.term, entry.value, entry.env), (Reading::NotBegun, Reading::NotBegun, None))
            };
            let Some(index) = others.find(|&index| is_unread(&self.judgments.entries[index])) else { break };
            if self.judgments.named_term(index)?.is_none() && self.judgments.named_value(index).is_err() {
                self.judgments.named_env(index);
            }
        }
        self.tie(meanings)
    }

    /// Gives each named environment its meaning, after that of the one that it extends.
    fn tie(&mut self, mut meanings: FxHashMap<EnvId, (usize, EnvId)>) -> Result<(), Error> {
        let declared: Vec<_> = self.judgments.entries.iter().filter_map(|entry| entry.env).collect();
        for first in declared {
            let (mut path, mut on_path, mut env) = (Vec::new(), FxHashMap::default(), first);
            while let Some((index, meaning)) = meanings.remove(&env) {
                path.push((env, meaning));
                on_path.insert(env, index);
                let is_base = |(_, env): &(EnvId, Env)| !matches!(env, Env::Extension(..));
                env =
                    self.judgments.model.chain(meaning).find(is_base).map_or(EnvId::EMPTY, |(base, _)| base);
            }
            if let Some(&index) = on_path.get(&env) {
                return Err(self
                    .judgments
                    .circular(index)
                    .help("only a closure inside it may refer back to an environment"));
            }
            path.into_iter().for_each(|(env, meaning)| self.judgments.model.define(env, meaning));
        }
        Ok(())
    }

    /// A note about a variable must be true of some step.
    fn notes(&mut self) {
        /// Each is held against every step.
        const MOST_NOTES: usize = 100;
        let (model, steps) = (&self.judgments.model, &self.outline.steps);
        for (nth, &(line, name, value)) in self.notes.iter().enumerate() {
            if nth >= MOST_NOTES || !steps.iter().any(|step| model.binds(step.goal.env, name, value)) {
                let message = format!(
                    "`{name}` is a variable, so the legend cannot define it, and no environment gives it this value"
                );
                self.outline.findings.push(Finding::new(line, Grade::Wrong, message));
            }
        }
    }

    fn citations(&mut self) {
        let count = self.outline.steps.len();
        for step in &mut self.outline.steps {
            let By::Rule(name) = step.by else { continue };
            let root =
                self.pieces.get(name).map(|piece| self.piece_roots[piece]).filter(|root| *root < count);
            if let Some(root) = root.filter(|_| step.premises.is_empty()) {
                (step.by, step.premises) = (By::Piece(name), vec![root]);
            }
        }
    }

    fn misplaced(&self, line: &Line<'a>, title: &str) -> Error {
        Error::syntax(title).at(self.judgments.reader.span_of(line.text), "")
    }
}
