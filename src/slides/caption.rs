//! The line beneath a tree that says what is happening.

use crate::layout::Measure;
use crate::notation::{Gap, Label, Line, Printer, Sink, Token, Tokens, explain};
use crate::semantics::{Failure, Node, Rule};

/// Why a judgment is needed: it is the premise of `parent` at `index`.
#[derive(Clone, Copy)]
pub struct Purpose<'a> {
    pub parent: &'a Node<'a>,
    pub index: usize,
}

#[derive(Clone, Copy)]
pub enum Event<'a> {
    /// A goal appears.
    Open(Option<Purpose<'a>>, &'a Node<'a>),
    /// Its value is filled in.
    Close(&'a Node<'a>),
    /// Both at once.
    Leaf(Option<Purpose<'a>>, &'a Node<'a>),
    /// The talk goes on in another piece.
    Leave(Option<Purpose<'a>>, usize),
    Return(Option<&'a Node<'a>>, usize),
    /// A piece is cited that was worked before.
    Recall(Option<Purpose<'a>>, usize),
    /// A piece that is only a run of premises is done.
    Gather,
    /// With whether the current judgment is the one that fails.
    Fail(Failure<'a>, bool),
}

/// How much a caption quotes of the derivation.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Detail {
    Least,
    Some,
    Full,
}

/// The fullest caption for `event` that fits on one line.
pub fn caption<'a>(event: Event<'a>, printer: &Printer<'a>, measure: &Measure) -> Line<'a> {
    let written = |detail| printer.tokens().line(|out| Caption { printer, out, detail }.event(event));
    let fits = |line: &Line| measure.width_of(line) <= measure.page.width;
    [Detail::Full, Detail::Some].into_iter().map(written).find(fits).unwrap_or_else(|| {
        let mut line = written(Detail::Least);
        while !fits(&line) {
            line = &line[1..];
        }
        line
    })
}

struct Caption<'c, 'a> {
    printer: &'c Printer<'a>,
    out: &'c mut Tokens<'a>,
    detail: Detail,
}

impl<'a> Caption<'_, 'a> {
    fn event(&mut self, event: Event<'a>) {
        match event {
            Event::Open(None, node) => self.rule(node.rule.unpicked()).text("evaluate the program"),
            Event::Open(Some(purpose), _) => self.purpose(purpose),
            Event::Close(node) => self.conclusion(node),
            Event::Leaf(purpose, node) => self.after(purpose).conclusion(node),
            Event::Leave(purpose, piece) => self.after(purpose).text("This is worked in ").piece(piece),
            Event::Recall(purpose, piece) => {
                self.after(purpose).text("This was already derived in ").piece(piece)
            }
            Event::Return(Some(node), piece) => {
                self.text("Back from ").piece(piece).text(" with ").value(node, "its value")
            }
            Event::Return(None, piece) => self.text("Back from ").piece(piece),
            Event::Gather => self.text("These premises are done"),
            Event::Fail(why, is_here) => {
                self.out.push(Token::Alert(match why {
                    Failure::Stuck(_) if is_here => "No rule applies:",
                    _ => "No derivation:",
                }));
                self.out.push(Token::Gap(Gap::Word));
                self.out.push_all(&explain::clause(why));
                self
            }
        };
    }

    /// `App: evaluate the body under σ₂ = σ₁[n ↦ 1]`
    fn purpose(&mut self, Purpose { parent, index }: Purpose<'a>) -> &mut Self {
        let rule = if index == 0 { parent.rule.unpicked() } else { parent.rule };
        let role = rule.premise_role(index, self.printer.options.semantics);
        self.rule(rule).text("evaluate ").text(role);
        let premise = parent.premises.get(index).filter(|_| self.detail > Detail::Least);
        match premise.and_then(|premise| premise.goal.env) {
            Some(env) if Some(env) != parent.goal.env => {
                self.text(" under ");
                self.printer.environment(env, self.out);
                if self.detail == Detail::Full {
                    self.out.infix(Gap::Relation, "=");
                    self.printer.extension(env, self.out);
                }
            }
            None if premise.is_some() && parent.calls_at(index) && self.detail == Detail::Full => {
                if let Some((parameter, argument)) = parent.argument() {
                    self.text(" with ").out.push(Token::Name(parameter.as_str()));
                    self.out.infix(Gap::Relation, ":=");
                    self.printer.value(Some(argument), self.out);
                }
            }
            _ => {}
        }
        self
    }

    fn after(&mut self, purpose: Option<Purpose<'a>>) -> &mut Self {
        match purpose.filter(|_| self.detail > Detail::Least) {
            Some(purpose) => self.purpose(purpose).text(". "),
            None => self,
        }
    }

    /// How the rule of `node` gives its value.
    fn conclusion(&mut self, node: &'a Node<'a>) -> &mut Self {
        self.rule(node.rule);
        match (node.rule, node.premises, node.goal.env) {
            (Rule::Num, ..) => self.text("a number is its own value"),
            (Rule::Bool, ..) => self.text("a boolean is its own value"),
            (Rule::Fun | Rule::Canon, _, None) => self.text("a canonical form is its own value"),
            (Rule::Fun, ..) => self.text("the closure keeps the environment"),
            (Rule::Rec, _, None) => self.text("unroll the function once"),
            (Rule::Rec, ..) => self.text("the closure is in its own environment"),
            (Rule::Id, _, Some(env)) if self.detail > Detail::Least => {
                self.text("look up ").printer.term(node.goal.term, self.out);
                self.text(" in ").printer.environment(env, self.out);
                self
            }
            (Rule::Id, ..) => self.text("look the name up"),
            (Rule::Binary(operator), [left, right], _) if self.detail == Detail::Full => {
                self.value(left, "").out.infix(Gap::Operator, crate::notation::symbol(operator));
                self.value(right, "").text(" is ").value(node, "")
            }
            (Rule::App, ..) => self.text("the call returns ").value(node, "the value of its body"),
            (Rule::Val | Rule::Def | Rule::Letrec, ..) => {
                self.text("the body gives ").value(node, "the value")
            }
            (Rule::If0True | Rule::If0False | Rule::IfTrue | Rule::IfFalse | Rule::Sumcase, ..) => {
                self.text("the branch gives ").value(node, "the value")
            }
            _ => self.text("the premises give ").value(node, "the value"),
        }
    }

    fn rule(&mut self, rule: Rule) -> &mut Self {
        self.text(self.printer.rule_name(rule)).text(": ")
    }

    fn piece(&mut self, number: usize) -> &mut Self {
        self.out.push(Token::Label(Label::piece(number)));
        self
    }

    /// The value of `node`, or `otherwise` where there is no room for it.
    fn value(&mut self, node: &'a Node<'a>, otherwise: &'a str) -> &mut Self {
        match self.detail {
            Detail::Full => self.printer.value(node.value, self.out),
            _ => self.out.push(Token::Text(otherwise)),
        }
        self
    }

    fn text(&mut self, words: &'a str) -> &mut Self {
        self.out.push(Token::Text(words));
        self
    }
}
