//! The touchstone: the article's proof that the factorial of one is one.

use bigstep::Semantics::Env;

use crate::drawing::Drawing;
use crate::geometry::Rebuilt;
use crate::reading::{Tree, json};
use crate::support::programs::{FACTORIAL_1, PACKAGES};
use crate::support::{assert_has, assert_lacks, derive};

const BODY: &str = "if0 n 1 (n × (f (n - 1)))";

fn by<const N: usize>(rule: &str, judgment: &str, condition: &str, premises: [Tree; N]) -> Tree {
    let conditions = Vec::from_iter((!condition.is_empty()).then(|| condition.to_owned()));
    Tree { judgment: judgment.to_owned(), rule: rule.to_owned(), conditions, premises: premises.into() }
}

/// Written out from the article. It omits `1 ≠ 0`, which its own rule demands.
fn proof() -> Tree {
    let closure = format!("⟨λn.{BODY}, σ₁⟩");
    let n_is_1 = || by("Id", "σ₂ ⊢ n ⇒ 1", "n ∈ Domain(σ₂)", []);
    let base_case = by(
        "If0-true",
        &format!("σ₃ ⊢ {BODY} ⇒ 1"),
        "",
        [by("Id", "σ₃ ⊢ n ⇒ 0", "n ∈ Domain(σ₃)", []), by("Num", "σ₃ ⊢ 1 ⇒ 1", "", [])],
    );
    let function = by("Id", &format!("σ₂ ⊢ f ⇒ {closure}"), "f ∈ Domain(σ₂)", []);
    let argument = by("Sub", "σ₂ ⊢ n - 1 ⇒ 0", "", [n_is_1(), by("Num", "σ₂ ⊢ 1 ⇒ 1", "", [])]);
    let call = by("App", "σ₂ ⊢ f (n - 1) ⇒ 1", "", [function, argument, base_case]);
    let product = by("Mul", "σ₂ ⊢ n × (f (n - 1)) ⇒ 1", "", [n_is_1(), call]);
    let body = by("If0-false", &format!("σ₂ ⊢ {BODY} ⇒ 1"), "1 ≠ 0", [n_is_1(), product]);
    let rec = by("Rec", &format!("∅ ⊢ μf.λn.{BODY} ⇒ {closure}"), &format!("σ₁ = [f ↦ {closure}]"), []);
    by("App", &format!("∅ ⊢ (μf.λn.{BODY}) 1 ⇒ 1"), "", [rec, by("Num", "∅ ⊢ 1 ⇒ 1", "", []), body])
}

/// What stands in `tree`, in the order that nested fractions write it.
fn written(tree: &Tree, is_article: bool) -> Vec<String> {
    let mut above: Vec<_> = tree.premises.iter().map(|premise| written(premise, is_article)).collect();
    match tree.rule.as_str() {
        "If0-false" if is_article => {}
        "If0-false" => above.insert(1, tree.conditions.clone()),
        _ => above.push(tree.conditions.clone()),
    }
    [above.concat(), vec![tree.judgment.clone()], Vec::from_iter((!is_article).then(|| tree.rule.clone()))]
        .concat()
}

/// What `latex` prints, with no spaces, bars or braces.
fn printed(latex: &str) -> String {
    const SIGNS: &str = r"\sigma_1 σ₁ \sigma_2 σ₂ \sigma_3 σ₃ \emptyset ∅ \vdash ⊢ \Rightarrow ⇒ \mapsto ↦ \langle ⟨
        \rangle ⟩ \lambda λ \mu μ \times × \neq ≠ \in ∈";
    const UNSEEN: &str = r"\genfrac{}{}{0pt}{0} \begin{gathered} \end{gathered} \begin{aligned} \end{aligned}
        \begin{align*} \end{align*} \begingroup \endgroup \allowdisplaybreaks \\[-0.6em] \\[-1.2em] \\[-0.7em] \\[-0.2em] \dfrac
        \begin{array}{@{\vrule\;}l@{}} \end{array} \mathstrut \mathsf
        \mathit \textup \footnotesize \rlap \quad \, \[ \] \ & { } %";
    let signs: Vec<_> = SIGNS.split_whitespace().collect();
    let text: String = latex
        .lines()
        .skip(1)
        .map(|line| line.split(r"\hspace").next().unwrap().split(r"\noalign").next().unwrap())
        .collect();
    let text = signs.chunks(2).fold(text, |text, pair| text.replace(pair[0], pair[1]));
    UNSEEN.split_whitespace().chain([" "]).fold(text, |text, markup| text.replace(markup, ""))
}

fn legend() -> String {
    format!("σ₁ = [f ↦ ⟨λn.{BODY}, σ₁⟩]\nσ₂ = σ₁[n ↦ 1]\nσ₃ = σ₁[n ↦ 0]\n")
}

fn legend_in_full() -> String {
    let f = format!("f ↦ ⟨λn.{BODY}, σ₁⟩");
    format!("σ₁ = [{f}]\nσ₂ = σ₁[n ↦ 1]\n   = [{f}, n ↦ 1]\nσ₃ = σ₁[n ↦ 0]\n   = [{f}, n ↦ 0]\n")
}

#[test]
fn the_derivation_is_the_articles() {
    let tree = Tree::of(&json(FACTORIAL_1, Env));
    assert_eq!(tree, proof());
    assert_eq!(
        tree.rules(),
        "App(Rec, Num, If0-false(Id, Mul(Id, App(Id, Sub(Id, Num), If0-true(Id, Num)))))"
    );
}

#[test]
fn the_latex_holds_its_fifteen_judgments_in_order_uncut_and_unabbreviated() {
    for (style, bars) in [("labelled", 15), ("article", 12)] {
        let latex = derive(&["--latex", "--style", style, FACTORIAL_1]).ok();
        let tree = written(&proof(), style == "article").concat();
        let expected = if style == "article" { legend_in_full() + &tree } else { tree + &legend() };
        assert_eq!(printed(&latex), expected.replace([' ', '\n'], ""));
        assert_eq!(latex.matches(r"\vdash").count(), 15);
        assert_eq!(latex.matches(r"\dfrac").count(), bars);
        assert_eq!(latex.matches("\\[\n").count(), 1);
    }
}

#[test]
fn the_text_is_one_tree_in_eighty_columns() {
    let text = derive(&[FACTORIAL_1]).ok();
    Rebuilt::from(Drawing::of_text(&text)).assert_shows(&proof());
    assert!(text.ends_with(&format!("\n\n{}", legend())));
    assert!(text.lines().all(|line| line.chars().count() <= 80));
    ["𝒟", "e₁", "v₁"].iter().for_each(|name| assert_lacks(&text, name));
}

#[test]
fn it_is_one_unabbreviated_piece_in_every_format_and_package() {
    // Markdown cannot hang the names of rules, so it needs more than its usual width.
    let wide = vec!["--format", "markdown", "--width", "46em"];
    let packages = PACKAGES.map(|package| vec!["--latex", "--package", package]);
    for flags in
        packages.into_iter().chain(["typst", "html"].map(|format| vec!["--format", format])).chain([wide])
    {
        let output = derive(&[&flags[..], &[FACTORIAL_1]].concat()).ok();
        let names =
            [r"\mathcal", "e_1", "v_1", "cal(D)", "e_(1)", "v_(1)", "#piece-1", "#term-1", "#value-1"];
        names.iter().for_each(|name| assert_lacks(&output, name));
    }
}

/// The article has two stacks: the first call's body under its function and argument, and the second call's premises.
#[test]
fn the_articles_style_gives_the_articles_page() {
    let latex = derive(&["--latex", "--style", "article", "--width", "44em", FACTORIAL_1]).ok();
    let mark = |line: &str| match line.trim() {
        r"\begin{gathered}" => "[",
        r"\end{gathered}" => "]",
        line if line.starts_with(r"\\ \\[") => "/",
        line if line.contains(r"\vdash") => "⊢",
        _ => "",
    };
    assert_eq!(latex.lines().map(mark).collect::<String>(), "[⊢⊢/⊢⊢[⊢/⊢⊢⊢/⊢⊢⊢]⊢⊢⊢]⊢");
    let text = derive(&["--style", "article", FACTORIAL_1]).ok();
    assert!(text.starts_with(&(legend_in_full() + "\n")) && !text.contains('│'), "{text}");
}

#[test]
fn an_environment_in_full_shows_no_shadowed_binding() {
    derive(&["--style", "article", "val x = 1 in val y = 2 in val x = 3 in x"]).prints("= [x ↦ 3, y ↦ 2]\n");
}

#[test]
fn the_latex_can_be_read_and_edited() {
    let latex = derive(&["--latex", FACTORIAL_1]).ok();
    assert!(latex.lines().all(|line| line.matches(r"\vdash").count() <= 1));
    assert_has(&latex, r"\mathsf{if0}\ n\ 1\ (n \times (f\ (n - 1)))");
    [r"\frac", r"\scalebox", r"\resizebox", r"\scriptstyle"]
        .iter()
        .for_each(|small| assert_lacks(&latex, small));
}
