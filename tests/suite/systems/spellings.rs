//! Whatever is printed can be typed in ASCII or as LaTeX, in goals and in answers.

use super::{by, found};
use crate::support::{Folder, Ran, assert_has, assert_lacks, derive, derive_reading, project_file};

/// Variables of types are a part of its programs, and `\` opens a function.
const POLYMORPHIC: &str = "\
syntax
  x ::= <name>
  X ::= <name>
  T ::= X | T → T | ∀X. T
  t ::= x | λx:T. t | ΛX. t
  Γ ::= <map x : T>
precedence
  right T → T
binding
  λx:T. t   binds x in t
  ΛX. t     binds X in t
  ∀X. T     binds X in T
judgment Γ ⊢ t : T   gives T
start    ∅ ⊢ t : ?

x : T ∈ Γ
--- Var
Γ ⊢ x : T

Γ, x : T₁ ⊢ t : T₂
--- Abs
Γ ⊢ λx:T₁. t : T₁ → T₂

Γ ⊢ t : T
--- TAbs
Γ ⊢ ΛX. t : ∀X. T
";

fn asked(system: &str, goal: &str) -> Ran {
    derive(&["--system", system, "--value", "--", goal])
}

#[track_caller]
fn value(system: &str, goal: &str) -> String {
    asked(system, goal).ok().lines().collect::<Vec<_>>().join(" ; ")
}

fn checked(system: &str, answer: &str) -> Ran {
    derive_reading(&["check", "--system", system, "-"], answer)
}

#[test]
fn a_type_variable_has_the_same_spellings_in_goals_and_in_answers() {
    for typed in ["alpha", r"\alpha", "'a", r"\u{3b1}", "$\\alpha$"] {
        asked("ml", &format!("|- fun y -> y : {typed} -> {typed}")).exits(0);
        asked("ml", &format!("|- fun y -> y : α -> {typed}")).exits(0);
        asked("ml", &format!("|- fun y -> y : β -> {typed}")).exits(1);
        checked("ml", &format!("∅ ⊢ fun y -> y : {typed} -> α\n  y : α ⊢ y : {typed}")).exits(0);
        checked("ml", &format!("∅ ⊢ fun y -> y : β -> {typed}\n  y : β ⊢ y : {typed}")).exits(1);
    }
}

#[test]
fn a_location_has_the_same_spellings_in_goals_and_in_answers() {
    for typed in ["l1", "l_1", "ell1", "ℓ1", r"\ell_1", r"\ell_{1}"] {
        assert_eq!(value("boxes", &format!("b ↦ ℓ₁, [{typed} ↦ 7] ⊢ !b ⇒ ?, ?")), "7 ; [ℓ₁ ↦ 7]");
        let answer = format!("∅, ∅ ⊢ ref 1 ⇒ {typed}, M1\n  ∅, ∅ ⊢ 1 ⇒ 1, ∅\n  {typed} fresh\nM₁ = [ℓ₁ ↦ 1]");
        checked("boxes", &answer).exits(0);
        let taken =
            format!("∅, [ℓ₁ ↦ 0] ⊢ ref 1 ⇒ {typed}, [ℓ₁ ↦ 0, {typed} ↦ 1]\n  ∅, [ℓ₁ ↦ 0] ⊢ 1 ⇒ 1, [ℓ₁ ↦ 0]");
        checked("boxes", &taken).exits(1).prints("wrong");
    }
}

#[test]
fn a_name_of_the_legend_or_of_a_program_may_be_spelled_otherwise() {
    for system in ["built-in", "rcfae"] {
        for typed in [r"\sigma_1", "sigma_1", "s1"] {
            checked(system, &format!("{typed} |- x => 1\nσ₁ = [x ↦ 1]")).exits(0);
        }
        checked(system, r"∅ ⊢ λα.α ⇒ <\alpha.alpha, []>").exits(0);
        checked(system, r"∅ ⊢ λx₁.x₁ ⇒ <\x1.x1, {}>").exits(0);
        // The function is read as such, though the line before it has a command.
        checked(system, "\\sigma_1 |- \\pi.pi => <\\pi.pi, s1>\nσ₁ = [x ↦ 1]").exits(0);
        let product = "s |- p.0 \\times p.1 => 6\n  s |- p.0 => 2\n    s |- p => (2, 3)\n  s |- p.1 => 3\n    s |- p => (2, 3)";
        checked(system, &format!("{product}\ns = [p -> (2, 3)]")).exits(0);
    }
    let against = ["check", "--system", "ml", "--against", "x : α ⊢ x : ?", "-"];
    derive_reading(&against, "x : alpha |- x : alpha").exits(0);
    derive_reading(&against, "x : beta |- x : beta").exits(1);
}

#[test]
fn a_prime_may_be_typed_either_way() {
    assert_eq!(found(POLYMORPHIC, "ΛX′. λx:X'. x"), "∀X′. X′ → X′");
    by(POLYMORPHIC, &["x : X' ⊢ x : X′"]).exits(0);
    let folder = Folder::new().with("s.rules", POLYMORPHIC).with("a.txt", "x : X′ ⊢ x : X'");
    folder.derive(&["check", "--system", "s.rules", "a.txt"]).exits(0);
}

#[test]
fn variables_that_only_look_alike_stay_apart() {
    for system in ["built-in", "rcfae"] {
        assert_eq!(value(system, "(λalpha.λα.alpha - α) 5 3"), "2");
        assert_eq!(value(system, "(λl1.λℓ₁.l1 - ℓ₁) 5 3"), "2");
        assert_eq!(value(system, r"(\pi.pi) 3"), "3");
        let tree = derive(&["--system", system, "--format", "outline", "(λalpha.λα.alpha) 5 3"]).ok();
        checked(system, &tree).exits(0);
        checked(system, &tree.replace("⇒ 5  by App", "⇒ 3  by App").replace("⇒ 5  by Id", "⇒ 3  by Id"))
            .exits(1);
    }
    assert_eq!(value("rcfae", "(λx'.λx′.x' - x′) 5 3"), "2");
    assert_eq!(value("rcfae", "f ↦ ⟨λalpha.λα.alpha, ∅⟩ ⊢ f 1 2 ⇒ ?"), "1");
    assert_eq!(value("imp", "alpha := 1; α := 2"), "[alpha ↦ 1, α ↦ 2]");
    let renamed = derive(&["--system", "lambda", "--format", "outline", "(λx.λy.x y) λz.y y′"]).ok();
    checked("lambda", &renamed).exits(0);
    derive(&["--system", "ml", "|- fun alpha -> alpha : α -> α"]).prints("fun alpha -> alpha : α -> α");
}

#[test]
fn a_new_name_is_no_spelling_of_one_in_the_goal() {
    let goals = [
        ("ml", "x : alpha |- let i = fun y -> y in i 1 : ?", "∀β. β -> β"),
        ("boxes", "{}, [l_1 |-> 7, ell2 |-> 8] |- ref 1 => ?, ?", "ℓ₃ fresh"),
    ];
    for (system, goal, new) in goals {
        let tree = derive(&["--system", system, "--format", "outline", goal]).prints(new).ok();
        checked(system, &tree).exits(0);
    }
}

#[test]
fn a_goal_may_be_typed_as_latex() {
    assert_eq!(value("ml", r"\emptyset \vdash (1, \mathsf{true}) : \mathsf{int} \times ?"), "bool");
    assert_eq!(value("stlc", r"$\lambda f{:}\textsf{int} \to \textsf{bool}.\,f\ 1$"), "(int → bool) → bool");
    assert_eq!(value("imp", r"\langle y := x \times 2, x \mapsto 2 \rangle \Downarrow ?"), "[x ↦ 2, y ↦ 4]");
    assert_eq!(value("lambda", r"(\lambda x. x) (\lambda y. y)"), "λy.y");
    assert_eq!(found(POLYMORPHIC, r"\Lambda \alpha. \x:\alpha \to α. x"), "∀α. (α → α) → α → α");
    for system in ["built-in", "rcfae"] {
        assert_eq!(value(system, r"val p = (2, 3) in p.0 \times p.1"), "6");
        assert_eq!(value(system, r"(\lambda \ell_1. \lambda \sigma_{2}. \ell_1 - σ₂) 5 3"), "2");
        assert_eq!(value(system, r"(\sum.sum \times 2) 3"), "6");
        assert_eq!(value(system, "(𝜆𝑥.𝑥 – 1) 4"), "3");
    }
    asked("stlc", r"\lambda x:int. x \times \times 2").exits(2).says("program:1:25");
}

#[test]
fn a_terminal_of_the_file_means_itself() {
    let rules = "syntax\n  e ::= alpha | α | \"'a\" | e – e\njudgment e ok\nstart e ok\n\n--- Greek\nα ok\n\n--- Dash\ne – e ok";
    by(rules, &["α"]).exits(0);
    by(rules, &[r"\alpha"]).exits(0);
    by(rules, &["alpha"]).exits(1);
    by(rules, &["'a"]).exits(1);
    by(rules, &["α – α"]).exits(0);
}

#[test]
fn one_binder_may_have_several_names() {
    for scheme in ["forall 'a 'b.", r"\forall \alpha, \beta.", "∀α β."] {
        assert_eq!(value("ml", &format!("k : {scheme} α -> β -> α |- k 1 true : ?")), "int");
        checked("ml", &format!("k : {scheme} α -> β -> α |- k : int -> bool -> int")).exits(0);
        checked("ml", &format!("k : {scheme} α -> β -> α |- k : int -> bool -> bool")).exits(1);
    }
    assert_eq!(found(POLYMORPHIC, "ΛX Y. λx:X. x"), "∀X. ∀Y. X → X");
}

#[test]
fn empty_brackets_are_an_empty_map_unless_they_are_a_term() {
    checked("stlc", "[] |- 1 : int").exits(0);
    checked("boxes", "[], [ ] |- 1 => 1, []").exits(0);
    assert_eq!(value("stlc", "[] |- 1 : ?"), "int");
    assert_eq!(value("ml", "[] |- 1 :: [] : ?"), "int list");
}

#[test]
fn a_misspelt_lambda_gets_a_warning() {
    for system in ["built-in", "dynamic"] {
        for typed in [r"\lamda x. x + 1", r"\lambad x. x", r"\Lambda x. x", r"\lambdax. 1"] {
            asked(system, typed).says("program:1:1").says(r"did you mean `\lambda`?");
        }
        for typed in [r"\lamb x. lamb", r"\lambda x. x", r"\unused x. x"] {
            assert_eq!(asked(system, typed).exits(0).stderr, "");
        }
    }
    asked("stlc", r"\lamda x:int. x").exits(2).says(r"did you mean `\lambda`?");
}

#[test]
fn a_system_that_holds_the_built_in_language_reads_its_spellings() {
    let programs = [
        "let x = 1 in let f = fun y -> x + y in f 2",
        "(* sum *) let rec f n = if n == 0 then 0 else n + f (n - 1) in f 2;;",
        "def f(n) = if (n < 1) 2 else n; f(0) + (1, 5)._1",
        "let val f = fn x => x + 1 in f 2 end",
        "{with {x 1} {+ x 2}}",
        r#"App(Fun("x", Add("x", 1)), Num(2))"#,
        // The grammar reads these too, but as something applied to something.
        "Add(Num(1), Num(2))",
        "(- 5 2)",
        "(lambda x. 3) 0",
    ];
    let edited = project_file("systems/rcfae.rules").replace(" Add\n", " Plus\n");
    for program in programs {
        for system in ["dynamic", "lazy", "eager", "boxes"] {
            assert_eq!(value(system, program), "3", "{system}: {program}");
        }
        assert_eq!(found(&edited, program), "3");
    }
    assert_eq!(value("dynamic", "let x = 1 in let f = fun y -> x + y in let x = 9 in f 2"), "11");
    assert_eq!(value("dynamic", "x ↦ 1 ⊢ let f y = x + y in f 2 ⇒ ?"), "3");
    let against = |program| ["check", "--system", "lazy", "--against", program, "-"];
    derive_reading(&against("fun x -> x"), "∅ ⊢ λx.x ⇒ ⟨λx.x, ∅⟩").exits(0);
    derive_reading(&against("fun x -> 1"), "∅ ⊢ λx.x ⇒ ⟨λx.x, ∅⟩").exits(1);
}

#[test]
fn what_a_system_adds_to_that_language_keeps_its_meaning() {
    assert_eq!(value("boxes", "let b = ref 1 in !b"), "1");
    assert_eq!(value("boxes", "let get = fun b -> !b in let c = ref 1 in c := 2; get c"), "2");
    asked("boxes", "let b = true in !b").exits(1);
    assert_eq!(value("boxes", "{not true}"), "false");
    assert_eq!(value("dynamic", "val let = 2 in val fun = 3 in let × fun"), "6");
    let rcfae = project_file("systems/rcfae.rules");
    assert_eq!(found(&rcfae.replace("left  e + e", "right e + e"), "let x = 9 in x - 3 - 2"), "8");
    for goal in ["9 - 3 - 2", "let x = 9 in x - 3 - 2"] {
        by(&rcfae.replace("left  e + e | e - e", ""), &[goal]).exits(2).says("two ways");
    }
    let halving = "import rcfae\nsyntax\n  e ::= … | e // e\nprecedence\n  left e × e | e // e\n\n\
        σ ⊢ e₁ ⇒ n₁   σ ⊢ e₂ ⇒ n₂\n--- Floor\nσ ⊢ e₁ // e₂ ⇒ n₁ / n₂";
    assert_eq!(found(halving, "let x = 7 in x // 2"), "3");
}

#[test]
fn the_error_is_that_of_the_reading_that_got_furthest() {
    asked("dynamic", "let x = 1 in x + * 2").exits(2).says("program:1:18");
    asked("boxes", "let b = ref 1 in b := := 2").exits(2).says("program:1:23");
    let refusal = asked("dynamic", "x ↦ 1 ⊢ x + ⇒ ?").exits(2).stderr;
    assert_has(&refusal, "program:1:13");
    assert_lacks(&refusal, "production");
    asked("lambda", "λx.x +").exits(2).says("no sign `+`");
    asked("lambda", "fun x -> (x, x)").exits(2).says("the system has no production");
}
