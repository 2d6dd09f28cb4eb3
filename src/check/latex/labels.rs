//! What stands beside a bar: a rule's name, side conditions, or both.

use super::atoms::balance;
use crate::check::layouts::Vocabulary;

/// A rule's name is looked for in so many bytes at either end.
const LONGEST_NAME: usize = 60;
const RELATIONS: [char; 12] = ['=', '≠', '<', '>', '≤', '≥', '∈', '∉', '⊆', '≡', '↦', '⊢'];

#[derive(Default)]
pub struct Label<'l> {
    pub name: Option<&'l str>,
    pub condition: Option<&'l str>,
}

impl<'l> Label<'l> {
    pub fn read(text: &'l str, vocabulary: &Vocabulary) -> Self {
        let text = bare(text);
        let is_name = |name: &str| name == "?" || (!name.is_empty() && vocabulary.rules.has(name));
        if text.len() <= LONGEST_NAME && is_name(text) {
            return Self { name: Some(text), condition: None };
        }
        let is_condition = |text: &str| {
            text.contains(RELATIONS) || text.ends_with(" fresh") || vocabulary.has_judgment_sign(text)
        };
        if !is_condition(text) {
            // A number or a star only points to a remark.
            return Self { name: text.contains(char::is_alphabetic).then_some(text), condition: None };
        }
        let parts = || text.match_indices([' ', ',', ':', ';', '(', '\n']).map(|(at, _)| text.split_at(at));
        let first = parts().take_while(|(name, _)| name.len() <= LONGEST_NAME);
        let last =
            parts().rev().map(|(rest, name)| (name, rest)).take_while(|(name, _)| name.len() <= LONGEST_NAME);
        // `var` or `x` may be spelled like a rule, but seldom has its capital.
        let is_apart = |name: &str| is_name(name) && name != "?" && !name.starts_with(char::is_lowercase);
        let mut splits = first.chain(last).map(|(name, rest)| (bare(name), bare(rest)));
        match splits.find(|(name, rest)| is_apart(name) && is_condition(rest) && !rest.ends_with(RELATIONS)) {
            Some((name, condition)) => Self { name: Some(name), condition: Some(condition) },
            None => Self { name: None, condition: Some(text) },
        }
    }

    pub fn names_rule(&self, vocabulary: &Vocabulary) -> bool {
        self.name.is_some_and(|name| name != "?" && vocabulary.rules.has(name))
    }
}

/// `text` without the brackets around it, its punctuation, and a word such as `by` or `if`.
fn bare(mut text: &str) -> &str {
    const MOST_LAYERS: usize = 4;
    for _ in 0..MOST_LAYERS {
        text = text.trim_matches([' ', '\n', ',', ';']).trim_start_matches(':').trim_end_matches('.').trim();
        let inside = text.strip_prefix(['(', '[']).and_then(|rest| rest.strip_suffix([')', ']']));
        // In `(a) = (b)`, the first bracket does not belong to the last.
        let is_whole = |inside: &&str| {
            let mut open = 0;
            inside.split_inclusive(|_| true).all(|sign| {
                open += balance(sign);
                open >= 0
            })
        };
        let said =
            || ["by ", "if ", "where ", "since ", "as "].iter().find_map(|word| text.strip_prefix(word));
        let Some(inner) = inside.filter(is_whole).or_else(said) else { break };
        text = inner;
    }
    text
}
