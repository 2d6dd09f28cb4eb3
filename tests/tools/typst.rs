//! Typst output compiles, and stays inside the margins.

use std::process::Command;

use crate::pdf::{Pdf, output};
use crate::support::programs::{EVERY_CONSTRUCT, FACTORIAL_1, corpus, factorial};
use crate::support::{Folder, Ran, assert_has, assert_lacks, derive, pages, snapshot};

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

#[test]
#[ignore = "needs Typst from PyPI, and poppler"]
fn each_page_is_as_wide_as_it_is_taken_to_be_and_a_tree_fits_it() {
    for (setup, width) in pages::TYPST {
        let notes =
            format!("{setup}\n#layout(size => [LINE #size.width.pt() ])\n\n// derive: '{}'\n", factorial(2));
        let folder = Folder::new().with("n.typ", notes);
        assert_eq!(folder.derive(&["notes", "n.typ"]).stderr, "refreshed n.typ\n");
        let source = folder.text("n.typ");
        let text = compiled(&source).text();
        let found: f32 =
            text.split("LINE").nth(1).unwrap().split_whitespace().next().unwrap().parse().unwrap();
        assert!((found - width).abs() < 0.6, "{setup}: {found}");
        let fits = format!(
            "#show math.equation.where(block: true): it => context {{ assert(measure(it).width <= {width}pt); it }}"
        );
        compiled(&format!("{fits}\n{source}"));
    }
}

/// Debian's pandoc is too old to write Typst, so `PANDOC_3` may name another.
fn from_markdown(markdown: &str) -> String {
    let mut pandoc = Command::new(std::env::var_os("PANDOC_3").unwrap_or("pandoc".into()));
    Ran::of(pandoc.args(["--to", "typst", "--fail-if-warnings"]), markdown.as_bytes()).ok()
}

#[test]
#[ignore = "needs pandoc 3, Typst from PyPI, and poppler"]
fn factorial_1_goes_from_markdown_through_pandoc() {
    let folder = Folder::new().with("n.md", format!("<!-- derive: '{FACTORIAL_1}' -->\n"));
    folder.derive(&["notes", "n.md"]).exits(0);
    let (markdown, manual) = (folder.text("n.md"), crate::support::project_file("docs/formats.md"));
    let source = from_markdown(&markdown);
    // Each rail is a delimiter that grows, each bar is a rule's, and nothing backs over anything.
    assert_eq!(source.matches("cases(delim: \"⌊\"").count(), markdown.matches(r"\lfloor").count());
    assert_eq!(source.matches("frac(").count(), 15);
    assert_lacks(&source, "#h(-");
    let header = manual.split("```typst\n").nth(1).unwrap().split("```").next().unwrap();
    for source in [source.clone(), format!("{header}\n{source}")] {
        assert!(overhang(&source, A4.0) < 0.5);
        assert_eq!(compiled(&source).text().matches('⊢').count(), markdown.matches(r"\vdash").count());
    }
}

#[test]
#[ignore = "needs pandoc 3, Typst from PyPI, and poppler"]
fn every_command_goes_from_markdown_through_pandoc() {
    let programs = corpus();
    let commands = [
        &["rules"][..],
        &["--semantics", "subst", EVERY_CONSTRUCT],
        &["reduce", EVERY_CONSTRUCT],
        &["--style", "article", FACTORIAL_1],
        &["--width", "18em", "--no-names", FACTORIAL_1],
        &["--depth", "2", FACTORIAL_1],
        &["exercise", "--blank", "values,rules", FACTORIAL_1],
        &["--system", "imp", "x := 1; y := x + 2"],
        &["--system", "ml", "let id = fun x -> x in (id 1, id true)"],
    ];
    let commands =
        commands.map(<[_]>::to_vec).into_iter().chain(programs.iter().map(|(_, program)| vec![&**program]));
    for command in commands {
        let markdown = output(&[&command[..], &["--format", "markdown"]].concat());
        let text = compiled(&from_markdown(&markdown)).text();
        assert_eq!(text.matches('⊢').count(), markdown.matches(r"\vdash").count(), "{command:?}");
    }
}

#[test]
#[ignore = "needs Typst from PyPI"]
fn its_alternative_text_meets_the_standard_for_accessible_pdf() {
    let script = "import typst; typst.compile('a.typ', pdf_standards=['ua-1'])";
    let compile = |body: &str| {
        Folder::new()
            .with("a.typ", format!("#set document(title: \"A tree\")\n{body}"))
            .run("python3", &["-c", script])
    };
    compile(&output(&["--format", "typst", FACTORIAL_1])).exits(0);
    compile("$ 1 + 2 $").exits(1);
}
