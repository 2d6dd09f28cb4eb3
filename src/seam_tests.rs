//! A typing derivation, built with no term of the built-in language, through every stage after the seam.

use std::rc::Rc;

use crate::derivation::{
    Above, Class, Condition, Derivation, Form, FormPart, Gap, Judgment, Naming, Part, Phrases, Precedence,
    Rule, Sign, Slot, SlotKind, Step, StepId,
};
use crate::document;
use crate::exercise::Exercise;
use crate::notation::{Blanks, Printer, TokenArena};
use crate::options::{Choice, Format, Options};
use crate::slides::{self, Deck, DeckOptions, Pace};

/// The words that a course would choose: its keyword for functions, its arrow, its type and a rule's name.
struct Words([&'static str; 4]);

const PLAIN: Words = Words(["fn", "→", "Int", "T-Abs"]);
const MARKUP: Words = Words(["<b>#k%", "$&<i>%", "}\\t_^", "<u>$R%"]);

/// `∅ ⊢ fn x.x : Int → Int`, over a judgment with no output.
fn typing<'a>(phrases: &'a Phrases<'a>, Words([function, arrow, int, abs]): Words) -> Derivation<'a> {
    let phrase = |letter, class, precedence, parts: &[&[Part<'a>]]| {
        phrases.phrase(phrases.sort(letter, class), precedence, &parts.concat(), Naming::Usual)
    };
    let (colon, keyword) = (Part::infix(Gap::Relation, ":"), |word| Part::Sign(Sign::Keyword(word)));
    let x = phrase("t", Class::Term, Precedence::ATOM, &[&[Part::Sign(Sign::Name("x"))]]);
    let identity = [keyword(function), Part::TIE, Part::sub(x), Part::symbol("."), Part::sub(x)];
    let identity = phrase("t", Class::Term, Precedence::LOOSEST, &[&identity]);
    let int = phrase("τ", Class::Value, Precedence::ATOM, &[&[keyword(int)]]);
    let (side, arrow) = ([Part::operand(int)], Part::infix(Gap::Relation, arrow));
    let int_to_int = phrase("τ", Class::Value, Precedence::LOOSEST, &[&side, &arrow, &side]);
    let empty = phrase("Γ", Class::Map, Precedence::ATOM, &[&[Part::symbol("∅")]]);
    let context = phrase("Γ", Class::Map, Precedence::ATOM, &[&[Part::sub(x)], &colon, &side]);

    let slot = |name, kind| Slot { field: Some(name), kind };
    let has_type = Rc::new(Form {
        slots: vec![
            slot("context", SlotKind::Context),
            slot("term", SlotKind::Subject),
            slot("type", SlotKind::Output),
        ],
        parts: [
            &[FormPart::Slot(0)][..],
            &Part::infix(Gap::Relation, "⊢").map(FormPart::Part),
            &[FormPart::Slot(1)],
            &colon.map(FormPart::Part),
            &[FormPart::Slot(2)],
        ]
        .concat(),
    });
    let is_well_formed = Rc::new(Form {
        slots: vec![slot("type", SlotKind::Subject)],
        parts: vec![FormPart::Slot(0), FormPart::Part(Part::SPACE), FormPart::Part(keyword("ok"))],
    });
    let step = |name, form: &Rc<Form<'a>>, slots: &[_], above| {
        let judgment = Judgment { form: form.clone(), phrases: slots.iter().copied().map(Some).collect() };
        Step::new(Rule { key: name, name, is_decided_by_premise: false }, judgment, above)
    };
    let is_defined = phrases.words(&[Part::Sign(Sign::Meta("Γ")), Part::sub(x), Part::text(" is defined")]);
    let is_defined = Above::Condition(Condition::new(is_defined));
    let steps = vec![
        step("W-Base", &is_well_formed, &[int], Vec::new()),
        step("T-Var", &has_type, &[context, x, int], vec![is_defined]),
        step(
            abs,
            &has_type,
            &[empty, identity, int_to_int],
            [0, 1].map(|id| Above::Premise(StepId(id))).into(),
        ),
    ];
    Derivation::new(steps, identity)
}

enum As {
    Tree,
    Exercise,
    Deck,
}

fn set(words: Words, format: Format, kind: As) -> String {
    let (phrases, tokens, options) =
        (Phrases::default(), TokenArena::default(), Options { format, ..Options::default() });
    let (derivation, printer) = (typing(&phrases, words), Printer::new(&tokens, &options));
    let output = match kind {
        As::Tree => document::derivation(&derivation, &Blanks::default(), &printer),
        As::Exercise => {
            let exercise = Exercise { asked: Vec::new(), count: None, seed: 0, solution: false };
            document::derivation(&derivation, &exercise.blanks(&derivation, &options).unwrap().0, &printer)
        }
        As::Deck => {
            let (title, author, aspect, room, handout, fragment) = Default::default();
            let (pace, most_steps) = (Pace::Judgment, DeckOptions::MOST_STEPS);
            let deck = DeckOptions {
                title,
                author,
                aspect,
                room,
                pace,
                most_steps,
                handout,
                fragment,
                is_big_step: true,
            };
            let mut deck = Deck::new(&tokens, &deck, &options).unwrap();
            deck.add(&derivation).and_then(|()| deck.finish())
        }
    };
    let output = output.unwrap();
    assert_eq!(output.warnings(), [""; 0], "{format:?}");
    String::from_utf8_lossy(output.bytes()).into_owned()
}

fn snapshot(name: &str, shown: &str) {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/snapshots");
    insta::with_settings!({snapshot_path => path, prepend_module_to_snapshot => false, omit_expression => true}, {
        insta::assert_snapshot!(name, shown);
    });
}

fn is_built(format: Format) -> bool {
    cfg!(feature = "pictures") || ![Format::Svg, Format::Png, Format::Pdf].contains(&format)
}

#[test]
fn a_typing_derivation_is_set_in_every_format() {
    for &(word, format) in Format::WORDS.iter().filter(|(_, format)| is_built(*format)) {
        let tree = set(PLAIN, format, As::Tree);
        match format {
            Format::Png => assert!(tree.contains("IDAT") && tree.len() > 2000),
            Format::Pdf => assert!(tree.starts_with("%PDF") && tree.contains("/FontFile")),
            Format::Svg => assert!(tree.contains("fn x.x") && tree.matches("<use").count() > 40, "{tree}"),
            Format::Html => assert!(tree.contains("<b>fn</b>") && tree.contains("W-Base"), "{tree}"),
            _ => snapshot(&format!("typing-{word}"), &tree),
        }
    }
}

#[test]
fn an_exercise_leaves_its_types_blank() {
    insta::assert_snapshot!(set(PLAIN, Format::Outline, As::Exercise), @"
    ∅ ⊢ fn x.x : ?  by T-Abs
      Int ok  by W-Base
      x : Int ⊢ x : ?  by T-Var
        Γx is defined
    ");
    for &(_, format) in
        Format::WORDS.iter().filter(|(_, format)| is_built(*format) && *format != Format::Json)
    {
        assert_ne!(set(PLAIN, format, As::Exercise), set(PLAIN, format, As::Tree));
    }
}

#[test]
fn a_deck_builds_it_step_by_step() {
    snapshot("typing-deck", &set(PLAIN, Format::Latex, As::Deck));
    for format in slides::FORMATS.into_iter().filter(|&format| is_built(format)) {
        let deck = set(PLAIN, format, As::Deck);
        match format {
            Format::Pdf => assert!(deck.matches("/MediaBox").count() > 3),
            _ => assert!(["T-Abs", "T-Var", "W-Base"].iter().all(|rule| deck.contains(rule))),
        }
    }
}

#[test]
fn a_courses_words_stay_text() {
    for format in [Format::Latex, Format::Markdown, Format::Typst] {
        snapshot(&format!("markup-{}", format.word()), &set(MARKUP, format, As::Tree));
    }
    let mut pages = vec![set(MARKUP, Format::Html, As::Tree), set(MARKUP, Format::Html, As::Deck)];
    pages.extend(is_built(Format::Svg).then(|| set(MARKUP, Format::Svg, As::Tree)));
    for page in pages {
        assert!(page.contains("#k%") && !["<b>#k", "&<i>", "<u>"].iter().any(|tag| page.contains(tag)));
    }
}
