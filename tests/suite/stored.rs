//! What users stored with an earlier release still opens. `tests/samples` holds what each wrote.

use crate::support::{Folder, ROOT, project_file};

/// The same course as each release left it. The fonts have been cut out of its HTML page.
const NOTES: [&str; 3] = ["notes/version-1-434bd29", "notes/version-1-e4d3231", "notes/version-2"];

fn course() -> Folder {
    copy_of("version-1")
}

fn copy_of(samples: &str) -> Folder {
    let course = Folder::new();
    for file in std::fs::read_dir(format!("{ROOT}/tests/samples/{samples}")).unwrap().map(Result::unwrap) {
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

/// The lines of each file of notes that lie outside its regions.
fn prose(course: &Folder) -> Vec<String> {
    let names =
        course.names().into_iter().filter(|name| name.starts_with("notes.") && !name.ends_with(".bak"));
    let (text, mut is_inside) = (names.map(|name| course.text(&name)).collect::<String>(), false);
    let is_outside = |line: &&str| {
        let was_inside = is_inside;
        is_inside = if line.contains("derive:") { !line.contains("derive: end") } else { is_inside };
        !was_inside
    };
    text.lines().filter(is_outside).map(str::to_owned).collect()
}

#[test]
fn notes_of_each_release_refresh_and_keep_their_prose_whether_current_or_stale() {
    for (samples, program) in
        NOTES.into_iter().flat_map(|samples| ["1 + 2", "5 * 6"].map(|program| (samples, program)))
    {
        let (old, course) = (copy_of(samples), copy_of(samples).with("sum.rcfae", program));
        let said = course.derive(&["notes", "."]).exits(0).stderr;
        assert!(said.lines().all(|line| line.starts_with("refreshed ")), "{said}");
        course.derive(&["notes", "--check", "."]).exits(0);
        assert_eq!(prose(&course), prose(&old));
        assert!(prose(&old).iter().filter(|line| line.starts_with("Prose")).count() > 30);
        assert_eq!(course.text("notes.typ").contains("⇒ 30"), program != "1 + 2");
        for copy in course.names().iter().filter(|name| name.ends_with(".bak")) {
            assert!(said.contains(copy) && course.bytes(copy) == old.bytes(copy.trim_end_matches(".bak")));
        }
        if program != "1 + 2" {
            assert_eq!(course.path("notes.tex.bak").exists(), samples.contains("version-1"), "{samples}");
            assert_eq!(course.path("sum.png.bak").exists(), samples.contains("version-1"), "{samples}");
        }
    }
}

#[test]
fn current_notes_are_not_stale_for_having_no_digests() {
    let course = copy_of(NOTES[1]);
    for name in ["notes.tex", "notes.typ"] {
        course.derive(&["notes", name]).exits(0);
        let text = course.text(name);
        let bare = text.lines().map(|line| line.split_inclusive("derive: end").next().unwrap_or_default());
        course.write(name, Vec::from_iter(bare).join("\n") + "\n");
        assert!(course.text(name).contains("derive: end\n"));
        course.derive(&["notes", "--check", name]).exits(0);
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
