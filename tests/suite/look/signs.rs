//! Signs, letters and scripts are set as a mathematician would set them.

use crate::support::{Folder, assert_has};

/// The sheet of one rule, called `name`, that relates the sort `letter` to itself by `sign`.
fn rule(letter: &str, sign: &str, name: &str, format: &str) -> String {
    let rules = format!(
        "syntax\n {letter} ::= a\njudgment {letter} {sign} {letter}′\n\n--- {name}\n{letter} {sign} {letter}\n"
    );
    let ran =
        Folder::new().with("a.rules", rules).derive(&["rules", "--system", "a.rules", "--format", format]);
    assert_eq!(ran.stderr, "");
    ran.ok()
}

#[test]
fn a_relation_has_its_command_and_its_scripts() {
    let cases = [
        ("⊸", r"\multimap"),
        ("▷", r"\mathrel{\triangleright}"),
        ("≔", ":="),
        ("≢", r"\not\equiv"),
        ("<:", "<:"),
        ("→_c", r"\rightarrow_c"),
        ("→*", r"\rightarrow^{\ast}"),
        ("-->*", r"\longrightarrow^{\ast}"),
        ("→ᵦ", r"\rightarrow_{\beta}"),
        ("⇓_val", r"\Downarrow_{\mathit{val}}"),
        ("|--", r"\vdash"),
        (r"\in", r"\in"),
    ];
    for (sign, tex) in cases {
        assert_has(&rule("e", sign, "R", "latex"), &format!("\\mathstrut e {tex} e}}"));
    }
    assert_has(&rule("e", "→_c", "R", "html"), "→<sub>c</sub>");
    assert_has(&rule("e", "→_c", "R", "typst"), r#""→")_(c)"#);
    assert_has(&rule("e", r"\in", "R", "text"), r"e \in e");
}

#[test]
fn a_letter_has_its_alphabet_and_its_accent() {
    let cases = [
        ("Gamma", r"\Gamma"),
        ("𝒜", r"\mathcal{A}"),
        ("ℕ", r"\mathbb{N}"),
        ("𝔞", r"\mathfrak{a}"),
        ("ē", r"\bar{e}"),
        ("x̅", r"\overline{x}"),
        ("τ̂", r"\hat{\tau}"),
    ];
    for (letter, tex) in cases {
        assert_has(&rule(letter, "⊢", "R", "latex"), &format!("\\mathstrut {tex} \\vdash {tex}}}"));
    }
}

#[test]
fn a_rules_name_has_subscripts_but_keeps_its_underscores() {
    for name in ["∧E₁", "∧E_1"] {
        assert_has(&rule("e", "⊢", name, "latex"), r"\ensuremath{\land}E\textsubscript{1}");
        assert_has(&rule("e", "⊢", name, "markdown"), r"{\land}\text{E}_1");
    }
    assert_has(&rule("e", "⊢", "E_App", "latex"), r"E\_App");
}

#[test]
fn a_fragment_names_amssymb_only_if_it_needs_it() {
    assert!(rule("e", "⊸", "R", "latex").starts_with("% Needs \\usepackage{amsmath,amssymb}\n"));
    assert!(rule("e", "⊢", "□I", "latex").starts_with("% Needs \\usepackage{amsmath,amssymb}\n"));
    assert!(rule("𝒜", "⊨", "→I", "latex").starts_with("% Needs \\usepackage{amsmath}\n"));
}
