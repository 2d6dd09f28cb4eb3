//! Where a rule has a notation that is not read, shows the spelling that is.

use super::lexer::Token;
use crate::error::Error;
use crate::system::grammar::{Grammar, Metavariable};

/// `error`, for `tokens` that cannot be read past the one at `stuck`, with the spelling that was probably meant.
pub fn with_spelling(error: Error, tokens: &[Token], stuck: usize, grammar: &Grammar) -> Error {
    let sort = |token: &Token| token.leaf?.metavariable().map(|it: Metavariable| it.sort);
    let key_of = |token: &Token| {
        Some(grammar[grammar.map_of(sort(token)?)?]).filter(|map| !map.is_collection).map(|map| map.key)
    };
    let is_name = |token: &Token| sort(token).is_some_and(|sort| grammar.sorts_of_names.contains(sort));
    for start in (stuck.saturating_sub(7)..=stuck.min(tokens.len())).rev() {
        let texts = Vec::from_iter(tokens[start..].iter().map(|token| token.text).take(6));
        let help = match (&tokens[start..], &texts[..]) {
            ([map, key, ..], [name, sought, ..]) | ([map, _, key, ..], [name, "[", sought, "]", ..])
                if key_of(map).is_some() && key_of(map) == sort(key) =>
            {
                format!("to look a key up, write `{name}({sought})`")
            }
            ([_, _, name, ..], [body, "[" | "{", x, "/", put, ..]) if is_name(name) => {
                format!("the name stands after the `/`, so write `{body}[{put}/{x}]`")
            }
            ([whole, _, name, ..], [body, "[" | "{", x, "↦" | "|->" | "←" | "<-" | "→" | "->", put, ..])
                if is_name(name) && key_of(whole).is_none() =>
            {
                format!("to substitute, write `{body}[{x} := {put}]` or `[{x} ↦ {put}]{body}`")
            }
            (_, ["FV", term, ..]) if *term != "(" => format!("for the free names, write `FV({term})`"),
            ([context, ..], [_, "[", ..])
                if let Some(&(sort, span, flaw)) =
                    grammar.contexts.flaws.iter().find(|(it, ..)| Some(*it) == sort(context)) =>
            {
                return grammar.no_context(sort, span, flaw).at(context.span, "it is plugged here");
            }
            _ => continue,
        };
        return error.help(help);
    }
    error
}
