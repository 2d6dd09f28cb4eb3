//! The one reader of written derivations: it tells what each line is, and makes steps of the judgments.

use super::asides::{self, Asides};
use super::claim::{Claim, is_input, is_subject};
use super::course::Course;
use super::diagnosis::acquittal;
use super::glossary::Body;
use super::layouts::{Layout, Line, Lines, definition, is_omission};
use super::legend::{Amendment, Legend};
use super::marks::Finding;
use super::names::Names;
use super::survey::Survey;
use super::unread;
use super::written::{By, Condition, Item, Step, Top, Written};
use crate::error::{Error, ErrorKind};
use crate::system::grammar::{Index, Meaning};
use crate::system::term::{Head, Term};

#[derive(Clone, Copy)]
enum Kind<'a> {
    Judgment(&'a Term<'a>),
    Condition(&'a Term<'a>),
    /// By its entry in the glossary.
    Definition(usize),
    Omission,
    Piece(usize),
    /// A heading or a remark, which claims nothing.
    Aside,
    /// With the reason. Only a lenient reading has such.
    Unread(&'a str),
}

impl<'a> Course<'a> {
    /// Each of the `amendments` takes the place of a line of the legend.
    pub fn read(&self, lines: &Lines, amendments: &[Amendment<'a>]) -> Result<Written<'a>, Error> {
        let read = self.read_as_laid_out(lines, amendments);
        let is_right = |axiom: &Written<'a>| {
            let verdict = axiom.judged(&self.book, 0, |premise| premise, |case| acquittal(&self.book, case));
            matches!(verdict, Ok(Some(_)))
        };
        // The rows of a broken axiom may also read as an outline, of one wrong step among remarks.
        let is_doubtful = |outline: &Written<'a>| outline.steps.len() == 1 && !is_right(outline);
        let drawn = lines.as_drawn.as_ref().filter(|_| read.as_ref().map_or(true, is_doubtful));
        let drawn = drawn.and_then(|lines| self.read_as_laid_out(lines, amendments).ok());
        let is_axiom = |drawn: &Written<'a>| drawn.steps.len() == 1 && drawn.conditions.is_empty();
        drawn.filter(|drawn| is_axiom(drawn) && (read.is_err() || is_right(drawn))).map_or(read, Ok)
    }

    fn read_as_laid_out(&self, lines: &Lines, amendments: &[Amendment<'a>]) -> Result<Written<'a>, Error> {
        let survey = Survey::of(self, lines)?;
        let (glossary, mut legend) = (
            &survey.glossary,
            Legend::new(&self.book, &*self.dialect, &survey.glossary, survey.boxes, amendments),
        );
        let asides = Asides::new(&survey, &self.book.idiom.vocabulary);
        let mut kinds = vec![None; survey.lines.len()];
        for (entry, definition) in glossary.entries.iter().enumerate() {
            if let Body::Written(_, line, _) = definition.body {
                kinds[line] = Some(Kind::Definition(entry));
                legend.plainest(entry).into_iter().for_each(|(_, body)| legend.find_variables(body));
            }
        }
        let kind = |(nth, kind): (usize, Option<Kind<'a>>)| {
            kind.map_or_else(|| self.kind(nth, &survey, &asides), Ok)
        };
        let mut kinds = kinds.into_iter().enumerate().map(kind).collect::<Result<Vec<_>, _>>()?;
        self.spare_variables(&mut kinds, &survey, &asides, &mut legend)?;
        self.meet_names(&kinds, &mut legend);
        legend.arbitrary = self.arbitrary(&kinds, survey.lines);
        for nth in (0..kinds.len()).filter(|&nth| matches!(kinds[nth], Kind::Unread(_))) {
            survey.defined_by(nth).into_iter().for_each(|name| _ = legend.unread.add(name, 0));
        }
        let (steps, conditions, tops, entries, names_of_maps, abbreviations) = Default::default();
        let mut written = Written {
            layout: lines.layout,
            steps,
            conditions,
            tops,
            legend: entries,
            names_of_maps,
            abbreviations,
            findings: lines.flaws.clone(),
        };
        let item = |(nth, kind): (usize, &Kind<'a>)| {
            let (line, item) =
                (&survey.lines[nth], self.item(nth, *kind, &survey, &mut legend, &mut written));
            let item = item.or_else(|error| {
                self.item(nth, self.unread(error, &survey)?, &survey, &mut legend, &mut written)
            });
            item.map_err(|error| {
                if error.span().is_some() || error.kind() == ErrorKind::Limit {
                    error
                } else {
                    error.at(line.passage.span(), "")
                }
            })
        };
        let items = kinds.iter().enumerate().map(item).collect::<Result<Vec<_>, _>>()?;
        connect(&survey, &items, &mut written)?;
        self.finish(&kinds, legend, written)
    }

    fn kind(&self, nth: usize, survey: &Survey<'_, 'a>, asides: &Asides) -> Result<Kind<'a>, Error> {
        let (line, terms) = (&survey.lines[nth], self.book.terms);
        let (text, is_above) = (line.passage.text.as_str(), survey.is_nested[nth] || !line.hosts.is_empty());
        match survey.pieces.get(text) {
            _ if line.is_concluded => {}
            _ if is_omission(text)
                || matches!(text, "?" | ":")
                || text.starts_with('✗')
                || text.starts_with("!! ") =>
            {
                return Ok(Kind::Omission);
            }
            Some(piece) if is_above || line.piece.is_some() => return Ok(Kind::Piece(piece)),
            _ => {}
        }
        self.book.check_line(text)?;
        if line.is_garbled {
            return Ok(Kind::Unread(""));
        }
        if let Some(byte) = asides::undecoded_byte(line) {
            let refusal = || asides::not_utf8(byte, line.place.line, line.passage.span());
            return if asides.is_heading(nth) { Ok(Kind::Aside) } else { self.unread(refusal(), survey) };
        }
        let (variants, mut refusal) = (survey.boxes.variants(text), None);
        let mut read = |text: &str| {
            let read = self.dialect.statement(text, line.is_concluded, &survey.glossary);
            read.map_err(|error| _ = refusal.get_or_insert(error)).ok()
        };
        let term = variants.iter().find_map(|text| read(text)).or_else(|| {
            survey.is_lenient.then(|| {
                unread::with_blanks(text, &self.book.idiom.vocabulary).iter().find_map(|text| read(text))
            })?
        });
        let Some(term) = term else {
            let refusal = refusal.filter(|_| !asides.is_heading(nth));
            return refusal.map_or(Ok(Kind::Aside), |error| self.unread(line.passage.located(error), survey));
        };
        Ok(match terms.meaning(term) {
            Some(Meaning::Form(form))
                if terms.grammar[form].is_quiet()
                    && is_above
                    && !line.is_concluded
                    && !survey.has_premises[nth] =>
            {
                Kind::Condition(term)
            }
            Some(Meaning::Form(_)) | None => Kind::Judgment(term),
            _ if asides.is_field(nth) => Kind::Aside,
            _ => Kind::Condition(term),
        })
    }

    /// What a line is that cannot be read for the reason of `error`.
    fn unread(&self, error: Error, survey: &Survey) -> Result<Kind<'a>, Error> {
        match error.kind() {
            ErrorKind::Syntax | ErrorKind::Io if survey.is_lenient => {
                Ok(Kind::Unread(self.book.terms.keep(error.brief())))
            }
            _ => Err(error),
        }
    }

    /// The metavariables of the question and of what is given. With no question, those of the conclusion's inputs count,
    /// unless they are numbered as a line of the legend would be.
    fn arbitrary(&self, kinds: &[Kind<'a>], lines: &[Line]) -> Vec<&'a Term<'a>> {
        let (terms, loaded) = (self.book.terms, self.book.loaded);
        let set = self.set.iter().flatten().flat_map(|set| set.slots).copied();
        let stated = set
            .chain(loaded.given.iter().copied())
            .chain(loaded.rules.iter().map(|rule| rule.conclusion.written));
        let root = kinds.iter().zip(lines).find_map(|(kind, line)| match *kind {
            Kind::Judgment(written) if line.parent.is_none() && line.hosts.is_empty() => {
                Some(Claim::of(written, terms))
            }
            _ => None,
        });
        let root = root.filter(|_| self.set.is_none() && self.book.options.system.is_some());
        let names = root
            .into_iter()
            .flat_map(|root| root.of_kind(terms, is_input))
            .flat_map(|slot| slot.parts(|_| true));
        let own = names.filter_map(|part| {
            if let Head::Name(name) = part.head { terms.grammar.typed_metavariable(name) } else { None }
        });
        let own = own.filter(|it| it.index == Index::None || terms.grammar.map_of(it.sort).is_none());
        stated.flat_map(Term::arbitrary_parts).chain(own.map(|it| terms.arbitrary(it))).collect()
    }

    /// Settles which spelling stands for each name. That of the task comes first.
    fn meet_names(&self, kinds: &[Kind<'a>], legend: &mut Legend<'_, 'a>) {
        if let Some(Ok(set)) = &self.set {
            legend.synonyms.meet_goal(set.term(self.book.terms));
        }
        for kind in kinds {
            match *kind {
                Kind::Judgment(written) => legend.synonyms.meet_judgment(written),
                Kind::Definition(entry) if let Some((sort, body)) = legend.plainest(entry) => {
                    legend.synonyms.meet(body, sort);
                }
                _ => {}
            }
        }
    }

    /// `x = 1` defines nothing if `x` is a variable. It then says what value `x` has, which must be true.
    fn spare_variables(
        &self,
        kinds: &mut [Kind<'a>],
        survey: &Survey<'_, 'a>,
        asides: &Asides,
        legend: &mut Legend<'_, 'a>,
    ) -> Result<(), Error> {
        let (terms, mut evaluated) = (self.book.terms, Names::default());
        let has_definitions = !survey.glossary.entries.is_empty() || survey.layout == Layout::Latex;
        for kind in kinds.iter().filter(|_| has_definitions) {
            let Kind::Judgment(written) = *kind else { continue };
            legend.find_variables(written);
            for subject in Claim::of(written, terms).of_kind(terms, is_subject) {
                if let Head::Name(name) = subject.head {
                    evaluated.add(name, 0);
                }
            }
        }
        for (nth, kind) in kinds.iter_mut().enumerate() {
            // The prose around a tree says `x = 1` of many things.
            let is_variable = |name| legend.is_variable(name) || evaluated.exactly(name).is_some();
            let is_prose = survey.layout == Layout::Latex && survey.defined_by(nth).is_some_and(is_variable);
            if is_prose && !matches!(kind, Kind::Definition(_)) {
                *kind = Kind::Aside;
            }
            let Kind::Definition(entry) = *kind else { continue };
            let name = &survey.glossary.entries[entry].name;
            if survey.is_nested[nth] && evaluated.exactly(name).is_some() {
                legend.add_variable(name);
            }
            let is_map = |(_, body): (_, &Term)| {
                matches!(terms.meaning(body), Some(Meaning::Written(..) | Meaning::Empty(_)))
            };
            if legend.is_variable(name) && !legend.plainest(entry).is_some_and(is_map) {
                *kind = if is_prose { Kind::Aside } else { self.kind(nth, survey, asides)? };
            }
        }
        Ok(())
    }

    fn item(
        &self,
        nth: usize,
        kind: Kind<'a>,
        survey: &Survey<'_, 'a>,
        legend: &mut Legend<'_, 'a>,
        whole: &mut Written<'a>,
    ) -> Result<Option<Item>, Error> {
        self.book.check_work()?;
        let line = &survey.lines[nth];
        Ok(Some(match kind {
            Kind::Unread(why) if survey.defined_by(nth).is_some() => {
                whole.findings.push(unread::finding(line, why));
                return Ok(None);
            }
            Kind::Unread(why) => {
                let step = unread::step(line, why, self.book.terms);
                let is_judgment = line.is_concluded
                    || survey.has_premises[nth]
                    || self.book.idiom.vocabulary.has_judgment_sign(&line.passage.text);
                whole.steps.push(Step { is_doubtful: !is_judgment, ..step });
                Item::Step(whole.steps.len() - 1)
            }
            Kind::Judgment(written) => {
                let claim = Claim::of(legend.judgment(written)?, self.book.terms);
                let by = match line.by.clone() {
                    None => By::Unsaid,
                    Some(name) if name == "?" => By::Blank,
                    Some(name) => match survey.pieces.get(&name) {
                        Some(piece) => By::Piece(name, piece),
                        None => By::Rule(name),
                    },
                };
                whole.steps.push(Step {
                    place: line.place,
                    written,
                    claim,
                    by,
                    above: Vec::new(),
                    unmade: &[],
                    gaps: std::mem::take(&mut legend.gaps),
                    flaws: Vec::from_iter(line.flaw.clone()),
                    unread: None,
                    is_doubtful: false,
                });
                Item::Step(whole.steps.len() - 1)
            }
            Kind::Condition(written) => {
                whole.findings.extend(line.flaw.clone());
                let (text, readings) = (line.passage.text.clone(), legend.condition(written)?);
                let first = definition(&text)
                    .and_then(|(name, _)| survey.glossary.find(name, true))
                    .map(|entry| &survey.glossary.entries[entry]);
                let first = first.and_then(|first| {
                    Some((first.name.clone(), first.place().filter(|place| *place != line.place)?.line))
                });
                whole.conditions.push(Condition {
                    place: line.place,
                    text,
                    written,
                    readings,
                    gaps: std::mem::take(&mut legend.gaps),
                    redefines: first,
                });
                Item::Condition(whole.conditions.len() - 1)
            }
            Kind::Omission => Item::Omission,
            Kind::Piece(piece) => Item::Piece(piece),
            Kind::Definition(_) | Kind::Aside => return Ok(None),
        }))
    }

    /// Reads what of the legend nothing has used, and holds it against `--define`.
    fn finish(
        &self,
        kinds: &[Kind<'a>],
        mut legend: Legend<'_, 'a>,
        mut whole: Written<'a>,
    ) -> Result<Written<'a>, Error> {
        legend.fill()?;
        for kind in kinds {
            let Kind::Definition(entry) = *kind else { continue };
            let (defined, plainest) = (&legend.glossary.entries[entry], legend.plainest(entry));
            let Some((sort, body)) = plainest else {
                return Err(Error::syntax("this can be read in two ways")
                    .at(defined.span(), "")
                    .help("add parentheses"));
            };
            if !legend.is_used(entry) && !body.is_name() {
                legend.meaning((entry, sort))?;
            }
            if let Some((&(name, set), place)) = self
                .given
                .iter()
                .find(|(name, _)| legend.glossary.find(name, true) == Some(entry))
                .zip(defined.place())
                && !legend.is_same_term(entry, set)?
            {
                whole
                    .findings
                    .push(Finding::wrong(place, format!("`{name}` is not what `--define` makes it")));
            }
            whole.legend.push((defined.name.clone(), body));
        }
        legend.fill()?;
        legend.findings.sort_by_key(|finding| finding.place);
        legend.findings.dedup_by_key(|finding| finding.place);
        whole.findings.append(&mut legend.findings);
        Ok(Written { abbreviations: legend.abbreviations(), names_of_maps: legend.names_of_maps, ..whole })
    }
}

/// Puts each item above its step. What stands under a heading or a definition is above none.
fn connect(survey: &Survey, items: &[Option<Item>], whole: &mut Written) -> Result<(), Error> {
    const ASKEW: &str = "this line is indented to match no line above it";
    let lines: &[Line] = survey.lines;
    let step_of = |line: usize| if let Some(Item::Step(step)) = items[line] { Some(step) } else { None };
    for (line, item) in lines.iter().zip(items) {
        let misplaced = |title| Error::syntax(title).at(line.passage.span(), "");
        let is_under_remark = line.parent.is_some_and(|parent| {
            step_of(parent).is_none() && lines[parent].parent.and_then(step_of).is_some()
        });
        match (*item, line.parent.and_then(step_of)) {
            (Some(item), parent) if is_under_remark || (line.is_askew && parent.is_some()) => {
                if !survey.is_lenient {
                    return Err(misplaced(ASKEW).help("indent all premises of a rule alike"));
                }
                let parent = parent.or_else(|| step_of(lines[line.parent?].parent?));
                parent.into_iter().for_each(|parent| whole.steps[parent].above.push(item));
                whole.findings.push(Finding::wrong(line.place, ASKEW));
            }
            (Some(item), Some(parent)) => whole.steps[parent].above.push(item),
            (Some(Item::Omission), None)
                if line.hosts.is_empty() && line.piece.is_none() && !survey.is_lenient =>
            {
                return Err(misplaced("expected a judgment, or a definition such as `σ₁ = [x ↦ 1]`")
                    .help("a line of remarks starts with `#`"));
            }
            (Some(item), None) => {
                let hosts = line.hosts.iter().copied().filter_map(step_of).collect();
                whole.tops.push(Top { item, hosts, piece: line.piece });
            }
            (None, _) => {}
        }
    }
    Ok(())
}
