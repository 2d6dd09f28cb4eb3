//! What a directive makes compiles in the LaTeX document that it stands in, with no overfull box.

use crate::pdf::Pdf;
use crate::support::programs::{EVERY_CONSTRUCT, FACTORIAL_1, PACKAGES, factorial};
use crate::support::{Folder, assert_has, assert_lacks, pages};

const TWICE: &str = r"'(\f.f (f 1)) (\x.x + 1)'";

/// Fills and compiles a document. `derive` must have nothing to warn of.
#[track_caller]
fn compiled(preamble: &str, body: &str) -> Pdf {
    let notes =
        format!("{preamble}\n\\usepackage{{amsmath}}\n\\begin{{document}}\n{body}\n\\end{{document}}\n");
    let folder = Folder::new().with("a.tex", notes).with("every", EVERY_CONSTRUCT);
    assert_lacks(&(folder.derive(&["notes", "a.tex"]).exits(0).stderr + preamble), "warning");
    Pdf::compiled_twice(preamble, &folder.text("a.tex"))
}

#[test]
#[ignore = "needs TeX"]
fn trees_fit_the_class_its_size_and_its_columns() {
    let trees = format!(
        "% derive: {TWICE}\n% derive: '{}'\n% derive: -f every\n% derive: --format text '{FACTORIAL_1}'",
        factorial(3)
    );
    let classes = [
        "{article}",
        "[11pt]{article}",
        "[12pt,a4paper]{book}",
        "[twocolumn]{article}",
        "[twocolumn,11pt,a4paper]{article}",
        "[a5paper]{article}",
        "[14pt]{extarticle}",
        "[12pt]{amsart}",
        "[a4paper]{article}\\usepackage[margin=5.5cm]{geometry}",
    ];
    for class in classes {
        compiled(&format!("\\documentclass{class}"), &trees);
    }
    let boxed = format!(
        "\\begin{{multicols}}{{2}}\n% derive: {TWICE}\n\\end{{multicols}}\\begin{{enumerate}}\\item A\n{trees}\n\\end{{enumerate}}"
    );
    compiled("\\documentclass{article}\\usepackage{multicol}", &boxed);
}

#[test]
#[ignore = "needs TeX"]
fn each_page_is_as_wide_as_it_is_taken_to_be_and_a_tree_fits_it() {
    for (setup, width) in pages::LATEX {
        let body = format!("\\typeout{{LINE \\the\\linewidth}}\n% derive: '{}'", factorial(2));
        let log = compiled(&format!("\\documentclass{setup}"), &body).0.text("a.log");
        let found: f32 = log.split("LINE ").nth(1).unwrap().split("pt").next().unwrap().parse().unwrap();
        assert!((found - width).abs() < 0.6, "{setup}: {found}");
    }
}

#[test]
#[ignore = "needs TeX"]
fn trees_listings_and_decks_fit_the_frames_of_each_theme() {
    let sections: String = (0..4).map(|_| "\\section{S}\\subsection{T}\\begin{frame}a\\end{frame}").collect();
    let body = format!(
        "{sections}\n\\begin{{frame}}{{A}}\n% derive: '(\\x.x + 1) 2'\n\\end{{frame}}\n\
         \\begin{{frame}}[fragile]{{B}}\n% derive: --format text '1 + 2'\n\\end{{frame}}\n\
         \\begin{{frame}}{{C}}\\begin{{columns}}\\column{{.5\\textwidth}}\n% derive: '1 + 2 + 3'\n\\column{{.4\\textwidth}}b\\end{{columns}}\\end{{frame}}\n\
         % derive: slides --step call '{}'",
        factorial(2)
    );
    let themes = ["default", "Madrid", "metropolis", "CambridgeUS", "Warsaw", "Berlin", "PaloAlto"];
    let classes = themes
        .into_iter()
        .flat_map(|theme| ["xcolor={dvipsnames}", "aspectratio=169"].map(|options| (options, theme)));
    for (options, theme) in classes.chain([("14pt", "Warsaw"), ("aspectratio=149,10pt", "default")]) {
        assert!(
            compiled(&format!("\\documentclass[{options}]{{beamer}}\\usetheme{{{theme}}}"), &body)
                .pages()
                .len()
                > 12
        );
    }
    compiled(
        "\\documentclass{beamer}",
        &format!("\\begin{{frame}}{{A}}\n% derive: {TWICE}\n\\end{{frame}}\n"),
    );
}

#[test]
#[ignore = "needs TeX"]
fn a_tree_compiles_inside_mathpar() {
    let body = format!(
        "\\begin{{mathpar}}\n\\inferrule{{a}}{{b}}\n% derive: --package mathpartir '{}'\n% derive: 1\n\\end{{mathpar}}",
        factorial(1)
    );
    assert_has(&compiled("\\documentclass{article}\\usepackage{mathpartir}", &body).text(), "Domain");
}

#[test]
#[ignore = "needs TeX"]
fn babel_changes_no_sign() {
    let body = "% derive: '(λx.1) (7 % 2, 2).0'\n% derive: -f every\n% derive: rules";
    let text = |preamble: &str| {
        compiled(&format!("\\documentclass{{article}}{preamble}"), body).text().replace([' ', '\n'], "")
    };
    let spanish = text("\\usepackage[spanish]{babel}");
    assert_has(&spanish, "λx.1");
    assert_eq!(spanish.matches(',').count(), text("").matches(',').count());
}

#[test]
#[ignore = "needs TeX"]
fn rule_names_stay_upright_in_a_theorem() {
    for package in PACKAGES {
        let trees = format!(
            "% derive: --package {package} '1 + 2'\n% derive: --package {package} --allow-stuck '1 2'"
        );
        let loaded = package.replace("frac", "amsmath");
        let preamble =
            format!("\\documentclass{{article}}\\usepackage{{{loaded}}}\\newtheorem{{theorem}}{{Theorem}}");
        let pdf = compiled(&preamble, &format!("\\begin{{theorem}}\n{trees}\n\\end{{theorem}}"));
        let fonts = pdf.0.run("pdffonts", &["a.pdf"]).ok();
        assert!(fonts.contains("CMR10") && !fonts.contains("TI"), "{package}: {fonts}");
    }
}

#[test]
#[ignore = "needs TeX"]
fn nothing_is_taken_for_the_title_of_its_frame() {
    let frames = ["reduce '1 + 2'", TWICE]
        .map(|command| format!("\\begin{{frame}}\n% derive: {command}\n\\end{{frame}}\n"));
    let body = format!("\\setbeamertemplate{{frametitle}}{{TITLE}}\n{}", frames.concat());
    assert_lacks(&compiled("\\documentclass{beamer}", &body).text(), "TITLE");
}
