//! No text of a rule file is dropped or read as something else in silence.

use super::{PEANO, by, found};
use crate::support::Folder;

const LETS: &str = "\
syntax
  x ::= <name>
  n ::= <integer>
  e ::= x | n | let x = e in e
judgment e → e′   gives e′
start e → ?

--- Let
let x = n in e → e[x := n]
";

#[test]
fn each_likely_slip_gets_a_warning_at_its_place() {
    let cases = [
        ("syntax\n  m ::= O | m # m | I", "14:15", "starts a comment"),
        ("syntax\n  m ::= O | I | #", "14:17", "starts a comment"),
        ("--- Sharp#\nZ + Z = Z", "13:10", "starts a comment"),
        ("syntax\n  m ::= O | I m |", "14:17", "no production follows"),
        ("syntax\n  m ::= yes|no", "14:12", "this `|` is a terminal"),
        ("syntax\n  m ::= O |I", "14:11", "this `|` is a terminal"),
        ("syntax\n  m ::= {n | n}", "14:9", "`{n` and `n}` are two productions"),
        ("syntax\n  m ::= O; k ::= I", "14:14", "a line of its own"),
        ("syntax\n  m ::= <lst n = n>", "14:9", "is read as terminals"),
        ("syntax\n  m ::= twice n   doubling", "14:19", "`doubling` is a part of the production"),
        ("judgment n even\n\nn even\n\n--- Two\nS(S(n)) even", "15:1", "one more judgment form"),
        ("judgment n₁ + n₂ = n₃", "13:10", "its `gives` no longer count"),
        ("syntax\n  x ::= <name>\n  e ::= x | λx.e\nbinding\n  λx.e   binds e in x", "17:16", "a whole term"),
    ];
    for (more, place, words) in cases {
        by(&format!("{PEANO}\n{more}\n"), &["rules"])
            .exits(0)
            .says(words)
            .says(&format!("s.rules:{place}: "));
    }
}

#[test]
fn what_is_plainly_meant_gets_none() {
    let cases = [
        "syntax\n  m ::= O | m \"#\" m # n is a number\n  k ::= I  # n",
        "syntax\n  m ::=\n    | O |\n    | \"|\" m \"|\" | |m| | m || m | {n|m} | [ | ]",
        "syntax\n  m ::= <pair n n> | m  +  m",
        "judgment\n  n even\n\n  n odd",
    ];
    for more in cases {
        assert_eq!(by(&format!("{PEANO}\n{more}\n"), &["rules"]).exits(0).stderr, "");
    }
}

#[test]
fn half_a_declaration_is_an_error() {
    let cases = [
        ("judgment e ⇓ n   gives", "`gives` needs the outputs"),
        ("binding\n  let x = e₁ in e₂   binds x in, x in e₂", "what binds where"),
        ("binding\n  let x = e₁ in e₂   binds x in e₂\n  let x = e in e   binds nothing", "cannot both"),
    ];
    cases
        .into_iter()
        .for_each(|(more, words)| _ = by(&format!("{LETS}\n{more}\n"), &["rules"]).exits(2).says(words));
}

#[test]
fn one_import_does_not_replace_a_part_of_another_in_silence() {
    let folder = Folder::new()
        .with("a.rules", PEANO)
        .with("b.rules", "syntax\n  n ::= Z | S(n) | P(n)\n\n--- Zero\nn + Z = n\n")
        .with("c.rules", "syntax\n  n ::= Z | S(n)\n")
        .with("all.rules", "import \"a.rules\"\nimport \"b.rules\"\nimport \"c.rules\"\n");
    let ran = folder.derive(&["rules", "--system", "all.rules"]).exits(0);
    ran.says("b.rules:4:5: this replaces the rule Zero")
        .says("c.rules:2:3: this replaces the sort `n`")
        .says("`P(n)` is lost");
}

#[test]
fn a_binder_with_no_line_is_shown_the_line_to_add() {
    let productions = [
        ("let x = e in e", "let x = e₁ in e₂   binds x in e₂"),
        ("fix x(x) = e", "fix x₁(x₂) = e   binds x₁, x₂ in e"),
        ("fun (x, …, x) e", "fun (x, …, x) e   binds x in e"),
        ("all x, …, x = e, …, e in e", "all x, …, x = e₁, …, e₁ in e₂   binds x in e₂"),
    ];
    for (production, line) in productions {
        let (more, known) = match production.starts_with("let") {
            true => (String::new(), ""),
            false => (format!("syntax\n  e ::= … | {production}"), "let x = e in e   binds nothing"),
        };
        let rules = format!("{LETS}\n{more}\nbinding\n  {known}\n");
        by(&rules, &["rules"]).exits(0).says(&format!("such as `{line}` or"));
        assert_eq!(by(&format!("{rules}  {line}\n"), &["rules"]).exits(0).stderr, "");
    }
    let rules = format!("{LETS}\nbinding\n  let x = e₁ in e₂   binds x in e₂\n");
    assert_eq!(found(&rules, "let y = 1 in let y = 2 in y"), "let y = 2 in y");
}

#[test]
fn only_a_sort_of_names_that_has_scope_is_doubted() {
    assert_eq!(by(&LETS.replace("e[x := n]", "e"), &["rules"]).exits(0).stderr, "");
    by(&LETS.replace("--- Let", "--- Let if x ∉ FV(e)").replace("e[x := n]", "e"), &["rules"])
        .says("no `binding` line");
    let sets = LETS
        .replace("judgment e", "  V ::= <set x>\njudgment e has V   gives V\njudgment e")
        .replace("e[x := n]", "e");
    by(&format!("{sets}\n--- Has\ne has FV(e)\n"), &["rules"]).exits(0).says("no `binding` line");
    let labels = format!(
        "{LETS}\nsyntax\n  l ::= <name>\n  e ::= … | e.l\nbinding\n  let x = e₁ in e₂   binds x in e₂\n"
    );
    assert_eq!(by(&labels, &["rules"]).exits(0).stderr, "");
}

#[test]
fn a_rule_keeps_its_parentheses() {
    let rules = "syntax\n  e ::= a | b | e e\n  K ::= □ | K + e\nprecedence\n  left e e\njudgment fine K[e]\n\n\
                 fine □[(e₁ e₂) e₃]\n--- R\nfine (K + e₁)[e₂ e₃]\n\n--- Hole\nfine □[e]\n";
    let sheet = by(rules, &["rules", "--only", "R", "--format", "outline"]).exits(0).stdout;
    assert_eq!(sheet, "fine (K + e₁)[e₂ e₃]  by R\n  fine □[(e₁ e₂) e₃]\n");
    let tree = by(rules, &["--format", "outline", "fine (□ + a)[b b]"]).exits(0).stdout;
    assert!(tree.starts_with("fine (□ + a)[b b]  by R\n"), "{tree}");
}

#[test]
fn a_minus_that_cannot_subtract_belongs_to_the_number() {
    let echo = |syntax: &str| {
        format!(
            "syntax\n  n ::= <integer>\n{syntax}\njudgment e ⇓ e′   gives e′\nstart e ⇓ ?\n\n--- Echo\ne ⇓ e\n"
        )
    };
    let cases = [
        ("  o ::= + | *\n  e ::= n | e o e", "4 * -7", "4 * (-7)"),
        ("  o ::= - | *\n  e ::= n | e o e", "4 * -7", "4 * (-7)"),
        ("  o ::= - | *\n  e ::= n | e o e", "4 -7", "4 - 7"),
        ("  o ::= - | *\n  e ::= n | [o e e]", "[- 4 -7]", "[- 4 (-7)]"),
        ("  e ::= n | max e e", "max -4 -7", "max -4 (-7)"),
    ];
    cases.into_iter().for_each(|(syntax, goal, read)| assert_eq!(found(&echo(syntax), goal), read));
}
