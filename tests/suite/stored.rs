//! What users stored with an earlier release still opens. `tests/samples` holds what each wrote.

use crate::support::{Folder, ROOT, project_file};

fn course() -> Folder {
    let course = Folder::new();
    for file in std::fs::read_dir(format!("{ROOT}/tests/samples/version-1")).unwrap().map(Result::unwrap) {
        course.write(file.file_name().to_str().unwrap(), std::fs::read(file.path()).unwrap());
    }
    course
}

#[test]
fn notes_refresh_without_complaint() {
    let course = course();
    let said = course.derive(&["notes", "."]).exits(0).says("refreshed notes.tex").stderr;
    assert!(said.lines().all(|line| line.starts_with("refreshed ")), "{said}");
    course.derive(&["notes", "--check", "."]).exits(0);
}

#[test]
fn notes_refresh_after_their_programs_and_notation_have_changed() {
    let course = course().with("derive.toml", "");
    for (name, open, close) in crate::notes::HOSTS.into_iter().filter(|(name, ..)| *name != "n.mdx") {
        let name = name.replace("n.", "notes.");
        let changed = |line: &str| match line.starts_with(open) && !line.contains(": end") {
            true => format!("{open}--value 7{close}\n"),
            false => format!("{line}\n"),
        };
        course.write(&name, course.text(&name).lines().map(changed).collect::<String>());
        course.derive(&["notes", &name]).exits(0);
        assert!(!course.text(&name).contains("count"));
    }
}

#[test]
fn an_outline_is_still_correct() {
    course().derive(&["check", "factorial.outline"]).exits(0).prints("correct, 15 steps");
}

#[test]
fn json_has_every_field_that_it_had() {
    fn assert_within(old: &serde_json::Value, new: &serde_json::Value) {
        match (old.as_object(), old.as_array()) {
            (Some(fields), _) => fields.iter().for_each(|(key, field)| assert_within(field, &new[key])),
            (_, Some(items)) => {
                assert_eq!(items.len(), new.as_array().unwrap().len());
                items.iter().enumerate().for_each(|(nth, item)| assert_within(item, &new[nth]));
            }
            _ => assert_eq!(old, new),
        }
    }
    let new = course().derive(&["--format", "json", crate::support::programs::FACTORIAL_1]).ok();
    let old = project_file("tests/samples/version-1/factorial.json");
    assert_within(&serde_json::from_str(&old).unwrap(), &serde_json::from_str(&new).unwrap());
}

#[test]
fn a_rule_file_gives_the_same_value() {
    let ran = course().derive(&[
        "--system",
        "every-section.rules",
        "--value",
        "x ↦ 4 ⊢ let y = x + 5 in (|y|, true) ⇓ ?",
    ]);
    assert_eq!((ran.stdout.as_str(), ran.stderr.as_str()), ("(4, true)\n", ""));
}
