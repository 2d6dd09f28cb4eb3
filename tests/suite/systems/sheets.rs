//! Every sheet can be finished on an ordinary keyboard, by filling in its blanks and adding nothing.

use std::collections::BTreeMap;

use crate::support::{Folder, derive};

const KINDS: [&str; 4] = ["values", "rules", "envs", "exprs"];
const SIGNS: &str = r"Λ /\ ∧ /\ ∨ \/ α alpha β beta σ sigma ρ rho Γ Gamma ℓ l ∅ [] λ \ × * ↦ |-> → -> ⟨ < ⟩ > ≡ = ₁ 1 ₂ 2 ₃ 3 ₄ 4";

fn in_ascii(answer: &str) -> String {
    let signs = Vec::from_iter(SIGNS.split(' '));
    let spaced = answer.replace('∀', "forall ").replace('μ', "mu ");
    let typed = signs.chunks(2).fold(spaced, |text, pair| text.replace(pair[0], pair[1]));
    assert!(typed.is_ascii(), "{typed}");
    typed
}

/// The lines of the tree, and the definitions of the legend by their names.
fn parts(outline: &str) -> (Vec<&str>, BTreeMap<&str, &str>) {
    let (tree, legend) = outline.split_once("\n\n").unwrap_or((outline, ""));
    (tree.lines().collect(), legend.lines().map(|line| line.split_once(" = ").unwrap()).collect())
}

/// What `solved` has for each `?` of `line`. No answer ends inside brackets.
fn answers<'s>(line: &str, solved: &'s str) -> Option<Vec<&'s str>> {
    let Some((before, after)) = line.split_once('?') else { return (line == solved).then(Vec::new) };
    let rest = solved.strip_prefix(before)?;
    let is_whole =
        |text: &str| text.matches(['(', '[', '⟨']).count() == text.matches([')', ']', '⟩']).count();
    let mut ends = (1..=rest.len()).filter(|&end| rest.is_char_boundary(end) && is_whole(&rest[..end]));
    ends.find_map(|end| Some([vec![&rest[..end]], answers(after, &rest[end..])?].concat()))
}

/// `sheet`, filled in from its `solution`. What the sheet has no name for is written out.
fn filled(sheet: &str, solution: &str) -> String {
    let ((tree, legend), (solved_tree, solved_legend)) = (parts(sheet), parts(solution));
    let unnamed = Vec::from_iter(solved_legend.iter().filter(|(name, _)| !legend.contains_key(*name)));
    let written_out = |answer: &str| {
        let expand =
            |text: String, _| unnamed.iter().fold(text, |text, (name, body)| text.replace(*name, body));
        let answer = (0..unnamed.len()).fold(answer.to_owned(), expand);
        assert!(
            unnamed.iter().all(|(name, _)| !answer.contains(*name)),
            "no way to say {answer} in\n{sheet}"
        );
        in_ascii(&answer)
    };
    let fill = |line: &str, solved: &str| {
        let answers = answers(line, solved).unwrap_or_else(|| panic!("{line}\n{solved}"));
        answers.into_iter().fold(line.to_owned(), |line, answer| line.replacen('?', &written_out(answer), 1))
            + "\n"
    };
    assert_eq!(tree.len(), solved_tree.len());
    let tree = tree.into_iter().zip(solved_tree).map(|(line, solved)| fill(line, solved));
    tree.chain(legend.iter().map(|(name, body)| format!("{name} = {}", fill(body, solved_legend[name]))))
        .collect()
}

/// Fills in and checks the sheet for each choice of blanks, with and without a count.
fn every_sheet_can_be_finished(system: &str, goal: &str) {
    let folder = Folder::new();
    for choice in 1..1 << KINDS.len() {
        let kinds = KINDS.iter().enumerate().filter(|(nth, _)| choice >> nth & 1 == 1);
        let (blank, seed) = (Vec::from_iter(kinds.map(|(_, kind)| *kind)).join(","), choice.to_string());
        for count in [&[][..], &["--count", "4", "--seed", &seed]] {
            let command =
                ["exercise", "--tree", "--system", system, "--format", "outline", "--blank", &blank, goal];
            let sheet = derive(&[&command, count].concat());
            // `e → e′` has no environment, `Γ ⊢ A` has no value, and a lone step has no term that is not the question.
            if !blank.contains("rules") && sheet.stderr.contains("nothing of that kind") {
                continue;
            }
            let solution = derive(&[&command, count, &["--solution"]].concat()).ok();
            folder.write(&format!("class/{blank}-{}.txt", count.len()), filled(&sheet.ok(), &solution));
        }
    }
    let marks = folder.derive(&["check", "--system", system, "--against", goal, "class"]).ok();
    assert!(marks.matches(": correct").count() >= 16, "{marks}");
}

#[test]
fn each_sheet_for_the_example_of_a_shipped_system_can_be_finished_in_ascii() {
    let listing = derive(&["systems"]).ok();
    let examples =
        listing.lines().filter_map(|line| line.trim().strip_prefix("derive --system ")?.split_once(' '));
    let examples = Vec::from_iter(examples);
    assert!(examples.len() >= 11);
    for (system, quoted) in examples {
        every_sheet_can_be_finished(system, quoted.trim_matches('\''));
    }
}

#[test]
fn a_sheet_names_each_environment_that_holds_itself() {
    every_sheet_can_be_finished("built-in", "μf.λx.f x");
    every_sheet_can_be_finished("built-in", "val y = 1 in def f(x) = x + y in f 2");
    every_sheet_can_be_finished("built-in", "letrec p = (λx.p.1, λx.p.0) in 1");
    every_sheet_can_be_finished("eopl", "letrec f(x) = x in (f 1)");
    every_sheet_can_be_finished("lazy", "letrec x = 1 in x");
}

#[test]
fn such_a_name_does_not_give_the_environment_away() {
    let sheet = |blank, program| derive(&["exercise", "--format", "outline", "--blank", blank, program]).ok();
    assert!(sheet("values", "μf.λx.x").ends_with("\n\nσ₁ = [f ↦ ?]\n"));
    assert!(sheet("envs", "val y = 7 in def f(x) = x in 1").ends_with("\n\nσ₁ = [y ↦ ?]\nσ₂ = σ₁[f ↦ ?]\n"));
}
