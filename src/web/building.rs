//! A proof that a student builds. The page keeps only the moves, and they are all made again for each request.

use typed_arena::Arena;

use super::protocol::{Applicable, Built, Grade, Moves, Offer, Remark, Reply};
use crate::derivation::{Phrase, Schema, Wanted};
use crate::error::Error;
use crate::notation::plain::Plain;
use crate::notation::{Blanks, Printer};
use crate::options::{Options, System};
use crate::output::Output;
use crate::pipeline::{self, Arenas};
use crate::source::Input;
use crate::system::{Advice, Building, Loaded, Phrasing};
use crate::{document, translation};

/// So many bytes of a judgment are quoted.
const LONGEST_QUOTED: usize = 400;
const MOST_MOVES: usize = 1000;

/// The tree so far, and what the page is to say and to offer.
pub fn build(
    input: Input,
    asked: &Moves,
    system: &System,
    options: &Options,
) -> Result<(Output, Reply), Error> {
    let (options, arenas, guides) =
        (&Options { system: Some(system.clone()), ..options.clone() }, Arenas::default(), Arena::new());
    let mut loaded = Loaded::read(&arenas.system, system, options)?;
    let question = translation::question(&mut loaded, &arenas.store.terms, input)?;
    let printer = &Printer::new(&arenas.quotes.tokens, options);
    let spell = |phrase| spelled(phrase, printer);
    let mut building =
        Building::new(Phrasing::new(&loaded, &arenas.quotes.phrases, options), question, &spell)
            .map_err(|error| error.locate(&loaded.sources))?;

    let (mut built, mut remarks) = (Built::default(), Vec::new());
    built.played = asked.moves.iter().take(MOST_MOVES).take_while(|line| building.play(line).is_ok()).count();
    let objection = match &asked.attempt {
        Some(_) if built.played == MOST_MOVES => {
            Some(format!("The page takes only {MOST_MOVES} moves.").into())
        }
        attempt => attempt.as_ref().and_then(|line| building.play(line).err()),
    };
    built.is_made = asked.attempt.is_some() && objection.is_none();
    if built.played < asked.moves.len() && !built.is_made {
        let (played, all) = (built.played, asked.moves.len());
        remarks.push(Remark::new(
            Grade::Note,
            format!("Only {played} of your {all} moves fit this goal and these rules."),
        ));
    }

    let derivation = building
        .derivation(Wanted::by(options), options.is_part_of_page)
        .map_err(|limit| options.refusal(limit))?;
    let output = document::derivation(&derivation, &Blanks::default(), printer)?;
    built.goals = building.goals();
    built.goal = asked.goal.min(built.goals.len().saturating_sub(1));
    built.unknowns = building.unknowns().into_iter().map(|(letter, _)| letter.to_owned()).collect();
    let schemas = building.phrasing.schemas(|_| true);
    let stated =
        |key| schemas.iter().find(|schema| schema.rule.key == key).map(|schema| stated(schema, printer));
    built.rules = Vec::from_iter(building.rules(built.goal).map(|rule| Applicable {
        key: rule.wording.key.to_owned(),
        name: rule.title.to_owned(),
        text: stated(rule.wording.key).unwrap_or_default(),
    }));
    if asked.sheet {
        built.sheet = pipeline::rules(&[], options)?.text().map(str::to_owned);
    }

    let grade =
        if objection.as_ref().is_some_and(|it| it.offers.is_empty()) { Grade::Wrong } else { Grade::Note };
    remarks.push(match objection.or_else(|| asked.hint.then(|| building.hint(built.goal, &guides))) {
        Some(Advice { text, offers }) => {
            built.offers = offers.into_iter().map(|(attempt, label)| Offer { attempt, label }).collect();
            Remark::new(grade, text)
        }
        None => standing(built.goals.len(), building.undecided(), !derivation.assumptions().is_empty()),
    });
    Ok((output, Reply { built: Some(built), remarks, ..Reply::default() }))
}

fn standing(goals: usize, undecided: Option<String>, assumes: bool) -> Remark {
    match (goals, undecided) {
        (0, None) if assumes => {
            Remark::new(Grade::Right, "The proof is whole, if its assumed premises hold.")
        }
        (0, None) => Remark::new(Grade::Right, "The proof is whole."),
        (0, Some(why)) => {
            Remark::new(Grade::Note, format!("No goal is open, but {why}. Give the unknown a value."))
        }
        (1, _) => Remark::new(Grade::Note, "One goal is open. Pick a rule for it."),
        _ => Remark::new(Grade::Note, format!("{goals} goals are open. Pick one, and a rule for it.")),
    }
}

/// `from Γ, A ⊢ B conclude Γ ⊢ A → B`
fn stated<'a>(schema: &Schema<'a>, printer: &Printer<'a>) -> String {
    let above = Vec::from_iter(schema.above.iter().map(|above| spelled(above.phrase, printer))).join(" and ");
    let conclusion = spelled(schema.conclusion, printer);
    if above.is_empty() { conclusion } else { format!("from {above} conclude {conclusion}") }
}

fn spelled<'a>(phrase: &'a Phrase<'a>, printer: &Printer<'a>) -> String {
    Plain::UNICODE.text(LONGEST_QUOTED, |out| printer.phrase(phrase, out)).unwrap_or_else(|start| start + "…")
}
