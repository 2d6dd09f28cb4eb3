//! Markdown in KaTeX and MathJax, and HTML in a browser.

use std::process::Command;

use serde_json::Value;

use crate::pdf::{Pdf, article, output};
use crate::support::programs::{EVERY_CONSTRUCT, FACTORIAL_1, corpus, fibonacci};
use crate::support::{Folder, ROOT, Ran, derive, project_file, snapshot};

fn node(script: &str, arguments: &[&str], input: &str) -> Ran {
    Ran::of(
        Command::new("node").arg(format!("{ROOT}/tests/tools/{script}")).args(arguments),
        input.as_bytes(),
    )
}

fn formulas(element: &Value, found: &mut Vec<Value>) {
    match element {
        _ if element["t"] == "Math" => found.push(element["c"].clone()),
        Value::Array(items) => items.iter().for_each(|item| formulas(item, found)),
        Value::Object(fields) => fields.values().for_each(|field| formulas(field, found)),
        _ => {}
    }
}

/// Pandoc must find each `$$` block, and both renderers must set all the math that it finds.
pub fn assert_renders(markdown: &str) {
    let document =
        Ran::of(Command::new("pandoc").args(["--from", "markdown", "--to", "json"]), markdown.as_bytes())
            .ok();
    let mut found = Vec::new();
    formulas(&serde_json::from_str(&document).unwrap(), &mut found);
    let displays = found.iter().filter(|math| math[0]["t"] == "DisplayMath").count();
    assert!(displays > 0 && displays == markdown.matches("$$").count() / 2);
    let sources = Value::from_iter(found.iter().map(|math| math[1].clone()));
    assert_eq!(node("math.mjs", &[], &sources.to_string()).ok(), format!("{}\n", found.len()));
}

#[test]
#[ignore = "needs Node and pandoc"]
fn every_block_of_the_corpus_renders() {
    let blocks: Vec<_> =
        corpus().iter().map(|(_, program)| output(&["--format", "markdown", program])).collect();
    assert_renders(&blocks.join("\n"));
    node("math.mjs", &[], r#"["\\inferrule{a}{b}"]"#).exits(1);
}

#[test]
#[ignore = "needs Node and pandoc"]
fn every_command_and_any_text_renders() {
    let commands = [
        &["rules"][..],
        &["rules", "--semantics", "subst"],
        &["--semantics", "subst", EVERY_CONSTRUCT],
        &["reduce", EVERY_CONSTRUCT],
        &["--depth", "2", FACTORIAL_1],
        &["exercise", "--solution", "--blank", "values,rules,envs,exprs", FACTORIAL_1],
        &["val größe_1' = 1 in val сумма = 2 in val 合計 = 3 in val _ = 4 in größe_1' + сумма + 合計 + _"],
    ];
    let mut blocks =
        commands.map(|command| derive(&[command, &["--format", "markdown"]].concat()).ok()).to_vec();
    let course = Folder::new().with("derive.toml", r#"rules.Num = '\x{$&#%_^~<>`*"}'"#);
    blocks.push(course.derive(&["--format", "markdown", "1"]).ok());
    assert_renders(&blocks.join("\n"));
}

#[test]
#[ignore = "needs Node and pandoc"]
fn the_chapter_renders() {
    assert_renders(&project_file("examples/chapter/recursion.md"));
}

fn drive(scenario: &str, arguments: &[&str]) {
    let folder = Folder::new();
    folder.derive(&[arguments, &["-o", "page.html"]].concat()).exits(0);
    node("browser.mjs", &[scenario, folder.path("page.html").to_str().unwrap()], "").exits(0);
}

#[test]
#[ignore = "needs Node and Chromium"]
fn a_tree_folds_and_shows_its_definitions() {
    drive("tree", &[FACTORIAL_1]);
}

#[test]
#[ignore = "needs Node and Chromium"]
fn a_large_tree_starts_folded() {
    drive("large", &[&fibonacci(10)]);
}

#[test]
#[ignore = "needs Node and Chromium"]
fn the_deck_steps_and_nothing_moves() {
    drive("deck", &["slides", "--title", "<b>50% & more_", FACTORIAL_1]);
}

#[test]
#[ignore = "needs pandoc and TeX"]
fn pandoc_converts_a_tree_to_mathml_and_to_latex_that_compiles() {
    let markdown = output(&["--format", "markdown", EVERY_CONSTRUCT])
        + "\n"
        + &output(&["--format", "markdown", &fibonacci(4)]);
    let pandoc = |flags: &[&str]| Ran::of(Command::new("pandoc").args(flags), markdown.as_bytes()).ok();
    assert!(pandoc(&["--mathml", "--fail-if-warnings"]).contains("<mfrac>"));
    Pdf::compiled(
        "pdflatex",
        "pandoc's LaTeX",
        &article("", "\\usepackage{amsmath}", &pandoc(&["--to", "latex"])),
    );
}

#[test]
#[ignore = "needs Node"]
fn math_survives_liquid_and_commonmark_and_then_renders() {
    let primed = "val my_x' = -1 in val y' = my_x' in y' * 2";
    let commands = [
        &[FACTORIAL_1][..],
        &[EVERY_CONSTRUCT],
        &[primed],
        &["rules"],
        &["exercise", "--blank", "values,rules", FACTORIAL_1],
    ];
    let markdown = |math| {
        commands.map(|words| output(&[words, &["--format", "markdown", "--math", math]].concat())).join("\n")
    };
    let squeezed = |formula: &str| formula.split_whitespace().collect::<String>();
    let published = |math| {
        let formulas = node("publish.mjs", &[], &markdown(math)).ok();
        let list: Vec<String> = serde_json::from_str(&formulas).unwrap();
        (Vec::from_iter(list.iter().map(|formula| squeezed(formula))), formulas)
    };
    let meant: Vec<_> = markdown("dollars").split("$$").skip(1).step_by(2).map(squeezed).collect();
    for (found, formulas) in ["fence", "escaped"].map(published) {
        assert_eq!(found, meant);
        assert_eq!(node("math.mjs", &[], &formulas).ok(), format!("{}\n", meant.len()));
    }
    // `dollars` passes Liquid too, but only a host that finds the math first leaves it whole.
    assert_ne!(published("dollars").0, meant);
    node("publish.mjs", &[], "$$\n\\dfrac{}{{-}1}\n$$").exits(1);
}

#[test]
#[ignore = "needs pandoc"]
fn pandoc_converts_an_exercise_and_can_drop_the_markers() {
    let folder =
        Folder::new().with("n.md", "<!-- derive: exercise --blank values,rules '(λx.x + 1) 2' -->\n");
    folder.derive(&["notes", "n.md"]).exits(0);
    let html = folder.run("pandoc", &["--mathml", "--fail-if-warnings", "--strip-comments", "n.md"]).ok();
    assert!(html.contains("<menclose") && html.contains('⌊') && !html.contains("<!--"));
}

#[test]
#[ignore = "needs Node and pandoc"]
fn a_derivation_of_another_language_renders() {
    assert_renders(&[snapshot("typing-markdown"), snapshot("markup-markdown")].join("\n"));
}
