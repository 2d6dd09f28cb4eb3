//! Reads a line by a rule file's grammar: first as a goal would be read, and then more and more leniently.

use std::cell::OnceCell;

use super::Dialect;
use crate::check::glossary::Glossary;
use crate::error::Error;
use crate::source::Source;
use crate::system::Loaded;
use crate::system::file::Text;
use crate::system::grammar::{Form, Meaning, SortId, Sorts};
use crate::system::parser::{Mode, Parser, Reading, Token};
use crate::system::term::{Head, Term};

/// What a token and a step of the parser take, in units of work.
const WORK_PER_TOKEN: usize = 16;
const WORK_PER_STEP: usize = 2;

pub struct ByGrammar<'a> {
    loaded: &'a Loaded<'a>,
    lenient: OnceCell<Parser<'a>>,
}

#[derive(Clone, Copy, PartialEq)]
enum Leniency {
    AsGoal,
    /// With what a rule may compute, and with signs in more spellings.
    Computing,
    /// A name that nothing defines may also stand for a term of any sort, as a type variable does.
    Guessing,
}

const LENIENCIES: [Leniency; 3] = [Leniency::AsGoal, Leniency::Computing, Leniency::Guessing];

impl<'a> ByGrammar<'a> {
    pub fn new(loaded: &'a Loaded<'a>) -> Self {
        Self { loaded, lenient: OnceCell::new() }
    }

    fn parser(&self, leniency: Leniency) -> &Parser<'a> {
        let lenient = || Parser::new(self.loaded.terms, Mode::Written, self.loaded.universe.limits);
        if leniency == Leniency::AsGoal { &self.loaded.parser } else { self.lenient.get_or_init(lenient) }
    }

    fn tokens(
        &self,
        text: &'a str,
        leniency: Leniency,
        glossary: &Glossary<'a>,
    ) -> Result<Vec<Token<'a>>, Error> {
        let grammar = self.loaded.terms.grammar;
        let mut tokens = self.parser(leniency).tokens(&[Text::of(Source { name: "", text, base: 0 })])?;
        for token in tokens.iter_mut().filter(|token| token.leaf.is_some_and(Term::is_name)) {
            let sorts =
                |may_be_variable| Some(glossary.entries[glossary.find(token.text, may_be_variable)?].sorts);
            match sorts(true)
                .or_else(|| Some(sorts(false)? - grammar.name_sorts))
                .filter(|sorts| !sorts.is_empty())
            {
                Some(sorts) if leniency != Leniency::Guessing => token.stands_for = sorts,
                _ if leniency == Leniency::Guessing => {
                    (token.stands_for, token.is_guess) = (grammar.named_sorts().collect(), true)
                }
                _ => {}
            }
        }
        self.loaded.terms.spend(WORK_PER_TOKEN * tokens.len());
        Ok(tokens)
    }

    fn read(&self, tokens: &[Token<'a>], sorts: &[SortId], leniency: Leniency) -> Option<Reading<'a>> {
        let (reading, work) = self.parser(leniency).any_reading(tokens, sorts);
        self.loaded.terms.spend(WORK_PER_STEP * work);
        reading
    }

    /// A judgment that has a term of the wrong sort for an output. It can be read, and is only wrong.
    fn with_stray_output(&self, tokens: &[Token<'a>], leniency: Leniency) -> Option<&'a Term<'a>> {
        const MOST_TRIED: usize = 6;
        let terms = self.loaded.terms;
        let (hole, sorts) = (terms.hole(u32::MAX as usize), Vec::from_iter(terms.grammar.named_sorts()));
        let ranges =
            terms.grammar.forms.iter().flat_map(|form| self.output_ranges(form, tokens).take(MOST_TRIED));
        ranges.into_iter().find_map(|range| {
            let stand_in = Token { leaf: Some(hole), spelling: Default::default(), ..tokens[range.start] };
            let others = [&tokens[..range.start], &[stand_in], &tokens[range.end..]].concat();
            let judgment =
                self.read(&others, &[SortId::JUDGMENT], leniency).filter(|found| !found.has_rival)?.term;
            let output = self.read(&tokens[range], &sorts, leniency)?.term;
            let slots = Vec::from_iter(
                judgment.operands.iter().map(|&slot| if slot == hole { output } else { slot }),
            );
            Some(terms.rebuilt(judgment, &slots)).filter(|_| judgment.operands.contains(&hole))
        })
    }

    /// Where among `tokens` an output of `form` could stand, going by the signs on either side of it.
    fn output_ranges(
        &self,
        form: &Form<'a>,
        tokens: &[Token<'a>],
    ) -> impl Iterator<Item = std::ops::Range<usize>> {
        let items = &self.loaded.terms.grammar[form.constructor].items;
        let places = (0..items.len()).filter(|&nth| items[nth].terminal.is_none());
        let outputs = places.enumerate().filter(|(slot, _)| form.is_output(*slot));
        outputs
            .flat_map(move |(_, nth)| {
                let having = move |nth: usize| {
                    let sign = items.get(nth).and_then(|item| item.terminal);
                    (0..tokens.len())
                        .rev()
                        .filter(move |&at| {
                            sign.is_some_and(|sign| tokens[at].spelling.terminals.contains(sign))
                        })
                        .take(2)
                };
                let ends =
                    Vec::from_iter(having(nth + 1).chain((nth + 1 == items.len()).then_some(tokens.len())));
                having(nth.wrapping_sub(1))
                    .flat_map(move |sign| ends.clone().into_iter().map(move |end| sign + 1..end))
            })
            .filter(|range| !range.is_empty())
    }

    fn refusal(&self, tokens: &[Token<'a>], leniency: Leniency, sort: SortId) -> Error {
        let title = match sort {
            SortId::JUDGMENT => "the system's grammar cannot read this judgment",
            _ => "this is neither a judgment nor a side condition of the system",
        };
        self.parser(leniency).read(tokens, &[sort], title).err().unwrap_or_else(|| Error::syntax(title))
    }
}

impl<'a> Dialect<'a> for ByGrammar<'a> {
    fn statement(
        &self,
        text: &str,
        is_concluded: bool,
        glossary: &Glossary<'a>,
    ) -> Result<&'a Term<'a>, Error> {
        let (terms, text) = (self.loaded.terms, self.loaded.terms.keep(text));
        let sort = if is_concluded { SortId::JUDGMENT } else { SortId::PREMISE };
        for leniency in LENIENCIES {
            let Ok(tokens) = self.tokens(text, leniency, glossary) else { continue };
            let is_judgment = |term| matches!(terms.meaning(term), Some(Meaning::Form(_)));
            let has_hole = || {
                tokens.iter().any(|token| token.leaf.is_some_and(|leaf| matches!(leaf.head, Head::Hole(_))))
            };
            match self.read(&tokens, &[sort], leniency) {
                // The readings of a side condition differ only in its sort, which is settled later.
                Some(Reading { term, has_rival }) if !has_rival || !is_judgment(term) => return Ok(term),
                Some(_) if has_hole() => return Ok(terms.hole(0)),
                Some(_) => return Err(self.refusal(&tokens, leniency, sort)),
                None if leniency != Leniency::Computing
                    && let Some(term) = self.with_stray_output(&tokens, leniency) =>
                {
                    return Ok(term);
                }
                None => {}
            }
        }
        // Of the two ways to read it, the one that got further says why it cannot.
        let refusal =
            |leniency, sort| Ok(self.refusal(&self.tokens(text, leniency, glossary)?, leniency, sort));
        let [strict, lenient]: [Result<Error, Error>; 2] =
            [refusal(Leniency::AsGoal, SortId::JUDGMENT), refusal(Leniency::Guessing, sort)];
        let [strict, lenient] = [strict, lenient].map(|refusal| refusal.unwrap_or_else(|error| error));
        Err(strict.or_further(lenient))
    }

    fn phrase(&self, text: &str, sort: SortId, glossary: &Glossary<'a>) -> Option<&'a Term<'a>> {
        let text = self.loaded.terms.keep(text);
        let read = |leniency| self.read(&self.tokens(text, leniency, glossary).ok()?, &[sort], leniency);
        LENIENCIES.into_iter().find_map(read).filter(|reading| !reading.has_rival).map(|reading| reading.term)
    }

    fn sorts_of(&self, text: &str, sorts: Sorts, glossary: &Glossary<'a>) -> Sorts {
        let text = self.loaded.terms.keep(text);
        let read = |leniency| {
            let tokens = self.tokens(text, leniency, glossary).ok()?;
            let read: Sorts =
                sorts.iter().filter(|&sort| self.read(&tokens, &[sort], leniency).is_some()).collect();
            (!read.is_empty()).then_some(read)
        };
        LENIENCIES.into_iter().find_map(read).unwrap_or(Sorts::EMPTY)
    }

    /// What stands after the `=` of a judgment reads as no term, so it is never taken for a definition.
    fn is_judgment(&self, _: &str) -> bool {
        false
    }
}
