//! LaTeX output compiles, and fits its page.

use crate::pdf::{Pdf, article, output};
use crate::support::programs::{
    EVERY_CONSTRUCT, FACTORIAL_1, PACKAGES, SEMANTICS, corpus, factorial, fibonacci,
};
use crate::support::{Folder, assert_has, project_file, snapshot};

fn packages(package: &str) -> String {
    format!(
        "\\usepackage{{{}}}",
        if package == "frac" { "amsmath".to_owned() } else { format!("amsmath,{package}") }
    )
}

fn assert_corpus_fits(package: &str) {
    for (name, program) in corpus() {
        let fragment =
            |flags: &[&str]| output(&[&["--latex", "--package", package, &program], flags].concat());
        for size in ["10pt", "11pt", "12pt"] {
            Pdf::compiled(
                "pdflatex",
                &format!("{name} at {size}"),
                &article(size, &packages(package), &fragment(&[])),
            );
        }
        let column = packages(package) + r"\setlength{\textwidth}{240pt}";
        let source = article("", &column, &fragment(&["--width", "240pt"]));
        // TeX does not count a rule's name that hangs, so the words themselves are measured.
        let words = Pdf::compiled("pdflatex", &format!("{name} in 240pt"), &source).pages().concat();
        assert_eq!(words.iter().find(|word| word.left < 133.0 || word.right > 373.5), None, "{name}");
    }
}

#[test]
#[ignore = "needs TeX"]
fn the_corpus_fits_with_frac() {
    assert_corpus_fits("frac");
}

#[test]
#[ignore = "needs TeX"]
fn the_corpus_fits_with_ebproof() {
    assert_corpus_fits("ebproof");
}

#[test]
#[ignore = "needs TeX"]
fn the_corpus_fits_with_bussproofs() {
    assert_corpus_fits("bussproofs");
}

#[test]
#[ignore = "needs TeX"]
fn the_corpus_fits_with_mathpartir() {
    assert_corpus_fits("mathpartir");
}

#[test]
#[ignore = "needs TeX"]
fn the_corpus_fits_with_proof() {
    assert_corpus_fits("proof");
}

#[test]
#[ignore = "needs TeX"]
fn a_tree_that_is_not_fitted_is_caught() {
    let unfitted = article("", &packages("frac"), &output(&["--latex", "--width", "none", FACTORIAL_1]));
    let folder = Folder::new().with("a.tex", unfitted);
    folder.run("pdflatex", &["-interaction=nonstopmode", "a.tex"]).prints("\nOverfull \\hbox");
}

#[test]
#[ignore = "needs TeX"]
fn the_corpus_shares_one_document_in_xelatex_and_lualatex() {
    let fragments: String =
        corpus().iter().map(|(_, program)| output(&["--latex", program]) + "\n").collect();
    for engine in ["xelatex", "lualatex"] {
        Pdf::compiled(engine, "the corpus", &article("", &packages("frac"), &fragments));
    }
}

#[test]
#[ignore = "needs TeX"]
fn derivations_take_few_pages() {
    let by_if0 = "(μf.λn.if0 n 0 (if0 (n - 1) 1 (f (n - 1) + f (n - 2)))) 10".to_owned();
    for (program, most) in [(factorial(1), 1), (factorial(3), 2), (fibonacci(10), 7), (by_if0, 8)] {
        for size in ["10pt", "11pt", "12pt"] {
            let source = article(size, &packages("frac"), &output(&["--latex", &program]));
            let pages = Pdf::compiled("pdflatex", &program, &source).pages().len();
            assert!((1..=most).contains(&pages), "{program} at {size}: {pages}");
        }
    }
}

#[test]
#[ignore = "needs TeX"]
fn every_command_fits_in_every_package_and_style() {
    let commands = [
        &["rules"][..],
        &[EVERY_CONSTRUCT],
        &["--style", "article", FACTORIAL_1],
        &["--depth", "2", FACTORIAL_1],
        &["(λx.x x) (λx.x x)"],
        &["reduce", "--encode-rec", FACTORIAL_1],
        &["reduce", EVERY_CONSTRUCT],
        &["exercise", FACTORIAL_1],
        &["exercise", "--blank", "values,rules,envs,exprs", &factorial(2)],
    ];
    for (package, semantics) in PACKAGES.into_iter().flat_map(|package| SEMANTICS.map(|word| (package, word)))
    {
        let mut fragments = String::new();
        for command in commands {
            let words = [command, &["--latex", "--package", package, "--semantics", semantics]].concat();
            fragments += &(crate::support::derive(&words).stdout + "\n");
            if words[0] == "exercise" {
                fragments += &output(&[&words[..], &["--solution"]].concat());
            }
        }
        assert_eq!(fragments.matches("% Needs").count(), commands.len() + 2);
        Pdf::compiled(
            "pdflatex",
            &format!("{package}, {semantics}"),
            &article("12pt", &packages(package), &fragments),
        );
    }
}

#[test]
#[ignore = "needs TeX"]
fn a_standalone_document_has_paper_for_its_width() {
    for width in ["none", "60em"] {
        Pdf::compiled(
            "pdflatex",
            width,
            &output(&["--latex", "--standalone", "--width", width, FACTORIAL_1]),
        );
    }
}

#[test]
#[ignore = "needs TeX"]
fn names_and_a_courses_text_stay_text() {
    let course =
        Folder::new().with("derive.toml", r#"rules = { Num = '\x{$&#%_^~[<|>]"}', Val = 'a=b, c' }"#);
    let program =
        "val größe_1' = 1 in val x'_'' = 2 in val _ = 3 in val αβ₁ = 4 in größe_1' + x'_'' + _ + αβ₁";
    for package in PACKAGES {
        let source = course.derive(&["--latex", "--standalone", "--package", package, program]).ok();
        assert_has(&Pdf::compiled("pdflatex", package, &source).text(), "\\x{$&#%");
    }
    for (name, engine) in [("сумма", "xelatex"), ("сумма", "lualatex"), ("合計", "xelatex")] {
        let source = output(&["--latex", "--standalone", &format!("val {name} = 1 in {name}")]);
        assert_has(&Pdf::compiled(engine, name, &source).text(), name);
    }
}

#[test]
#[ignore = "needs TeX"]
fn a_derivation_of_another_language_compiles() {
    let body = snapshot("typing-latex") + &snapshot("markup-latex");
    let text = Pdf::compiled("pdflatex", "typing", &article("", "\\usepackage{amsmath}", &body)).text();
    ["T-Abs", "#k%", "$R%"].iter().for_each(|words| assert_has(&text, words));
    Pdf::compiled("pdflatex", "its deck", &snapshot("typing-deck"));
}

#[test]
#[ignore = "needs TeX"]
fn the_chapter_compiles() {
    let pdf = Pdf::compiled("pdflatex", "the chapter", &project_file("examples/chapter/recursion.tex"));
    assert_has(&pdf.text(), "no rule applies");
}

#[test]
#[ignore = "needs poppler"]
fn the_pdf_that_needs_no_tex_holds_all_its_text_inside_its_pages() {
    for (n, judgments) in [(1, 15), (40, 9 * 40 + 6)] {
        let pdf = Pdf(Folder::new());
        pdf.0.derive(&[&factorial(n), "-o", "a.pdf"]).exits(0);
        assert!(pdf.text().matches('⊢').count() >= judgments);
        assert!(pdf.pages().concat().iter().all(|word| word.left > 0.0 && word.right < 390.0));
        assert_eq!(pdf.0.run("pdftoppm", &["-r", "20", "a.pdf", "page"]).exits(0).stderr, "");
    }
}
