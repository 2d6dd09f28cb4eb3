//! `derive notes` never loses the author's text, and stays inside the course's folder.

use crate::notes::{HOSTS, refreshed, undigested};
use crate::support::{Folder, Ran, assert_has};

/// Runs `notes`, which must leave the file as it was.
#[track_caller]
fn refused(name: &str, notes: &str) -> Ran {
    let folder = Folder::new().with(name, notes);
    let ran = folder.derive(&["notes", name]);
    assert_eq!((folder.text(name), folder.names()), (notes.to_owned(), vec![name.to_owned()]));
    ran
}

#[test]
fn text_between_an_open_directive_and_the_next_is_the_authors() {
    for (name, open, close) in HOSTS {
        let notes = format!(
            "{open}1{close}\n\nMine.\n\n{}",
            refreshed(name, &format!("{open}987{close}\n")).replacen("987", "2", 1)
        );
        let folder = Folder::new().with(name, notes);
        folder.derive(&["notes", name]).exits(0);
        assert_has(
            &undigested(&folder.text(name)),
            &format!("{open}end{close}\n\nMine.\n\n{open}2{close}\n"),
        );
        assert!(!folder.text(name).contains("987"));
    }
}

#[test]
fn markers_that_do_not_pair_up_are_refused() {
    refused("n.md", "Text.\n<!-- derive: end -->\n").exits(2).says("n.md:2").says("has no directive");
    refused("n.md", "<!-- derive: end 3fa9c1d2 -->\n").exits(2).says("has no directive");
    refused("n.tex", "% derive: 1\n% derive: end 3fa9c1d2 see above\n")
        .exits(2)
        .says("n.tex:2")
        .says("damaged");
    refused("n.md", "<!-- derive: 1\n\nText.\n").exits(2).says("-->");
    refused("n.md", "<!-- derive: 1 -->\n\n## Mine\n\n<!-- derive: end -->\n").exits(2).says("n.md:3");
    refused("n.tex", "% derive: 1\nMine.\n% Derive 2\nold\n% derive: end\n").exits(2).says("n.tex:2");
}

#[test]
fn one_failure_keeps_the_whole_file_and_each_is_reported_at_its_line() {
    let notes =
        "% derive: 1 -o a.svg\n\n% derive: '1 +'\n% derive: --widht 3 1\n% derive: x\n% derive: 'open\n";
    let ran = refused("n.tex", notes).exits(2).says("--width").says("--allow-stuck").says("not closed");
    (3..=6).for_each(|line| assert_has(&ran.stderr, &format!("n.tex:{line}:")));
    refused("n.tex", "% derive: x\n").exits(1);
    refused("n.tex", "% derive: --max-nodes 1 '1 + 2'\n").exits(3);
}

#[test]
fn a_failing_file_does_not_stop_the_others() {
    let folder = Folder::new().with("a.tex", "% derive: '1 +'\n").with("b.tex", "% derive: 1\n");
    folder.derive(&["notes", "."]).exits(2);
    assert_has(&folder.text("b.tex"), "% derive: end");
}

#[test]
fn a_directive_is_never_given_to_a_shell_and_cannot_run_other_commands() {
    for command in
        ["$(touch made)", "1; touch made", "1 > made", "notes .", "check n.tex", "--help", "-f -", ""]
    {
        refused("n.tex", &format!("% derive: {command}\n")).exits(2).says("n.tex:1");
    }
}

#[test]
fn paths_cannot_leave_the_courses_folder() {
    let folder = Folder::new().with("outside.rcfae", "1").with("course/n.tex", "");
    let absolute = format!("-f '{}'", folder.path("outside.rcfae").display());
    let mut commands = vec![
        "-f ../outside.rcfae",
        &absolute,
        "1 -o ../made.svg",
        "1 --config ../outside.rcfae",
        "generate --students ../outside.rcfae",
    ];
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("..", folder.path("course/up")).unwrap();
        std::os::unix::fs::symlink("../made.svg", folder.path("course/link.svg")).unwrap();
        commands.extend(["-f up/outside.rcfae", "1 -o up/made.svg", "1 -o link.svg", "1 -o up/new/made.svg"]);
    }
    for command in commands {
        folder.write("course/n.tex", format!("% derive: {command}\n"));
        folder.derive(&["notes", "course"]).exits(2).says("course's folder");
        assert_eq!(folder.names(), ["course", "outside.rcfae"]);
    }
}

#[test]
fn a_directive_cannot_write_over_notes_or_settings() {
    refused("n.tex", "% derive: 1 -o n.tex\n").exits(2).says("would overwrite");
    refused("n.tex", "% derive: 1 -o derive.toml\n").exits(2).says("cannot write");
    refused("n.tex", "% derive: 1 -o a.svg\n% derive: 2 -o a.svg\n").exits(2).says("two directives");
}

#[test]
fn notes_in_an_older_encoding_keep_their_bytes() {
    let folder = Folder::new().with("n.tex", b"Gr\xF6\xDFe\n% derive: 1\n\xE9");
    folder.derive(&["notes", "n.tex"]).exits(0);
    let bytes = folder.bytes("n.tex");
    assert!(bytes.starts_with(b"Gr\xF6\xDFe\n% derive: 1\n% Needs") && bytes.ends_with(b"\n\xE9"));
    folder.write("n.tex", b"% derive: '2 \xD7 3'\n");
    folder.derive(&["notes", "n.tex"]).exits(2).says("encoding");
}

#[test]
#[cfg(unix)]
fn links_and_permissions_are_kept_and_a_current_file_is_not_touched() {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};

    let folder = Folder::new().with("real.md", "<!-- derive: 1 -->\n");
    symlink("real.md", folder.path("link.md")).unwrap();
    std::fs::set_permissions(folder.path("real.md"), PermissionsExt::from_mode(0o640)).unwrap();
    folder.derive(&["notes", "link.md"]).exits(0);
    assert_has(&folder.text("real.md"), "derive: end");
    let stamp = || {
        folder
            .path("real.md")
            .metadata()
            .map(|file| (file.mode() & 0o777, file.ino(), file.mtime_nsec()))
            .unwrap()
    };
    let before = stamp();
    assert!(folder.path("link.md").is_symlink() && before.0 == 0o640);
    assert_eq!(folder.derive(&["notes", "."]).exits(0).stderr, "");
    assert_eq!(stamp(), before);
}

#[test]
fn a_prime_that_quoting_would_drop_is_refused() {
    for command in [r"'(\x.\x'.x-x') 5 2'", r"'\x''.x'''", r"--env 'x'=1,y'=2' 1", "f'+f'"] {
        refused("n.tex", &format!("% derive: {command}\n")).exits(2).says("double quotes");
    }
    for command in [r#""(\x.\x'.x-x') 5 2""#, r"'(\x.\x'\''.x-x'\'') 5 2'", "--env='x=3' x"] {
        assert_has(&refreshed("n.tex", &format!("% derive: --value {command}\n")), "\n3\n");
    }
}

#[test]
fn a_backslash_that_would_be_dropped_is_refused() {
    for command in [r"-f programs\p.rcfae", r"1 -o figures\a.svg", r"--system=..\r.rules 1", r"\x.x"] {
        refused("n.tex", &format!("% derive: {command}\n")).exits(2).says("write `/`");
    }
    #[cfg(unix)]
    refused("n.tex", "% derive: 1 -o 'figures\\a.svg'\n").exits(2).says("write `/`");
    assert_has(&refreshed("n.tex", "% derive: --value 3\\ \\*\\ 4\n"), "\n12\n");
}
