//! Splits a production or a judgment form into metavariables and terminals, before any terminal is known.

use super::metavariable::{self, Index, Metavariable};
use super::model::Grammar;
use super::word::{Kind, Word};
use crate::error::Error;
use crate::letters;
use crate::system::file::Text;

pub fn read<'a>(text: Text<'a>, grammar: &Grammar<'a>) -> Result<Vec<Word<'a>>, Error> {
    let (mut words, mut rest) = (Vec::new(), text.text);
    while !rest.trim_start().is_empty() {
        let is_spaced = rest.starts_with(char::is_whitespace);
        rest = rest.trim_start();
        let quoted =
            rest.strip_prefix('"').and_then(|inside| inside.split_once('"')).map(|(inside, _)| inside);
        let (kind, length) = match (quoted, alone(rest, grammar)) {
            (Some(inside), _) => (Kind::Terminal(inside), inside.len() + 2),
            (_, Some(found)) => found,
            _ => {
                let terminal = terminal(rest, grammar);
                (Kind::Terminal(terminal), terminal.len())
            }
        };
        let span = text.part(&rest[..length]).span();
        if quoted.is_some_and(|inside| inside.is_empty() || inside.contains(char::is_whitespace)) {
            return Err(Error::syntax("a terminal cannot be empty or hold a space").at(span, ""));
        }
        words.push(Word { kind, is_spaced, is_quoted: quoted.is_some(), span });
        rest = &rest[length..];
    }
    find_runs(&mut words, grammar);
    Ok(words)
}

/// Reads the `..` of `e, .., e` as dots, and the `Tn` of `T1, ..., Tn` as a metavariable. Elsewhere both are terminals.
fn find_runs<'a>(words: &mut [Word<'a>], grammar: &Grammar<'a>) {
    for at in 1..words.len() {
        let (before, [word, after @ ..]) = words.split_at_mut(at) else { return };
        let is_between = |next: &Word| next.metavariable().is_none() && next.is_like(&before[at - 1]);
        let dots = before.iter().rposition(|word| word.kind == Kind::Dots).unwrap_or(0);
        let has_first = |last: &Metavariable| {
            let mut earlier = before[..dots].iter().filter_map(Word::metavariable);
            earlier.any(|first| first.family() == last.family() && first.index != Index::None)
        };
        word.kind = match word.kind {
            _ if word.is("..") && after.first().is_some_and(is_between) => Kind::Dots,
            Kind::Terminal(text)
                if !word.is_quoted
                    && let Some(last) = grammar.last_of_run(text).filter(has_first) =>
            {
                Kind::Metavariable(last)
            }
            kind => kind,
        };
    }
}

/// What `text` starts with and its length, if that is never a part of a longer terminal.
fn alone<'a>(text: &'a str, grammar: &Grammar<'a>) -> Option<(Kind<'a>, usize)> {
    let (first, word) = (text.chars().next()?, metavariable::word(text, |_| false));
    if let Some((word, metavariable)) = word.and_then(|word| Some((word, grammar.metavariable(word)?))) {
        return Some((Kind::Metavariable(metavariable), word.len()));
    }
    if let Some(dots) = ["…", "...", "⋯"].into_iter().find(|dots| text.starts_with(dots)) {
        return Some((Kind::Dots, dots.len()));
    }
    let (sign, after) = text.split_at(first.len_utf8());
    // The λ of `λx` and the Λ of `Λα` are signs. The first letter of a Greek word is not.
    let is_binder = letters::greek_name(first).is_some()
        && metavariable::word(after, |_| false)
            .is_none_or(|next| next.is_ascii() || grammar.metavariable(next).is_some());
    (letters::is_bracket(sign) || first == ',' || is_binder).then_some((Kind::Terminal(sign), sign.len()))
}

/// Signs and words in a row, such as `-d->` or `zero?`. Punctuation is not joined to a word.
fn terminal<'a>(text: &'a str, grammar: &Grammar<'a>) -> &'a str {
    let is_punctuation = |c| matches!(c, '.' | ':' | ';');
    let mut end = 0;
    while let Some(next) = text[end..].chars().next() {
        let (before, rest) = text.split_at(end);
        let is_parted = before.chars().next_back().is_some_and(|last| {
            (is_punctuation(last) && next.is_alphanumeric())
                || (last.is_alphanumeric() && is_punctuation(next))
        });
        let is_index = letters::lowered(next).is_some();
        if end > 0
            && !is_index
            && (next.is_whitespace() || next == '"' || is_parted || alone(rest, grammar).is_some())
        {
            break;
        }
        end += metavariable::word(rest, |_| false).map_or(next.len_utf8(), str::len);
    }
    &text[..end]
}
