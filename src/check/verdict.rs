//! Everything that one step claims: its premises, its value, its rule's name and its side conditions.

use super::claim::Claim;
use super::model::{Value, ValueId};
use super::outline::{By, Goal};
use super::trial::{Premise, Trial};
use crate::language::semantics::Rule;
use crate::language::syntax::{Kind, Name, Term};
use crate::language::view::rule_sheet;
use crate::letters::ascii_letters;

impl<'a> Trial<'_, 'a> {
    /// Collects the step's faults, and gives the value that it should have.
    pub fn run(&mut self) -> ValueId {
        if let By::Piece(name) = self.step.by {
            return self.citation(name);
        }
        let Some(term) = self.goal.term else { return ValueId::UNKNOWN };
        self.rule = Rule::first_for(term);
        let premises = self.premises;
        let value = self.apply(term);
        self.premises.iter().take(1).for_each(|extra| self.superfluous(extra));
        if !self.model.same_values(value, self.step.value) {
            let why = self.diagnosis(term).map(|why| format!(". {why}")).unwrap_or_default();
            self.fault(
                &format!("the value is not the one that the rule gives{why}"),
                Some(self.contrast(value)),
            );
        }
        if let By::Rule(written) = self.step.by {
            self.name(written);
        }
        // A premise that is missing or wrong leaves the side conditions without a footing.
        if self.faults.is_empty() {
            self.conditions(term, premises);
        }
        value
    }

    fn contrast(&self, expected: ValueId) -> (String, String) {
        let text = match (self.rule, &self.model[expected]) {
            // The environment that the rule makes is in no legend.
            (Rule::Rec, &Value::Closure(_, env)) => {
                format!("{}, where {}", self.value_text(expected), self.env_text(env))
            }
            _ => self.value_text(expected),
        };
        (text, self.value_text(self.step.value))
    }

    fn citation(&mut self, name: &str) -> ValueId {
        let Some(root) = self.premises.first() else { return ValueId::UNKNOWN };
        if !self.same_goals(root.goal, self.goal) {
            let message = format!("{name} does not derive what line {} cites it for", self.step.line);
            self.blame(root.step, self.goal, message, (self.goal_text(self.goal), self.goal_text(root.goal)));
            return ValueId::UNKNOWN;
        }
        if !self.model.same_values(root.value, self.step.value) {
            self.fault_in(
                self.step.line,
                format!("the value is not the one that {name} derives"),
                Some(self.contrast(root.value)),
            );
        }
        root.value
    }

    pub fn same_goals(&self, a: Goal<'a>, b: Goal<'a>) -> bool {
        self.same_terms(a.term, b.term) && self.model.same_envs(a.env, b.env)
    }

    fn name(&mut self, written: &str) {
        if written == self.rule_name() {
            return;
        }
        let key =
            |name: &str| ascii_letters(name).to_lowercase().replace(['-', '_', ' ', '(', ')', '[', ']'], "");
        let called = |name: &dyn Fn(Rule) -> &'a str| -> Vec<Rule> {
            rule_sheet::rules().filter(|&rule| key(name(rule)) == key(written)).collect()
        };
        // The standard names serve too, where the course has not given them to other rules.
        let meant =
            Some(called(&|rule| self.quoter.phrasing.rule(rule).name)).filter(|rules| !rules.is_empty());
        let meant = meant.unwrap_or_else(|| called(&|rule| rule.name()));
        // Where the first premise is blank, either of the two rules may turn out right.
        if meant.iter().any(|&rule| rule == self.rule || rule.undecided() == self.rule)
            || key(written) == key(self.rule_name())
        {
            return;
        }
        let message = if meant.is_empty() {
            format!("no rule or piece is called `{written}`")
        } else {
            "this step is by another rule".to_owned()
        };
        self.fault_in(self.step.line, message, Some((self.rule_name().to_owned(), written.to_owned())));
    }

    /// The true value and the claimed one, if `claim` is a fact that any rule may note.
    fn fact(&mut self, claim: Claim<'a>) -> Option<(ValueId, ValueId)> {
        let rule_condition = self.condition;
        let values = match claim {
            Claim::Maps(env, x, claimed) => (self.apply_in(env, x), claimed),
            Claim::Computes(operator, m, n, claimed) => {
                (self.operate(operator, Some(m.clone()), Some(n.clone())), claimed)
            }
            _ => return None,
        };
        self.condition = rule_condition;
        Some(values)
    }

    /// The values that `name` has at the step about `term`, and in its `premises`.
    fn values_of(&self, name: Name<'a>, term: &'a Term<'a>, premises: &[Premise<'a>]) -> Vec<ValueId> {
        let envs = [self.goal.env].into_iter().chain(premises.iter().map(|premise| premise.goal.env));
        let substituted = match (term.kind, premises) {
            (Kind::Val(x, ..), [bound, ..]) if x == name => Some(bound.value),
            (Kind::App(..), [function, argument, ..]) => match self.model[function.value] {
                Value::Term(&Term { kind: Kind::Fun(lambda), .. }) if lambda.parameter == name => {
                    Some(argument.value)
                }
                _ => None,
            },
            _ => None,
        };
        envs.filter_map(|env| Some(self.model.look_up(env, name)?.0)).chain(substituted).collect()
    }

    fn conditions(&mut self, term: &'a Term<'a>, premises: &[Premise<'a>]) {
        for written in &self.step.conditions {
            if let Claim::Is(name, claimed) = written.claim {
                let values = self.values_of(name, term, premises);
                if !values.iter().any(|&value| self.model.same_values(value, claimed)) {
                    let contrast =
                        values.last().map(|&value| (self.value_text(value), self.value_text(claimed)));
                    self.fault_in(written.line, format!("`{}` does not hold", written.text), contrast);
                }
                continue;
            }
            if let Some((truth, claimed)) = self.fact(written.claim) {
                if !self.model.same_values(truth, claimed) {
                    let contrast = (self.value_text(truth), self.value_text(claimed));
                    self.fault_in(written.line, format!("`{}` does not hold", written.text), Some(contrast));
                }
                continue;
            }
            let model = &*self.model;
            let holds = match (written.claim, self.condition) {
                (Claim::Equal(a, b), _) => model.same_envs(a, b),
                (Claim::InDomain(x, a), Some(Claim::InDomain(y, b))) => {
                    self.same_terms(x, y) && model.same_envs(a, b)
                }
                (Claim::NotZero(a), Some(Claim::NotZero(b))) => model.same_values(a, b),
                (Claim::Less(a, b), Some(Claim::Less(c, d))) => {
                    model.same_values(a, c) && model.same_values(b, d)
                }
                _ => false,
            };
            let expected = match (written.claim, self.condition) {
                _ if holds => continue,
                (Claim::Equal(named, _), _) => self.env_text(named),
                (_, Some(Claim::InDomain(x, env))) => {
                    format!("{} ∈ Domain({})", self.term_text(x), self.env_name(env))
                }
                (_, Some(Claim::NotZero(value))) => format!("{} ≠ 0", self.value_text(value)),
                (_, Some(Claim::Less(a, b))) => format!("{} < {}", self.value_text(a), self.value_text(b)),
                _ => "no side condition".to_owned(),
            };
            let message = format!(
                "{}: this side condition does not belong to the step in line {}",
                self.rule_name(),
                self.step.line
            );
            self.fault_in(written.line, message, Some((expected, written.text.to_owned())));
        }
    }
}
