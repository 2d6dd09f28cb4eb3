//! Side conditions beside the bar guard their rules, and are never taken for a part of the name.

use super::{by, found, rules_of};
use crate::support::{Folder, assert_lacks};

const SIGNS: &str = "\
syntax
  x ::= <name>
  n ::= <integer>
  b ::= <boolean>
  e ::= n | x | pick e e e | e + e | loop
judgment e ⇓ n   gives n
judgment n small   quiet
start e ⇓ ?

----- Num
n ⇓ n

n < 10
------- Small
n small

loop ⇓ n₁
------------- Loop
loop ⇓ n₁ + 1
";

/// With a rule for each branch of `pick`, and these texts beside their bars.
fn picking(then: &str, otherwise: &str) -> String {
    format!(
        "{SIGNS}\ne₁ ⇓ n₁   e₂ ⇓ n₂\n----- {then}\npick e₁ e₂ e₃ ⇓ n₂\n\n\
         e₁ ⇓ n₁   e₃ ⇓ n₃\n----- {otherwise}\npick e₁ e₂ e₃ ⇓ n₃\n"
    )
}

#[test]
fn each_way_to_write_one_guards_the_rule() {
    let labels = [
        "Yes   n₁ = 0",
        "Yes\tn₁ = 0",
        "Yes if n₁ = 0",
        "Yes, if n1=0",
        "Yes   where n₁ = 0",
        "Yes (n₁ = 0)",
        "Yes(n₁ = 0)",
        "Yes [n₁ = 0]",
        "Yes (if n₁ = 0)",
        "(Yes)   if (n₁ = 0)",
        "[Yes] (n₁ = 0)",
        "(Yes if n₁ = 0)",
        "Yes if n₁ ≤ 0, n₁ ≥ 0",
        "Yes if n₁ ≤ 0   n₁ ≥ 0",
        "Yes if n₁ small and n₁ = 0",
        "Yes if n = n₁ + 1 and n < 2",
        "Yes if n < 2   where n = n₁ + 1",
        "Yes if n₁ = 0 or n₁ = 1 and n₁ = 5",
    ];
    for label in labels {
        let rules = picking(label, "No if n₁ ≠ 0");
        assert_eq!(rules_of(&rules, "pick 5 1 2"), "No Num Num", "{label}");
        assert_eq!(rules_of(&rules, "pick 0 1 2"), "Yes Num Num", "{label}");
    }
}

#[test]
fn it_is_worked_as_soon_as_what_it_needs_is_known() {
    let rules = picking("Yes if n₁ = 0", "No if n₁ ≠ 0");
    let tree = by(&rules, &["--format", "outline", "pick 5 loop 2"]).exits(0).stdout;
    assert_eq!(tree, "pick 5 loop 2 ⇓ 2  by No\n  5 ⇓ 5  by Num\n  5 ≠ 0\n  2 ⇓ 2  by Num\n");
    let sum = format!("{SIGNS}\ne₁ ⇓ n₁   e₂ ⇓ n₂\n--- Add   where n = n₁ + n₂\ne₁ + e₂ ⇓ n\n");
    assert!(by(&sum, &["--format", "outline", "3 + 4"]).stdout.ends_with("4 ⇓ 4  by Num\n  7 = 3 + 4\n"));
}

#[test]
fn a_fresh_name_is_new_to_the_premises_before_it() {
    let rules = "syntax\n  n ::= <integer>\n  e ::= n | new e\njudgment e ⇓ n   gives n\nstart e ⇓ ?\n\n\
                 --- Num\nn ⇓ n - 1\n\ne ⇓ n₁\n--- New   n fresh\nnew e ⇓ n\n";
    assert_eq!(found(rules, "new 1"), "2");
}

#[test]
fn a_binder_is_renamed_to_make_it_hold() {
    let rules = "import stlc\n\nΓ, x : τ₁ ⊢ e : τ₂\n--- T-Abs   if x ∉ dom(Γ)\nΓ ⊢ λx:τ₁. e : τ₁ → τ₂\n";
    assert_eq!(found(rules, "λy:int. λy:bool. y"), "int → bool → bool");
}

#[test]
fn check_holds_a_step_to_it() {
    let folder = Folder::new()
        .with("s.rules", picking("Yes   n₁ = 0", "No   n₁ ≠ 0"))
        .with("wrong.txt", "pick 5 1 2 ⇓ 1  by Yes\n  5 ⇓ 5\n  1 ⇓ 1\n")
        .with("right.txt", "pick 5 1 2 ⇓ 2  by No\n  5 ⇓ 5\n  2 ⇓ 2\n");
    folder.derive(&["check", "--system", "s.rules", "wrong.txt"]).exits(1);
    folder.derive(&["check", "--system", "s.rules", "right.txt"]).exits(0);
    for format in ["text", "outline"] {
        let tree =
            folder.derive(&["--system", "s.rules", "--format", format, "pick 0 (pick 5 1 2) 3"]).stdout;
        let folder =
            Folder::new().with("s.rules", picking("Yes   n₁ = 0", "No   n₁ ≠ 0")).with("tree.txt", &tree);
        folder.derive(&["check", "--system", "s.rules", "tree.txt"]).exits(0);
    }
}

#[test]
fn a_sheet_sets_it_beside_the_bar_where_there_is_room() {
    let rules = picking("Yes if n1 = 0, n2 > 0", "No (n1 ≠ 0)");
    let sheet = |name, width| {
        by(&rules, &["rules", "--only", name, "--format", "text", "--width", width]).exits(0).stdout
    };
    assert_eq!(sheet("Yes", "80").lines().nth(1).unwrap().trim_start_matches('─'), " Yes  if n₁ = 0, n₂ > 0");
    assert!(sheet("No", "80").contains("─ No  (n₁ ≠ 0)\n"));
    let narrow = sheet("Yes", "30");
    assert!(narrow.contains("─ Yes\n") && narrow.contains("n₂ > 0"), "{narrow}");
    for format in ["latex", "typst", "html", "markdown", "outline", "json"] {
        let sheet = by(&rules, &["rules", "--only", "No", "--format", format]).exits(0).stdout;
        assert!(["≠", "\\ne", "eq.not", "!=", "\"not\""].iter().any(|sign| sheet.contains(sign)), "{sheet}");
    }
}

#[test]
fn rules_that_differ_only_beside_the_bar_share_their_name() {
    let rules = picking("Pick (n₁ = 0)", "Pick (n₁ ≠ 0)");
    assert_eq!(found(&rules, "pick 5 1 2"), "2");
    assert_eq!(
        by(&rules, &["rules", "--only", "Pick", "--format", "text"]).stdout.matches("Pick").count(),
        2
    );
    let folder = Folder::new()
        .with("base.rules", &rules)
        .with("dropped.rules", "import \"base.rules\"\ndrop Pick\n")
        .with("replaced.rules", "import \"base.rules\"\n\n--- Pick if n > 0\npick n e₂ e₃ ⇓ 9\n");
    assert_lacks(&folder.derive(&["rules", "--system", "dropped.rules"]).exits(0).stdout, "Pick");
    assert_eq!(folder.derive(&["--system", "replaced.rules", "--value", "pick 5 1 2"]).stdout, "9\n");
    folder.derive(&["--system", "replaced.rules", "pick 0 1 2"]).exits(1);
}

#[test]
fn what_was_meant_for_one_and_is_none_is_an_error() {
    let cases = [
        ("Yes n₁ = 0", "put `if` or two spaces"),
        ("Yes   n₁ = O", "`O` is neither a metavariable nor a keyword"),
        ("Yes (n₁ == 0)", "is no side condition"),
        ("Yes if m = 0", "`m` is neither"),
        ("Yes if n₁ is zero", "`is` is neither"),
        ("Yes if n₁ = 0, n₂ >", "is no side condition"),
        ("Yes if e₁ ⇓ 0", "declare its form `quiet`"),
        ("Yes n₁ = 0   if n₂ > 0", "put `if` or two spaces"),
    ];
    for (label, words) in cases {
        by(&picking(label, "No"), &["rules"]).exits(2).says(words).says("s.rules:22:");
    }
    by(&picking("Yes   n₁ frsh", "No"), &["rules"]).exits(0).says("`n₁ frsh` is no side condition");
}

#[test]
fn other_names_stay_whole() {
    for name in [
        "Pick if zero",
        "if true",
        "Pick (first)",
        "Pick (b)",
        "e-=",
        "= e",
        "n-Pick <",
        "Pick  left",
        "Pick (e first)",
    ] {
        let rules = picking(name, "No");
        assert_eq!(rules_of(&rules, "pick 0 1 2"), format!("{name} Num Num"));
        assert_eq!(found(&rules, "pick 0 1 2"), "1");
    }
}

#[test]
fn no_break_spaces_part_premises_and_conditions_too() {
    let pasted = picking("Yes  n₁ = 0", "No  n₁ ≠ 0").replace("  ", "\u{a0} ");
    assert_eq!(by(&pasted, &["--value", "pick 5 1 2"]).ok(), "2\n");
}
