//! The README, the manual and the examples say what the binary does.

use std::path::Path;

use pulldown_cmark::{CodeBlockKind::Fenced, Event, Parser, Tag};

use crate::support::{BINARY, Folder, ROOT, Ran, assert_has, derive, project_file};

fn pages() -> Vec<String> {
    let names =
        std::fs::read_dir(Path::new(ROOT).join("docs")).unwrap().map(|entry| entry.unwrap().file_name());
    let pages = names.map(|name| format!("docs/{}", name.display())).filter(|name| name.ends_with(".md"));
    pages.chain(["README.md".to_owned()]).collect()
}

/// The blocks of `page` that are fenced as `language`.
fn blocks(page: &str, language: &str) -> Vec<String> {
    let text = project_file(page);
    let events: Vec<_> = Parser::new(&text).collect();
    let block = |pair: &[Event]| match pair {
        [Event::Start(Tag::CodeBlock(Fenced(info))), Event::Text(body)] if &**info == language => {
            Some(body.to_string())
        }
        _ => None,
    };
    events.windows(2).filter_map(block).collect()
}

#[test]
fn every_tree_and_picture_is_current() {
    assert_eq!(derive(&["notes", "--check", "README.md", "docs", "examples"]).exits(0).stderr, "");
    assert_has(&project_file("README.md"), "](docs/factorial.svg)");
}

#[test]
fn the_rules_page_is_what_derive_rules_prints() {
    let printed = ["env", "subst"].map(|semantics| derive(&["rules", "--semantics", semantics]).ok());
    assert_eq!(blocks("docs/rules.md", "text"), printed);
}

/// A folder with the rule files of `page`, each of which starts with a comment that names it.
fn folder_for(page: &str) -> Folder {
    let folder = Folder::new();
    for file in blocks(page, "rules") {
        folder.write(file.lines().next().unwrap().trim_start_matches("# "), &file);
    }
    folder
}

fn in_shell(folder: &Folder, command: &str) -> Ran {
    let path =
        format!("{}:{}", Path::new(BINARY).parent().unwrap().display(), std::env::var("PATH").unwrap());
    Ran::of(folder.command("sh", &["-c", &format!("exec 2>&1; {command}")]).env("PATH", &path), b"")
}

#[test]
#[cfg(unix)]
fn each_transcript_is_what_its_commands_print() {
    let mut commands = 0;
    for page in pages() {
        let (folder, expected) = (folder_for(&page), blocks(&page, "console").concat());
        let run = |command: &str| format!("$ {command}\n{}", in_shell(&folder, command).stdout);
        let found: Vec<_> = expected.lines().filter_map(|line| line.strip_prefix("$ ")).map(run).collect();
        assert!(found.concat() == expected, "{page} should have:\n{}", found.concat());
        for file in folder.names().iter().filter(|name| name.ends_with(".rules")) {
            assert_has(&expected, &format!("--system {file}"));
        }
        commands += found.len();
    }
    assert!(commands > 40, "{commands}");
}

/// Those that build or measure the project are run by `.ci/run` or `.ci/release`, which this test holds to that.
#[test]
#[cfg(unix)]
fn each_command_without_a_transcript_works() {
    let (mut commands, ci) = (0, project_file(".ci/run") + &project_file(".ci/release"));
    for page in pages() {
        let folder = folder_for(&page).with("week1.md", "# Week 1\n");
        for line in blocks(&page, "sh").concat().lines() {
            let line = line.split(" # ").next().unwrap().trim().replace("cargo run --", "derive");
            match line.starts_with("derive ") {
                true => assert_eq!(in_shell(&folder, &line).code, 0, "{page}: {line}"),
                false => assert_has(
                    &ci,
                    &line
                        .split(' ')
                        .take_while(|word| !word.starts_with("target/"))
                        .take(4)
                        .collect::<Vec<_>>()
                        .join(" "),
                ),
            }
            commands += 1;
        }
        for event in Parser::new(&project_file(&page)) {
            let Event::Code(code) = event else { continue };
            if !code.starts_with("derive ") {
                continue;
            }
            // A command that is only named, or that never ends, must at least have its flags.
            let is_named = [
                "derive notes",
                "derive check",
                "derive slides",
                "derive exercise",
                "derive reduce",
                "derive complete",
                "derive generate",
                "derive test",
            ]
            .contains(&&*code);
            let line = code.replace("EXPR", "'1 + 2'").replace("NAME", "stlc").replace("COMMAND", "notes");
            let line = format!(
                "echo 1 | {line}{}",
                if is_named || code.contains("--watch") { " --help" } else { "" }
            );
            assert_eq!(in_shell(&folder, &line).code, 0, "{page}: {line}");
            commands += 1;
        }
    }
    assert!(commands > 40, "{commands}");
}

#[test]
fn the_directives_that_are_shown_as_examples_work() {
    let frames = blocks("docs/slides.md", "latex").concat();
    let page = project_file("docs/notes.md");
    let rows = page.lines().filter(|line| line.starts_with('|') && line.contains("derive: end"));
    let cells = rows.map(|row| Vec::from_iter(row.split('`').skip(1).step_by(2)));
    let examples: Vec<_> =
        cells.map(|cells| (cells[0], cells[cells.len() - 2])).chain([(".tex", &*frames)]).collect();
    assert_eq!(examples.len(), 5);
    for (extension, directive) in examples {
        let name = format!("notes{extension}");
        let folder = Folder::new()
            .with("fact.rcfae", "1")
            .with("factorial.rcfae", "1")
            .with(&name, format!("{directive}\n"));
        folder.derive(&["notes", &name]).exits(0).says("refreshed");
    }
}

#[test]
fn the_settings_in_the_manual_are_accepted() {
    let course = Folder::new().with("derive.toml", blocks("docs/command-line.md", "toml").concat());
    course.derive(&["--latex", "id 1"]).exits(0).prints("ebproof").prints("E-App").prints(r"\Downarrow");
}

#[test]
fn every_flag_is_in_the_manual() {
    let manual: String = pages().iter().map(|page| project_file(page)).collect();
    for command in [&[][..], &["notes"], &["slides"], &["exercise"], &["check"], &["reduce"], &["rules"]] {
        let help = derive(&[command, &["--help"]].concat()).ok();
        let words = help.split(|c: char| c != '-' && !c.is_ascii_alphabetic());
        words
            .filter(|word| word.starts_with("--") && *word != "--version")
            .for_each(|flag| assert_has(&manual, flag));
    }
}

#[test]
fn every_link_leads_to_a_file_and_every_page_is_linked() {
    for page in pages() {
        let text = project_file(&page);
        for event in Parser::new(&text) {
            let Event::Start(Tag::Link { dest_url, .. } | Tag::Image { dest_url, .. }) = event else {
                continue;
            };
            let target = dest_url.split('#').next().unwrap();
            assert!(Path::new(ROOT).join(&page).with_file_name(target).exists(), "{page}: {target}");
        }
        assert!(page == "README.md" || project_file("README.md").contains(&format!("]({page})")), "{page}");
    }
}

#[test]
fn the_example_programs_have_their_values() {
    let values =
        [("factorial", 1), ("factorial-z", 1), ("fibonacci", 3), ("sum", 3), ("tree-sum", 12), ("church", 6)];
    for (name, value) in values {
        assert_eq!(derive(&["--value", "-f", &format!("examples/{name}.rcfae")]).ok(), format!("{value}\n"));
    }
}

#[test]
fn each_example_of_another_syntax_has_the_value_3() {
    let page = project_file("docs/language.md");
    let rows = page.split("## Other syntaxes").nth(1).unwrap().lines().filter(|line| line.contains("| `"));
    let values: Vec<_> = rows.map(|row| derive(&["--value", row.split('`').nth(1).unwrap()]).ok()).collect();
    assert_eq!(values, ["3\n"; 8]);
}
