//! What a tree rests on: what is given comes before it, and what is still to be shown after it.

use crate::derivation::{Derivation, StepId};
use crate::layout::paginate::{Column, paginate};
use crate::layout::place::Item;
use crate::layout::{Composer, Measure};
use crate::limits::Limit;
use crate::notation::{Gap, Line, Sink, Token, Tokens, given_name};
use crate::slides::model::{Element, Frame, NEVER, Slide};

pub fn given<'a>(composer: Composer<'_, 'a>, derivation: &Derivation<'a>) -> Result<Vec<Frame<'a>>, Limit> {
    let (printer, mut tokens) = (composer.printer, composer.printer.tokens());
    let mut lines = Vec::from_iter(
        derivation.hypotheses.iter().map(|phrase| tokens.line(|out| printer.phrase(phrase, out))),
    );
    lines.extend(
        derivation.given_steps().into_iter().map(|id| judgment(composer, derivation, id, &mut tokens)),
    );
    tokens.check().map(|()| listed(&[Token::Text("What is given")], &lines, composer))
}

pub fn still_to_be_shown<'a>(
    composer: Composer<'_, 'a>,
    derivation: &Derivation<'a>,
) -> Result<Vec<Frame<'a>>, Limit> {
    let mut tokens = composer.printer.tokens();
    let lines = Vec::from_iter(
        derivation.assumptions().into_iter().map(|id| judgment(composer, derivation, id, &mut tokens)),
    );
    tokens.check().map(|()| listed(&[Token::Text("Still to be shown")], &lines, composer))
}

/// The judgment of a step, after its name if it is given with one.
fn judgment<'a>(
    Composer { printer, .. }: Composer<'_, 'a>,
    derivation: &Derivation<'a>,
    id: StepId,
    tokens: &mut Tokens<'a>,
) -> Line<'a> {
    let (step, gap) = (&derivation[id], Token::gap(Gap::Relation));
    tokens.line(|out| {
        if step.is_given && !step.rule.name.is_empty() {
            out.push_all(&[given_name(step.rule.name), gap, Token::Symbol("::"), gap]);
        }
        printer.judgment(&step.judgment, out, |index, out| printer.slot(&step.judgment, index, out));
    })
}

/// `lines` one under another, on as many frames as they need.
fn listed<'a>(title: Line<'a>, lines: &[Line<'a>], composer: Composer<'_, 'a>) -> Vec<Frame<'a>> {
    let measure = composer.measure;
    let wrapped = Vec::from_iter(lines.iter().map(|line| composer.wrapped(line)));
    let widest = wrapped.iter().map(|lines| measure.size_of(lines).width).max().unwrap_or(0);
    let items =
        wrapped.iter().flat_map(|lines| Item::lines(lines, (measure.page.width - widest) / 2, 0, measure));
    let spaced =
        items.map(|item| (if item.y == 0 { Measure::EM } else { measure.leading }, item.size.height, item));
    let frame = |column: Column<Item<'a>>| {
        let above = (measure.page.height - column.height) * 2 / 5;
        let element = |(top, item): (_, Item<'a>)| Element::new(Item { y: above + top, ..item }, 0..NEVER);
        Frame::still(Slide { title, elements: column.things.into_iter().map(element).collect() })
    };
    paginate(spaced, measure.page.height).into_iter().map(frame).collect()
}
