//! Only what `derive` wrote is replaced, and all that it wrote can be.

use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::generate::{program, seeded};
use crate::notes::{HOSTS, refreshed};
use crate::support::programs::{EVERY_CONSTRUCT, FACTORIAL_1, corpus};
use crate::support::{Folder, assert_lacks};

/// Each kind of output that a region can hold.
const COMMANDS: [&str; 22] = [
    "",
    "--semantics subst",
    "--style article",
    "--math fence",
    "--math escaped",
    "--latex --package ebproof",
    "--latex --package bussproofs",
    "--latex --package mathpartir --standalone",
    "--format typst",
    "--format markdown",
    "--format text",
    "--format text --width 40 --ascii",
    "--format outline",
    "--format json",
    "--value",
    "--stats",
    "--depth 2",
    "reduce",
    "rules",
    "exercise --blank values,rules,envs,exprs --count 1",
    "exercise --solution --format text",
    "slides --handout",
];

/// Words, and the markup that a lecturer types around them.
fn prose() -> impl Strategy<Value = String> {
    const FRAMES: &str = "_|_.|# _|= _|- _|> _|  _|    _|% _|// _|<!-- _ -->|_\n===|$$\n  _\n$$|\\emph{_}|\\text{_}|\
        \\begin{frame}{_}\n\\end{frame}|![_](mine.png)|```text\n_\n```|\\[\n  _\n\\]";
    let word = prop_oneof!["[A-Z]?[bcdfghjkpq][aeiou][jkqz][a-z]{1,5}", "größer|注意|замечание"];
    let others =
        prop::collection::vec(select(&["a", "the", "rule", "is", "x", "in", "value", "1", "App"][..]), 0..4);
    (select(FRAMES.split('|').collect::<Vec<_>>()), others, word)
        .prop_map(|(frame, others, word)| frame.replace('_', [&others.join(" "), " ", &word].concat().trim()))
}

fn directive((_, open, close): (&str, &str, &str), command: &str) -> String {
    format!("{open}{command} --allow-stuck -f p{close}\n")
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn prose_anywhere_in_or_around_a_region_is_never_lost(
        host in select(&HOSTS[..]), command in select(&COMMANDS[..]), (term, _) in program(), prose in prose(),
        place: Index, position in 0..3, is_changed: bool,
    ) {
        let notes = format!("Before.\n\n{}\nAfter.\n", directive(host, command));
        let folder = Folder::new().with("p", term.math()).with(host.0, notes);
        prop_assume!(folder.derive(&["notes", host.0]).code == 0);
        let mut notes = folder.text(host.0);
        let ends: Vec<_> = notes.match_indices('\n').map(|(at, _)| at).collect();
        let (at, added) = match position {
            0 => (place.get(&ends) + 1, format!("{prose}\n")),
            1 => (*place.get(&ends), format!(" {prose}")),
            _ => (notes.floor_char_boundary(place.index(notes.len())), format!(" {prose} ")),
        };
        notes.insert_str(at, &added);
        folder.write(host.0, &notes);
        if is_changed {
            folder.write("p", "(λy.y) 2");
        }
        let ran = folder.derive(&["notes", host.0]);
        let after = folder.text(host.0);
        // Whatever is outside the region is kept too.
        let (head, tail) = (notes.split("derive:").next().unwrap(), notes.rsplit("derive: end").next().unwrap());
        let is_kept = after.contains(added.trim()) && after.starts_with(head) && (after.ends_with(tail) || tail == notes);
        prop_assert!(if ran.code == 0 { is_kept } else { after == notes }, "{notes}");
    }

    #[test]
    fn whatever_is_generated_can_be_replaced(host in select(&HOSTS[..]), command in select(&COMMANDS[..]), (term, _) in program()) {
        assert_replaceable(host, command, &term.math());
    }
}

#[track_caller]
fn assert_replaceable(host: (&str, &str, &str), command: &str, program: &str) {
    let line = directive(host, command);
    let folder = Folder::new().with("p", program).with(host.0, &line);
    // A deck may be too long.
    if folder.derive(&["notes", host.0]).code != 3 {
        assert!(folder.text(host.0).contains("derive: end"), "{command}");
        folder.write(
            host.0,
            folder.text(host.0).replacen(&line, &format!("{}--value 7{}\n", host.1, host.2), 1),
        );
        let ran = folder.derive(&["notes", host.0]);
        assert!(ran.code == 0, "{command}: {}", ran.stderr);
    }
}

#[test]
fn the_output_of_programs_that_strain_a_page_can_be_replaced() {
    let names =
        "val größe_1' = 1 in val сумма = 2 in val αβ₁ = λ_._ in größe_1' + сумма + unbound".to_owned();
    let programs = corpus()
        .into_iter()
        .filter(|(name, _)| ["long-names", "stuck", "church", "wide-tuple"].contains(name));
    for program in programs.map(|(_, program)| program).chain([names, EVERY_CONSTRUCT.to_owned()]) {
        COMMANDS.iter().for_each(|command| assert_replaceable(HOSTS[0], command, &program));
    }
}

#[test]
fn a_remark_under_a_tree_is_refused_at_its_line() {
    let remarks = [
        "Note the closure.",
        "42",
        "\\[\n  e \\Rightarrow v\n\\]",
        "$$\n  a + b\n$$",
        "$\n  a + b\n$",
        "\\newpage",
        "![Mine](a.png)",
    ];
    for ((name, open, close), remark) in
        HOSTS.into_iter().flat_map(|host| remarks.map(|remark| (host, remark)))
    {
        let end = format!("{open}end{close}\n");
        let tree = refreshed(name, &format!("{open}'{FACTORIAL_1}'{close}\n")).replace(&end, "");
        let notes = format!("{tree}{remark}\n{end}");
        let folder = Folder::new().with(name, &notes);
        for words in [&["notes", name][..], &["notes", "--check", name]] {
            folder.derive(words).exits(2).says(&format!("{name}:{}:", tree.lines().count() + 1));
        }
        assert_eq!(folder.text(name), notes);
    }
}

#[test]
fn a_value_that_was_changed_by_hand_is_only_stale() {
    for (name, open, close) in HOSTS {
        let current = refreshed(name, &format!("{open}'40 + 2'{close}\n"));
        assert_eq!(refreshed(name, &current.replace("42", "43")), current);
    }
}

#[test]
fn line_ends_and_trailing_spaces_make_nothing_stale() {
    type Save = fn(&str) -> String;
    let saves: [Save; 4] = [
        |text| text.replace('\n', "\r\n"),
        |text| text.replace('\n', "  \n"),
        |text| text.lines().map(str::trim_end).collect::<Vec<_>>().join("\n"),
        |text| text.replacen('\n', "\r\n", 1),
    ];
    for ((name, open, close), save) in HOSTS.into_iter().flat_map(|host| saves.map(|save| (host, save))) {
        let commands = [format!("'{FACTORIAL_1}'"), "--format text 1".to_owned(), "1 -o a.svg".to_owned()];
        let folder =
            Folder::new().with(name, commands.map(|command| format!("{open}{command}{close}\n\n")).concat());
        folder.derive(&["notes", name]).exits(0);
        [name, "a.svg"].iter().for_each(|file| folder.write(file, save(&folder.text(file))));
        folder.derive(&["notes", "--check", name]).exits(0);
        assert_lacks(&folder.derive(&["notes", name]).exits(0).stderr, "refreshed");
    }
}
