//! Arguments, files, pipes and exit codes.

use crate::support::programs::{FACTORIAL_1, sum_to};
use crate::support::{BINARY, Folder, assert_lacks, derive, derive_reading};

#[test]
fn a_program_comes_from_an_argument_a_file_or_standard_input() {
    let expected = derive(&[FACTORIAL_1]).ok();
    assert_eq!(derive(&["-f", "examples/factorial.rcfae"]).ok(), expected);
    assert_eq!(derive_reading(&[], FACTORIAL_1).ok(), expected);
    assert_eq!(derive_reading(&["-f", "-"], FACTORIAL_1).ok(), expected);
    assert_lacks(&expected, "\x1b");
}

#[test]
fn a_program_may_start_with_a_minus() {
    for (program, value) in
        [("-1 + 3", "2\n"), ("-x", "-5\n"), ("--x", "5\n"), ("-f 1", "-1\n"), ("-(1)", "-1\n")]
    {
        assert_eq!(derive(&[program, "--value", "--env", "x=5, f=λy.y"]).ok(), value);
    }
}

#[test]
fn the_extension_of_the_output_picks_the_format_unless_a_flag_does() {
    let folder = Folder::new();
    for (name, format) in
        [("a.tex", "latex"), ("a.md", "markdown"), ("a.typ", "typst"), ("a.json", "json"), ("a", "text")]
    {
        assert_eq!(folder.derive(&["1 + 2", "-o", name]).ok(), "");
        assert_eq!(folder.text(name), derive(&["1 + 2", "--format", format]).ok());
    }
    folder.derive(&["1 + 2", "--format", "outline", "-o", "a.tex"]).ok();
    assert!(folder.text("a.tex").starts_with("∅ ⊢ 1 + 2 ⇒ 3"));
}

#[test]
fn usage_errors_exit_2_with_advice() {
    let folder = Folder::new().with("p.rcfae", "1");
    folder.derive(&["--latx", "1"]).exits(2).says("--latex");
    folder.derive(&["--format", "word", "1"]).exits(2).says("markdown");
    folder.derive(&["1", "+", "2"]).exits(2).says("single quotes");
    folder.derive(&["p.rcfae"]).exits(2).says("-f p.rcfae");
    folder.derive(&["-f", "missing"]).exits(2).says("cannot read missing");
    folder.derive(&["1", "-o", "missing/a.tex"]).exits(2).says("cannot write missing/a.tex");
    folder.derive(&["--depth", "0", "1"]).exits(2).says("above zero");
    folder.derive(&["-f", "p.rcfae", "-o", "p.rcfae"]).exits(2).says("would overwrite the program");
    assert_eq!(folder.text("p.rcfae"), "1");
}

#[test]
fn a_failure_leaves_the_old_output_as_it_was() {
    let folder = Folder::new().with("a.tex", "old");
    folder.derive(&["1 +", "-o", "a.tex"]).exits(2);
    folder.derive(&[FACTORIAL_1, "--max-output", "1kB", "-o", "a.tex"]).exits(3).says("--max-output");
    assert_eq!((folder.text("a.tex"), folder.names()), ("old".to_owned(), vec!["a.tex".to_owned()]));
}

#[test]
fn a_read_only_target_is_refused() {
    let folder = Folder::new().with("a.tex", "old");
    let mut permissions = folder.path("a.tex").metadata().unwrap().permissions();
    permissions.set_readonly(true);
    std::fs::set_permissions(folder.path("a.tex"), permissions).unwrap();
    folder.derive(&["1", "-o", "a.tex"]).exits(2).says("read-only");
    assert_eq!(folder.text("a.tex"), "old");
}

#[test]
#[cfg(unix)]
fn a_closed_pipe_is_no_error() {
    let script = r#"{ "$0" "$1"; echo "exit $?" >&2; } | head -n 1"#;
    assert_eq!(Folder::new().run("sh", &["-c", script, BINARY, &sum_to(1000)]).stderr, "exit 0\n");
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error_and_leaves_no_half_of_a_file() {
    let folder = Folder::new().with("a.tex", "old");
    folder.run("sh", &["-c", r#""$0" 1 > /dev/full"#, BINARY]).exits(2).says("No space left");
    // The limit on a file's size makes a write fail part of the way through.
    let script = r#"trap '' XFSZ; ulimit -f 1; "$0" "$1" -o a.tex"#;
    folder.run("sh", &["-c", script, BINARY, FACTORIAL_1]).exits(2).says("cannot write a.tex");
    assert_eq!((folder.text("a.tex"), folder.names()), ("old".to_owned(), vec!["a.tex".to_owned()]));
}

#[test]
fn help_is_grouped_and_has_examples() {
    derive(&["--help"]).exits(0).prints("Fitting the page:").prints("Examples:").prints("Exit codes:");
    for command in ["notes", "slides", "exercise", "check"] {
        derive(&[command, "--help"]).exits(0).prints(&format!("Examples:\n  derive {command} "));
    }
    derive(&["--version"]).exits(0).prints(env!("CARGO_PKG_VERSION"));
}

#[test]
fn completions_know_the_flags_of_each_command() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        derive(&["completions", shell]).exits(0).prints("encode-rec").prints("handout").prints("against");
    }
}

#[test]
fn notes_are_not_written_over() {
    let folder = Folder::new().with("lecture.tex", "Mine.\n% derive: 1\n");
    folder.derive(&["slides", "1", "-o", "lecture.tex"]).exits(2).says("derive notes lecture.tex");
    folder.derive(&["lecture.tex"]).exits(2).says("derive notes lecture.tex");
    folder.derive(&["note", "."]).exits(2).says("did you mean `notes`?");
    assert_eq!(folder.text("lecture.tex"), "Mine.\n% derive: 1\n");
}

#[test]
fn a_name_that_promises_another_format_is_refused() {
    let folder = Folder::new();
    folder.derive(&["1", "-o", "tree.JPG"]).exits(2).says(".png");
    folder.derive(&["slides", "1", "-o", "deck.pptx"]).exits(2).says(".pdf");
    assert!(folder.names().is_empty());
}

#[test]
fn rules_with_a_program_are_those_that_it_uses() {
    let outline = derive(&["rules", "--format", "outline", "if0 0 1 (2 * 3)"]).ok();
    let names: Vec<_> = outline.lines().filter_map(|line| Some(line.split_once("  by ")?.1)).collect();
    assert_eq!(names, ["Num", "If0-true"]);
}
