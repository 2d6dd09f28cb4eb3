//! JSON: flat, whole and unabbreviated, so that depth is no problem for a reader.

use std::fmt::{self, Display};

use askama::Template;
use rustc_hash::FxHashMap;

use super::writer::written;
use crate::error::Error;
use crate::notation::plain::{Plain, Text};
use crate::notation::rule_sheet::Schema;
use crate::notation::{Printer, Sink, Token, explain};
use crate::semantics::{Above, Condition, Derivation, Env, Failure, Node, Reduction, Value};
use crate::syntax::{Name, Program, Term};

#[derive(Template)]
#[template(path = "json/derivation.json", escape = "none")]
struct DerivationJson<'r, 'a> {
    spelled: Spelled<'r, 'a>,
    derivation: &'r Derivation<'a>,
    failure: Option<Failure<'a>>,
    /// Each conclusion before its premises.
    nodes: Vec<&'a Node<'a>>,
    ids: FxHashMap<*const Node<'a>, usize>,
    definitions: Vec<(Name<'a>, &'a Term<'a>)>,
}

#[derive(Template)]
#[template(path = "json/reduction.json", escape = "none")]
struct ReductionJson<'r, 'a> {
    spelled: Spelled<'r, 'a>,
    reduction: &'r Reduction<'a>,
    failure: Option<Failure<'a>>,
    definitions: Vec<(Name<'a>, &'a Term<'a>)>,
}

#[derive(Template)]
#[template(path = "json/rules.json", escape = "none")]
struct RulesJson<'r, 'a> {
    spelled: Spelled<'r, 'a>,
    schemas: &'r [Schema<'a>],
}

pub fn derivation<'a>(
    derivation: &Derivation<'a>,
    program: &Program<'a>,
    printer: &Printer<'a>,
) -> Result<Vec<u8>, Error> {
    let nodes: Vec<_> = derivation.nodes(usize::MAX).collect();
    let ids = nodes.iter().enumerate().map(|(id, &node)| (std::ptr::from_ref(node), id)).collect();
    let (failure, definitions) = (derivation.failure.map(|(why, _)| why), program.definitions());
    written(
        &DerivationJson { spelled: Spelled { printer }, derivation, failure, nodes, ids, definitions },
        printer.options.limits,
    )
}

pub fn reduction<'a>(
    reduction: &Reduction<'a>,
    program: &Program<'a>,
    printer: &Printer<'a>,
) -> Result<Vec<u8>, Error> {
    let (failure, definitions) = (reduction.end.err().map(|(why, _)| why), program.definitions());
    written(
        &ReductionJson { spelled: Spelled { printer }, reduction, failure, definitions },
        printer.options.limits,
    )
}

pub fn rules<'a>(schemas: &[Schema<'a>], printer: &Printer<'a>) -> Result<Vec<u8>, Error> {
    written(&RulesJson { spelled: Spelled { printer }, schemas }, printer.options.limits)
}

impl<'a> DerivationJson<'_, 'a> {
    fn id(&self, node: &Node<'a>) -> usize {
        self.ids[&std::ptr::from_ref(node)]
    }
}

fn conditions<'a>(node: &Node<'a>) -> impl Iterator<Item = Condition<'a>> {
    node.above()
        .filter_map(|above| if let Above::Condition(condition) = above { Some(condition) } else { None })
}

fn status(failure: Option<Failure>) -> &'static str {
    match failure {
        None => "derived",
        Some(Failure::Stuck(_)) => "stuck",
        Some(Failure::Diverges) => "diverges",
    }
}

fn reason(failure: &Failure) -> String {
    quoted(&Plain::UNICODE.line(&explain::clause(*failure)))
}

pub fn quoted(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

/// Parts of judgments as JSON strings, or `null` where there is none.
#[derive(Clone, Copy)]
struct Spelled<'r, 'a> {
    printer: &'r Printer<'a>,
}

impl<'a> Spelled<'_, 'a> {
    fn string<T: Copy>(self, thing: Option<T>, print: impl Fn(T, &mut Text)) -> impl Display {
        let options = self.printer.options;
        fmt::from_fn(move |out| {
            let Some(thing) = thing else { return out.write_str("null") };
            let text = Plain { ascii: options.ascii }.text(options.limits.output, |text| print(thing, text));
            out.write_str(&quoted(&text.map_err(|_| fmt::Error)?))
        })
    }

    fn term(self, term: &'a Term<'a>) -> impl Display {
        self.string(Some(term), move |term, out| self.printer.term(term, out))
    }

    fn value(self, value: Option<&'a Value<'a>>) -> impl Display {
        self.string(value, move |value, out| self.printer.value(Some(value), out))
    }

    fn environment(self, env: Option<&'a Env<'a>>) -> impl Display {
        self.string(env, move |env, out| self.printer.environment(env, out))
    }

    fn condition(self, condition: Condition<'a>) -> impl Display {
        self.string(Some(condition), move |condition, out| self.printer.condition(condition, out))
    }

    fn name(self, name: Name<'a>) -> impl Display {
        self.string(Some(name), |name, out| out.push(Token::Name(name.as_str())))
    }

    fn line(self, line: &'a [Token<'a>]) -> impl Display {
        self.string(Some(line), |line, out| out.push_all(line))
    }
}
