//! Every sign of the table is set by each engine and in each format.

use ratex_font::Mode;
use ratex_font::symbols::get_symbol_by_codepoint;

use crate::pdf::{Pdf, article};
use crate::support::Folder;
use crate::{typst, web};

/// What KaTeX sets by its own means, and its accents.
const NOT_IN_LATEX: &str = "⊶⊷∯∰ο‘ÐÞþ\u{a0}ˊˋ¨ˉ˘ˇ\u{20d7}˙˚┌┐└┘ȷ";
/// What the table leaves to macros, or has under a look-alike.
const BEYOND_THE_TABLE: &str = "▷◁◇‖·•●◦○◻☐∎⟂⊧↝⤳⟿∆µ⨯⟦⟧⟪⟫⦃⦄⦇⦈≔≕∷⩴∶⩵⌜⌝⌞⌟𝕜⋯⋮≠∉≝≟≢⊄≉∌\
    𝒜ℬ𝒞ℰℱℒℳℛ𝒵𝓐𝔸ℂℕℙℚℝℤ𝕐𝔄ℭℌ𝔞𝔷𝐀𝐳𝟎𝐴𝑧ℎ𝑨𝒛𝖠𝗓𝙰𝚣𝛼𝜎";
const COMPOUNDS: &str =
    "→_c →* ⟶⁺ →ᵦ* ⇓_{val} ⊢^a -->_β ⇒ⁿ →_ℕ <: :: ▷◁ ∑_i ē x̄ x̅ τ̄ v⃗ 𝒜̂ ℕ₀ \\in \\multimap |--";

fn signs() -> Vec<String> {
    let listed = ('\u{a0}'..'\u{e000}').filter(|&c| get_symbol_by_codepoint(c, Mode::Math).is_some());
    let single = listed.filter(|&c| !NOT_IN_LATEX.contains(c)).chain(BEYOND_THE_TABLE.chars());
    let mut all = Vec::from_iter(single.map(String::from).chain(COMPOUNDS.split(' ').map(String::from)));
    all.sort();
    all.dedup();
    assert!(all.len() > 480, "{}", all.len());
    all
}

/// Systems that have each sign between two terms, before one, and in the name of a rule.
fn systems() -> (Folder, Vec<String>) {
    let (folder, signs) = (Folder::new(), signs());
    let system = |(nth, signs): (usize, &[String])| {
        let productions =
            String::from_iter(signs.iter().map(|sign| format!(" | e \"{sign}\" e | \"{sign}\"x")));
        let rules = format!(
            "syntax\n  x ::= <name>\n  e ::= x{productions}\njudgment e ok\n\n--- R{}\nx ok\n",
            signs.join(" ")
        );
        folder.write(&format!("{nth}.rules"), rules);
        format!("{nth}.rules")
    };
    let names = signs.chunks(12).enumerate().map(system).collect();
    (folder, names)
}

fn sheets(flags: &[&str]) -> Vec<String> {
    let (folder, names) = systems();
    let sheet = |name: &String| {
        let ran = folder.derive(&[&["rules", "--system", name], flags].concat());
        assert!(!ran.stderr.contains("cannot set"), "{}", ran.stderr);
        ran.ok()
    };
    names.iter().map(sheet).collect()
}

#[test]
#[ignore = "needs TeX"]
fn each_compiles_in_each_engine() {
    let sheets = sheets(&["--latex"]);
    for engine in ["pdflatex", "xelatex", "lualatex"] {
        Pdf::compiled(engine, "the signs", &article("", r"\usepackage{amsmath,amssymb}", &sheets.concat()));
    }
    let plain = sheets.into_iter().filter(|sheet| sheet.starts_with("% Needs \\usepackage{amsmath}\n"));
    let plain = Vec::from_iter(plain);
    assert!(plain.len() > 3);
    Pdf::compiled("pdflatex", "without amssymb", &article("", r"\usepackage{amsmath}", &plain.concat()));
}

#[test]
#[ignore = "needs pandoc and Node"]
fn each_renders_on_the_web() {
    web::assert_renders(&sheets(&["--format", "markdown"]).join("\n"));
}

#[test]
#[ignore = "needs Typst from PyPI, and poppler"]
fn each_compiles_in_typst() {
    let text = typst::compiled(&sheets(&["--format", "typst"]).join("\n")).text();
    assert!("⊸□▷ℕ≔".chars().all(|sign| text.contains(sign)));
}

#[test]
#[ignore = "needs poppler"]
fn each_is_drawn_from_the_embedded_fonts() {
    let (folder, names) = systems();
    for name in names {
        folder.derive(&["rules", "--system", &name, "-o", "a.pdf"]).exits(0);
        let fonts = folder.run("pdffonts", &["a.pdf"]).ok();
        assert!(fonts.lines().skip(2).all(|font| font.contains("KaTeX")), "{}{fonts}", folder.text(&name));
    }
}
