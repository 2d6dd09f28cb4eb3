//! What changes when the output is a terminal.

use crate::support::programs::FACTORIAL_1;
use crate::support::{BINARY, Folder, Ran, assert_lacks, derive};

/// Runs the shell's words `command` on a terminal of 50 columns.
fn on_terminal(command: &str) -> Ran {
    let (folder, script) = (Folder::new(), format!("stty cols 50 rows 24; {command}"));
    let mut command = folder.command("script", &["--quiet", "--return", "--command", &script, "/dev/null"]);
    Ran::of(
        command.env("DERIVE", BINARY).env("TERM", "xterm").env_remove("NO_COLOR").env_remove("CLICOLOR"),
        b"",
    )
}

#[test]
#[ignore = "needs `script` from util-linux"]
fn text_takes_the_terminals_width_and_colour_unless_no_color_is_set() {
    on_terminal(r#""$DERIVE" '1 + 2'"#).exits(0).prints("\x1b[36mAdd\x1b[0m");
    let plain = on_terminal(&format!(r#"NO_COLOR=1 "$DERIVE" '{FACTORIAL_1}'"#)).ok();
    assert_eq!(plain.replace('\r', ""), derive(&["--width", "50", FACTORIAL_1]).ok());
}

#[test]
#[ignore = "needs `script` from util-linux"]
fn binary_output_is_refused_and_no_program_is_waited_for() {
    assert_lacks(&on_terminal(r#""$DERIVE" --format pdf 1"#).exits(2).prints("-o FILE").stdout, "%PDF");
    on_terminal(r#""$DERIVE""#).exits(2).prints("there is no program");
}
