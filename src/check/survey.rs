//! What must be known of a derivation's lines before any is read: its pieces, and which lines define names.

use super::course::Course;
use super::dialects::Boxes;
use super::glossary::{Body, Entry, Glossary};
use super::layouts::{Layout, Line, Lines, definition};
use super::names::Names;
use crate::error::Error;
use crate::system::grammar::Sorts;

pub struct Survey<'s, 'a> {
    pub layout: Layout,
    pub is_lenient: bool,
    pub lines: &'s [Line],
    pub has_premises: Vec<bool>,
    /// Whether each stands above a line that could be a judgment.
    pub is_nested: Vec<bool>,
    pub pieces: Names,
    pub boxes: Boxes,
    pub glossary: Glossary<'a>,
}

impl<'s, 'a> Survey<'s, 'a> {
    pub fn of(
        course: &Course<'a>,
        Lines { layout, is_lenient, lines, pieces: headings, .. }: &'s Lines,
    ) -> Result<Self, Error> {
        let (mut pieces, mut has_premises) = (Names::default(), vec![false; lines.len()]);
        if let Some((_, name)) =
            headings.iter().enumerate().find(|(nth, name)| pieces.add(&name.text, *nth).is_some())
        {
            return Err(Error::syntax(format!("two pieces are called `{}`", name.text)).at(name.span(), ""));
        }
        lines.iter().filter_map(|line| line.parent).for_each(|parent| has_premises[parent] = true);
        let may_conclude = |line: &Line| {
            line.is_concluded || course.book.idiom.vocabulary.has_judgment_sign(&line.passage.text)
        };
        let is_nested =
            lines.iter().map(|line| line.parent.is_some_and(|parent| may_conclude(&lines[parent]))).collect();
        let boxes = if *layout == Layout::Drawn {
            Boxes::among(lines.iter().map(|line| &*line.passage.text))
        } else {
            Boxes::None
        };
        let mut survey = Survey {
            layout: *layout,
            is_lenient: *is_lenient,
            lines,
            has_premises,
            is_nested,
            pieces,
            boxes,
            glossary: Glossary::default(),
        };
        survey.glossary = survey.definitions(course)?;
        Ok(survey)
    }

    /// The name that the line at `nth` defines, if it is shaped as a line of the legend is.
    pub fn defined_by(&self, nth: usize) -> Option<&'s str> {
        let line = &self.lines[nth];
        let is_apart = !line.is_concluded && !self.is_nested[nth] && !self.has_premises[nth];
        definition(&line.passage.text).map(|(name, _)| name).filter(|_| is_apart)
    }

    /// The legend proper comes before the definitions among the premises.
    fn definitions(&self, course: &Course<'a>) -> Result<Glossary<'a>, Error> {
        let (grammar, mut all) = (course.book.grammar, Glossary::default());
        let named: Sorts = grammar.named_sorts().collect();
        let nested = named
            .iter()
            .filter(|&sort| course.book.idiom.names_terms_among_premises || grammar.map_of(sort).is_some())
            .collect();
        for is_nested in [false, true] {
            let lines = self.lines.iter().enumerate().filter(|(nth, line)| {
                self.is_nested[*nth] == is_nested && !line.is_concluded && !line.is_garbled
            });
            for (nth, line) in lines {
                let text = &line.passage.text;
                // Among the premises, `a = a` is a side condition.
                let defined = definition(text).filter(|(name, body)| !is_nested || name != body);
                if let Some((name, body)) = defined.filter(|_| !course.dialect.is_judgment(text)) {
                    let (body, sorts) = (
                        Body::Written(line.passage.ending(body), nth, line.place),
                        if is_nested { nested } else { named },
                    );
                    all.add(Entry { name: name.to_owned(), body, sorts });
                }
            }
        }
        for &(name, term) in &course.given {
            all.add(Entry {
                name: name.to_owned(),
                body: Body::Given(term),
                sorts: named.iter().filter(|&sort| grammar.map_of(sort).is_none()).collect(),
            });
        }
        let sorts_of = |entry: &Entry<'a>| {
            let Some(text) = entry.text() else { return Ok(entry.sorts) };
            course.book.check_line(text)?;
            let variants = self.boxes.variants(text);
            let mut read = variants.iter().map(|text| course.dialect.sorts_of(text, entry.sorts, &all));
            Ok(read.find(|sorts| !sorts.is_empty()).unwrap_or(Sorts::EMPTY))
        };
        let (sorts, mut kept) =
            (all.entries.iter().map(sorts_of).collect::<Result<Vec<_>, Error>>()?, Glossary::default());
        let readable = all.entries.into_iter().zip(sorts).filter(|(_, sorts)| !sorts.is_empty());
        readable.for_each(|(entry, sorts)| kept.add(Entry { sorts, ..entry }));
        Ok(kept)
    }
}
