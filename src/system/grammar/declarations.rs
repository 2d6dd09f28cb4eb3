//! Reads the `syntax`, `judgment` and `binding` sections of a system's files.

use super::builder::Draft;
use super::metavariable::{self, Index, Metavariable};
use super::misreadings::{self, BUILT_IN};
use super::model::{Alternative, Form, Grammar, Map, Meaning, Sort, Way};
use super::sets::{ConstructorId, FormId, Id, MapId, SortId, Sorts};
use super::word::{Kind, Word};
use super::words;
use crate::derivation::SlotKind;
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
        for (sort, alternatives) in declared {
            alternatives.into_iter().try_for_each(|text| self.read_alternative(sort, text, doubts))?;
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
        doubts: &mut Vec<Doubt>,
    ) -> Result<(), Error> {
        let inside = text.text.strip_prefix('<').and_then(|rest| rest.strip_suffix('>')).unwrap_or("");
        let words = words::read(text, self)?;
        let alternative = match (inside.split_once(' ').unwrap_or((inside, "")), &words[..]) {
            ((word, _), _) if self.metavariable(word).is_some() => None,
            (("name", ""), _) => Some(Alternative::Names),
            (("integer", ""), _) => Some(Alternative::Sort(SortId::INTEGER)),
            (("boolean", ""), _) => {
                ["true", "false"]
                    .into_iter()
                    .try_for_each(|truth| self.add_terminal(truth, true).map(drop))?;
                Some(Alternative::Sort(SortId::BOOLEAN))
            }
            ((kind @ ("map" | "list"), row), _) if !row.is_empty() => {
                Some(Alternative::Map(self.read_map(sort, kind == "list", text.part(row))?))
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
        let alternative = match alternative {
            Some(alternative) => alternative,
            None => {
                doubts.extend(doubtful_keywords(&words)?);
                doubts.extend(misreadings::in_production(text, &words));
                let draft = self.draft(&words)?;
                Alternative::Production(self.alternative(sort, draft, Meaning::Own, 0)?)
            }
        };
        self[sort].written.push((alternative, words));
        Ok(())
    }

    fn read_map(&mut self, sort: SortId, is_list: bool, row: Text<'a>) -> Result<MapId, Error> {
        let (words, id) = (words::read(row, self)?, MapId::at(self.maps.len()));
        let [key, sign, value] = words[..] else { return Err(no_map(row)) };
        let (Some(key), Kind::Terminal(_), Some(value)) =
            (key.metavariable(), sign.kind, value.metavariable())
        else {
            return Err(no_map(row));
        };
        let (key, value, row_sort) = (key.sort, value.sort, self.item_sort(&words)?);
        let comma = self.template("_~, _", &[], true)?.items;
        let (rows, append) = self.sequence_sort(comma, row_sort, row.span())?;
        let mut hidden = |operands, meaning| {
            let production = self.alternative(sort, Draft { items: Vec::new(), operands }, meaning, 0)?;
            Ok::<_, Error>(self[production].constructor)
        };
        let (empty, bind) =
            (hidden(Vec::new(), Meaning::Empty(id))?, hidden(vec![sort, key, value], Meaning::Bind(id))?);
        let ways: [(_, &[SortId], _); 8] = [
            ("∅", &[], Way::EmptySign),
            ("{~}", &[], Way::EmptySign),
            ("", &[], Way::Nothing),
            ("_", &[rows], Way::Bare),
            ("[~_~]", &[rows], Way::Bracketed),
            ("{~_~}", &[rows], Way::Bracketed),
            ("_~[~_~]", &[sort, rows], Way::Update),
            ("_~, _", &[sort, rows], Way::Comma),
        ];
        for (template, operands, way) in ways {
            let draft = self.template(template, operands, true)?;
            self.alternative(sort, draft, Meaning::Written(id, way), 0)?;
        }
        let row =
            self.draft(&words).map(|draft| self.constructor(&draft.items, Meaning::Row))?.unwrap_or_default();
        self.maps.push(Map { sort, key, value, is_list, empty, bind, row, append });
        Ok(id)
    }

    /// `Γ ⊢ e : τ   gives τ`. A form that is declared again is changed.
    pub(super) fn read_form(
        &mut self,
        line: Text<'a>,
        file: &Sections,
        doubts: &mut Vec<Doubt>,
    ) -> Result<(), Error> {
        let mut words = words::read(line, self)?;
        let mut is_quiet = words.pop_if(|last| last.is("quiet")).is_some();
        let outputs = split_outputs(&mut words)?;
        is_quiet |= words.pop_if(|last| last.is("quiet")).is_some();
        if words.len() > 1 && words[0].is("quiet") {
            (is_quiet, words) = (true, words.split_off(1));
        }
        if let Some(dots) = words.iter().find(|word| word.kind == Kind::Dots) {
            let error = Error::syntax("a judgment form cannot hold a sequence").at(dots.span, "");
            return Err(error.help("give the sequence a sort of its own under `syntax`"));
        }
        if words.iter().all(|word| word.metavariable().is_some()) {
            return Err(Error::syntax("a judgment form needs a sign or a keyword").at(line.span(), ""));
        }
        doubts.extend(doubtful_keywords(&words)?);
        let turnstile = words.iter().position(|word| word.is("⊢") || word.is("|-")).unwrap_or(0);
        let slots = words.iter().enumerate().filter_map(|(nth, word)| {
            let slot = word.metavariable()?;
            Some(match () {
                () if outputs.contains(&slot) => (slot, SlotKind::Output),
                () if nth < turnstile || self.map_of(slot.sort).is_some() => (slot, SlotKind::Context),
                () => (slot, SlotKind::Subject),
            })
        });
        let (slots, draft): (Vec<_>, _) = (slots.collect(), self.draft(&words)?);
        let is_same = |form: &Form| {
            self[form.constructor].shape().eq(draft.items.iter().map(|item| item.terminal))
                && form.slots.iter().map(|(slot, _)| slot.sort).eq(draft.operands.iter().copied())
        };
        let id = FormId::at(self.forms.iter().position(is_same).unwrap_or(self.forms.len()));
        if id.index() < self.forms.len() {
            let is_of_this_file = file.judgments.iter().any(|earlier| earlier.span() == self[id].span);
            if is_of_this_file && self[id].has_outputs() && outputs.is_empty() {
                let doubt = "this declares a judgment form again, so the earlier line and its `gives` no longer count";
                doubts.push((line.span(), doubt.to_owned()));
            }
            self[id] = Form { slots, is_quiet, span: line.span(), ..self[id] };
            return Ok(());
        }
        let production = self.alternative(SortId::JUDGMENT, draft, Meaning::Form(id), 0)?;
        self.forms.push(Form {
            constructor: self[production].constructor,
            slots,
            is_quiet,
            span: line.span(),
        });
        Ok(())
    }

    /// `letrec f x = e₁ in e₂   binds f in e₁ e₂, x in e₁`, or `x := a   binds nothing`
    pub(super) fn read_binding(&mut self, line: Text<'a>, doubts: &mut Vec<Doubt>) -> Result<(), Error> {
        let malformed = |span| {
            Error::syntax("this does not say what binds where")
                .at(span, "")
                .help("write it as in `λx. e   binds x in e`")
        };
        let words = words::read(line, self)?;
        let binds = words.iter().rposition(|word| word.is("binds")).ok_or_else(|| malformed(line.span()))?;
        let (production, clauses) = (&words[..binds], &words[binds + 1..]);
        let (constructor, operands) = self.listed(production, line.span())?;
        let binds_nothing = matches!(clauses, [word] if word.is("nothing"));
        if binds_nothing && !self[constructor].scopes.is_empty()
            || !binds_nothing && self.binding_nothing.contains(constructor)
        {
            let error =
                Error::syntax("this production cannot both bind a name and bind nothing").at(line.span(), "");
            return Err(error
                .note("productions with the same terminals in the same places share their `binding` lines"));
        }
        if binds_nothing {
            self.binding_nothing.insert(constructor);
            return Ok(());
        }
        let is_name =
            |place| self.operand_sorts(constructor, place).iter().all(|sort| self.is_only_names(sort));
        let place = |word: &Word<'a>| {
            let named = word.metavariable().ok_or_else(|| malformed(word.span))?;
            the_one(&operands, |operand| operand.contains(&named), word.span)
        };
        let (mut scopes, mut binders) = (Vec::new(), Vec::new());
        for clause in clauses.split(|word| word.is(",")) {
            let mut sides = clause.splitn(2, |word| word.is("in"));
            let before = sides.next().unwrap_or_default();
            binders.extend(
                before.iter().map(|word| Ok((place(word)?, word.span))).collect::<Result<Vec<_>, Error>>()?,
            );
            let Some(bodies) = sides.next() else { continue };
            if bodies.is_empty() || binders.is_empty() {
                return Err(malformed(line.span()));
            }
            for body in bodies {
                scopes.extend(binders.iter().map(|&(binder, _)| binder).zip(std::iter::repeat(place(body)?)));
            }
            for (binder, span) in binders.drain(..) {
                let holds = self.operand_sorts(constructor, binder).iter().map(|sort| self[sort].holds);
                if !holds.collect::<Sorts>().meets(&self.name_sorts) || scopes.contains(&(binder, binder)) {
                    return Err(
                        Error::syntax("only names can be bound, and only in another operand").at(span, "")
                    );
                }
                let is_term = |sort: SortId| self[sort].heads.contains(constructor);
                if self.operand_sorts(constructor, binder).iter().any(is_term)
                    && (0..operands.len()).any(is_name)
                {
                    let doubt = "this is a whole term, so every name in it is bound; \
                                 the binder stands before `in`, and no comma parts its bodies, as in `binds f in e₁ e₂`";
                    doubts.push((span, doubt.to_owned()));
                }
            }
        }
        if scopes.is_empty() || !binders.is_empty() {
            return Err(malformed(line.span()));
        }
        for scope in scopes {
            if !self[constructor].scopes.contains(&scope) {
                self[constructor].scopes.push(scope);
            }
        }
        Ok(())
    }

    /// The constructor of a production that is named again, and the metavariables in each of its operands.
    pub(super) fn listed(
        &self,
        words: &[Word<'a>],
        span: Span,
    ) -> Result<(ConstructorId, Vec<Vec<Metavariable<'a>>>), Error> {
        let (shape, operands) = super::builder::outline(words)?;
        let is_it = |&id: &ConstructorId| {
            let spelled = self[id].shape().map(|terminal| terminal.map(|terminal| self[terminal].text));
            let is_same = |(declared, typed): (Option<&str>, &Option<&str>)| match (declared, *typed) {
                (Some(declared), Some(typed)) => {
                    declared == typed || super::signs::spellings(declared).iter().any(|other| other == typed)
                }
                (declared, typed) => declared == typed,
            };
            self[id].items.len() == shape.len() && spelled.zip(&shape).all(is_same)
        };
        let candidates = || {
            self.constructor_ids()
                .filter(|&id| self[id].meaning == Meaning::Own && !self[id].items.is_empty())
        };
        let is_exact = |&id: &ConstructorId| {
            self[id]
                .shape()
                .map(|terminal| terminal.map(|terminal| self[terminal].text))
                .eq(shape.iter().copied())
        };
        let constructor =
            candidates().find(is_exact).or_else(|| candidates().find(is_it)).ok_or_else(|| {
                Error::syntax("no production under `syntax` has this shape")
                    .at(span, "")
                    .help("write the whole production, as in `e + e`")
            })?;
        Ok((constructor, operands))
    }
}

/// Takes `gives τ` off the end of a form. A `gives` that names nothing before it is the form's own keyword.
fn split_outputs<'a>(words: &mut Vec<Word<'a>>) -> Result<Vec<Metavariable<'a>>, Error> {
    let Some(gives) = words.iter().rposition(|word| word.is("gives")) else { return Ok(Vec::new()) };
    let (form, named) = (&words[..gives], &words[gives + 1..]);
    if form.iter().all(|word| word.metavariable().is_some()) {
        return Ok(Vec::new());
    }
    if named.is_empty() {
        let error = Error::syntax("`gives` needs the outputs after it").at(words[gives].span, "");
        return Err(error.help("name them as in `e ⇒ v   gives v`, or write \"gives\" for a keyword"));
    }
    let slots: Vec<_> = form.iter().filter_map(Word::metavariable).collect();
    let output = |word: &Word<'a>| {
        the_one(&slots, |slot| Some(*slot) == word.metavariable(), word.span).map(|nth| slots[nth])
    };
    let outputs = named.iter().filter(|word| !word.is(",") && !word.is("and")).map(output).collect();
    words.truncate(gives);
    outputs
}

/// The place of the only one of `places` that the word at `span` names.
fn the_one<T>(places: &[T], is_named: impl Fn(&T) -> bool, span: Span) -> Result<usize, Error> {
    let mut found = places.iter().enumerate().filter(|(_, place)| is_named(place));
    match (found.next(), found.next()) {
        (Some((nth, _)), None) => Ok(nth),
        (None, _) => Err(Error::syntax("this is not a metavariable of its line").at(span, "")),
        _ => Err(Error::syntax("this stands more than once in its line, so it could mean either")
            .at(span, "")
            .help("tell them apart with an index or a prime, as in `e → e′`")),
    }
}

/// A word with no sort is a keyword. One that looks like a metavariable was probably meant for one.
fn doubtful_keywords(words: &[Word]) -> Result<Vec<Doubt>, Error> {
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

fn no_map(row: Text) -> Error {
    Error::syntax("a map or a list has a key's sort, a sign and a value's sort")
        .at(row.span(), "")
        .help("declare both sorts, and write it as in `<map x ↦ v>`")
}
