//! The frames of a reduction, which grows by a line at each step of the talk.

use super::legend::Legend;
use super::model::{Element, Frame, NEVER, Slide, Time};
use super::stills;
use crate::derivation::{Failure, Sequence};
use crate::error::{Error, ErrorKind};
use crate::layout::place::{Content, Item};
use crate::layout::{Composer, Distance, Measure, Size};
use crate::notation::{Gap, Line, Sink, Token};

/// Between two steps, and above the legend.
const GAP: Distance = 450;

/// A term with its arrow and its remark, placed from the top left corner of them all.
struct Row<'a> {
    term: Vec<Item<'a>>,
    others: Vec<Item<'a>>,
}

pub fn frames<'a>(composer: Composer<'_, 'a>, sequence: &Sequence<'a>) -> Result<Vec<Frame<'a>>, Error> {
    let Composer { printer, measure } = composer;
    let (links, definitions) =
        composer.links(sequence, true).map_err(|limit| printer.options.refusal(limit))?;
    let rows = rows(composer, &Vec::from_iter(links.iter().map(|link| [link.arrow, link.term, link.remark])));
    let (legend, ending) =
        (Legend::new(composer, &definitions), sequence.end.err().map(|it| ending(it, composer)));
    let room = measure.page.height - ending.map_or(0, |_| measure.line + GAP);
    let needed = |rows: &[Row<'a>]| {
        let left = room - rows.iter().map(|row| row.height() + GAP).sum::<Distance>();
        let (flow, is_whole) = legend.needed(rows.iter().flat_map(Row::tokens), left - GAP);
        (left + GAP >= 0).then_some((flow, is_whole))
    };
    let (mut frames, mut first, mut has_all_names) = (Vec::new(), 0, true);
    loop {
        // A later frame opens with the last term of the one before.
        let least = rows.len().min(first + 2);
        let fits = |end: &usize| needed(&rows[first..*end]).is_some_and(|(_, is_whole)| is_whole);
        let end = (least + 1..=rows.len()).take_while(fits).last().unwrap_or(least);
        let (flow, is_whole) = needed(&rows[first..end]).ok_or_else(|| {
            Error::new(ErrorKind::Limit, "a step of this reduction is too tall for a slide")
                .help("`--define` gives a long term a name")
        })?;
        let is_continued = first > 0;
        let (mut elements, last) =
            (grown(&rows[first..end], is_continued), end - first - 1 - usize::from(is_continued));
        let top = room - flow.height;
        elements.extend(legend.elements(flow, top, &elements));
        let ending = Vec::from_iter(ending.filter(|_| end == rows.len()));
        let caption = Item::lines(&ending, 0, measure.page.height - measure.line, measure);
        elements.extend(caption.map(|item| Element::new(item, last..NEVER)));
        let title: Line = if is_continued {
            &[Token::Text("The reduction, continued")]
        } else {
            &[Token::Text("The reduction")]
        };
        frames.push(Frame { steps: 0..last + 1, ..Frame::still(Slide { title, elements }) });
        (first, has_all_names) = (end - 1, has_all_names && is_whole);
        if end == rows.len() {
            break;
        }
    }
    frames.extend(if has_all_names { Vec::new() } else { stills::legend(composer, &definitions) });
    Ok(frames)
}

/// Each arrow, term and remark. The remarks stand in one column, as far as the terms leave room for it.
fn rows<'a>(composer: Composer<'_, 'a>, links: &[[Line<'a>; 3]]) -> Vec<Row<'a>> {
    let (measure, gap) = (composer.measure, composer.measure.column_gap());
    let widest = |part: usize| links.iter().map(|link| measure.width_of(link[part])).max().unwrap_or(0);
    let start = widest(0) + measure.space();
    let column = start + widest(1) + gap;
    let left = (measure.page.width - column - widest(2)).max(0) / 2;
    let column = column.min(measure.page.width - widest(2)).max(measure.page.width * 2 / 3).min(column);
    let narrow = Measure { page: Size { width: measure.page.width - start, ..measure.page }, ..*measure };
    let wrapped = |line| Composer { measure: &narrow, ..composer }.wrapped(line);
    let row = |&[arrow, term, remark]: &[Line<'a>; 3]| {
        let (term, remark) = (wrapped(term), wrapped(remark));
        let term = Vec::from_iter(Item::lines(&term, left + start, 0, measure));
        let (end, level) = term.last().map_or((0, 0), |last| (last.x + last.size.width + gap, last.y));
        let latest = measure.page.width - measure.size_of(&remark).width;
        let x = (left + column).min(latest);
        let (x, y) = if end <= latest { (x.max(end), level) } else { (x, level + measure.pitch()) };
        let others =
            Item::lines(&[arrow], left, 0, measure).chain(Item::lines(&remark, x, y, measure)).collect();
        Row { term, others }
    };
    links.iter().map(row).collect()
}

/// `rows` one under another, each from its own step of the talk. A term that is repeated takes no step.
fn grown<'a>(rows: &[Row<'a>], is_continued: bool) -> Vec<Element<'a>> {
    let (mut elements, mut top) = (Vec::new(), 0);
    for (nth, row) in rows.iter().enumerate() {
        let own: Option<Time> = nth.checked_sub(usize::from(is_continued));
        let time = own.unwrap_or(0);
        let element = |item: &Item<'a>| Element {
            current: Vec::from_iter(own),
            ..Element::new(Item { y: top + item.y, ..*item }, time..NEVER)
        };
        // What has a value is tinted while it is current, as a judgment is.
        elements.extend(row.term.iter().map(|item| Element { value: Some((&[], time)), ..element(item) }));
        elements.extend(row.others.iter().filter(|_| own.is_some()).map(element));
        top = GAP + elements.iter().map(|it| it.item.y + it.item.size.height).max().unwrap_or(0);
    }
    elements
}

fn ending<'a>(failure: Failure<'a>, Composer { printer, .. }: Composer<'_, 'a>) -> Line<'a> {
    printer.tokens().line(|out| match failure.diverges {
        true => out.push(Token::Alert("It comes back to an earlier term, so it never ends")),
        false => {
            out.push_all(&[Token::Alert("Stuck:"), Token::gap(Gap::Word)]);
            printer.phrase(failure.reason, out);
        }
    })
}

impl<'a> Row<'a> {
    fn items(&self) -> impl Iterator<Item = &Item<'a>> {
        self.term.iter().chain(&self.others)
    }

    fn height(&self) -> Distance {
        self.items().map(|item| item.y + item.size.height).max().unwrap_or(0)
    }

    fn tokens(&self) -> impl Iterator<Item = Token<'a>> {
        self.items().flat_map(|item| if let Content::Line(line) = item.content { line } else { &[] }).copied()
    }
}
