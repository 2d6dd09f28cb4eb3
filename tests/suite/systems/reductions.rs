//! Decks and exercises that are made of a whole reduction, and the slides that open any deck.

use super::by;
use crate::support::{Folder, assert_has, assert_lacks, derive};

const SWAP: &str = "x := 1; y := x + 2";
const LOOP: &str = "⟨while 0 < x do (y := y + x; x := x - 1), x ↦ 3, y ↦ 0⟩ → ⟨?, ?⟩";

/// The title of each frame of a beamer deck, with its number of steps and its body.
fn frames(deck: &str) -> Vec<(&str, usize, &str)> {
    fn between<'t>(text: &'t str, open: &str, close: char) -> &'t str {
        text.split_once(open).unwrap().1.split(close).next().unwrap()
    }
    let frame = |body| (between(body, r"\textup{", '}'), between(body, "1-", '|').parse().unwrap(), body);
    deck.split(r"\begin{frame}<").skip(1).map(frame).collect()
}

fn titles(arguments: &[&str]) -> Vec<String> {
    let deck = derive(&[&["slides", "--allow-stuck"], arguments].concat()).ok();
    frames(&deck).iter().map(|(title, steps, _)| format!("{title} {steps}")).collect()
}

#[test]
fn a_deck_takes_one_step_for_each_term() {
    assert_eq!(titles(&["--system", "imp-small", SWAP]), ["The goal 1", "The rules 1", "The reduction 4"]);
    assert_eq!(titles(&["--reduce", "(λx.x + 1) 2"]), ["The goal 1", "The reduction 3"]);
    assert_eq!(titles(&["--reduce", "--handout", "(λx.x + 1) 2"]), ["The goal 1", "The reduction 1"]);
    let deck = derive(&["slides", "--system", "imp-small", SWAP]).ok();
    let [_, (.., rules), (.., steps)] = frames(&deck)[..] else { panic!("{deck}") };
    assert!(rules.contains("Seq-skip") && !rules.contains("While"), "{rules}");
    let line = steps.lines().find(|line| line.contains("Seq-skip")).unwrap();
    assert!(line.contains(r"\only<3-|handout:1>") && line.contains(r"\alert<3|handout:0>"), "{line}");
    derive(&["slides", "--system", "contexts", "--redex", "(λx.x) (1 + 2)"]).prints("[1 + 2]");
}

#[test]
fn a_tall_reduction_goes_on_from_its_last_term() {
    let deck = derive(&["slides", "--system", "imp-small", LOOP]).ok();
    let all =
        Vec::from_iter(frames(&deck).into_iter().filter(|(title, ..)| title.starts_with("The reduction")));
    let terms = derive(&["reduce", "--system", "imp-small", "--width", "400", LOOP]).ok().lines().count();
    assert!(all.len() > 1 && all[1].0 == "The reduction, continued");
    assert_eq!(all.iter().map(|(_, steps, _)| steps).sum::<usize>(), terms);
    let repeated = all[1].2.lines().find(|line| line.contains(r"\put")).unwrap();
    let last = format!(r"\alert<{}|handout:0>{{${}$}}", all[0].1, repeated.split('$').nth(1).unwrap());
    assert!(!repeated.contains(r"\alert") && all[0].2.contains(&last), "{repeated}");
    derive(&["slides", "--system", "imp-small", "--max-steps", "9", LOOP]).exits(3).says("--handout");
}

#[test]
fn the_tree_of_one_step_can_be_asked_for() {
    for flags in [&["--tree"][..], &["--step", "call"], &["--depth", "2"]] {
        let titles = titles(&[&["--system", "imp-small", SWAP], flags].concat());
        assert!(titles[2].starts_with("The derivation"), "{titles:?}");
    }
    assert!(titles(&["--system", "lambda", "(λx.x) (λy.y) → λy.y"])[2].starts_with("The derivation"));
    derive(&["exercise", "--system", "imp-small", "--tree", SWAP]).prints("─ Seq-step");
    derive(&["slides", "--reduce", "--depth", "2", "1"]).exits(2).says("`--depth` means nothing");
    derive(&["slides", "--reduce", "--system", "imp", "skip"]).exits(2).says("cannot repeat");
}

#[test]
fn a_big_step_between_terms_stays_a_tree() {
    for arrow in ["⇓", "→"] {
        let rules = format!(
            "syntax\n  e ::= a | f(e)\n\njudgment e {arrow} e′   gives e′\nstart e {arrow} ?\n\n--- A\na {arrow} a\n\ne {arrow} e′\n--- F\nf(e) {arrow} e′\n"
        );
        by(&rules, &["slides", "f(a)"]).exits(0).prints("The derivation");
    }
}

#[test]
fn a_deck_says_how_a_reduction_fails() {
    derive(&["slides", "--reduce", "(1 + 1) 2"]).exits(1).prints("Stuck:").prints("cannot be applied");
    derive(&["slides", "--system", "lambda", "(λx.x x) (λx.x x)"]).exits(1).prints("never ends");
}

#[test]
fn the_first_slide_has_the_whole_goal() {
    let opening =
        |arguments: &[&str]| frames(&derive(&[&["slides"], arguments].concat()).ok())[0].2.to_owned();
    assert_has(&opening(&["--system", "imp", "⟨y := x, x ↦ 7⟩ ⇓ ?"]), r"[x \mapsto 7]\rangle \Downarrow {?}");
    assert_has(&opening(&["--system", "imp-small", LOOP]), r"x \mapsto 3");
    assert_has(&opening(&["--env", "x=7", "x"]), r"x \mapsto 7");
    let typing = opening(&["--system", "stlc", "x : int ⊢ x < 1 : ?"]);
    assert_has(&typing, "int");
    assert_lacks(&typing, "bool");
}

#[test]
fn many_rules_go_on_to_another_frame() {
    let program = "x := 1; if x < 2 && !(x = 3) then y := x * 2 - 1 else skip; while x < 2 do x := x + 1";
    let titles = titles(&["--system", "imp", "--handout", program]);
    assert_eq!(titles.iter().filter(|title| title.starts_with("The rules")).count(), 2);
}

#[test]
fn every_form_and_a_directive_have_the_reduction() {
    let notes = format!("\\documentclass{{beamer}}\n% derive: slides --system imp-small '{SWAP}'\n");
    let folder = Folder::new().with("n.tex", notes);
    folder.derive(&["notes", "n.tex"]).exits(0);
    assert_eq!(frames(&folder.text("n.tex"))[2].0, "The reduction");
    folder.derive(&["slides", "--system", "cek", "1 + 2", "--format", "html"]).prints("data-steps=\"6\"");
    folder.derive(&["slides", "--system", "cek", "1 + 2", "-o", "deck.pdf"]).exits(0);
    assert!(folder.bytes("deck.pdf").starts_with(b"%PDF"));
}

#[test]
fn an_exercise_has_blanks_for_terms_and_rules() {
    let sheet = |flags: &[&str]| derive(&[&["exercise", "--system", "imp-small", SWAP], flags].concat()).ok();
    let outline = |flags: &[&str]| sheet(&[&["--format", "outline"], flags].concat());
    assert_eq!(
        outline(&[]),
        "  ⟨x := 1; y := x + 2, ∅⟩\n→ ?   by Seq-step, Assign\n→ ?   by Seq-skip\n→ ?   by Assign\n"
    );
    assert_has(&outline(&["--blank", "rules"]), "→ ⟨y := x + 2, [x ↦ 1]⟩   by ?\n");
    assert_has(&outline(&["--solution"]), "→ ⟨skip, [x ↦ 1, y ↦ 3]⟩   by Assign\n");
    let some = |seed| outline(&["--blank", "values,rules", "--count", "3", "--seed", seed]);
    assert_eq!((some("1").matches('?').count(), some("1")), (3, some("1")));
    assert_ne!(some("1"), some("2"));
    let boxes = sheet(&["--blank", "values,rules"]);
    assert!(matches!(Vec::from_iter(boxes.lines())[..], [_, a, b, c] if a == b && b == c), "{boxes}");
    for format in ["latex", "markdown", "typst", "html"] {
        assert_lacks(&sheet(&["--format", format, "--blank", "values,rules"]), "Assign");
        assert_has(&sheet(&["--format", format, "--blank", "values,rules", "--solution"]), "Assign");
    }
}

#[test]
fn a_substitution_does_not_give_an_answer_away() {
    let sheet = derive(&["exercise", "--reduce", "--format", "outline", "(λx.x) (20 + 22)"]).ok();
    assert_eq!(sheet, "  (λx.x) (20 + 22)\n→ ?\n→ ?\n");
    derive(&["exercise", "--reduce", "--blank", "rules", "1 + 2"]).exits(2).says("no rule names");
}

#[test]
fn with_no_outputs_an_exercise_asks_for_the_rules() {
    let rules = "syntax\n  n ::= Z\n\njudgment n even\n\n--- Zero\nZ even\n";
    assert_eq!(by(rules, &["exercise", "--format", "outline", "Z even"]).ok(), "Z even  by ?\n");
}
