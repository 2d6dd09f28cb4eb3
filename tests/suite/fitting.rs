//! Every derivation fits its page, and nothing is lost in fitting it.

use bigstep::Semantics::{Env, Subst};
use bigstep::{Format, Options, Semantics};
use proptest::prelude::*;
use unicode_width::UnicodeWidthStr;

use crate::drawing::Drawing;
use crate::generate::{any_term, program, seeded, semantics};
use crate::geometry::Rebuilt;
use crate::oracle::Stop;
use crate::reading::{Tree, json, list, options, string, text};
use crate::support::programs::{FACTORIAL_1, FORMATS, corpus, factorial, fibonacci, sum_to};
use crate::support::{assert_has, assert_lacks, derive};

fn columns(width: usize, semantics: Semantics) -> Options {
    let mut options = options(Format::Text, semantics);
    options.width = Some(width.to_string().parse().unwrap());
    options
}

#[track_caller]
fn assert_fits(text: &str, width: usize) {
    assert!(text.lines().all(|line| line.width() <= width), "wider than {width}:\n{text:.6000}");
}

/// The drawing alone must give the derivation, and no line of it may cross more than three rails.
fn assert_nothing_is_lost(program: &str, options: &Options) -> Rebuilt {
    let (derivation, text) = (json(program, options.semantics), text(program, options));
    let printed = Rebuilt::from(match options.format {
        Format::Svg => Drawing::of_svg(&text),
        _ => {
            println!("{text:.20000}");
            Drawing::of_text(&text)
        }
    });
    assert!(printed.most_rails() <= 3);
    printed.assert_shows(&Tree::of(&derivation));
    for env in list(&derivation["environments"]) {
        let binding = &env["bindings"][0];
        let parent = string(&env["parent"]).replace('∅', "");
        let meaning = format!("{parent}[{} ↦ {}]", string(&binding["name"]), string(&binding["value"]));
        printed.assert_defines(string(&env["name"]), &meaning);
    }
    printed
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn no_line_is_wider_than_the_width((term, _) in program(), width in 40..130_usize, semantics in semantics(), ascii: bool) {
        let mut options = columns(width, semantics);
        options.ascii = ascii;
        let tree = text(&term.math(), &options);
        assert_fits(&tree, width);
        prop_assert!(!ascii || tree.is_ascii());
        assert_fits(bigstep::reduce(&term.math(), &options).unwrap().text().unwrap(), width);
    }

    #[test]
    fn an_unfinished_derivation_fits_too(term in any_term(), width in 40..90_usize) {
        prop_assume!(term.integer() != Err(Stop::GaveUp));
        assert_fits(&text(&term.math(), &columns(width, Env)), width);
    }

    #[test]
    fn the_printed_text_alone_gives_the_derivation(
        (term, _) in program(), width in 40..130_usize, height in 12..60_u32, semantics in semantics(),
    ) {
        let mut options = columns(width, semantics);
        options.height = Some(height.to_string().parse().unwrap());
        prop_assert!(!assert_nothing_is_lost(&term.math(), &options).has_needless_row(3));
    }

    #[test]
    fn the_placed_boxes_alone_give_the_derivation(
        (term, _) in program(), width in 20..60_u32, height in 16..60_u32, semantics in semantics(),
    ) {
        let mut options = options(Format::Svg, semantics);
        [options.width, options.height] = [width, height].map(|ems| format!("{ems}em").parse().ok());
        prop_assert!(!assert_nothing_is_lost(&term.math(), &options).has_needless_row(1600));
    }
}

#[test]
fn the_corpus_and_the_rules_fit_narrow_and_ordinary_widths() {
    for (width, semantics) in [(40, Env), (41, Subst), (57, Env), (80, Env), (80, Subst)] {
        let options = columns(width, semantics);
        corpus().iter().for_each(|(_, program)| assert_fits(&text(program, &options), width));
        assert_fits(bigstep::rules(&options).unwrap().text().unwrap(), width);
    }
}

#[test]
fn nothing_of_the_corpus_is_lost() {
    for (_, program) in corpus().iter().filter(|(name, _)| *name != "stuck") {
        for options in [columns(40, Env), columns(80, Env), options(Format::Svg, Env)] {
            assert_nothing_is_lost(program, &options);
        }
    }
}

#[test]
fn no_format_warns_that_the_corpus_overflows() {
    for (name, program) in corpus() {
        for format in FORMATS.into_iter().filter(|format| *format != "png") {
            let ran = derive(&["--allow-stuck", "--format", format, &program]).exits(0);
            assert_eq!(ran.stderr, "", "{name} as {format}");
        }
    }
}

#[test]
fn wide_and_combining_characters_are_measured_as_they_show() {
    let program =
        format!("val {0} = 1 in val q\u{303}\u{301} = 2 in {0} + q\u{303}\u{301}", "合計".repeat(15));
    for width in [40, 41, 80] {
        assert_fits(&text(&program, &columns(width, Env)), width);
        assert_nothing_is_lost(&program, &columns(width, Env));
    }
}

#[test]
fn premises_stand_side_by_side_on_one_baseline_if_they_can() {
    derive(&["1 + 2 + 3"]).prints("  ∅ ⊢ 1 + 2 ⇒ 3             ∅ ⊢ 3 ⇒ 3\n");
    let wide = derive(&["--width", "none", FACTORIAL_1]).ok();
    assert_eq!(wide.lines().rev().nth(6).unwrap().matches('⊢').count(), 3);
}

#[test]
fn each_piece_fits_the_height() {
    let text = derive(&["--height", "20", &factorial(5)]).ok();
    let pieces: Vec<_> = text.rsplit_once("\n\n").unwrap().0.split("\n\n𝒟").collect();
    assert!(pieces.len() > 3 && pieces.iter().all(|piece| piece.lines().count() <= 20), "{text}");
}

#[test]
fn a_repeated_call_is_derived_once() {
    let text = derive(&[&fibonacci(10)]).ok();
    assert_eq!((text.matches(" If-false").count(), text.matches(" If-true").count()), (9, 2));
}

#[test]
fn a_name_never_clashes_with_one_of_the_programs() {
    let program = "val e₁ = 1 in val v1 = 2 in val σ₁ = 3 in (μf.λn.if0 n e₁ (σ₁ * v1 * n * (f (n - 1)))) 3";
    let text = derive(&["--width", "40", program]).ok();
    let heads: Vec<_> =
        text.rsplit_once("\n\n").unwrap().1.lines().filter_map(|line| line.trim().chars().next()).collect();
    assert!(heads.contains(&'t') && heads.contains(&'ρ'), "{text}");
    ["\ne₁ =", "\nv₁ =", "\nσ₁ ="].iter().for_each(|head| assert_lacks(&text, head));
}

#[test]
fn naming_and_cutting_can_be_turned_off() {
    let program = factorial(6);
    ["e₁", "v₁"].iter().for_each(|name| assert_lacks(&derive(&["--no-names", &program]).ok(), name));
    assert_has(&derive(&[&program]).ok(), "𝒟₁");
    assert_lacks(&derive(&["--no-cut", &program]).ok(), "𝒟");
    derive(&["--latex", "--no-cut", &factorial(40)]).exits(0).says("too wide");
}

#[test]
fn a_tree_too_deep_for_tex_comes_with_a_warning() {
    derive(&["--latex", "--no-cut", "--width", "none", &factorial(40)]).exits(0).says("nests too deeply");
}

#[test]
fn depth_shows_only_the_first_levels() {
    let outline = derive(&["--depth", "2", "--format", "outline", FACTORIAL_1]).ok();
    assert_eq!((outline.matches('⊢').count(), outline.matches('⋮').count()), (4, 1));
    assert_lacks(&outline, "σ₃");
}

#[test]
fn lengths_in_any_unit_agree() {
    let latex = |lengths: &[&str]| derive(&[&["--latex", FACTORIAL_1], lengths].concat()).ok();
    let narrow = latex(&["--width", "24em"]);
    assert_ne!(narrow, latex(&[]));
    assert_eq!(narrow, latex(&["--width", "240pt"]));
    assert_eq!(narrow, latex(&["--width", "8.435cm"]));
    assert_eq!(narrow, latex(&["--width", "3.985in", "--font-size", "12pt"]));
    derive(&["--latex", "--width", "80", "1"]).exits(2).says("needs a unit");
    derive(&["--width", "80pt", "1"]).exits(2).says("columns");
}

#[test]
fn output_grows_linearly() {
    for format in ["text", "outline", "latex", "markdown", "typst", "json"] {
        let bytes = |n| derive(&["--format", format, &sum_to(n)]).ok().len() as f64;
        let ratio = bytes(10_000) / bytes(1_000);
        assert!((9.0..12.0).contains(&ratio), "{format}: {ratio}");
    }
}

#[test]
fn a_long_name_with_one_foreign_letter_fits() {
    let program = format!("λ{0}ܜ{0}.1", "X".repeat(54));
    for format in ["latex", "markdown", "typst"] {
        assert_lacks(&derive(&["--format", format, &program]).exits(0).stderr, "for its page");
    }
}

#[test]
fn a_deep_nest_fills_its_lines() {
    let nest = (10..40).map(|n| format!("{n} + (")).collect::<String>() + "1 + 2" + &")".repeat(30);
    let text = derive(&["reduce", "--no-names", "--width", "80", &nest]).ok();
    let start: Vec<_> = text.lines().take_while(|line| !line.starts_with('→')).collect();
    assert_eq!(start.iter().map(|line| line.trim()).collect::<Vec<_>>().join(" "), nest);
    assert!(start.len() <= 4, "{start:#?}");
    assert_fits(&text, 80);
}
