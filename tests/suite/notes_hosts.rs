//! A directive works in each place where courses put one, and its output suits that place.

use crate::notes::{refreshed, undigested};
use crate::support::programs::FACTORIAL_1;
use crate::support::{Folder, assert_has, assert_lacks, derive};

#[test]
fn a_directive_is_filled_in_each_kind_of_container() {
    let containers = [
        ("n.md", "!!! example\n\n", "    "),
        ("n.md", "Text.\n??? note \"Solution\"\n", "    "),
        ("n.md", "???+ tip\n\n    === \"Tree\"\n\n", "        "),
        ("n.md", "- Item\n\n    !!! note\n\n", "        "),
        ("n.qmd", "(a) Evaluate:\n\n", "    "),
        ("n.qmd", "iii.  Evaluate:\n\n", "      "),
        ("n.qmd", "Term\n:   Meaning\n\n", "    "),
        ("n.markdown", "::: note\n", ""),
        ("n.md", "---\ntitle: \"```\"\n---\n", ""),
        ("n.md", "---\n\n", ""),
    ];
    for (name, opening, margin) in containers {
        let notes = refreshed(name, &format!("{opening}{margin}<!-- derive: --value 7 -->\n\n---\n"));
        assert_has(
            &undigested(&notes),
            &format!("\n{margin}```text\n{margin}7\n{margin}```\n\n{margin}<!-- derive: end -->\n"),
        );
    }
    assert_has(&refreshed("n.mdx", "<Tabs>\n\n      {/* derive: --value 7 */}\n</Tabs>\n"), "\n      7\n");
}

#[test]
fn inside_a_fence_of_myst_a_listing_is_fenced_with_tildes() {
    for (command, fence) in [("--value 7", "~~~text\n7\n~~~"), ("--math fence 7", "~~~math\n")] {
        let notes = refreshed(
            "n.md",
            &format!("````{{tab-set}}\n```{{prf:example}}\n<!-- derive: {command} -->\n```\n````\n"),
        );
        assert_has(&notes, fence);
        assert!(undigested(&notes).ends_with("<!-- derive: end -->\n```\n````\n"));
        assert_lacks(&undigested(&refreshed("n.md", &notes.replacen(" 7 ", " 8 ", 1))), "7");
    }
}

#[test]
fn a_directive_in_what_may_not_be_code_gets_a_warning() {
    let doubtful = [
        ("n.md", "```\nnever closed\n<!-- derive: 1 -->\n"),
        ("n.md", "```{my-box}\n\n<!-- derive: 1 -->\n```\n"),
        ("n.md", "{% tab %}\n\n    <!-- derive: 1 -->\n"),
        ("n.md", "\n<!--\nderive: 1\n-->\n"),
        ("n.tex", "\\begin{verbatim}\n\n% derive: 1\n"),
        ("n.typ", "A stray ` mark.\n\n// derive: 1\n\nAnother `.\n"),
        ("n.lhs", "\n\n% derive: 1\n"),
    ];
    for (name, notes) in doubtful {
        let folder = Folder::new().with(name, notes).with("other.md", "");
        folder.derive(&["notes", "--check", "."]).exits(0).says(&format!("warning: {name}:3: "));
    }
}

#[test]
#[cfg(unix)]
fn a_linked_folder_is_walked_once() {
    use std::os::unix::fs::symlink;

    let folder = Folder::new().with("course/a.md", "").with("shared/p", "7");
    folder.write("shared/n.md", "<!-- derive: --value -f p -->\n");
    for (link, target) in
        [("week", "../shared"), ("again", "../shared"), ("loop", "."), ("broken", "nowhere")]
    {
        symlink(target, folder.path(&format!("course/{link}"))).unwrap();
    }
    assert_eq!(folder.derive(&["notes", "--check", "course"]).exits(1).stdout.matches(": stale").count(), 1);
    folder.derive(&["notes", "course"]).exits(0);
    assert_has(&folder.text("shared/n.md"), "\n7\n");
}

#[test]
fn a_tree_takes_the_width_of_its_place() {
    let places = [
        (r"\documentclass{article}", "", "345pt", "10pt"),
        (r"\documentclass[12pt]{report}", "", "390pt", "12pt"),
        (r"\documentclass[twocolumn]{article}", "", "229pt", "10pt"),
        (
            "\\documentclass[\n  11pt, % size\n  a4paper]{article}\\usepackage[margin=2cm]{geometry}",
            "",
            "17cm",
            "11pt",
        ),
        (r"\documentclass{article}", r"\begin{multicols}{2}", "167.5pt", "10pt"),
        (r"\documentclass{article}", r"\begin{minipage}[t]{0.6\linewidth}", "207pt", "10pt"),
        (r"\documentclass{article}", r"\begin{quote}\end{quote}\begin{itemize}", "320pt", "10pt"),
    ];
    for (preamble, opening, width, size) in places {
        let notes = refreshed(
            "n.tex",
            &format!("{preamble}\n\\begin{{document}}{opening}\n% derive: '{FACTORIAL_1}'\n"),
        );
        assert_has(&notes, &derive(&["--latex", "--width", width, "--font-size", size, FACTORIAL_1]).ok());
    }
    let own = refreshed(
        "n.tex",
        &format!("\\documentclass[twocolumn]{{article}}\n% derive: --width 50em '{FACTORIAL_1}'\n"),
    );
    assert_has(&own, &derive(&["--latex", "--width", "50em", FACTORIAL_1]).ok());
}

#[test]
fn what_cannot_stand_in_its_place_gets_a_warning() {
    let places = [
        (r"\begin{frame}{A}", "--format text 1", "[fragile]"),
        (r"\begin{frame}{A}", "'(μf.λn.if0 n 1 (n * (f (n - 1)))) 5'", "too tall for its frame"),
        (r"\begin{equation}", "1", "out of the math"),
    ];
    for (opening, command, warning) in places {
        let folder = Folder::new()
            .with("n.tex", format!("\\documentclass{{beamer}}\n{opening}\n% derive: {command}\n"));
        folder.derive(&["notes", "n.tex"]).exits(0).says("n.tex:3: ").says(warning);
    }
}

#[test]
fn a_figure_says_what_is_derived() {
    assert_has(
        &refreshed("n.md", "<!-- derive: '1 < 2' -o a.png -->"),
        r"![The derivation of 1 \< 2, whose value is true](a.png)",
    );
    assert_has(
        &refreshed("n.md", "<!-- derive: exercise '1 + 2' -o a.svg -->"),
        "![The derivation of 1 + 2](a.svg)",
    );
    assert_has(
        &refreshed("n.typ", "// derive: rules -o a.svg"),
        r#"image("a.svg", alt: "The inference rules")"#,
    );
}

#[test]
fn markdown_marks_its_math_as_its_host_needs() {
    let markdown = |math| derive(&["--format", "markdown", "--math", math, "(λx.x) (-1)"]).ok();
    let dollars = markdown("dollars");
    assert_eq!(dollars, derive(&["--format", "markdown", "(λx.x) (-1)"]).ok());
    assert_lacks(&dollars, "{{");
    assert_lacks(&dollars, r"\!");
    assert_eq!(markdown("fence").replace("```math", "$$").replace("```", "$$"), dollars);
    let escaped = markdown("escaped");
    let text = pulldown_cmark::Parser::new(&escaped).filter_map(|event| match event {
        pulldown_cmark::Event::Text(text) => Some(text.replace(' ', "")),
        _ => None,
    });
    assert_eq!(text.collect::<String>(), dollars.replace([' ', '\n'], ""));
    assert_lacks(&derive(&["exercise", "--format", "markdown", "1"]).ok(), "phantom");
}
