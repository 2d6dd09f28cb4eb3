//! A file's own grammar: what it reads, and how that prints.

use bigstep::System;
use proptest::prelude::*;

use super::{by, found, json};
use crate::generate::{any_term, seeded};

/// A system whose one rule gives back the term `e` that it is given.
fn echo(declarations: &str) -> String {
    format!("{declarations}\n\njudgment e again e′   gives e′\nstart e again ?\n\n--- Same\ne again e\n")
}

/// Each of `terms` prints as the second of its pair.
#[track_caller]
fn prints(declarations: &str, terms: &[(&str, &str)]) {
    for (typed, printed) in terms {
        assert_eq!(found(&echo(declarations), typed), *printed);
        assert_eq!(found(&echo(declarations), printed), *printed);
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn a_term_reads_back_and_needs_each_of_its_parentheses(term in any_term()) {
        let system = System::from_text("echo", &echo("import rcfae")).unwrap();
        let again = |text: &str| json(&system, text).ok().map(|derivation| derivation["value"].as_str().unwrap().to_owned());
        let printed = again(&term.math()).unwrap();
        let is_same = |other: &str| json(&system, &format!("{} again {other}", term.math())).is_ok_and(|found| found["status"] == "derived");
        prop_assert!(is_same(&printed), "{printed}");
        let mut open = Vec::new();
        for (at, c) in printed.char_indices() {
            open.extend((c == '(').then_some(at));
            if let Some(start) = open.pop_if(|_| c == ')') {
                let bare = format!("{}{}{}", &printed[..start], &printed[start + 1..at], &printed[at + 1..]);
                // An argument that starts with a word has them for the reader's sake.
let is_argument = printed[..start].ends_with([' ', '!', '-']) && printed[start + 1..].starts_with(char::is_alphabetic);
prop_assert!(is_argument || !is_same(&bare), "{printed} needs no more than {bare}");
            }
        }
    }
}

const ARITHMETIC: &str = "syntax\n n ::= <integer>\n x ::= <name>\n e ::= n | x | e + e | e - e | e * e | e ^ e | e < e | -e | e e | fun x -> e";
const LEVELS: &str =
    "precedence\n left e e\n right e ^ e\n right -e\n left e * e\n left e + e | e - e\n none e < e";

#[test]
fn precedence_decides_the_parentheses() {
    prints(
        &format!("{ARITHMETIC}\n{LEVELS}"),
        &[
            ("(1 + (2 * 3)) - (4 - 5)", "1 + 2 * 3 - (4 - 5)"),
            ("(a ^ b) ^ (c ^ d)", "(a ^ b) ^ c ^ d"),
            ("(a < b) < c", "(a < b) < c"),
            ("1 + (fun x -> (x + 1))", "1 + fun x -> x + 1"),
            ("(1 + fun x -> x) + 2", "1 + (fun x -> x) + 2"),
            ("f (-x) (-1) - -1", "f (-x) (-1) - -1"),
            ("f -1", "f - 1"),
            ("-(1)", "-(1)"),
            ("a ^ (-b)", "a ^ -b"),
            ("f fun x -> x", "f (fun x -> x)"),
        ],
    );
}

#[test]
fn a_grammar_in_layers_needs_no_precedence() {
    let layers = "syntax\n n ::= <integer>\n e ::= e + t | t\n t ::= t * f | f\n f ::= n | (e)";
    prints(layers, &[("((1 + 2) * (3)) + (4 * 5)", "(1 + 2) * 3 + 4 * 5"), ("1 + (2 + 3)", "1 + (2 + 3)")]);
}

#[test]
fn a_form_that_reaches_right_stops_where_its_sort_does() {
    let commands = "syntax\n n ::= <integer>\n e ::= print n | e; e | if n then e | if n then e else e\nprecedence\n right e; e";
    prints(
        commands,
        &[
            ("(print 1); (print 2)", "print 1; print 2"),
            ("(if 1 then print 1); print 2", "(if 1 then print 1); print 2"),
            ("if 1 then (if 2 then print 1 else print 2)", "if 1 then if 2 then print 1 else print 2"),
            ("if 1 then (if 2 then print 1) else print 2", "if 1 then (if 2 then print 1) else print 2"),
        ],
    );
}

#[test]
fn an_ambiguity_that_no_precedence_describes_gets_parentheses_too() {
    let bars = "syntax\n x ::= <name>\n e ::= x | e e | \"|\"e\"|\"\nprecedence\n left e e";
    by(&echo(bars), &["|a| b |c|"]).exits(2).says("two ways");
    for typed in ["(|a|) b (|c|)", "|a (|b|) c|"] {
        let printed = found(&echo(bars), typed);
        by(&echo(bars), &[&format!("{typed} again {printed}")]).exits(0);
        assert_eq!(printed.matches('(').count(), 1, "{printed}");
    }
}

#[test]
fn two_readings_are_both_shown_with_the_line_that_settles_them() {
    let rules = echo(ARITHMETIC);
    by(&rules, &["1 + 2 + 3"])
        .exits(2)
        .says("`(1 + 2) + 3`")
        .says("`1 + (2 + 3)`")
        .says("`left e + e` or `right e + e`");
    by(&rules, &["x ^ (1 + 2 * 3)"]).exits(2).says("program:1:5").says("`(1 + 2) * 3`").says("`left e * e`");
    assert_eq!(found(&rules, "(1 + 2) + 3"), "(1 + 2) + 3");
    by(&rules, &[&["1"; 3000].join(" + ")]).exits(2).says("two ways");
}

#[test]
fn a_grammar_need_not_be_deterministic() {
    let palindromes = "syntax\n e ::= \"a\" | \"b\" | \"a\" e \"a\" | \"b\" e \"b\"";
    prints(palindromes, &[("a b a b a b a", "a b a b a b a")]);
    by(&echo(palindromes), &["a b b"]).exits(2);
}

#[test]
fn sequences_may_be_empty_or_hold_rows() {
    let data =
        "syntax\n n ::= <integer>\n l ::= <name>\n e ::= n | (e, …, e) | [e; ...; e] | {l = e, …, l = e}";
    prints(
        data,
        &[
            ("((1), (2,), ())", "(1, (2,), ())"),
            ("[[]; [1];[1;2]]", "[[]; [1]; [1; 2]]"),
            ("{a=1,b={}}", "{a = 1, b = {}}"),
        ],
    );
    prints("syntax\n x ::= <name>\n e ::= x | (e … e)", &[("(f (g) ())", "(f (g) ())")]);
}

#[test]
fn the_longest_terminal_wins_and_a_binder_is_no_part_of_a_name() {
    let signs = "syntax\n x ::= <name>\n e ::= x | λx.e | zero?(e) | e -d-> e | e - e | let* e\nprecedence\n left e - e | e -d-> e";
    prints(
        signs,
        &[
            ("λzero.zero?(zero)-d->d-d", "λzero.zero?(zero) -d-> d - d"),
            ("let*let", "let* let"),
            ("\\größe'.größe'", "λgröße'.größe'"),
        ],
    );
}

#[test]
fn a_sign_is_typed_in_unicode_or_ascii_and_prints_as_it_was_declared() {
    let ascii = echo(
        "syntax\n x ::= <name>\n e ::= x | \\x.e | e -> e | e * e | <e, e>\nprecedence\n left e * e\n right e -> e",
    );
    assert_eq!(found(&ascii, "λx.⟨x, x⟩ → x × x"), "\\x.<x, x> -> x * x");
    by(&ascii, &["--latex", "\\x.<x, x> -> x * x"])
        .prints(r"\lambda x.\langle x, x\rangle \rightarrow x \times x");
    let unicode = echo(
        "syntax\n x ::= <name>\n e ::= x | ∀x.e | Λx.e | ¬e | e ∧ e | e ≤ e | ⊤ | ε | ⟦e⟧\nprecedence\n left ¬e\n left e ≤ e\n left e ∧ e",
    );
    let term = "∀ü.Λy.¬⟦⊤⟧ ∧ ε ≤ ü";
    let spelled = by(&unicode, &["--ascii", "--value", term]).ok();
    assert!(spelled.is_ascii());
    assert_eq!(found(&unicode, &spelled), term);
}

#[test]
fn a_map_is_read_in_any_way_and_printed_in_the_files_own() {
    let file = |rule: &str| {
        format!(
            "syntax\n x ::= <name>\n n ::= <integer>\n σ ::= <map x ↦ n>\njudgment σ sets x to σ′ gives σ′\n\n--- Set\n{rule}\n"
        )
    };
    let (update, comma) = (file("σ sets x to σ[x ↦ 0]"), file("σ sets x to σ, x ↦ 0"));
    for goal in ["a ↦ 1, b ↦ 2", "[a |-> 1, b |-> 2]", "{a ↦ 1, b ↦ 2}", "∅[a ↦ 7][b ↦ 2, a ↦ 1]"]
    {
        assert_eq!(found(&update, &format!("{goal} sets a to ?")), "[a ↦ 0, b ↦ 2]");
        assert_eq!(found(&comma, &format!("{goal} sets c to ?")), "a ↦ 1, b ↦ 2, c ↦ 0");
    }
    for empty in ["∅", "{}", ""] {
        assert_eq!(found(&update, &format!("{empty} sets a to ?")), "[a ↦ 0]");
    }
    by(&update, &["b ↦ 2 sets a to a ↦ 0, b ↦ 2"]).exits(0);
    by(&update, &["b ↦ 2 sets a to a ↦ 0"]).exits(1);
    by(&update, &["a ↦ 1, b ↦ 2, c ↦ 3, d ↦ 4 sets e to ?"])
        .prints("σ₁ sets e to σ₂")
        .prints("σ₂ = σ₁[e ↦ 0]");
}

#[test]
fn a_long_goal_is_read_whatever_its_shape() {
    let (rules, count) = (echo(&format!("{ARITHMETIC}\n{LEVELS}")), 20_000);
    let nested = format!("{}x{}", "(".repeat(count), ")".repeat(count));
    let chains =
        [["1"; 20_000].join(" + "), ["x"; 20_000].join(" ^ "), "fun x -> x + ".repeat(count) + "x", nested];
    for goal in chains {
        let course = crate::support::Folder::new().with("s.rules", &rules).with("goal", &goal);
        let printed = course.derive(&["--system", "s.rules", "--value", "-f", "goal"]).ok();
        assert_eq!(printed.trim_end(), goal.trim_matches(['(', ')']));
    }
}
