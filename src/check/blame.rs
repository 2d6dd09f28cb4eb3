//! Finds the steps that are wrong, and spares those that only rely on them.
//!
//! A slip in one line also sets its neighbours at odds with it. So each step is tried as written,
//! and again with its neighbours' slips corrected, and the kinder result stands. Corrected values
//! travel from premises to conclusions, and then corrected goals travel back.

use rustc_hash::FxHashMap;

use super::marks::{Finding, Grade, Marks};
use super::model::{Env, EnvId, Model, ValueId};
use super::outline::{By, Goal, WrittenDerivation};
use super::trial::{Fault, Premise, Trial};
use crate::language::semantics::Rule;
use crate::language::syntax::Kind;
use crate::limits::Limit;
use crate::options::Semantics;
use crate::quote::Quoter;

pub struct Marker<'m, 'a> {
    outline: WrittenDerivation<'a>,
    model: Model<'a>,
    quoter: &'m Quoter<'a>,
    semantics: Semantics,
    /// The most work that may be spent.
    budget: usize,
    /// The value that each step should have, or `None` if it is right as written.
    corrected: Vec<Option<ValueId>>,
    /// What each step should have been about, if a step below it says so.
    demanded: Vec<Option<Goal<'a>>>,
    findings: Vec<Vec<Finding>>,
}

struct Verdict<'a> {
    value: ValueId,
    faults: Vec<Fault<'a>>,
}

impl<'m, 'a> Marker<'m, 'a> {
    pub fn new(
        outline: WrittenDerivation<'a>,
        model: Model<'a>,
        quoter: &'m Quoter<'a>,
        semantics: Semantics,
        budget: usize,
    ) -> Self {
        let count = outline.steps.len();
        let (corrected, demanded, findings) = (vec![None; count], vec![None; count], vec![Vec::new(); count]);
        Self { outline, model, quoter, semantics, budget, corrected, demanded, findings }
    }

    /// `set` is the goal that the conclusion must have, or why it cannot have it.
    pub fn mark(mut self, set: Option<Result<Goal<'a>, String>>) -> Result<Marks, Limit> {
        let order = self.walk();
        let mut outcomes = Vec::with_capacity(order.len());
        for &index in &order {
            let outcome = self.with_fewest_faults(index, self.outline.steps[index].goal)?;
            if !outcome.faults.is_empty() {
                self.corrected[index] = Some(outcome.value);
            }
            outcomes.push(outcome);
        }
        match set {
            Some(set) => self.against(set),
            None => self.infer_root()?,
        }
        for (&index, mut outcome) in order.iter().zip(outcomes).rev() {
            if let Some(goal) = self.demanded[index].filter(|_| !outcome.faults.is_empty()) {
                let other = self.with_fewest_faults(index, goal)?;
                outcome = if other.faults.len() < outcome.faults.len() { other } else { outcome };
            }
            outcome.faults.into_iter().for_each(|fault| self.record(fault));
        }
        Ok(self.marks())
    }

    fn record(&mut self, Fault { step, mut finding, demanded }: Fault<'a>) {
        if demanded.is_some() {
            finding.line = self.outline.steps[step].line;
            self.demanded[step] = self.demanded[step].or(demanded);
        }
        self.findings[step].push(finding);
    }

    /// The step at `index` about `goal`, with its premises' values as written or as corrected.
    fn with_fewest_faults(&mut self, index: usize, goal: Goal<'a>) -> Result<Verdict<'a>, Limit> {
        let mut best = self.trial(index, goal, |_, written| written);
        let premises = &self.outline.steps[index].premises;
        if !best.faults.is_empty() && premises.iter().any(|&premise| self.corrected[premise].is_some()) {
            let other = self.trial(index, goal, |corrected, written| corrected.unwrap_or(written));
            best = if other.faults.len() < best.faults.len() { other } else { best };
        }
        if self.model.terms.work() > self.budget { Err(Limit::Work) } else { Ok(best) }
    }

    fn trial(
        &mut self,
        index: usize,
        goal: Goal<'a>,
        value: impl Fn(Option<ValueId>, ValueId) -> ValueId,
    ) -> Verdict<'a> {
        let steps = &self.outline.steps;
        let premise = |&step: &usize| Premise {
            step,
            goal: steps[step].goal,
            value: value(self.corrected[step], steps[step].value),
        };
        let premises: Vec<_> = steps[index].premises.iter().map(premise).collect();
        self.with_trial(index, goal, &premises, |trial| Verdict {
            value: trial.run(),
            faults: std::mem::take(&mut trial.faults),
        })
    }

    fn with_trial<T>(
        &mut self,
        index: usize,
        goal: Goal<'a>,
        premises: &[Premise<'a>],
        run: impl FnOnce(&mut Trial<'_, 'a>) -> T,
    ) -> T {
        run(&mut Trial {
            model: &mut self.model,
            quoter: self.quoter,
            semantics: self.semantics,
            index,
            step: &self.outline.steps[index],
            goal,
            premises,
            rule: Rule::Num,
            condition: None,
            asked: 0,
            is_complete: false,
            faults: Vec::new(),
        })
    }

    fn against(&mut self, set: Result<Goal<'a>, String>) {
        let (written, line) = (self.outline.steps[0].goal, self.outline.steps[0].line);
        let set = match set {
            Ok(set) => set,
            Err(why) => return self.findings[0].push(Finding::new(line, Grade::Wrong, why)),
        };
        let faults = self.with_trial(0, written, &[], |trial| {
            if !trial.same_goals(written, set) {
                let contrast = (trial.goal_text(set), trial.goal_text(written));
                trial.blame(0, set, "the conclusion is not the one that was set".to_owned(), contrast);
            }
            std::mem::take(&mut trial.faults)
        });
        faults.into_iter().for_each(|fault| self.record(fault));
    }

    /// No step below says what the conclusion's environment should be, but its premises may agree on another.
    fn infer_root(&mut self) -> Result<(), Limit> {
        let root = &self.outline.steps[0];
        let (written, Some(&first)) = (root.goal, root.premises.first()) else { return Ok(()) };
        let above = self.outline.steps[first].goal.env;
        let env = match (written.term.map(|term| term.kind), self.model.meaning(above)) {
            (Some(Kind::Def(..) | Kind::Letrec(..)), Env::Extension(parent, ..)) => parent,
            _ => above,
        };
        let inferred = Goal { env, ..written };
        let (before, after) = (
            self.with_fewest_faults(0, written)?.faults.len(),
            self.with_fewest_faults(0, inferred)?.faults.len(),
        );
        // One slip either way: the environment that is not empty is the likelier to be it.
        if after + 1 < before || (after + 1 == before && self.model.meaning(env) == Env::Empty) {
            let faults = self.with_trial(0, written, &[], |trial| {
                let contrast = (trial.env_text(env), trial.env_text(written.env));
                trial.blame(
                    0,
                    inferred,
                    "the conclusion's environment is not the one that its premises have".to_owned(),
                    contrast,
                );
                std::mem::take(&mut trial.faults)
            });
            faults.into_iter().for_each(|fault| self.record(fault));
        }
        Ok(())
    }

    /// The steps, each after its premises. It also checks what no single step shows: that no piece
    /// rests on itself, and that no `letrec` reads its name before that has a value.
    fn walk(&mut self) -> Vec<usize> {
        #[derive(Clone, Copy, PartialEq)]
        enum State {
            New,
            Open,
            Done,
        }
        let (mut order, mut states) = (Vec::new(), vec![State::New; self.outline.steps.len()]);
        let mut unready: FxHashMap<EnvId, usize> = FxHashMap::default();
        for root in self.outline.roots.clone() {
            let mut path = Vec::from_iter((states[root] == State::New).then_some((root, 0)));
            while let Some((index, visited)) = path.pop() {
                states[index] = State::Open;
                let step = &self.outline.steps[index];
                match (self.placeholder(index), visited) {
                    (Some(env), 0) => _ = unready.insert(env, step.line),
                    (Some(env), 1) => _ = unready.remove(&env),
                    _ => {}
                }
                match step.premises.get(visited).map(|&premise| (premise, states[premise])) {
                    Some((_, State::Open)) => {
                        let finding = Finding::new(
                            step.line,
                            Grade::Wrong,
                            "this cites a piece that rests on this very step",
                        );
                        self.findings[index].push(finding);
                        self.outline.steps[index].premises.clear();
                        path.push((index, visited));
                    }
                    Some((premise, state)) => path.extend(
                        [(index, visited + 1)]
                            .into_iter()
                            .chain((state == State::New).then_some((premise, 0))),
                    ),
                    None => {
                        self.early_read(index, &unready);
                        states[index] = State::Done;
                        order.push(index);
                    }
                }
            }
        }
        order
    }

    /// The environment in which a `letrec` evaluates its right-hand side.
    fn placeholder(&self, index: usize) -> Option<EnvId> {
        let step = &self.outline.steps[index];
        let is_letrec = matches!(step.goal.term?.kind, Kind::Letrec(..)) && !matches!(step.by, By::Piece(_));
        let env = self.outline.steps[*step.premises.first()?].goal.env;
        (is_letrec && step.premises.len() == 2 && self.semantics == Semantics::Env && env != EnvId::UNKNOWN)
            .then_some(env)
    }

    fn early_read(&mut self, index: usize, unready: &FxHashMap<EnvId, usize>) {
        let step = &self.outline.steps[index];
        let Some(Kind::Id(name)) = step.goal.term.map(|term| term.kind).filter(|_| !unready.is_empty())
        else {
            return;
        };
        if let Some(line) =
            self.model.look_up(step.goal.env, name).and_then(|(_, holder)| unready.get(&holder))
        {
            let message = format!(
                "no rule applies: `{name}` is used before the `letrec` in line {line} has given it a value"
            );
            self.findings[index].push(Finding::new(step.line, Grade::Wrong, message));
        }
    }

    fn marks(self) -> Marks {
        let mut marks = Marks { right: 0, wrong: 0, blank: 0, findings: Vec::new() };
        let of_steps = self.outline.steps.iter().zip(self.findings).map(|(step, mut findings)| {
            findings.extend(step.undefined.map(|name| Finding::undefined(step.line, name)));
            if findings.is_empty() && (step.has_blank || step.is_elided) {
                let message = if step.has_blank {
                    "a `?` is still to be filled in"
                } else {
                    "its premises are still to be written"
                };
                findings.push(Finding::new(step.line, Grade::Blank, message));
            }
            findings
        });
        for findings in of_steps.chain(self.outline.findings.into_iter().map(|finding| vec![finding])) {
            *match findings.first().map(|finding| finding.grade) {
                None => &mut marks.right,
                Some(Grade::Wrong) => &mut marks.wrong,
                Some(Grade::Blank) => &mut marks.blank,
            } += 1;
            marks.findings.extend(findings);
        }
        marks.findings.sort_by_key(|finding| finding.line);
        marks
    }
}
