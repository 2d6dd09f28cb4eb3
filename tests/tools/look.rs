//! Trees in a course's own macros compile, and fit their page in any of the usual fonts.

use crate::pdf::{Pdf, article};
use crate::support::programs::{FACTORIAL_1, LOOP, PACKAGES, POLYMORPHIC_LET, corpus, factorial};
use crate::support::{Folder, assert_has, derive};

const FACES: &str = "[latex]\nkeyword = '\\textbf'\nname = '\\texttt'\nrule = '\\textsc'";
/// At 12 pt, `article` is narrowest in ems.
const FONTS: [(&str, &str); 3] =
    [("Computer Modern", ""), ("Times", "mathptmx,courier,"), ("Palatino", "mathpazo,courier,")];

fn assert_fits_in_each_font(package: &str) {
    let course = Folder::new().with("derive.toml", FACES);
    let programs = corpus();
    let others = [
        &["--system", "imp", LOOP][..],
        &["--system", "ml", POLYMORPHIC_LET],
        &["--labels", "left", "--system", "imp", LOOP],
        &["--labels", "left", FACTORIAL_1],
        &["--no-stack", FACTORIAL_1],
        &["rules", "--system", "ml"],
        &["exercise", "--solution", "--blank", "values,rules", FACTORIAL_1],
    ];
    let commands = programs.iter().map(|(_, program)| vec![&**program]).chain(others.map(<[_]>::to_vec));
    let set = |command: Vec<_>| {
        course.derive(&[&command[..], &["--latex", "--allow-stuck", "--package", package]].concat()).ok()
    };
    let (fragments, package) = (Vec::from_iter(commands.map(set)), package.replace("frac", "amsmath"));
    for (name, fonts) in FONTS {
        let preamble = format!("\\usepackage{{amsmath,{fonts}{package}}}");
        Pdf::compiled("pdflatex", name, &article("12pt", &preamble, &fragments.join("\n")));
    }
    // A frame cannot break, so each is set in a box as wide as the 32.5 em that it was fitted to.
    let boxed = |fragment| format!("\\setbox0\\vbox{{\\hsize=32.5em \\linewidth=\\hsize\n{fragment}}}\n");
    let boxes = String::from_iter(fragments.iter().map(boxed));
    let deck = format!(
        "\\documentclass{{beamer}}\\usepackage{{{package}}}\\begin{{document}}\n{boxes}\\frame{{.}}\\end{{document}}"
    );
    Pdf::compiled("pdflatex", "beamer", &deck);
}

macro_rules! in_each_font {
    ($($test:ident: $package:literal,)*) => {$(
        #[test]
        #[ignore = "needs TeX"]
        fn $test() {
            assert_fits_in_each_font($package);
        }
    )*};
}

in_each_font! {
    frac_fits_in_each_font: "frac",
    ebproof_fits_in_each_font: "ebproof",
    bussproofs_fits_in_each_font: "bussproofs",
    mathpartir_fits_in_each_font: "mathpartir",
    proof_fits_in_each_font: "proof",
}

#[test]
#[ignore = "needs TeX"]
fn a_whole_document_and_a_deck_load_the_preamble_from_where_they_are_written() {
    let settings = "[latex]\npreamble = 'tex/our macros.tex'\nsigns = { '⇒' = '\\gives', 'σ' = '\\env' }";
    let macros = r"\newcommand\gives{\mathrel{\text{gives}}}\newcommand\env{E_\ast}";
    let course =
        Folder::new().with("derive.toml", settings).with("tex/our macros.tex", macros).with("out/a.tex", "");
    let commands = PACKAGES.map(|package| vec!["--standalone", "--package", package]).into_iter();
    for command in commands.chain([vec!["slides"]]) {
        course.derive(&[&command[..], &["(λx.x) 1", "-o", "out/a.tex"]].concat()).exits(0);
        let mut tex = course.command("pdflatex", &["-interaction=batchmode", "-halt-on-error", "a.tex"]);
        assert!(tex.current_dir(course.path("out")).output().unwrap().status.success(), "{command:?}");
        assert_has(&course.run("pdftotext", &["out/a.pdf", "-"]).ok(), "gives");
    }
}

#[test]
#[ignore = "needs TeX"]
fn mathpartir_keeps_premises_side_by_side_on_a_page_that_is_too_narrow() {
    let tree = derive(&["--latex", "--package", "mathpartir", "1 + 2"]).ok();
    let narrow = format!("\\begin{{minipage}}{{60pt}}\\hfuzz=99pt\n{tree}\\end{{minipage}}");
    let words =
        Pdf::compiled("pdflatex", "narrow", &article("", r"\usepackage{amsmath,mathpartir}", &narrow))
            .pages()
            .concat();
    let mut heights =
        Vec::from_iter(words.iter().filter(|word| word.text.contains('⊢')).map(|word| word.top));
    heights.sort_by(f32::total_cmp);
    assert!(heights.len() == 3 && heights[1] - heights[0] < 0.1, "{heights:?}");
}

#[test]
#[ignore = "needs TeX, Typst from PyPI, and poppler"]
fn a_long_reduction_fills_its_pages_with_whole_steps() {
    let reduction = ["reduce", "--encode-rec", &factorial(7), "--width", "20em"];
    let source = |format| derive(&[&reduction[..], &["--standalone", "--format", format]].concat()).ok();
    let own = Pdf(Folder::new());
    own.0.derive(&[&reduction[..], &["-o", "a.pdf"]].concat()).exits(0);
    for pdf in [
        own,
        Pdf::compiled("pdflatex", "a reduction", &source("latex")),
        crate::typst::compiled(&source("typst")),
    ] {
        let pages = pdf.pages();
        assert!(pages.len() > 2);
        for (page, next) in pages.iter().zip(&pages[1..]) {
            let top = next.iter().map(|word| word.bottom).fold(f32::MAX, f32::min);
            assert!(next.iter().any(|word| word.text.starts_with('→') && word.top < top), "{:?}", &next[..4]);
            assert!(page.iter().map(|word| word.bottom).fold(0.0, f32::max) - top > 480.0);
        }
    }
}
