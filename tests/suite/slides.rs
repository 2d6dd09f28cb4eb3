//! `derive slides`: the order of the talk, read from the HTML deck, and the options of each form.

use crate::support::programs::{FACTORIAL_1, factorial, fibonacci};
use crate::support::{Folder, assert_has, assert_lacks, derive};

/// The lines that each step of the deck shows, as plain text.
fn steps(arguments: &[&str]) -> Vec<Vec<String>> {
    let html = derive(&[&["slides", "--format", "html", "--allow-stuck"], arguments].concat()).ok();
    let number = |tag: &str, name: &str| -> usize {
        tag.split_once(&format!("data-{name}=\"")).unwrap().1.split('"').next().unwrap().parse().unwrap()
    };
    let plain =
        |markup: &str| markup.split('<').map(|part| part.split_once('>').unwrap().1).collect::<String>();
    let line = |element: &str, step: usize| {
        let element = element.split("</p>").next().unwrap();
        (number(element, "from")..number(element, "until")).contains(&step).then(|| {
            match element.split_once("<span class=\"value\"") {
                Some((goal, value)) if step < number(value, "from") => plain(goal) + "?",
                _ => plain(element),
            }
        })
    };
    let frame = |frame: &str| -> Vec<Vec<String>> {
        let shown = |step| frame.split("<p ").skip(1).filter_map(|element| line(element, step)).collect();
        (1..=number(frame, "steps")).map(shown).collect()
    };
    html.split("<section").skip(1).flat_map(frame).collect()
}

fn judgments(step: &[String]) -> Vec<&str> {
    let mut judgments: Vec<_> = step.iter().filter(|line| line.contains('⊢')).map(String::as_str).collect();
    judgments.sort();
    judgments
}

#[test]
fn a_goal_appears_then_its_premises_then_its_value() {
    let steps = steps(&["1 + 2"]);
    let tree: Vec<_> = steps[3..].iter().map(|step| judgments(step)).collect();
    let (open, one, two) = ("∅ ⊢ 1 + 2 ⇒ ?", "∅ ⊢ 1 ⇒ 1", "∅ ⊢ 2 ⇒ 2");
    assert_eq!(tree, [vec![open], vec![open, one], vec![open, one, two], vec!["∅ ⊢ 1 + 2 ⇒ 3", one, two]]);
}

#[test]
fn the_deck_opens_with_the_title_the_goal_and_only_the_rules_that_it_uses() {
    let steps = steps(&["--title", "Sums", "--author", "The course", "1 + 2"]);
    assert_eq!(
        (&steps[0][..], &steps[1][..]),
        (&["Sums".to_owned(), "The course".to_owned()][..], &["∅ ⊢ 1 + 2 ⇒ ?".to_owned()][..])
    );
    let mut names: Vec<_> =
        steps[2].iter().filter(|line| line.starts_with(|c: char| c.is_ascii_uppercase())).collect();
    names.sort();
    assert_eq!(names, ["Add", "Num"]);
}

#[test]
fn an_environment_shows_from_the_step_that_creates_it() {
    let steps = steps(&[FACTORIAL_1]);
    assert!((15..=45).contains(&steps.len()));
    let first =
        |start: &str| steps.iter().position(|step| step.iter().any(|line| line.starts_with(start))).unwrap();
    assert_eq!(first("σ2 = σ1[n ↦ 1]"), first("App: evaluate the body under σ2 = σ1[n ↦ 1]"));
    assert!(first("σ3 = ") > first("σ2 ⊢ n − 1 ⇒ 0"));
}

#[test]
fn the_talk_goes_into_a_call_and_comes_back_with_its_value() {
    let talk = steps(&[&factorial(3)]).concat().join("\n");
    assert!(talk.find("worked in D1").unwrap() < talk.find("Back from D1 with").unwrap());
    assert_has(&steps(&[&fibonacci(4)]).concat().join("\n"), "already derived in");
}

#[test]
fn a_stuck_program_ends_on_the_reason() {
    assert_has(&steps(&["1 + x"]).last().unwrap().join("\n"), "No rule applies: x is a free identifier");
    derive(&["slides", "1 + x"]).exits(1).prints(r"\end{document}");
}

#[test]
fn a_handout_and_a_step_for_each_call_are_shorter() {
    let program = factorial(3);
    let [all, calls, handout] =
        [&[][..], &["--step", "call"], &["--handout"]].map(|flags| steps(&[flags, &[&program]].concat()));
    assert!(handout.len() < calls.len() && calls.len() < all.len() / 2);
    assert_lacks(&handout[2..].concat().concat(), "?");
    assert_eq!(judgments(calls.last().unwrap()), judgments(all.last().unwrap()));
}

#[test]
fn the_three_forms_have_the_same_steps() {
    let folder = Folder::new().with("a", "1 + 2").with("b", FACTORIAL_1);
    let expected = steps(&["1 + 2", FACTORIAL_1]).len();
    for name in ["deck.tex", "deck.pdf"] {
        folder.derive(&["slides", "-f", "a", "-f", "b", "-o", name]).exits(0);
    }
    assert_eq!(folder.text("deck.pdf").matches("/MediaBox").count(), expected);
    let beamer = folder.text("deck.tex");
    let overlays = beamer.split(r"\begin{frame}<1-").skip(1).map(|frame| frame.split('|').next().unwrap());
    assert_eq!(1 + overlays.map(|count| count.parse::<usize>().unwrap()).sum::<usize>(), expected);
}

#[test]
fn a_title_stays_text() {
    derive(&["slides", "--title", "50% & more_", "1"])
        .prints(r"\title{50\% \& more\_}")
        .prints("aspectratio=169");
    assert_lacks(&derive(&["slides", "--format", "html", "--title", "<img src=x>", "1"]).ok(), "<img");
}

#[test]
fn a_deck_of_absurd_length_is_refused_with_advice() {
    assert_eq!(
        derive(&["slides", &factorial(100)]).exits(3).says("--step call").says("--max-steps").stdout,
        ""
    );
    derive(&["slides", "1", "--format", "svg"]).exits(2).says(".pdf");
}
