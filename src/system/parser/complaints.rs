//! Says why a text has no reading, or more than one.

use super::chart::Chart;
use super::readings::Ambiguity;
use super::table::Symbol;
use crate::error::Error;
use crate::source::Span;
use crate::system::grammar::{ConstructorId, Form, Grammar, Meaning, SortId, TerminalId};
use crate::system::term::{Term, Terms};
use crate::system::writing::Writer;

/// The title of the error for a text with more than one reading.
pub const AMBIGUOUS: &str = "this can be read in two ways";

/// For a `chart` that was filled without looking at the token where it is stuck. `end` is the end of the text.
pub fn stuck(chart: &Chart, grammar: &Grammar, title: &str, end: Span) -> Error {
    const MOST_LISTED: usize = 7;
    let mut expected: Vec<(bool, String)> = Vec::new();
    for &(item, _) in chart.items[chart.first_item..].iter().filter(|(item, _)| item.dot > 0) {
        let recipe = &chart.table.recipes[item.recipe as usize];
        let is_notation =
            recipe.constructor.is_some_and(|id| matches!(grammar[id].meaning, Meaning::Operation(_)));
        let is_operator = item.dot == 1 && matches!(recipe.symbols[0], Symbol::Operand(..));
        let is_form = recipe.constructor.is_some_and(|id| matches!(grammar[id].meaning, Meaning::Form(_)));
        let words = match chart.symbol(item) {
            _ if is_notation && is_operator => continue,
            Some(Symbol::Terminal(terminal)) => format!("`{}`", grammar[terminal].text),
            Some(Symbol::Operand(sort, _) | Symbol::Lone(sort)) => grammar.described(sort),
            _ => continue,
        };
        if expected.iter().all(|(_, known)| *known != words) {
            expected.push((is_operator && !is_form, words));
        }
    }
    expected.sort_by_key(|(is_operator, _)| *is_operator);
    let mut words: Vec<_> = expected.into_iter().map(|(_, words)| words).collect();
    if words.len() > MOST_LISTED {
        words.splice(MOST_LISTED - 1.., ["another operator".to_owned()]);
    }
    let token = chart.tokens.get(chart.position);
    let label = match (words.split_last(), token) {
        (Some((last, [])), _) => format!("expected {last}"),
        (Some((last, others)), _) => format!("expected {} or {last}", others.join(", ")),
        (None, Some(token)) if chart.position == 0 => format!("nothing starts with `{}`", token.text),
        (None, _) => "expected nothing more".to_owned(),
    };
    let error = Error::syntax(title).at(token.map_or(end, |token| token.span), label);
    if let Some(token) = token.filter(|token| token.leaf.is_some_and(|leaf| leaf.constructor().is_some())) {
        return error.note(format!(
            "`{}` is defined, so it stands for its term and cannot be a variable",
            token.text
        ));
    }
    let leaf = token.and_then(|token| Some((token.text, token.leaf?.metavariable()?.name)));
    match (leaf, nearest_form(chart, grammar)) {
        (Some((text, name)), form) if text != name => {
            noting(error.note(format!("`{text}` is of the sort `{name}`")), form, grammar)
        }
        (_, form) => noting(error, form, grammar),
    }
}

/// Forms with the same signs are as near as each other.
fn noting(error: Error, form: Option<&Form>, grammar: &Grammar) -> Error {
    let Some(form) = form else { return error };
    let alike = grammar
        .forms
        .iter()
        .filter(|other| grammar[other.constructor].shape().eq(grammar[form.constructor].shape()));
    let written = Vec::from_iter(alike.map(|form| written_form(form, grammar)));
    error.help(format!("the nearest judgment form is `{}`", written.join("` or `")))
}

/// The form that has most of the text's signs, or else the signs most like them. A bare term is near none.
fn nearest_form<'g, 'a>(chart: &Chart, grammar: &'g Grammar<'a>) -> Option<&'g Form<'a>> {
    let likeness = |terminal: TerminalId| {
        let like = |token: &super::lexer::Token| match token.spelling.terminals.contains(terminal) {
            true => 1.0,
            false if token.text.len() < 20 => {
                strsim::normalized_levenshtein(token.text, grammar[terminal].text) / 2.0
            }
            false => 0.0,
        };
        chart.tokens.iter().map(like).fold(0.0, f64::max)
    };
    let score = |form: &Form| {
        grammar[form.constructor].shape().flatten().map(|terminal| likeness(terminal) - 0.3).sum::<f64>()
    };
    let is_rule =
        chart.tokens.iter().any(|token| token.leaf.is_some_and(|leaf| leaf.metavariable().is_some()));
    grammar
        .judgments()
        .rev()
        .max_by(|a, b| score(a).total_cmp(&score(b)))
        .filter(|form| is_rule || score(form) > 0.5)
}

pub fn written_form(form: &Form, grammar: &Grammar) -> String {
    written(form.constructor, form.slots.iter().map(|(slot, _)| slot.to_string()), grammar)
}

fn written(
    constructor: ConstructorId,
    mut operands: impl Iterator<Item = String>,
    grammar: &Grammar,
) -> String {
    let item = |item: &crate::system::grammar::Item| {
        let text =
            item.terminal.map(|terminal| grammar[terminal].text.to_owned()).or_else(|| operands.next());
        format!("{}{}", if item.is_spaced { " " } else { "" }, text.unwrap_or_default())
    };
    grammar[constructor].items.iter().map(item).collect()
}

pub fn ambiguous<'a>(
    Ambiguity { span, readings: [mut a, mut b] }: Ambiguity<'a>,
    terms: &'a Terms<'a>,
) -> Error {
    let differing =
        |a: &'a Term<'a>, b: &'a Term<'a>| a.operands.iter().zip(b.operands).filter(|(a, b)| a != b);
    while a.head == b.head && differing(a, b).count() == 1 {
        (a, b) = differing(a, b).next().map_or((a, b), |(a, b)| (*a, *b));
    }
    let (grammar, writer) = (terms.grammar, Writer::new(terms));
    let production = |term: &Term| {
        let constructor = term.constructor()?;
        let sorts = grammar[*grammar[constructor].productions.first()?].operands.iter();
        Some(written(
            constructor,
            sorts.map(|&sort| grammar.sort_name(sort).unwrap_or("…").to_owned()),
            grammar,
        ))
    };
    let texts = [a, b].map(|term| writer.explicit(term));
    let error = Error::syntax(AMBIGUOUS).at(span, "");
    let Some((first, second)) = production(a).zip(production(b)) else {
        return error.note(format!("as `{}`, and as `{}`", texts[0], texts[1]));
    };
    let is_open = |term: &Term| {
        let outermost =
            term.constructor().map(|id| &grammar[id]).filter(|outermost| outermost.meaning == Meaning::Own);
        outermost.is_some_and(|outermost| outermost.starts_with_operand() || outermost.ends_with_operand())
    };
    let error = match texts[0] == texts[1] {
        true => error.note(format!("as `{first}`, and as `{second}`")),
        false => error.note(format!("as `{}`, and as `{}`", texts[0], texts[1])),
    };
    match (is_open(a) && is_open(b), a.head == b.head) {
        (true, true) => error.help(format!("add parentheses, or under `precedence` the line `left {first}` or `right {first}`")),
        (true, false) => error.help(format!(
            "add parentheses, or under `precedence` the lines `left {second}` and `left {first}`, the tighter first"
        )),
        (false, _) => error.help(format!("`{first}` and `{second}` both fit; give one of them a sign of its own")),
    }
}

impl Grammar<'_> {
    /// What a message calls a term of `sort`.
    pub fn described(&self, sort: SortId) -> String {
        match self.sort_name(sort) {
            _ if self[sort].within.contains(SortId::INTEGER) => "an integer".to_owned(),
            _ if self[sort].within.contains(SortId::BOOLEAN) => "a truth value".to_owned(),
            _ if self.sorts_of_names.iter().eq([sort]) && self[sort].heads.is_empty() => "a name".to_owned(),
            Some(name) => format!("a term of the sort `{name}`"),
            None => "an item".to_owned(),
        }
    }
}
