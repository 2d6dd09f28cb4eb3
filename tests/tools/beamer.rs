//! Decks compile, fit their slides, and hold still.

use crate::pdf::{Pdf, Word, output};
use crate::support::programs::{FACTORIAL_1, example, factorial, fibonacci};
use crate::support::{Folder, ROOT, assert_has, project_file};

fn assert_decks_fit(aspect: &str, (width, height): (f32, f32)) {
    let decks = [
        (factorial(1), &[][..]),
        (factorial(3), &[]),
        (fibonacci(4), &[]),
        (factorial(1), &["--encode-rec"]),
        (example("sum"), &[]),
        (example("tree-sum"), &["--semantics", "subst"]),
        (example("factorial-val"), &[]),
    ];
    for (program, flags) in decks {
        let source =
            output(&[&["slides", "--aspect", aspect, "--title", "50% & more_", &program], flags].concat());
        let pdf = Pdf::compiled("pdflatex", &program, &source);
        assert_has(&pdf.text(), "50% & more");
        // TeX reports no overflow inside a picture, so the words themselves are measured.
        let outside = |word: &&Word| word.left < 5.0 || word.right > width - 5.0 || word.bottom > height;
        assert_eq!(pdf.pages().concat().iter().find(outside), None, "{program}");
        [r"\tiny", r"\scalebox", r"\resizebox"].iter().for_each(|small| assert!(!source.contains(small)));
    }
}

#[test]
#[ignore = "needs TeX"]
fn decks_fit_at_16_to_9() {
    assert_decks_fit("169", (453.5, 255.1));
}

#[test]
#[ignore = "needs TeX"]
fn decks_fit_at_4_to_3() {
    assert_decks_fit("43", (362.8, 272.1));
}

#[test]
#[ignore = "needs TeX"]
fn a_judgment_keeps_its_position_from_one_step_to_the_next() {
    let pages = Pdf::compiled("pdflatex", "factorial 1", &output(&["slides", FACTORIAL_1])).pages();
    assert!((15..=45).contains(&pages.len()));
    let title = |page: &[Word]| -> String {
        page.iter().filter(|word| word.top < 25.0).map(|word| &*word.text).collect()
    };
    let turnstiles =
        |page: &[Word]| -> Vec<Word> { page.iter().filter(|word| word.text == "⊢").cloned().collect() };
    let mut compared = 0;
    for (at, page) in pages.iter().enumerate().filter(|(_, page)| title(page).contains("derivation")) {
        let Some(next) = pages[at + 1..].iter().find(|next| title(next) == title(page)) else { continue };
        // A PDF rounds positions to a thousandth of a point.
        let stays = |a: &Word| turnstiles(next).iter().any(|b| (a.left - b.left).hypot(a.top - b.top) < 0.05);
        assert!(turnstiles(page).iter().all(stays), "after page {}", at + 1);
        compared += turnstiles(page).len();
    }
    assert!(compared > 50, "{compared}");
}

#[test]
#[ignore = "needs TeX"]
fn a_handout_gives_each_finished_tree_once() {
    let program = factorial(3);
    let by_beamer = output(&["slides", &program]).replacen("aspectratio", "handout,aspectratio", 1);
    let [by_beamer, by_flag] = [by_beamer, output(&["slides", "--handout", &program])]
        .map(|source| Pdf::compiled("pdflatex", "handout", &source).text());
    assert_eq!(by_beamer, by_flag);
    // Only the slide of the goal asks.
    assert!(
        by_flag.matches('?').count() == 1 && by_flag.matches("The derivation D1").count() == 1,
        "{by_flag}"
    );
}

#[test]
#[ignore = "needs TeX"]
fn the_lecture_compiles_with_its_fragments() {
    let pdf = Pdf::compiled("pdflatex", "the lecture", &project_file("examples/lecture/lecture.tex"));
    assert_has(&pdf.text(), "No rule applies");
}

/// To refresh it, run the same two commands with `docs/slide` as the last word.
#[test]
#[ignore = "needs poppler"]
fn the_slide_in_the_manual_is_current() {
    let folder = Folder::new();
    folder.derive(&["slides", FACTORIAL_1, "-o", "deck.pdf"]).exits(0);
    folder.run("pdftoppm", &["-png", "-r", "144", "-f", "18", "-singlefile", "deck.pdf", "slide"]).exits(0);
    let [now, kept] = [folder.path("slide.png"), format!("{ROOT}/docs/slide.png").into()]
        .map(|path| tiny_skia::Pixmap::load_png(path).unwrap());
    // Versions of poppler smooth edges differently.
    let changed = now.data().iter().zip(kept.data()).filter(|(a, b)| a.abs_diff(**b) > 160).count();
    assert!(now.width() == kept.width() && changed < 200, "{changed}");
}
