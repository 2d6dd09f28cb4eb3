//! `derive complete`, and `--from`: derivations that a person guides.

use crate::support::{Folder, Ran, assert_has, derive};

const SUM: &str = "\
{i = 0 ∧ s = 0} while i < n do (s := s + 2; i := i + 1) {s = 2 × i}  by Strengthen
  {s = 2 × i} while i < n do (s := s + 2; i := i + 1) {?}  by Weaken
    {s = 2 × i} while i < n do (s := s + 2; i := i + 1) {?}  by While
      {?} s := s + 2; i := i + 1 {?}
";

fn complete(system: &str, guide: &str, flags: &[&str]) -> Ran {
    Folder::new().with("g.txt", guide).derive(&[&["complete", "--system", system, "g.txt"], flags].concat())
}

#[test]
fn a_person_gives_the_invariant_and_the_search_does_the_rest() {
    let outline = complete("hoare", SUM, &["--format", "outline"]).ok();
    assert_has(&outline, "{s + 2 = 2 × (i + 1)} s := s + 2 {s = 2 × (i + 1)}  by Assign");
    assert_has(&outline, "# Still to be shown: i = 0 ∧ s = 0 ⇒ s = 2 × i\n");
    assert_has(&outline, "# Still to be shown: s = 2 × i ∧ i < n ⇒ s + 2 = 2 × (i + 1)\n");
    assert!(!outline.contains(['?', 'α']), "{outline}");
    assert_eq!(complete("hoare", &outline, &["--format", "outline"]).ok(), outline);
}

#[test]
fn the_written_rules_and_premises_are_kept_where_the_search_would_take_others() {
    let detour = "p ⊢ p  by ∧E₁\n  p ⊢ p ∧ (q → q)  by ∧I\n    ⋮\n";
    let outline = complete("deduction", detour, &["--format", "outline"]).ok();
    assert_eq!(
        outline,
        "p ⊢ p  by ∧E₁\n  p ⊢ p ∧ (q → q)  by ∧I\n    p ⊢ p  by Ax\n    p ⊢ q → q  by →I\n      p, q ⊢ q  by Ax\n"
    );
    let renamed = "∅ ⊢ Λα. 1 : ?  by ∀I\n  ∅ ⊢ 1 : ?\n";
    complete("systemf", renamed, &[]).exits(0).prints("∅ ⊢ Λα. 1 : ∀α. int");
}

#[test]
fn whatever_derive_prints_is_completed_to_itself() {
    for (system, goal) in [
        ("built-in", "(μf.λn.if0 n 1 (n * (f (n - 1)))) 1"),
        ("imp", "x := 1; while 0 < x do x := x - 1"),
        ("ml", "let f = fun x -> x in f 1"),
    ] {
        let printed = |command: &[&str], format| {
            derive(&[command, &["--system", system, "--format", format, goal]].concat()).ok()
        };
        for guide in [printed(&[], "text"), printed(&[], "latex"), printed(&["exercise"], "outline")] {
            assert_eq!(
                complete(system, &guide, &["--format", "outline"]).ok(),
                printed(&[], "outline"),
                "{guide}"
            );
        }
    }
}

#[test]
fn a_wrong_guide_is_refused_at_its_line() {
    let wrong = SUM.replace("by While", "by Seq");
    complete("hoare", &wrong, &[]).exits(1).says("g.txt:3: wrong:").says("While");
    let hopeless = "∅ ⊢ 1 + (λx:int. x) true : ?  by T-Add\n  ∅ ⊢ 1 : ?\n  ∅ ⊢ (λx:int. x) true : ?\n";
    complete("stlc", hopeless, &[]).exits(1).says("the step at g.txt:3 cannot be completed");
    complete("built-in", "∅ ⊢ (λx.x) 1 ⇒ 2\n", &[]).exits(1).says("g.txt:1");
    complete("stlc", "", &[]).exits(2);
}

#[test]
fn slides_exercises_and_notes_take_a_guide() {
    let folder =
        Folder::new().with("g.txt", SUM).with("n.md", "<!-- derive: complete --system hoare g.txt -->\n");
    let deck = folder
        .derive(&["slides", "--system", "hoare", "--from", "g.txt"])
        .exits(0)
        .prints("Strengthen")
        .stdout;
    assert!(!deck.contains(r"s = 0 \land i <") && deck.contains(r"i \land i <"), "{deck}");
    assert!(!deck.contains("decides"), "{deck}");
    folder
        .derive(&[
            "exercise", "--system", "hoare", "--from", "g.txt", "--blank", "rules", "--format", "outline",
        ])
        .exits(0)
        .prints("by ?");
    folder.derive(&["notes", "n.md"]).exits(0);
    assert_has(&folder.text("n.md"), "Still to be shown");
    folder.write("g.txt", SUM.replace("s = 2 × i}", "s ≤ 2 × i}"));
    folder.derive(&["notes", "--check", "n.md"]).exits(1);
}

#[test]
fn what_is_still_to_be_shown_is_listed_however_few_levels_are() {
    let shallow = complete("hoare", SUM, &["--format", "outline", "--depth", "1"]).ok();
    assert_eq!(shallow.matches("Still to be shown").count(), 3, "{shallow}");
}
