//! Finds declarations and comments that can be read, but probably not as their author meant them.

use super::metavariable::{Index, Metavariable, continues_word};
use super::model::Grammar;
use super::sets::SortId;
use super::word::{Kind, Word};
use super::words;
use crate::error::{Error, nearest};
use crate::system::file::{Doubt, Sections, Text};

pub const BUILT_IN: [&str; 8] = [
    "<name>",
    "<integer>",
    "<boolean>",
    "<map x ↦ v>",
    "<list x = v>",
    "<set A>",
    "<multiset A>",
    "<list A>",
];

impl<'a> Grammar<'a> {
    pub(super) fn misreadings(&self, file: &Sections<'a>) -> Vec<Doubt> {
        let split = file.sorts.iter().filter_map(|sort| split_in_brackets(&sort.alternatives));
        let comments =
            file.comments.iter().filter_map(|&(said, comment)| self.lost_to_comment(said, comment));
        file.doubts.iter().cloned().chain(split).chain(comments).collect()
    }

    /// `x # e` and `a | b | #`. A comment that is set off by two spaces, or that has a word of prose, is meant.
    fn lost_to_comment(&self, said: Text<'a>, comment: Text<'a>) -> Option<Doubt> {
        let (gap, rest) = (comment.span().start - said.span().end, comment.part(&comment.text[1..]));
        let words = words::read(rest, self).ok()?;
        let is_prose = |word: &Word| matches!(word.kind, Kind::Terminal(text) if text.contains(char::is_alphabetic) && self.terminal(text).is_none());
        let goes_on = words
            .first()
            .is_none_or(|first| first.metavariable().is_some() || first.is("|") || first.is("("));
        let is_sign = said.text.ends_with(continues_word) && gap == 0
            || gap <= 1 && goes_on && !words.iter().take_while(|word| !word.is("|")).any(is_prose);
        let doubt = "this `#` starts a comment, so the rest of the line is not read; \
                     write \"#\" for a sign, or put two spaces before a comment";
        is_sign.then(|| (comment.span(), doubt.to_owned()))
    }
}

/// `{x | e}` is the two productions `{x` and `e}`.
fn split_in_brackets(alternatives: &[Text]) -> Option<Doubt> {
    let depth = |text: &Text| text.unquoted().map(|(_, c)| Text::nesting(c)).sum::<isize>();
    let open = alternatives.iter().position(|text| depth(text) > 0)?;
    let close = alternatives[open..].iter().find(|text| depth(text) < 0)?;
    let (first, is_alone) = (alternatives[open], |text: &Text| text.text.chars().count() == 1);
    let doubt = format!(
        "`{}` and `{}` are two productions; write \"|\" for a bar inside one",
        first.text, close.text
    );
    (!is_alone(&first) && !is_alone(close)).then(|| (first.span(), doubt))
}

/// What in a production, which is `text` and has these `words`, was probably not meant for terminals.
pub fn in_production(text: Text, words: &[Word]) -> Option<Doubt> {
    if let Some(sign) = words.iter().find(|word| word.is("::=")) {
        return Some((
            sign.span,
            "this `::=` is a terminal of the production; declare each sort on a line of its own".to_owned(),
        ));
    }
    unspaced_bar(text).or_else(|| like_built_in(text)).or_else(|| remark(text, words))
}

/// `true|false`. The bars of `|e|`, `e || e` and `{x|e}` are meant.
fn unspaced_bar(text: Text) -> Option<Doubt> {
    let is_term = |c: char| continues_word(c) || Text::nesting(c) != 0;
    let is_between = |&(at, c): &(usize, char)| {
        c == '|'
            && text.text[..at].trim_end().ends_with(is_term)
            && text.text[at + 1..].trim_start().starts_with(is_term)
    };
    let is_fenced = text.text.starts_with('|') || text.text.ends_with('|');
    let (at, _) = text.outside_brackets().find(is_between).filter(|_| !is_fenced)?;
    let doubt = "this `|` is a terminal; put a space on each side to part two productions, or write \"|\" if it is meant";
    Some((text.part(&text.text[at..=at]).span(), doubt.to_owned()))
}

/// `<lst x = v>`
fn like_built_in(text: Text) -> Option<Doubt> {
    let (word, _) = text.text.strip_prefix('<')?.strip_suffix('>')?.split_once(' ')?;
    let is_near = nearest(word, ["name", "integer", "boolean", "map", "list", "set", "multiset"])
        .is_some_and(|(slips, _)| slips <= 1);
    let doubt = || {
        format!("`{}` is read as terminals, since the built-in sorts are {}", text.text, BUILT_IN.join(", "))
    };
    is_near.then(|| (text.span(), doubt()))
}

/// `λx.e   abstraction`
fn remark(text: Text, words: &[Word]) -> Option<Doubt> {
    let last = text.columns().skip(1).last()?;
    let mut within = words.iter().filter(|word| word.span.start >= last.span().start);
    let is_prose = last.text.contains(char::is_alphabetic)
        && within.all(|word| word.metavariable().is_none() && !word.is_quoted);
    is_prose.then(|| {
        (last.span(), format!("`{}` is a part of the production; put `# ` before a remark", last.text))
    })
}

/// A word with no sort is a keyword. One that looks like a metavariable was probably meant for one.
pub fn doubtful_keywords(words: &[Word]) -> Result<Vec<Doubt>, Error> {
    let mut doubts = Vec::new();
    for (nth, word) in words.iter().enumerate().filter(|(_, word)| !word.is_quoted) {
        let Kind::Terminal(text) = word.kind else { continue };
        let is_letter = |name: &str| crate::letters::lone_letter(name).map(|_| SortId::default());
        let Some(Metavariable { name, index, primes, .. }) = Metavariable::read(text, is_letter) else {
            continue;
        };
        let is_indexed = primes > 0 || (index != Index::None && !text.is_ascii());
        let is_prefix = words.get(nth + 1).is_some_and(|next| next.metavariable().is_some() || next.is("("));
        if is_indexed {
            let error = Error::syntax(format!("no sort is called `{name}`")).at(word.span, "");
            return Err(error.help(format!("declare it under `syntax`, or write \"{text}\" for a keyword")));
        }
        let is_binder = !text.is_ascii() && words.get(nth + 1).is_some_and(|next| !next.is_spaced);
        if text == name && words.len() > 1 && !is_prefix && !is_binder {
            let doubt =
                format!("no sort is called `{name}`, so it is a keyword; write \"{name}\" if that is meant");
            doubts.push((word.span, doubt));
        }
    }
    Ok(doubts)
}
