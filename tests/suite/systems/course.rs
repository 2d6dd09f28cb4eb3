//! Systems in reductions, exercises, slides and notes.

use super::{PEANO, by};
use crate::support::{Folder, assert_has, assert_lacks, derive};

#[test]
fn a_reduction_names_the_rules_of_each_step() {
    let steps = derive(&["reduce", "--system", "lambda", "(λf.λx.f x) (λy.y) (λz.z)"]).ok();
    let expected = "  (λf.λx.f x) (λy.y) (λz.z)
→ (λx.(λy.y) x) (λz.z)   E-App1, E-AppAbs
→ (λy.y) (λz.z)   E-AppAbs
→ λz.z   E-AppAbs
";
    assert_eq!(steps, expected);
    let each = derive(&["reduce", "--system", "imp-small", "--derivations", "x := 1; y := x"]).exits(0);
    each.prints("Step 3 of 3").prints("⟨x, [x ↦ 1]⟩ ⇓ 1");
    assert_eq!(
        derive(&["reduce", "--system", "imp-small", "--value", "x := 1; y := x"]).ok(),
        "⟨skip, [x ↦ 1, y ↦ 1]⟩\n"
    );
}

#[test]
fn a_reduction_that_is_stuck_or_endless_says_so() {
    derive(&["reduce", "--system", "imp-small", "x := 1; y := z"])
        .exits(1)
        .prints("→ ⟨y := z, [x ↦ 1]⟩")
        .says("is stuck")
        .says("Var");
    derive(&["reduce", "--system", "lambda", "(λx.x x) (λx.x x)"]).exits(1).says("never ends");
    derive(&["reduce", "--system", "imp-small", "--max-nodes", "500", "x := 0; while true do x := x + 1"])
        .exits(3);
    derive(&["reduce", "--system", "stlc", "1"]).exits(2).says("cannot repeat `Γ ⊢ e : τ`");
    derive(&["reduce", "--system", "imp", "skip"]).exits(2).says("cannot repeat");
    derive(&["reduce", "--derivations", "1"]).exits(2);
    let counting = "syntax\n n ::= Z | S(n)\njudgment n steps to n′ gives n′\n\n--- Down\nS(n) steps to n\n";
    assert_eq!(by(counting, &["reduce", "S(Z) steps to ?"]).ok(), "  S(Z)\n→ Z   Down\n");
}

#[test]
fn rules_are_chosen_by_name() {
    let outline = |arguments: &[&str]| derive(&[&["rules", "--format", "outline"], arguments].concat());
    assert_eq!(
        outline(&["--system", "stlc", "--only", "T-Int,T-True"]).ok(),
        "Γ ⊢ n : int  by T-Int\n\nΓ ⊢ true : bool  by T-True\n"
    );
    assert_eq!(outline(&["--only", "Num"]).ok(), "σ ⊢ n ⇒ n  by Num\n");
    outline(&["--system", "stlc", "--only", "T-Ap"]).exits(2).says("did you mean `T-App`?");
}

#[test]
fn an_exercise_shows_none_of_its_answers() {
    let sheet = |arguments: &[&str]| derive(&[&["exercise", "--format", "outline"], arguments].concat()).ok();
    for system in ["built-in", "rcfae"] {
        let program = "val g = λy.y in (μf.λn.if0 n 0 (f (n - 1))) (g 1)";
        assert_lacks(&sheet(&["--system", system, program]), "⟨");
        assert_has(&sheet(&["--system", system, "--solution", program]), "[g ↦ ⟨λy.y, ∅⟩]");
    }
    assert_has(&sheet(&["--env", "x=3", "x"]), "σ₁ = [x ↦ 3]");
    assert_eq!(
        sheet(&["--system", "imp", "⟨y := x, x ↦ 7⟩ ⇓ ?"]),
        "⟨y := x, σ₁⟩ ⇓ ?  by Assign\n  ⟨x, σ₁⟩ ⇓ ?  by Var\n\nσ₁ = [x ↦ 7]\n"
    );
    assert_lacks(&sheet(&["--system", "imp", "x := 3 + 4; y := x"]), "7");
    assert_lacks(&sheet(&["--system", "ml", "let rec f n = f n + n in f"]), "int");
    let long =
        "(λx.x) (λa.λb.λc.λd.a + b + c + d + a + b + c + d + a + b + c + d + a + b + c + d + a + b + c + d)";
    assert_lacks(&derive(&["exercise", "--width", "60", long]).ok(), "⟨");
}

/// The lines of tokens that a deck in HTML shows at each step of its last frame.
fn steps(arguments: &[&str]) -> Vec<Vec<String>> {
    let deck = derive(&[&["slides", "--format", "html"], arguments].concat()).ok();
    let frame = deck.rsplit("<section data-steps=\"").next().unwrap();
    let number = |text: &str, mark: &str| {
        text.split(mark).nth(1).unwrap().split('"').next().unwrap().parse::<usize>().unwrap()
    };
    let shown = |step: usize, element: &str| {
        let (inputs, value) = element.split_once("<span class=\"value\"").unwrap_or((element, ""));
        let text = match value {
            _ if !(number(element, "data-from=\"")..number(element, "data-until=\"")).contains(&step) => {
                return None;
            }
            "" => inputs.to_owned(),
            _ if number(value, "data-from=\"") > step => format!("{inputs}?"),
            _ => element.to_owned(),
        };
        Some(
            text.split('<')
                .filter_map(|tag| Some(tag.split_once('>')?.1))
                .collect::<String>()
                .trim()
                .to_owned(),
        )
    };
    let elements: Vec<_> =
        frame.split("<p ").skip(1).map(|element| element.split("</p>").next().unwrap()).collect();
    let count: usize = frame.split('"').next().unwrap().parse().unwrap();
    (1..=count).map(|step| elements.iter().filter_map(|element| shown(step, element)).collect()).collect()
}

#[test]
fn a_slide_fills_an_unknown_in_when_it_is_learned() {
    let steps = steps(&["--system", "ml", "fun x -> x + 1"]);
    let first = |text: &str| {
        steps
            .iter()
            .position(|lines| lines.iter().any(|line| line == text))
            .unwrap_or_else(|| panic!("{text}: {steps:#?}"))
    };
    let order = [
        "∅ ⊢ fun x → x + 1 : ?",
        "x : α ⊢ x + 1 : ?",
        "x : int ⊢ x + 1 : ?",
        "∅ ⊢ fun x → x + 1 : int → int",
    ]
    .map(first);
    assert!(order.is_sorted() && order[1] < order[2], "{order:?}");
    assert!(steps.last().unwrap().iter().all(|line| !line.contains('α')));
    assert!(steps[order[1]].iter().any(|line| line.starts_with("Fun needs Γ, x : τ1 ⊢ e : τ2")));
}

#[test]
fn a_slide_learns_nothing_before_the_rule_that_says_so() {
    let mut contexts: Vec<_> = steps(&["--system", "ml", "fun f -> f 1 + 2"])
        .concat()
        .into_iter()
        .filter(|line| line.contains("⊢ f 1 + 2"))
        .collect();
    contexts.dedup();
    let learned = ["α", "β → γ", "int → γ", "int → int"].map(|known| format!("f : {known} ⊢ f 1 + 2 : ?"));
    assert_eq!(contexts[..4], learned);
}

#[test]
fn a_slide_asks_for_each_output_and_keeps_what_stands_around_it() {
    let steps = steps(&["--system", "imp-small", "--tree", "x := 1"]);
    assert!(steps[0].contains(&"⟨x := 1, ∅⟩ → ⟨?, ?⟩".to_owned()), "{steps:?}");
    assert!(steps.last().unwrap().contains(&"⟨x := 1, ∅⟩ → ⟨skip, [x ↦ 1]⟩".to_owned()));
}

#[test]
fn a_deck_that_fails_says_why() {
    let steps = steps(&["--system", "ml", "--allow-stuck", "1 + true"]);
    assert!(
        steps
            .last()
            .unwrap()
            .iter()
            .any(|line| line.ends_with("in Add, a premise gives bool, which is not int")),
        "{steps:?}"
    );
}

#[test]
fn a_caption_does_not_give_the_condition_away() {
    let steps = steps(&["--system", "imp", "if 1 < 2 then skip else skip"]);
    assert!(steps[1].iter().any(|line| line.contains("If-true or If-false")), "{steps:?}");
}

#[test]
fn notes_follow_their_rule_files() {
    for (name, open, close) in crate::notes::HOSTS {
        let directives = [
            "'S(Z) + Z = ?'",
            "rules",
            "--all '? + ? = Z'",
            "--format text 'S(Z) + Z = ?'",
            "--system ml 'fun total -> total'",
        ];
        let notes: String =
            directives.iter().map(|directive| format!("{open}{directive}{close}\n\n")).collect();
        let course = Folder::new()
            .with("derive.toml", "system = \"own/top.rules\"")
            .with(&format!("week/{name}"), notes);
        let course = course.with("own/top.rules", "import \"../base.rules\"").with("base.rules", PEANO);
        course.derive(&["notes", "."]).exits(0);
        course.derive(&["notes", "--check", "."]).exits(0);
        course.write("base.rules", PEANO.replace("Succ", "next-one").replace("Zero", "Base"));
        course.derive(&["notes", "--check", "."]).exits(1);
        let path = format!("week/{name}");
        course.write(&path, course.text(&path).replacen("'fun total -> total'", "1", 1));
        course.derive(&["notes", "."]).exits(0);
        assert_has(&course.text(&path), "next-one");
        assert_lacks(&course.text(&path), "total");
    }
}

#[test]
fn a_persons_sentence_among_a_systems_output_is_kept() {
    let course = Folder::new().with("n.md", "<!-- derive: --system stlc --format text 1 -->\n");
    course.derive(&["notes", "n.md"]).exits(0);
    let annotated = course.text("n.md").replace("∅ ⊢ 1 : int", "∅ ⊢ 1 : int   (remember this for the exam)");
    course.write("n.md", &annotated);
    course.derive(&["notes", "n.md"]).exits(2);
    assert_eq!(course.text("n.md"), annotated);
}

#[test]
fn a_rule_file_is_confined_to_the_course() {
    let outer = Folder::new()
        .with("secret.rules", PEANO)
        .with("course/derive.toml", "")
        .with("course/own.rules", "import \"../secret.rules\"");
    for system in ["../secret.rules", "own.rules"] {
        outer.write("course/n.md", format!("<!-- derive: rules --system {system} -->\n"));
        outer.derive(&["notes", "course"]).exits(2).says("inside the course's folder");
    }
}
