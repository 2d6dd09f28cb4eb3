//! What a system of rules prints compiles, and keeps a course's signs as text.

use crate::pdf::{Pdf, Word, article, output};
use crate::support::programs::{MARKUP_GOAL, MARKUP_RULES, PACKAGES};
use crate::support::{Folder, assert_has, derive, project_file};
use crate::{typst, web};

/// Signs that a course may well use, beyond those of the systems that ship.
const SIGNS: &str = "
syntax
  x ::= <name>
  e ::= x | ⊤ | ⊥ | ε | e* | e · e | e \"|\" e | ⟦e⟧ | Λx.e | ∃x.e | e ⊗ e | <e, e> | #t | e ~> e
judgment e1 <: e2
judgment e1 ⊨ e2
judgment e1 -->* e2

x ∉ FV(e)   ⊤ ⊨ (e* · ε) | ⟦⊥⟧   Λx.∃x.e -->* <e ⊗ #t, e ~> e>
--- ∧I-¬E
x <: e
";

/// The sheet of each system that ships, and the tree of each of its examples.
fn everything(flags: &[&str]) -> String {
    let list = derive(&["systems"]).ok();
    let each = list.lines().step_by(2).map(|line| line.split(' ').next().unwrap()).flat_map(|name| {
        let source = project_file(&format!("systems/{name}.rules"));
        let examples = source.lines().filter_map(|line| line.strip_prefix("#     "));
        Vec::from_iter(
            ["rules"]
                .into_iter()
                .chain(examples)
                .map(|asked| output(&[&[asked, "--system", name], flags].concat())),
        )
    });
    let course = Folder::new().with("signs.rules", SIGNS).with("markup.rules", MARKUP_RULES);
    let own = [
        ["rules", "--system", "signs.rules"],
        ["rules", "--system", "markup.rules"],
        [MARKUP_GOAL, "--system", "markup.rules"],
    ];
    let reduction =
        output(&[&["reduce", "--system", "imp-small", "x := 1; while 0 < x do x := x - 1"], flags].concat());
    each.chain([reduction])
        .chain(own.map(|arguments| course.derive(&[&arguments, flags].concat()).ok()))
        .collect::<Vec<_>>()
        .join("\n")
}

#[test]
#[ignore = "needs TeX"]
fn each_fits_an_article_with_each_package() {
    for package in PACKAGES {
        let preamble =
            format!("\\usepackage{{amsmath,amssymb}}\\usepackage{{{}}}", package.replace("frac", "amsmath"));
        let source = article("", &preamble, &everything(&["--latex", "--package", package]));
        assert_has(&Pdf::compiled("pdflatex", package, &source).text(), "<i>x</i> 100% $&#");
    }
}

#[test]
#[ignore = "needs Typst from PyPI, and poppler"]
fn each_compiles_in_typst() {
    assert_has(&typst::compiled(&everything(&["--format", "typst"])).text(), r"<i>x</i> 100% $&#_^~\{}");
}

#[test]
#[ignore = "needs pandoc and Node"]
fn each_renders_on_the_web() {
    web::assert_renders(&everything(&["--format", "markdown"]));
}

#[test]
#[ignore = "needs TeX"]
fn the_course_compiles_and_nothing_moves_as_a_type_is_learned() {
    let compiled = |name: &str| {
        let file = |name: &str| project_file(&format!("examples/course/{name}.tex"));
        Pdf::compiled_in(
            Folder::new().with("a.tex", file(name)).with("macros.tex", file("macros")),
            "pdflatex",
            name,
        )
    };
    assert_has(&compiled("solution").text(), "If-true");
    assert!(!compiled("homework").text().contains("If-true"));
    let turnstiles = |page: &Vec<Word>| {
        Vec::from_iter(page.iter().filter(|word| word.text == "⊢" && word.top < 220.0).cloned())
    };
    let pages: Vec<_> = compiled("lecture").pages().iter().skip(3).map(turnstiles).collect();
    assert!(pages.len() > 6 && pages[pages.len() - 1].len() == 6);
    for pair in pages.windows(2) {
        // What is kept free for a type is measured, and so may be out by a fraction of a point.
        let stays = |a: &Word| pair[1].iter().any(|b| (a.left - b.left).hypot(a.top - b.top) < 0.5);
        assert!(pair[0].iter().all(stays), "{pair:#?}");
    }
}
