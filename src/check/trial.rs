//! One step held against its rule: the bookkeeping behind `rules`, and the words for what is amiss.

use super::claim::Claim;
use super::marks::{Finding, Grade};
use super::model::{Env, EnvId, Model, ValueId};
use super::outline::{Goal, WrittenStep};
use crate::language::semantics::Rule;
use crate::language::syntax::Term;
use crate::language::view::premise_role;
use crate::notation::plain::Plain;
use crate::options::Semantics;
use crate::quote::Quoter;

/// A premise as the step under it sees it.
#[derive(Clone, Copy)]
pub struct Premise<'a> {
    pub step: usize,
    pub goal: Goal<'a>,
    pub value: ValueId,
}

/// Something amiss, and the step that is to blame for it.
#[derive(Clone)]
pub struct Fault<'a> {
    pub step: usize,
    pub finding: Finding,
    /// If the step is a premise about the wrong thing, what it should have been about.
    pub demanded: Option<Goal<'a>>,
}

pub struct Trial<'t, 'a> {
    pub model: &'t mut Model<'a>,
    pub quoter: &'t Quoter<'a>,
    pub semantics: Semantics,
    pub index: usize,
    pub step: &'t WrittenStep<'a>,
    /// The step's goal, as written or as it should have been.
    pub goal: Goal<'a>,
    /// The premises that the rule has yet to ask for.
    pub premises: &'t [Premise<'a>],
    pub rule: Rule,
    /// The side condition that the rule has, if it has one.
    pub condition: Option<Claim<'a>>,
    /// How many premises the rule has asked for, and whether just as many as it needs are written.
    pub asked: usize,
    pub is_complete: bool,
    pub faults: Vec<Fault<'a>>,
}

impl<'a> Trial<'_, 'a> {
    /// Says how many premises the rule has, before it asks for the first.
    pub fn needs(&mut self, count: usize) {
        self.is_complete = self.premises.len() == count && !self.step.is_elided;
    }

    /// The value of the next premise, which must be about `term` in the step's own environment.
    pub fn part(&mut self, term: &'a Term<'a>) -> ValueId {
        self.premise(Goal { env: self.goal.env, term: Some(term) }, |_, _| None)
    }

    /// The value of the next premise, which must be about `demanded`. `diagnose` may name the
    /// mistake behind an environment that is wrong.
    pub fn premise(
        &mut self,
        demanded: Goal<'a>,
        diagnose: impl FnOnce(&mut Self, EnvId) -> Option<&'static str>,
    ) -> ValueId {
        let role = premise_role(self.rule, self.asked, self.semantics);
        self.asked += 1;
        let matching =
            self.premises.iter().position(|premise| self.same_terms(premise.goal.term, demanded.term));
        let Some(position) = (if self.is_complete && !self.premises.is_empty() { Some(0) } else { matching })
        else {
            if !self.step.is_elided {
                let (goal, arrow) = (self.goal_text(demanded), self.quoter.printer.options.notation.arrow());
                let advice = if self.asked == 1 && self.step.premises.is_empty() {
                    ". Premises stand beneath their conclusion, indented"
                } else {
                    ""
                };
                self.fault(
                    &format!("premise {}, for {role}, is missing: `{goal} {arrow} …`{advice}", self.asked),
                    None,
                );
            }
            return ValueId::UNKNOWN;
        };
        let (skipped, rest) = self.premises.split_at(position);
        skipped.iter().take(1).for_each(|extra| self.superfluous(extra));
        let premise = rest[0];
        self.premises = &rest[1..];
        let mistake = if matching != Some(position) {
            let advice = if matching.is_some() { ": premises stand in evaluation order" } else { "" };
            let contrast = (self.term_text(demanded.term), self.term_text(premise.goal.term));
            Some((format!("must evaluate {role}{advice}"), contrast))
        } else if !self.model.same_envs(premise.goal.env, demanded.env) {
            let why = diagnose(self, premise.goal.env).map(|why| format!(". {why}")).unwrap_or_default();
            let contrast = (self.env_text(demanded.env), self.env_text(premise.goal.env));
            Some((format!("evaluates {role} in the wrong environment{why}"), contrast))
        } else {
            None
        };
        if let Some((what, contrast)) = mistake {
            let message =
                format!("premise {} of {} in line {} {what}", self.asked, self.rule_name(), self.step.line);
            self.blame(premise.step, demanded, message, contrast);
            // Its value is that of something else.
            return if matching == Some(position) { premise.value } else { ValueId::UNKNOWN };
        }
        premise.value
    }

    pub fn blame(&mut self, step: usize, demanded: Goal<'a>, message: String, contrast: (String, String)) {
        let finding = Finding { contrast: Some(contrast), ..Finding::new(0, Grade::Wrong, message) };
        self.faults.push(Fault { step, finding, demanded: Some(demanded) });
    }

    pub fn superfluous(&mut self, premise: &Premise<'a>) {
        self.fault(&format!("the rule has no premise for `{}`", self.goal_text(premise.goal)), None);
    }

    /// A fault of the step itself.
    pub fn fault(&mut self, message: &str, contrast: Option<(String, String)>) {
        self.fault_in(self.step.line, format!("{}: {message}", self.rule_name()), contrast);
    }

    pub fn fault_in(&mut self, line: usize, message: String, contrast: Option<(String, String)>) {
        let finding = Finding { contrast, ..Finding::new(line, Grade::Wrong, message) };
        self.faults.push(Fault { step: self.index, finding, demanded: None });
    }

    /// The step claims a value for a goal that has none.
    pub fn stuck(&mut self, why: &str) -> ValueId {
        self.fault_in(self.step.line, format!("no rule applies: {why}"), None);
        ValueId::UNKNOWN
    }

    /// A premise's value is not of the sort that the rule needs, unless it is blank.
    pub fn not_a(&mut self, sort: &str, value: ValueId) -> ValueId {
        match value {
            ValueId::UNKNOWN => value,
            _ => self.stuck(&format!(
                "{} needs {sort}, but has `{}`",
                self.rule_name(),
                self.value_text(value)
            )),
        }
    }

    pub fn same_terms(&self, a: Option<&'a Term<'a>>, b: Option<&'a Term<'a>>) -> bool {
        self.model.terms.spend(1);
        a.zip(b).is_none_or(|(a, b)| {
            a == b
                || (self.semantics == Semantics::Subst && self.model.terms.differ_only_in_bound_names(a, b))
        })
    }

    pub fn rule_name(&self) -> &'a str {
        self.quoter.phrasing.rule(self.rule).name
    }

    pub fn term_text(&self, term: Option<&'a Term<'a>>) -> String {
        term.map_or_else(|| "?".to_owned(), |term| self.plain().brief(|out| self.quoter.term(term, out)))
    }

    pub fn value_text(&self, value: ValueId) -> String {
        self.plain().brief(|out| self.model.print_value(value, self.quoter, out))
    }

    pub fn env_name(&self, env: EnvId) -> String {
        self.plain().brief(|out| self.model.print_env(env, self.quoter, out))
    }

    /// With what its name stands for, if it has one.
    pub fn env_text(&self, env: EnvId) -> String {
        match self.model[env] {
            Env::Named(_, meaning) => format!("{} = {}", self.env_name(env), self.env_name(meaning)),
            _ => self.env_name(env),
        }
    }

    pub fn goal_text(&self, goal: Goal<'a>) -> String {
        match self.semantics {
            Semantics::Subst => self.term_text(goal.term),
            Semantics::Env => format!("{} ⊢ {}", self.env_name(goal.env), self.term_text(goal.term)),
        }
    }

    fn plain(&self) -> Plain {
        self.quoter.plain()
    }
}
