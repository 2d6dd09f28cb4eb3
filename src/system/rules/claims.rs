//! Reads claims. What a claim supposes is one rule and each thing that may follow is another, so the machine can work them.

use super::model::{Line, Rule, RuleId, Wording};
use super::order;
use super::quantifiers::Stated;
use super::reader::{Parsed, Reader};
use crate::error::Error;
use crate::system::file::{Block, Sections, Text};
use crate::system::grammar::{Meaning, Operation, Role};
use crate::system::parser::Token;
use crate::system::term::Term;

/// Each of its rules concludes a judgment whose slots are the metavariables of its `if`.
pub struct Claim<'a> {
    pub name: Text<'a>,
    pub hypothesis: Rule<'a>,
    pub alternatives: Vec<Rule<'a>>,
    /// For each slot, whether the hypothesis computes it from the others.
    pub is_computed: Vec<bool>,
}

impl<'a> Claim<'a> {
    pub fn metavariables(&self) -> &'a [&'a Term<'a>] {
        self.hypothesis.conclusion.written.operands
    }

    pub fn rules(&self) -> impl Iterator<Item = &Rule<'a>> {
        [&self.hypothesis].into_iter().chain(&self.alternatives)
    }
}

impl<'a> Reader<'_, 'a> {
    /// A claim replaces an imported one of its name, and `drop` removes one.
    pub fn claims(&self, files: &[Sections<'a>]) -> Result<Vec<Claim<'a>>, Error> {
        let mut claims: Vec<Claim> = Vec::new();
        for file in files {
            let gone = || file.claims.iter().map(|new| &new.head).chain(&file.drops);
            claims.retain(|claim| gone().all(|name| name.text != claim.name.text));
            for block in &file.claims {
                if let Some(first) = claims.iter().find(|claim| claim.name.text == block.head.text) {
                    let error = Error::syntax(format!("there are two claims called {}", first.name.text));
                    return Err(error.at(block.head.span(), "").at(first.name.span(), "the first"));
                }
                claims.push(self.claim(block)?);
            }
        }
        Ok(claims)
    }

    fn claim(&self, block: &Block<'a>) -> Result<Claim<'a>, Error> {
        let (grammar, (supposed, concluded), mut tokens) = (self.terms.grammar, sides(block)?, Vec::new());
        let groups = self.premises(&supposed, &mut tokens)?;
        let mut slots = Vec::new();
        for leaf in tokens.iter().filter_map(|token| token.leaf).filter(|leaf| leaf.metavariable().is_some())
        {
            slots.extend((!slots.contains(&leaf)).then_some(leaf));
        }
        // What stands only under a `not` may be any term, and so is not the claim's to choose.
        let is_negated = |stated: &&Stated<'a>| {
            self.terms.meaning(stated.term) == Some(Meaning::Operation(Operation::Underivable))
        };
        let stands_in = |leaf, stated: &Stated<'a>| stated.term.parts(|_| true).any(|part| part == leaf);
        let count = |leaf| tokens.iter().filter(|token| token.leaf == Some(leaf)).count();
        slots.retain(|&leaf| {
            count(leaf) > 1 || !groups.iter().flatten().filter(is_negated).any(|it| stands_in(leaf, it))
        });
        let form = grammar.forms.iter().find(|form| form.role == Role::Claim);
        let conclusion = self.terms.node(form.map(|form| form.constructor).unwrap_or_default(), &slots);
        let rule = |groups, tokens: Vec<Token<'a>>| {
            let wording = Wording { groups, ..Wording::default() };
            let conclusion = (conclusion, block.head.span());
            self.rule(
                RuleId(0),
                Parsed { name: block.head.text, wording, conclusion, result: None, tokens },
                &mut Vec::new(),
            )
        };
        let alternative = |parts: &[Text<'a>]| {
            let mut all = tokens.clone();
            match parts {
                [] => Err(Error::syntax("`then` and `or` each need a premise after them")
                    .at(block.head.span(), "in this claim")),
                _ => rule(self.premises(parts, &mut all)?, all),
            }
        };
        let alternatives =
            concluded.split(|part| part.text == "or").map(alternative).collect::<Result<_, _>>()?;
        let hypothesis = rule(groups, tokens.clone())?;
        if let Some(family) = hypothesis.variables.families.first() {
            let error = Error::syntax(format!("the `if` of a claim cannot have a sequence of `{family}`"));
            return Err(error
                .at(block.head.span(), "")
                .help("state it of a metavariable for the whole term"));
        }
        let computes = |line: &Line<'a>, variable| match line.form {
            Some(form) => (line.slots().iter().zip(0..))
                .any(|(slot, nth)| grammar[form].is_output(nth) && slot.variables().any(|it| it == variable)),
            None => order::definition(line).is_some_and(|(defined, _)| defined == variable),
        };
        // The first line that has a metavariable says whether it is given or computed.
        let is_computed = |variable| {
            let first = hypothesis.above().find(|line| line.pattern.variables().any(|it| it == variable));
            first.is_some_and(|line| {
                computes(line, variable) && order::inputs(line, grammar).all(|it| it != variable)
            })
        };
        let is_computed =
            hypothesis.conclusion.slots().iter().map(|slot| slot.variables().any(is_computed)).collect();
        Ok(Claim { name: block.head, hypothesis, alternatives, is_computed })
    }
}

/// The parts after `if`, and those after `then`, with each `or` among them.
fn sides<'a>(Block { head, lines }: &Block<'a>) -> Result<(Vec<Text<'a>>, Vec<Text<'a>>), Error> {
    let after = |line: &Text<'a>, keyword: &str| {
        line.words()
            .next()
            .filter(|word| word.text == keyword)
            .map(|_| line.part(&line.text[keyword.len()..]))
    };
    let then = lines.iter().position(|line| after(line, "then").is_some());
    let then = then
        .ok_or_else(|| Error::syntax("this claim has no line that starts with `then`").at(head.span(), ""))?;
    if then > 0 && after(&lines[0], "if").is_none() {
        return Err(Error::syntax("a claim starts with `if` or `then`").at(lines[0].span(), ""));
    }
    let parts = |lines: &[Text<'a>], keyword| {
        let bare = lines
            .iter()
            .zip(0..)
            .map(|(line, nth)| after(line, keyword).filter(|_| nth == 0).unwrap_or(*line));
        Vec::from_iter(bare.flat_map(|line| line.columns()))
    };
    Ok((parts(&lines[..then], "if"), parts(&lines[then..], "then")))
}
