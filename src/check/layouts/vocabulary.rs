//! The little that a layout must know of a system, to tell a rule's name or a heading from a term.

use crate::check::rule_names::RuleNames;
use crate::undecoded;

pub struct Vocabulary<'a> {
    pub rules: RuleNames<'a>,
    /// The grammar's keywords and signs.
    pub terminals: Vec<&'a str>,
    /// Every spelling of the signs that make a line a judgment.
    pub judgment_signs: Vec<String>,
    /// The brackets of each form that has no such sign, as `{P} c {Q}` has none.
    pub unsigned_forms: Vec<Vec<&'a str>>,
    /// Whether the dialect is the built-in language's, which reads `(*` itself and needs its letters plain.
    pub has_own_lexer: bool,
}

impl Vocabulary<'_> {
    pub fn has_judgment_sign(&self, text: &str) -> bool {
        self.judgment_signs.iter().any(|sign| match sign.starts_with(char::is_alphabetic) {
            true => text.split(|c: char| !c.is_alphanumeric() && c != '-').any(|word| word == sign),
            false => text.contains(sign),
        })
    }

    pub fn may_be_judgment(&self, text: &str) -> bool {
        self.has_judgment_sign(text)
            || self.unsigned_forms.iter().any(|form| form.iter().all(|sign| text.contains(sign)))
    }

    /// Whether `text` looks like a heading, such as `Exercise 1.` or `Name: A. Student`.
    pub fn is_prose(&self, text: &str) -> bool {
        let has_word = text.split(|c| !is_letter(c)).any(|word| word.chars().nth(1).is_some());
        let is_numbering = text.len() <= 5 && text.ends_with([')', '.']);
        (has_word || is_numbering) && !text.contains('=') && !self.has_judgment_sign(text)
    }

    /// Whether `text` only numbers a question, as `Q1`, `2.1` and `3 (a)` do.
    pub fn is_numbering(&self, text: &str) -> bool {
        let text = text.trim_matches(['*', '[', ']', '(', ':']);
        text.starts_with(|c: char| c.is_ascii_uppercase() || c.is_ascii_digit())
            && text.contains(|c: char| c.is_ascii_digit())
            && text.chars().all(|c| c.is_ascii_alphanumeric() || ".() ".contains(c))
            && !self.has_judgment_sign(text)
    }

    /// The words before the `=`, if `text` is shaped as `Student ID = 1` is.
    pub fn field<'t>(&self, text: &'t str) -> Option<impl Iterator<Item = &'t str> + use<'t>> {
        let (label, value) = text.split_once('=')?;
        let is_label = label.starts_with(is_letter)
            && label.chars().all(|c| is_letter(c) || c.is_ascii_digit() || " .-_".contains(c))
            && words(label).all(|word| !self.terminals.contains(&word));
        let is_value = !value.contains(['[', '{', '<', '⟨', '>', '=']) && !self.has_judgment_sign(value);
        (is_label && is_value).then(|| words(label))
    }

    /// Whether `text` opens with a capital and looks like a heading of any kind.
    pub fn is_title(&self, text: &str) -> bool {
        let is_field = self.field(text).is_some_and(|mut words| words.nth(1).is_some());
        text.starts_with(is_capital) && (self.is_prose(text) || self.is_numbering(text) || is_field)
    }

    /// `text` without its `by Rule`, `[Rule]`, `(Rule)` or a `Rule` that stands apart, and that name.
    pub fn justified<'t>(&self, text: &'t str) -> (&'t str, Option<&'t str>) {
        if let Some((before, name)) = self.rules.odd_ending(text) {
            return (before, Some(name));
        }
        let is_term =
            self.terminals.contains(&"by") || ["λby", "\\by"].iter().any(|binder| text.contains(binder));
        match (last_by(text), text.rsplit_once([' ', '\t'])) {
            (Some((before, name)), _)
                if !is_term || self.rules.has(name) || before.ends_with("  ") || name == "?" =>
            {
                (before, Some(unbracketed(name)))
            }
            (_, Some((before, last))) => {
                let name = unbracketed(last);
                let is_apart = before.ends_with([' ', '\t']) || text[before.len()..].starts_with('\t');
                // A name in a term might be spelled like a rule's, but seldom with its capital.
                let is_like_rule = name.starts_with(char::is_uppercase) || name.contains('-');
                let is_new_word = || {
                    name.len() > 2
                        && name.starts_with(char::is_uppercase)
                        && name.chars().all(|c| c.is_ascii_alphabetic() || c == '-')
                        && !before.contains(name)
                };
                let is_name = match name.len() < last.len() {
                    true => self.rules.has(name) || is_new_word(),
                    false => is_apart && self.rules.has(name),
                };
                match is_like_rule && is_name && !self.terminals.contains(&name) {
                    true => (before, Some(name)),
                    false => (text, None),
                }
            }
            _ => (text, None),
        }
    }
}

/// A byte of an older encoding is taken for a letter.
fn is_letter(c: char) -> bool {
    c.is_alphabetic() || undecoded::byte_behind(c).is_some()
}

/// Whether a heading may open with `c`. Many scripts have no capitals.
pub fn is_capital(c: char) -> bool {
    is_letter(c) && !c.is_lowercase()
}

pub fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !is_letter(c) && !c.is_numeric() && c != '_').filter(|word| !word.is_empty())
}

/// A rule's name without its brackets, or `?` for an exercise's empty box.
pub fn unbracketed(name: &str) -> &str {
    let inside = name.strip_prefix(['[', '(']).and_then(|name| name.strip_suffix([']', ')']));
    match inside.map(|inside| inside.trim_matches([' ', '_'])) {
        Some("") => "?",
        inside => inside.unwrap_or(name),
    }
}

/// What stands before and after the last word `by`.
fn last_by(text: &str) -> Option<(&str, &str)> {
    let is_word = |&at: &usize| text[..at].ends_with([' ', '\t']) && text[at + 2..].starts_with([' ', '\t']);
    let at = ["by", "By", "BY"]
        .iter()
        .filter_map(|by| text.rmatch_indices(by).map(|(at, _)| at).find(is_word))
        .max()?;
    Some((&text[..at], text[at + 2..].trim()))
}
