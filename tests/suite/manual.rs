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

#[test]
#[cfg(unix)]
fn each_transcript_is_what_its_commands_print() {
    for page in
        ["docs/notes.md", "docs/exercises.md", "docs/tutorial.md", "docs/rule-files.md", "docs/systems.md"]
    {
        let (folder, expected) = (Folder::new(), blocks(page, "console").concat());
        // A rule file starts with a comment that names it.
        blocks(page, "rules")
            .iter()
            .for_each(|file| folder.write(file.lines().next().unwrap().trim_start_matches("# "), file));
        let path =
            format!("{}:{}", Path::new(BINARY).parent().unwrap().display(), std::env::var("PATH").unwrap());
        let run = |command: &str| {
            let mut shell = folder.command("sh", &["-c", &format!("exec 2>&1; {command}")]);
            format!("$ {command}\n{}", Ran::of(shell.env("PATH", &path), b"").stdout)
        };
        let found: String = expected.lines().filter_map(|line| line.strip_prefix("$ ")).map(run).collect();
        assert!(found.len() > 100 && found == expected, "{page} should have:\n{found}");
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
