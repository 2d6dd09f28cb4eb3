//! `derive notes`: filling regions, and finding the stale ones.

use std::process::Stdio;
use std::time::Duration;

use crate::support::{BINARY, Folder, assert_has, assert_lacks, derive};

pub const HOSTS: [(&str, &str, &str); 4] = [
    ("n.md", "<!-- derive: ", " -->"),
    ("n.tex", "% derive: ", ""),
    ("n.typ", "// derive: ", ""),
    ("n.mdx", "{/* derive: ", " */}"),
];

pub fn refreshed(name: &str, notes: &str) -> String {
    let folder = Folder::new().with(name, notes);
    folder.derive(&["notes", name]).exits(0);
    folder.derive(&["notes", "--check", name]).exits(0);
    folder.text(name)
}

/// `notes` as version 1 of the format has them, with no digests.
pub fn undigested(notes: &str) -> String {
    let mut parts = notes.split("derive: end ");
    let first = parts.next().unwrap();
    let others = parts.map(|part| part.trim_start_matches(|c: char| c.is_ascii_hexdigit()));
    others.fold(first.to_owned(), |notes, part| format!("{notes}derive: end{part}"))
}

#[test]
fn the_digest_is_the_crc_32_of_the_words() {
    // zlib's crc32 of "```text 7```" and of "\\begin{verbatim}7\\end{verbatim}".
    assert_has(&refreshed("n.md", "<!-- derive: --value 7 -->\n"), "\n<!-- derive: end 6461fb71 -->\n");
    assert_has(&refreshed("n.tex", "% derive: --value 7\n"), "\n% derive: end 57c1270b\n");
}

#[test]
fn a_directive_gets_its_output_and_an_end_marker() {
    for ((name, open, close), format) in HOSTS.into_iter().zip(["markdown", "latex", "typst", "markdown"]) {
        let tree = derive(&["--format", format, "1 + 2"]).ok();
        let body = if format == "markdown" { format!("\n{tree}\n") } else { tree };
        let found = refreshed(name, &format!("Before.\n\n{open}'1 + 2'{close}\nAfter.\n"));
        assert_eq!(
            undigested(&found),
            format!("Before.\n\n{open}'1 + 2'{close}\n{body}{open}end{close}\nAfter.\n")
        );
    }
}

#[test]
fn an_edit_fails_the_check_until_it_is_mended_however_the_file_was_saved() {
    type Save = fn(&str) -> Vec<u8>;
    let saves: [Save; 6] = [
        |text| text.into(),
        |text| text.replace('\n', "\r\n").into(),
        |text| format!("\u{FEFF}{text}").into(),
        |text| text.trim_end().into(),
        |text| format!("\u{FEFF}{}", text.trim_end().replace('\n', "\r\n")).into(),
        |text| format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
    ];
    for ((name, open, close), save) in HOSTS.into_iter().flat_map(|host| saves.map(|save| (host, save))) {
        let notes =
            |program| format!("{open}'{program}'{close}\n\nProsé.  \n\n{open}--value '6 * 7'{close}\n");
        let current = refreshed(name, &notes("1 + 2"));
        let edited = save(&current.replace("'1 + 2'", "'1 + 5'"));
        let folder = Folder::new().with(name, save(&notes("1 + 2")));
        for _ in 0..2 {
            folder.derive(&["notes", name]).exits(0);
            assert_eq!(folder.bytes(name), save(&current));
        }
        folder.write(name, &edited);
        folder
            .derive(&["notes", "--check", name])
            .exits(1)
            .prints(&format!("{name}:1: stale"))
            .prints("\n-")
            .prints("\n+");
        assert_eq!(folder.bytes(name), edited);
        folder.derive(&["notes", name]).exits(0);
        assert_eq!(folder.bytes(name), save(&refreshed(name, &notes("1 + 5"))));
    }
}

#[test]
fn another_format_is_fenced() {
    let markdown = refreshed("n.md", "<!-- derive: --format text 1 -->\n");
    assert_has(&markdown, "\n```text\n───────── Num\n∅ ⊢ 1 ⇒ 1\n```\n");
    let latex = refreshed("n.tex", "% derive: --format outline 1\n");
    assert_has(&latex, "\\begin{verbatim}\n{} |- 1 => 1  by Num\n\\end{verbatim}\n");
}

#[test]
fn every_command_that_makes_a_document_is_a_directive() {
    let commands = [
        ("rules", r"\footnotesize Sumcase"),
        ("reduce '(λx.x) 1'", r"x \leftarrow 1"),
        ("exercise '1 + 2'", r"\boxed"),
        ("slides --fragment '1 + 2'", r"\begin{frame}"),
        ("--package ebproof 1", r"\infer0"),
        ("--allow-stuck x", "no rule applies"),
    ];
    for (command, part) in commands {
        let notes = refreshed("n.tex", &format!("% derive: {command}\n"));
        assert_has(&notes, part);
        assert_lacks(&notes, r"\begin{document}");
    }
}

#[test]
fn a_directive_inside_code_is_left_alone() {
    let examples = [
        ("n.md", "```\n<!-- derive: 1 -->\n```\n"),
        ("n.md", "````md\n```\n<!-- derive: 1 -->\n```\n````\n"),
        ("n.md", "- item\n\n  ~~~\n  <!-- derive: 1 -->\n  ~~~\n"),
        ("n.md", "Text.\n\n    <!-- derive: 1 -->\n\nWrite `<!-- derive: 1 -->`.\n"),
        ("n.tex", "\\begin{verbatim}\n% derive: 1\n\\end{verbatim}\n"),
        ("n.tex", "\\begin{lstlisting}[language=TeX]\n% derive: 1\n\\end{lstlisting}\n50\\% derive: 1\n"),
        ("n.tex", "\\begin{code}\n% derive: 1\n\\end{code}\n"),
        ("n.md", "---\nx: |\n  <!-- derive: 1 -->\n---\n"),
        ("n.md", "+++\nx = \"\"\"\n<!-- derive: 1 -->\n\"\"\"\n+++\n"),
        ("n.md", "```{code-block} md\n<!-- derive: 1 -->\n```\n"),
        ("n.md", "!!! note\n\n    ```\n    <!-- derive: 1 -->\n    ```\n"),
        ("n.md", "````{note}\n```\n<!-- derive: 1 -->\n```\n````\n"),
        (
            "n.mdx",
            "<Tab>\n\n      ```\n      {/* derive: 1 */}\n      ```\n      Or `{/* derive: 1 */}`.\n</Tab>\n",
        ),
        ("n.typ", "```typ\n// derive: 1\n```\n/*\n// derive: 1\n*/\n"),
    ];
    for (name, notes) in examples {
        let folder = Folder::new().with(name, notes);
        assert_eq!((&*folder.derive(&["notes", name]).exits(0).stderr, &*folder.text(name)), ("", notes));
    }
    assert_has(&refreshed("n.tex", "% \\begin{verbatim}\n% derive: 1\n"), "% derive: end");
}

#[test]
fn a_region_keeps_the_indentation_of_a_list_or_a_quotation() {
    let notes = undigested(&refreshed(
        "n.md",
        "1. Item\n\n   <!-- derive: --value 7 -->\n\n> <!-- derive: --value 8 -->\n",
    ));
    assert_has(&notes, "\n   ```text\n   7\n   ```\n\n   <!-- derive: end -->\n");
    assert_has(&notes, "\n>\n> ```text\n> 8\n> ```\n>\n> <!-- derive: end -->\n");
}

#[test]
fn a_folder_is_walked_and_paths_are_relative_to_the_notes() {
    let course = Folder::new()
        .with("derive.toml", "[notation]\narrow = '⇓'")
        .with("programs/p.rcfae", "40 + 2")
        .with("week/n.md", "<!-- derive: -f ../programs/p.rcfae -->\n")
        .with(".hidden/n.md", "<!-- derive: 1 + -->\n");
    course.derive(&["notes", "."]).exits(0).says("refreshed week/n.md");
    assert_has(&course.text("week/n.md"), r"\Downarrow 42");
    course.write("programs/p.rcfae", "40 + 3");
    course.derive(&["notes", "--check", "week"]).exits(1).prints(r"\Downarrow 43");
}

#[test]
fn a_directive_keeps_a_picture_current() {
    let folder = Folder::new().with("n.md", "<!-- derive: '1 + 2' -o figures/sum.svg -->\n");
    folder.derive(&["notes", "--check", "n.md"]).exits(1).prints("figures/sum.svg");
    assert_eq!(folder.names(), ["n.md"]);
    folder.derive(&["notes", "n.md"]).exits(0);
    assert_has(&folder.text("n.md"), "](figures/sum.svg)");
    folder.write("n.md", folder.text("n.md").replace("'1 + 2'", "'1 + 3'"));
    folder.derive(&["notes", "--check", "n.md"]).exits(1).prints("n.md:1: stale: figures/sum.svg");
    folder.derive(&["notes", "n.md"]).exits(0);
    assert_eq!(folder.text("figures/sum.svg"), derive(&["--format", "svg", "1 + 3"]).ok());
}

#[test]
fn many_directives_each_get_their_own_output() {
    let notes: String = (0..500).map(|n| format!("% derive: --value '{n} * 2'\n")).collect();
    let values: Vec<u32> = refreshed("n.tex", &notes).lines().filter_map(|line| line.parse().ok()).collect();
    assert_eq!(values, Vec::from_iter((0..500).map(|n| n * 2)));
}

#[test]
fn watching_refreshes_on_each_save_and_outlives_an_error() {
    let folder = Folder::new().with("p.rcfae", "1").with("n.md", "<!-- derive: --value -f p.rcfae -->\n");
    let mut watcher =
        folder.command(BINARY, &["notes", "--watch", "n.md"]).stderr(Stdio::null()).spawn().unwrap();
    let comes_to_hold = |value: &str| {
        (0..1200).any(|_| {
            std::thread::sleep(Duration::from_millis(50));
            folder.text("n.md").contains(value)
        })
    };
    let first = comes_to_hold("\n1\n");
    folder.write("p.rcfae", "1 +");
    std::thread::sleep(Duration::from_millis(500));
    folder.write("p.rcfae", "1 + 41");
    let second = comes_to_hold("\n42\n");
    folder.write("n.md", "<!-- derive: --value 777 -->\n");
    let third = comes_to_hold("\n777\n");
    watcher.kill().and_then(|()| watcher.wait()).unwrap();
    assert_eq!([first, second, third], [true; 3]);
}

#[test]
fn a_region_that_is_commented_out_stays_so() {
    let current = refreshed("n.tex", "% derive: 1\n");
    for prefix in ["%", "% "] {
        let notes: String = current.lines().map(|line| format!("{prefix}{line}\n")).collect();
        let folder = Folder::new().with("n.tex", &notes);
        assert_eq!((folder.derive(&["notes", "n.tex"]).stderr, folder.text("n.tex")), (String::new(), notes));
    }
}

#[test]
fn a_line_that_is_nearly_a_directive_gets_a_warning() {
    let misses = [
        ("n.md", "- <!-- derive: 1 -->"),
        ("n.md", "<!-- derive '1' -->"),
        ("n.md", "<!-- Derive: 1 -->"),
        ("n.md", "% derive: 1"),
        ("n.tex", "\\item % derive: 1"),
        ("n.md", "<!--- derive: '1' --->"),
        ("n.md", "<!-- derive rules -->"),
        ("n.md", "[//]: # (derive: 1)"),
        ("n.md", "{/* derive: 1 */}"),
        ("n.mdx", "<!-- derive: 1 -->"),
        ("n.typ", "/* derive: 1 */"),
        ("n.typ", "/// derive: 1"),
    ];
    for (name, line) in misses {
        let folder = Folder::new().with(name, format!("We derive: a tree.\n\n{line}\n"));
        let ran = folder.derive(&["notes", name]).exits(0).says(&format!("{name}:3: this is no directive"));
        assert_eq!(ran.stderr.lines().count(), 1);
    }
}

#[test]
fn frames_take_the_shape_of_the_deck_that_they_stand_in() {
    for (class, flag, aspect) in [
        ("", "", 43),
        ("[t, aspectratio=169]", "", 169),
        ("", "--aspect 169", 169),
        ("[xcolor={dvipsnames}]", "", 43),
    ] {
        let deck =
            refreshed("n.tex", &format!("\\documentclass{class}{{beamer}}\n% derive: slides {flag} 1\n"));
        assert_has(&deck, &format!("% Frames for \\documentclass[aspectratio={aspect}]"));
    }
}
