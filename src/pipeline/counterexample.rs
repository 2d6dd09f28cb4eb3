//! Shows why a claim is false for a case: what the claim says, the trees of its `if`, and how far each `then` gets.

use super::by_rules::Searched;
use super::run::{Arenas, Derived, Run};
use crate::derivation::{Derivation, Gap, Part, Phrase, Wanted};
use crate::error::Error;
use crate::options::Options;
use crate::system::rules::{Claim, Rule};
use crate::system::term::Term;
use crate::system::{Loaded, Phrasing};

/// A sentence, and the tree that it heads.
pub type Section<'a> = (Vec<Part<'a>>, Option<Derivation<'a>>);

/// The sections for `case`, which has a term for each metavariable, and why each tree that is stuck is so.
pub fn shown<'a>(
    claim: &Claim<'a>,
    case: &[&'a Term<'a>],
    loaded: &'a Loaded<'a>,
    arenas: &'a Arenas<'a>,
    options: &'a Options,
) -> (Vec<Section<'a>>, Vec<Error>) {
    let phrasing = Phrasing::new(loaded, &arenas.quotes.phrases, options).in_full();
    let phrase = |term| {
        phrasing.proofread(term);
        phrasing.term(term)
    };
    let pairs = Vec::from_iter(claim.metavariables().iter().copied().zip(case.iter().copied()));
    let equation = |&(name, term)| {
        [
            &[Part::gap(Gap::Wide), Part::sub(phrase(name))][..],
            &Part::infix(Gap::Relation, "="),
            &[Part::sub(phrase(term))],
        ]
        .concat()
    };
    let terms = [Part::text("The case:")].into_iter().chain(pairs.iter().flat_map(equation)).collect();
    let (mut sections, mut reasons) = (vec![(statement(claim, &phrasing), None), (terms, None)], Vec::new());
    for (nth, rule) in claim.rules().enumerate() {
        let filled = || rule.above().map(|line| (line, loaded.terms.put(line.written, &pairs)));
        if nth > 0 && rule.above().all(|line| line.form.is_none()) {
            sections.push((listed("This is false:", filled().map(|(_, term)| phrase(term))), None));
        }
        for (line, judgment) in filled().filter(|(line, _)| line.form.is_some()) {
            // A line under a quantifier is no question on its own.
            let run = loaded
                .ask(judgment, line.span)
                .and_then(|it| Searched::of(arenas, loaded, it, None, options));
            let Ok(Derived { derivations, failure }) =
                run.and_then(|run| run.derivations(Wanted::by(options)))
            else {
                continue;
            };
            let heading = if failure.is_some() { "This has no derivation:" } else { "This holds:" };
            sections.push((vec![Part::text(heading)], derivations.into_iter().next()));
            reasons.extend(failure);
        }
    }
    (sections, reasons)
}

fn statement<'a>(claim: &Claim<'a>, phrasing: &Phrasing<'_, 'a>) -> Vec<Part<'a>> {
    let side =
        |word, rule: &Rule<'a>| [vec![Part::gap(Gap::Wide)], listed(word, phrasing.premises(rule))].concat();
    let supposed = (claim.hypothesis.above().next().is_some()).then(|| side("if", &claim.hypothesis));
    let words = ["then"].into_iter().chain(std::iter::repeat("or"));
    let concluded = words.zip(&claim.alternatives).flat_map(|(word, rule)| side(word, rule));
    [Part::text("The claim:")].into_iter().chain(supposed.into_iter().flatten()).chain(concluded).collect()
}

/// `word a and b`
fn listed<'a>(word: &'a str, phrases: impl IntoIterator<Item = &'a Phrase<'a>>) -> Vec<Part<'a>> {
    let led = phrases.into_iter().zip(0..).map(|(phrase, nth)| {
        [Part::gap(Gap::Wide), Part::text(if nth == 0 { word } else { "and" }), Part::TIE, Part::sub(phrase)]
    });
    led.flatten().skip(1).collect()
}
