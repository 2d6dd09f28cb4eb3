//! An evaluation as a derivation, and a reduction as a sequence.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::phrasing::Phrasing;
use super::reasons::reason;
use crate::derivation::{
    self, Derivation, Form, FormPart, Gap, Judgment, Part, Phrase, Rewrite, Sequence, Sign, Slot, SlotKind,
    Step, StepId, Wanted,
};
use crate::language::semantics::{
    Above, Condition, Env, Evaluation, Failure, Goal, Node, Reduction, Rule, Value,
};
use crate::language::syntax::{Kind, Program, Term, walk};
use crate::stack;

const SLOTS: [Slot; 3] = [
    Slot { field: Some("env"), kind: SlotKind::Context },
    Slot { field: Some("expr"), kind: SlotKind::Subject },
    Slot { field: Some("value"), kind: SlotKind::Output },
];

impl<'a> Phrasing<'a> {
    pub fn derivation(
        &self,
        evaluation: &Evaluation<'a>,
        program: &Program<'a>,
        wanted: Wanted,
    ) -> Derivation<'a> {
        let (root, has_env) = (evaluation.root, evaluation.root.goal.env.is_some());
        let turnstile = Part::infix(Gap::Relation, "⊢").map(FormPart::Part);
        let goal =
            [FormPart::Slot(0)].into_iter().chain(turnstile).filter(|_| has_env).chain([FormPart::Slot(1)]);
        let parts = goal.chain(self.arrow().map(FormPart::Part)).chain([FormPart::Slot(2)]).collect();
        let mut builder = Builder {
            phrasing: self,
            wanted,
            form: Rc::new(Form { slots: SLOTS.to_vec(), parts }),
            is_cut_short: wanted.levels < root.depth as usize,
            failed: evaluation.failure.map(|(_, node)| node),
            steps: Vec::new(),
            shared: FxHashMap::default(),
            originals: FxHashMap::default(),
            rules: FxHashSet::default(),
            lookups: FxHashMap::default(),
        };
        builder.step(root, wanted.levels);
        let failed =
            |(why, node)| self.failure(why, builder.originals.get(&std::ptr::from_ref(node)).copied());
        let derivation = Derivation {
            failure: evaluation.failure.map(failed),
            definitions: self.definitions(program),
            given: program
                .environment
                .iter()
                .map(|&(name, term)| (self.name(name), self.term(term)))
                .collect(),
            maps: evaluation
                .environments
                .iter()
                .filter(|_| wanted.all_maps)
                .map(|env| self.env(env))
                .collect(),
            schemas: if wanted.schemas { self.schemas_of(&builder.rules) } else { Vec::new() },
            ..Derivation::new(builder.steps, self.term(program.term))
        };
        self.define_environments();
        derivation
    }

    pub fn sequence(&self, reduction: &Reduction<'a>, program: &Program<'a>) -> Sequence<'a> {
        let rewrites = reduction.contractions.iter().map(|contraction| Rewrite {
            result: self.term(contraction.term),
            rules: Vec::new(),
            substitution: contraction.substitution.map(|(name, term)| (self.name(name), self.term(term))),
        });
        Sequence {
            arrow: Sign::Symbol("→"),
            start: self.term(reduction.start),
            rewrites: rewrites.collect(),
            end: reduction.end.map(|value| self.value(value)).map_err(|(why, _)| self.failure(why, None)),
            definitions: self.definitions(program),
        }
    }

    /// `σ ⊢ e`
    pub fn goal(&self, goal: Goal<'a>) -> &'a Phrase<'a> {
        let env =
            goal.env.map(|env| [Part::sub(self.env(env))].into_iter().chain(Part::infix(Gap::Relation, "⊢")));
        self.phrases
            .words(&env.into_iter().flatten().chain([Part::sub(self.term(goal.term))]).collect::<Vec<_>>())
    }

    fn failure(&self, why: Failure<'a>, step: Option<StepId>) -> derivation::Failure<'a> {
        derivation::Failure {
            step,
            diverges: matches!(why, Failure::Diverges),
            reason: self.phrases.words(&reason(why)),
        }
    }

    /// The names from `--define` that `program` uses.
    fn definitions(&self, program: &Program<'a>) -> Vec<&'a Phrase<'a>> {
        let mut seen = FxHashSet::default();
        let terms = program.terms().flat_map(walk::subterms);
        terms
            .filter(|term| matches!(term.kind, Kind::Defined(name, _) if seen.insert(name)))
            .map(|term| self.term(term))
            .collect()
    }

    fn condition(&self, condition: Condition<'a>, rule: Rule) -> derivation::Condition<'a> {
        let related = |left, sign, right: &[Part<'a>]| {
            let parts =
                [left].into_iter().chain(Part::infix(Gap::Relation, sign)).chain(right.iter().copied());
            self.phrases.words(&parts.collect::<Vec<_>>())
        };
        let phrase = match condition {
            Condition::InDomain(x, env) => {
                let domain = [
                    Part::Sign(Sign::Meta("Domain")),
                    Part::symbol("("),
                    Part::sub(self.env(env)),
                    Part::symbol(")"),
                ];
                related(Part::sub(self.term(x)), "∈", &domain)
            }
            Condition::NotZero(value) => {
                let place = if matches!(value, Value::Form(_)) { Part::operand } else { Part::sub };
                related(place(self.value(value)), "≠", &[Part::Sign(Sign::Digits("0"))])
            }
            Condition::Defines(env) => {
                related(Part::sub(self.env(env)), "=", &[Part::sub(self.extension(env))])
            }
            Condition::InRange(index, bound) => related(self.index(index), "<", &[self.index(bound)]),
        };
        derivation::Condition { is_implied: rule == Rule::If0False, ..derivation::Condition::new(phrase) }
    }
}

struct Builder<'b, 'a> {
    phrasing: &'b Phrasing<'a>,
    wanted: Wanted,
    form: Rc<Form<'a>>,
    is_cut_short: bool,
    failed: Option<&'a Node<'a>>,
    steps: Vec<Step<'a>>,
    /// The step of each shared node, by how many of its levels are shown.
    shared: FxHashMap<(*const Node<'a>, usize), StepId>,
    /// The first step of the node that failed, and of any that may be shown to several depths.
    originals: FxHashMap<*const Node<'a>, StepId>,
    rules: FxHashSet<Rule>,
    /// The last `x ∈ Domain(σ)` of each name, which a function's body is likely to need again.
    lookups: FxHashMap<&'a Term<'a>, (&'a Env<'a>, derivation::Condition<'a>)>,
}

impl<'a> Builder<'_, 'a> {
    fn step(&mut self, node: &'a Node<'a>, levels: usize) -> StepId {
        let key = (std::ptr::from_ref(node), levels.min(node.depth as usize));
        if let Some(&id) = node.is_shared().then(|| self.shared.get(&key)).flatten() {
            self.steps[id.0 as usize].is_shared = true;
            return id;
        }
        let is_elided = levels <= 1 && !node.premises.is_empty();
        let (mut above, mut index) = (Vec::with_capacity(node.above().count()), 0);
        for part in node.above().filter(|_| !is_elided) {
            above.push(match part {
                Above::Premise(premise) => {
                    let id = stack::grow(|| self.step(premise, levels - 1));
                    self.steps[id.0 as usize].is_call |= node.calls_at(index);
                    index += 1;
                    derivation::Above::Premise(id)
                }
                Above::Condition(condition) => {
                    derivation::Above::Condition(self.condition(condition, node.rule))
                }
            });
        }
        let id = self.conclude(node, above, is_elided);
        if node.is_shared() {
            self.shared.insert(key, id);
        }
        id
    }

    #[inline(never)]
    fn condition(&mut self, condition: Condition<'a>, rule: Rule) -> derivation::Condition<'a> {
        let phrased = || self.phrasing.condition(condition, rule);
        let Condition::InDomain(x, env) = condition else { return phrased() };
        let last = self.lookups.entry(x).or_insert_with(|| (env, phrased()));
        if last.0 != env {
            *last = (env, phrased());
        }
        last.1
    }

    #[inline(never)]
    fn conclude(&mut self, node: &'a Node<'a>, above: Vec<derivation::Above<'a>>, is_elided: bool) -> StepId {
        let (phrasing, id) = (self.phrasing, StepId(self.steps.len() as u32));
        let is_recorded = self.is_cut_short || self.failed.is_some_and(|failed| std::ptr::eq(failed, node));
        let original = is_recorded.then(|| *self.originals.entry(node).or_insert(id));
        let goal = node.goal;
        let phrases = [
            goal.env.map(|env| phrasing.env(env)),
            Some(phrasing.term(goal.term)),
            node.value.map(|value| phrasing.value(value)),
        ];
        self.rules.extend(self.wanted.schemas.then_some(node.rule));
        self.steps.push(Step {
            is_unfinished: node.value.is_none(),
            is_elided,
            copies: original.filter(|original| *original != id),
            narration: self.wanted.narration.then(|| Box::new(phrasing.narration(node))),
            ..Step::new(
                phrasing.rule(node.rule),
                Judgment { form: Rc::clone(&self.form), phrases: phrases.into() },
                above,
            )
        });
        id
    }
}
