//! Reads the `syntax` sections of a system's files.

use super::metavariable;
use super::misreadings::{self, BUILT_IN, doubtful_keywords};
use super::model::{Alternative, Grammar, Meaning, Sort};
use super::sets::SortId;
use super::word::Word;
use super::words;
use crate::error::Error;
use crate::source::Span;
use crate::system::file::{Doubt, Sections, SortText, Text};

impl<'a> Grammar<'a> {
    /// Declares the sorts of `files`, and then gives each its alternatives.
    pub(super) fn read_sorts(
        &mut self,
        files: &[Sections<'a>],
        doubts: &mut Vec<Doubt>,
    ) -> Result<(), Error> {
        let mut declared: Vec<(SortId, Vec<Text<'a>>)> = Vec::new();
        for file in files {
            let mut declared_here: Vec<(SortId, Span)> = Vec::new();
            for SortText { names, alternatives } in &file.sorts {
                let adds = alternatives.first().is_some_and(|first| matches!(first.text, "…" | "..."));
                let sort = self.declare(names, adds)?;
                if let Some((_, first)) = declared_here.iter().find(|(other, _)| *other == sort && !adds) {
                    let error = Error::syntax(format!("`{}` is declared twice", names[0].text));
                    let help =
                        format!("to add to it, write `{} ::= … | ` and then what is new", names[0].text);
                    return Err(error.at(names[0].span(), "").at(*first, "the first time").help(help));
                }
                declared_here.push((sort, names[0].span()));
                let replaced =
                    declared.iter().filter(|(other, _)| !adds && *other == sort).flat_map(|(_, texts)| texts);
                let mut lost = replaced.filter(|old| alternatives.iter().all(|new| new.text != old.text));
                if file.imports.is_empty()
                    && let Some(lost) = lost.next()
                {
                    let doubt = format!(
                        "this replaces the sort `{}` of a file that this one does not import, so `{}` is lost",
                        names[0].text, lost.text
                    );
                    doubts.push((names[0].span(), doubt));
                }
                declared.retain(|(other, _)| adds || *other != sort);
                declared.push((sort, alternatives[usize::from(adds)..].to_vec()));
            }
        }
        declared.sort_by_key(|(sort, _)| *sort);
        let mut all = Vec::new();
        for (sort, text) in
            declared.into_iter().flat_map(|(sort, texts)| texts.into_iter().map(move |text| (sort, text)))
        {
            all.push((sort, text, words::read(text, self)?));
        }
        let plain = self.find_contexts(&all, files)?;
        for ((sort, text, words), plain) in all.into_iter().zip(plain) {
            let mut last = None;
            for plain in plain {
                last = Some(self.read_alternative(sort, text, &plain, doubts)?);
            }
            self[sort].written.extend(last.map(|alternative| (alternative, words)));
        }
        Ok(())
    }

    fn declare(&mut self, names: &[Text<'a>], adds: bool) -> Result<SortId, Error> {
        let Some(first) = names.first() else { return Err(Error::syntax("a sort needs a name")) };
        let sort = match names.iter().find_map(|name| self.names.get(name.text)) {
            Some(&known) => known,
            None if adds => {
                let error = Error::syntax(format!("there is no sort `{}` to add to", first.text));
                return Err(error.at(first.span(), "").suggest(first.text, self.names.keys().copied()));
            }
            None => self.add_sort(Sort { span: first.span(), ..Sort::default() })?,
        };
        for name in names {
            if metavariable::word(name.text, |_| false) != Some(name.text) {
                return Err(
                    Error::syntax("a sort's name is a word that starts with a letter").at(name.span(), "")
                );
            }
            match self.names.insert(name.text, sort) {
                None => self[sort].names.push(name.text),
                Some(same) if same == sort => {}
                Some(other) => {
                    let error = Error::syntax(format!("`{}` is the name of another sort", name.text));
                    return Err(error.at(name.span(), "").at(self[other].span, "of this one"));
                }
            }
        }
        Ok(sort)
    }

    fn read_alternative(
        &mut self,
        sort: SortId,
        text: Text<'a>,
        words: &[Word<'a>],
        doubts: &mut Vec<Doubt>,
    ) -> Result<Alternative, Error> {
        let inside = text.text.strip_prefix('<').and_then(|rest| rest.strip_suffix('>')).unwrap_or("");
        let alternative = match (inside.split_once(' ').unwrap_or((inside, "")), words) {
            ((word, _), _) if self.metavariable(word).is_some() => None,
            (("name", ""), _) => Some(Alternative::Names),
            (("integer", ""), _) => Some(Alternative::Sort(SortId::INTEGER)),
            (("boolean", ""), _) => {
                ["true", "false"]
                    .into_iter()
                    .try_for_each(|truth| self.add_terminal(truth, true).map(drop))?;
                Some(Alternative::Sort(SortId::BOOLEAN))
            }
            ((kind @ ("map" | "list" | "set" | "multiset"), row), _) if !row.is_empty() => {
                Some(Alternative::Map(self.read_map(sort, kind, text.part(row))?))
            }
            ((word, ""), _) if word.len() > 2 && word.bytes().all(|c| c.is_ascii_alphabetic()) => {
                let error =
                    Error::syntax(format!("no built-in sort is called {}", text.text)).at(text.span(), "");
                let error = error.note(format!("they are {}", BUILT_IN.join(", ")));
                return Err(error.help(format!("for a terminal, write \"{}\"", text.text)));
            }
            (_, [lone]) => lone.metavariable().map(|lone| Alternative::Sort(lone.sort)),
            (_, [open, inner, close]) if open.is("(") && close.is(")") => {
                inner.metavariable().map(|inner| Alternative::Grouped(inner.sort))
            }
            _ => None,
        };
        self[sort].alternatives.extend(alternative);
        if let Some(alternative) = alternative {
            return Ok(alternative);
        }
        doubts.extend(doubtful_keywords(words)?);
        doubts.extend(misreadings::in_production(text, words));
        let draft = self.draft(words)?;
        self.alternative(sort, draft, Meaning::Own, 0).map(Alternative::Production)
    }
}
