//! Reads the clauses of functions, and makes the rules that no file states.

use super::beside::Lead;
use super::model::{Action, Instruction, Kind, Rule, RuleId, Wording};
use super::reader::{Parsed, Reader};
use super::{negation, order, slips};
use crate::error::Error;
use crate::source::Span;
use crate::system::file::{Block, Sections, Text};
use crate::system::grammar::{Doubt, Form, Index, Meaning, Metavariable, Role, SortId};
use crate::system::term::Term;

impl<'a> Reader<'_, 'a> {
    /// All that the machine may follow: the rules of `files`, the clauses of their functions, and one rule for each
    /// form that needs none.
    pub fn rules(&self, files: &[Sections<'a>], doubts: &mut Vec<Doubt>) -> Result<Vec<Rule<'a>>, Error> {
        let (mut rules, grammar) = (self.inferences(files, doubts)?, self.terms.grammar);
        if let Some(rule) =
            rules.iter().find(|rule| !matches!(grammar[rule.form()].role, Role::Shown | Role::Quiet))
        {
            let error = Error::syntax("no rule can conclude this").at(rule.conclusion.span, "");
            return Err(error.at(grammar[rule.form()].span, "it is assumed, or a function's clauses give it"));
        }
        for parsed in self.clauses(files)? {
            rules.push(self.rule(RuleId(rules.len()), parsed, doubts)?);
        }
        for form in &grammar.forms {
            rules.extend(self.implied(form, RuleId(rules.len())).transpose()?);
        }
        for nth in 0..rules.len() {
            rules[nth].has_rivals = rules.iter().any(|other| order::are_rivals(&rules[nth], other, grammar));
        }
        negation::check(&rules, grammar)?;
        doubts.extend(grammar.unbound(slips::sorts_with_scope(&rules, grammar)));
        Ok(rules)
    }

    /// A file's clauses for a function come before those that it imports, so that an `otherwise` stays last.
    fn clauses(&self, files: &[Sections<'a>]) -> Result<Vec<Parsed<'a>>, Error> {
        let mut all = Vec::new();
        for Block { head, lines } in files.iter().rev().flat_map(|file| &file.functions) {
            if lines.is_empty() {
                return Err(
                    Error::syntax("this function has no clauses").at(head.span(), "they go under this line")
                );
            }
            for &line in lines {
                all.push(self.clause(line)?);
            }
        }
        Ok(all)
    }

    fn clause(&self, line: Text<'a>) -> Result<Parsed<'a>, Error> {
        const TITLE: &str = "this clause is no equation for a function";
        let (grammar, mut tokens) = (self.terms.grammar, Vec::new());
        let (text, lead, conditions) = self.labels().guarded(line)?;
        let equation = self.read(&[text], SortId::JUDGMENT, TITLE, &mut tokens)?;
        let (Some(Meaning::Form(form)), [arguments @ .., result]) =
            (self.terms.meaning(equation), equation.operands)
        else {
            return Err(Error::syntax(TITLE).at(text.span(), ""));
        };
        let Role::Equation(call) = grammar[form].role else {
            return Err(Error::syntax(TITLE).at(text.span(), "it is a judgment"));
        };
        let groups = self.conditions(&conditions, &mut tokens)?;
        let wording = Wording {
            key: "",
            beside: groups.len(),
            groups,
            lead,
            conclusion: vec![text],
            equation: Some(equation),
        };
        let conclusion = (self.terms.node(grammar[call].constructor, arguments), text.span());
        Ok(Parsed { name: "this clause", wording, conclusion, result: Some(result), tokens })
    }

    /// `⊨ P ⇒ Q` with no premises, for an assumed form. `f(x) = f(x)` for that of a function.
    fn implied(&self, form: &Form<'a>, id: RuleId) -> Option<Result<Rule<'a>, Error>> {
        let slots = form
            .slots
            .iter()
            .zip(1..)
            .map(|(&(slot, _), nth)| Metavariable { index: Index::Number(nth), ..slot });
        let mut slots: Vec<&Term> = slots.map(|slot| self.terms.metavariable(slot)).collect();
        let kind = match form.role {
            Role::Assumed => Kind::Assumption,
            Role::Equation(call) => {
                slots.pop();
                slots.push(self.terms.node(self.terms.grammar[call].constructor, &slots));
                Kind::Equation
            }
            _ => return None,
        };
        let (conclusion, wording) = (
            (self.terms.node(form.constructor, &slots), form.span),
            Wording { lead: Lead::Space, ..Wording::default() },
        );
        let rule = self.rule(
            id,
            Parsed { name: "", wording, conclusion, result: None, tokens: Vec::new() },
            &mut Vec::new(),
        );
        Some(rule.map(|mut rule| {
            let is_assumed = form.role == Role::Assumed;
            rule.program.splice(
                1..1,
                is_assumed.then_some(Instruction { action: Action::Assume, line: rule.conclusion }),
            );
            Rule { kind, title: if is_assumed { "the assumption" } else { "the function" }, ..rule }
        }))
    }

    /// The axiom for a `judgment` that the user has given.
    pub fn given(
        &self,
        id: RuleId,
        name: &'a str,
        judgment: &'a Term<'a>,
        span: Span,
    ) -> Result<Rule<'a>, Error> {
        let wording = Wording { key: name, ..Wording::default() };
        let rule = self.rule(
            id,
            Parsed { name, wording, conclusion: (judgment, span), result: None, tokens: Vec::new() },
            &mut Vec::new(),
        )?;
        Ok(Rule {
            kind: Kind::Given,
            has_rivals: true,
            title: if name.is_empty() { "what is given" } else { name },
            ..rule
        })
    }
}
