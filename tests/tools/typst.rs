//! Typst output compiles, and stays inside the margins.

use crate::pdf::{Pdf, output};
use crate::support::programs::{EVERY_CONSTRUCT, FACTORIAL_1, corpus};
use crate::support::{Folder, assert_has, derive, snapshot};

const A4: (f32, f32) = (595.3, 841.9);
const MARGIN: f32 = 70.9;

#[track_caller]
pub fn compiled(source: &str) -> Pdf {
    let script = "import typst; pdf, warnings = getattr(typst, 'compile_with_warnings', lambda name: (typst.compile(name), []))('a.typ'); assert not warnings, warnings; open('a.pdf', 'wb').write(pdf)";
    let folder = Folder::new().with("a.typ", source);
    folder.run("python3", &["-c", script]).exits(0);
    Pdf(folder)
}

/// How far the words of `source` reach into the margins, in points. A word's box is taller than its ink.
fn overhang(source: &str, width: f32) -> f32 {
    let words = compiled(source).pages().concat();
    assert!(words.len() > 10);
    let reach = words.iter().flat_map(|word| {
        let middle = (word.top + word.bottom) / 2.0;
        [MARGIN - word.left, word.right - (width - MARGIN), MARGIN - middle, middle - (A4.1 - MARGIN)]
    });
    reach.fold(0.0, f32::max)
}

#[test]
#[ignore = "needs Typst from PyPI, and poppler"]
fn the_corpus_stays_inside_the_margins() {
    let narrow = 240.0 + 2.0 * MARGIN;
    for (name, program) in corpus() {
        assert!(overhang(&output(&["--format", "typst", &program]), A4.0) < 0.5, "{name}");
        let column = output(&["--format", "typst", "--width", "240pt", &program]);
        assert!(
            overhang(&format!("#set page(width: {narrow}pt, margin: 2.5cm)\n{column}"), narrow) < 0.5,
            "{name} in 240pt"
        );
    }
    assert!(overhang(&output(&["--format", "typst", "--width", "none", FACTORIAL_1]), A4.0) > 10.0);
}

#[test]
#[ignore = "needs Typst from PyPI, and poppler"]
fn every_command_stays_inside_the_margins() {
    let commands = [
        &["rules"][..],
        &["rules", "--semantics", "subst"],
        &["--semantics", "subst", "--standalone", EVERY_CONSTRUCT],
        &["reduce", EVERY_CONSTRUCT],
        &["exercise", "--blank", "values,rules,envs,exprs", FACTORIAL_1],
        &["exercise", "--solution", FACTORIAL_1],
    ];
    for command in commands {
        assert!(
            overhang(&derive(&[command, &["--format", "typst"]].concat()).ok(), A4.0) < 0.5,
            "{command:?}"
        );
    }
}

#[test]
#[ignore = "needs Typst from PyPI, and poppler"]
fn names_and_a_courses_text_stay_text() {
    let course = Folder::new().with("derive.toml", r#"rules.Num = '#x$\"*_@<a>'"#);
    let program = "val pi_1' = 1 in val x'_'' = 2 in val _ = 3 in val sum = λab.ab in sum pi_1' + x'_'' + _";
    assert_has(&compiled(&course.derive(&["--format", "typst", program]).ok()).text(), r#"#x$\"*_@<a>"#);
}

#[test]
#[ignore = "needs Typst from PyPI, and poppler"]
fn a_derivation_of_another_language_compiles() {
    let text = compiled(&(snapshot("typing-typst") + &snapshot("markup-typst"))).text();
    ["T-Abs", "$&<i>%", "<u>$R%"].iter().for_each(|words| assert_has(&text, words));
}
