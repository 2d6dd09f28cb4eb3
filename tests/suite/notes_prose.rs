//! Only what `derive` wrote is replaced, and all that it wrote can be.

use std::ops::Range;

use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::generate::{program, seeded};
use crate::notes::{HOSTS, refreshed, undigested};
use crate::support::programs::{EVERY_CONSTRUCT, FACTORIAL_1, corpus};
use crate::support::{Folder, assert_has, assert_lacks};

/// Each kind of output that a region can hold.
const COMMANDS: [&str; 23] = [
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
    "-o figure.svg",
];

/// The same by a system of rules, each with a goal.
const BY_RULES: [(&str, &str); 10] = [
    ("--system stlc", "(λx:int. x + 40) 2"),
    ("--system stlc --format text", "1 + true"),
    ("--system ml --latex --package mathpartir", "let id = fun x -> x in id 1"),
    ("--system imp --format typst", "x := 1; y := x + 2"),
    ("--system imp --format outline", "x := 1; y := x + 2"),
    ("--system eopl --format json", "let f = proc (x) -(x, 1) in (f 3)"),
    ("--system lazy --format markdown --math escaped", "(λx.1) (1 / 0)"),
    ("reduce --system lambda", "(λf.λx.f x) (λy.y) (λz.z)"),
    ("rules --system stlc", "1 + 2"),
    ("exercise --system stlc", "(λx:int. x) 2"),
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

/// A command and its program, from either producer.
fn job() -> impl Strategy<Value = (&'static str, String)> {
    let built_in = (select(&COMMANDS[..]), program()).prop_map(|(command, (term, _))| (command, term.math()));
    prop_oneof![2 => built_in, 1 => select(&BY_RULES[..]).prop_map(|(command, goal)| (command, goal.to_owned()))]
}

/// A folder with fresh notes, and where the body of their one region lies. `None` if it is empty or too long.
fn filled(
    host: (&str, &str, &str),
    margin: &str,
    (command, program): &(&str, String),
) -> Option<(Folder, Range<usize>)> {
    let head = format!("Before.\n\n{margin}{}", directive(host, command));
    let folder = Folder::new().with("p", program).with(host.0, format!("{head}\nAfter.\n"));
    let ran = folder.derive(&["notes", host.0]);
    assert!(ran.code == 0 || !command.contains("--system"), "{}", ran.stderr);
    let end = folder.text(host.0).rfind(&format!("{margin}{}end ", host.1))?;
    (end > head.len()).then_some((folder, head.len()..end))
}

fn margin_in((name, ..): (&str, &str, &str), is_inset: bool) -> &'static str {
    match (is_inset, name) {
        (false, _) => "",
        (true, "n.md") => "> ",
        (true, _) => "  ",
    }
}

/// What an editor, a formatter or git may do to one line.
fn respaced(line: &str, change: u8) -> String {
    let (content, margin) =
        (line.trim_start_matches([' ', '>']), &line[..line.find(|c| c != '>').unwrap_or(line.len())]);
    match change {
        0 => format!("{line}\r\n"),
        1 => format!("{line} \t\n"),
        2 => format!("{}\n", line.trim_end()),
        3 => format!("{margin}{}\n", &line[margin.len()..].trim_start()),
        4 => format!("{margin} {}\n", &line[margin.len()..]),
        5 if !content.is_empty() => format!("{}\n", line.replace("    ", "\t").replace('&', " & ")),
        6 => format!("{line}\n{margin}\n"),
        _ => format!("{line}\n"),
    }
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn no_edit_of_one_character_is_ever_lost(
        host in select(&HOSTS[..]), is_inset: bool, job in job(), place: Index, kind in 0..3,
        typed in prop_oneof!["[!-~]", "[0-9>]", "[λσ₁⊢─é注]"], is_stale: bool, is_forced: bool,
    ) {
        let margin = margin_in(host, is_inset);
        let Some((folder, body)) = filled(host, margin, &job) else { return Err(TestCaseError::reject("no body")) };
        let mut notes = folder.text(host.0);
        // Anything is typed after the margin, and anything there but a space is changed or deleted.
        let is_inside = |at: usize| at - notes[..at].rfind('\n').unwrap() > margin.len();
        let places = notes[body.clone()].char_indices().map(|(at, c)| (body.start + at, c));
        let places = Vec::from_iter(places.filter(|&(at, c)| is_inside(at) && (kind == 0 || !c.is_whitespace())));
        let &(at, old) = place.get(&places);
        prop_assume!(kind != 1 || typed != old.to_string());
        notes.replace_range(at..at + if kind == 0 { 0 } else { old.len_utf8() }, if kind == 2 { "" } else { &typed });
        if is_stale {
            notes = notes.replacen(&directive(host, job.0), &directive(host, "--value --env x=7").replace("-f p", "x"), 1);
        }
        folder.write(host.0, &notes);
        let ran = folder.derive(&[&["notes", host.0][..], if is_forced { &["--force"] } else { &[] }].concat());
        let kept = if is_forced { format!("{}.bak", host.0) } else { host.0.to_owned() };
        prop_assert_eq!(ran.code, if is_forced { 0 } else { 2 }, "{}", notes);
        prop_assert_eq!(folder.text(&kept), notes);
    }

    #[test]
    fn no_change_of_spacing_is_ever_refused(
        host in select(&HOSTS[..]), is_inset: bool, job in job(), changes in prop::collection::vec(0..10_u8, 1..9),
    ) {
        let margin = margin_in(host, is_inset);
        let Some((folder, body)) = filled(host, margin, &job) else { return Err(TestCaseError::reject("no body")) };
        let mut notes = folder.text(host.0);
        let lines = notes[body.clone()].lines().zip(changes.iter().cycle());
        notes.replace_range(body, &lines.map(|(line, change)| respaced(line, *change)).collect::<String>());
        let seven = format!("{}--value 7{}\n", host.1, host.2);
        folder.write(host.0, notes.replacen(&directive(host, job.0), &seven, 1));
        prop_assert_eq!(folder.derive(&["notes", host.0]).stderr, format!("refreshed {}\n", host.0));
        prop_assert_eq!(folder.text(host.0), refreshed(host.0, &format!("Before.\n\n{margin}{seven}\nAfter.\n")));
    }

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
        let head = notes.split("derive:").next().unwrap();
        let tail = notes.rsplit_once("derive: end").and_then(|(_, rest)| rest.split_once('\n')).unwrap_or_default().1;
        let is_kept = after.contains(added.trim()) && after.starts_with(head) && after.ends_with(tail);
        prop_assert!(if ran.code == 0 { is_kept } else { after == notes }, "{notes}");
    }

    #[test]
    fn whatever_is_generated_can_be_replaced(host in select(&HOSTS[..]), (command, program) in job()) {
        assert_replaceable(host, command, &program);
    }
}

#[track_caller]
fn assert_replaceable(host: (&str, &str, &str), command: &str, program: &str) {
    let line = directive(host, command);
    let folder = Folder::new().with("p", program).with(host.0, &line);
    // A deck may be too long.
    if folder.derive(&["notes", host.0]).code != 3 {
        assert!(folder.text(host.0).contains("derive: end"), "{command}");
        let stale = folder.text(host.0).replacen(&line, &format!("{}--value 7{}\n", host.1, host.2), 1);
        for notes in [undigested(&stale), stale] {
            folder.write(host.0, notes);
            let ran = folder.derive(&["notes", host.0]);
            assert!(ran.code == 0, "{command}: {}", ran.stderr);
        }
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
fn an_edited_region_is_refused_with_a_diff_until_it_is_forced() {
    for (name, open, close) in HOSTS {
        let current = refreshed(name, &format!("Before.\n\n{open}--value '40 + 2'{close}\n"));
        let edited = current.replace("\n42\n", "\n43\n");
        let folder = Folder::new().with(name, &edited);
        for words in [&["notes", name][..], &["notes", "--check", name]] {
            folder
                .derive(words)
                .exits(2)
                .says(&format!("{name}:3:"))
                .says("-43\n")
                .says("+42\n")
                .says("--force");
        }
        assert_eq!((folder.text(name), folder.names().len()), (edited.clone(), 1));
        folder.derive(&["notes", "--force", name]).exits(0).says(&format!("as {name}.bak"));
        assert_eq!([folder.text(name), folder.text(&format!("{name}.bak"))], [current, edited]);
    }
}

#[test]
fn an_edit_that_leaves_a_block_open_is_refused_too() {
    for (name, open, close) in HOSTS {
        let current = refreshed(name, &format!("{open}--value 7{close}\n"));
        let edited = current.replace("7\n```", "7\n``").replace("\\end{verbatim}", "");
        Folder::new().with(name, edited).derive(&["notes", name]).exits(2).says("has been edited");
    }
    let example = "```\n<!-- derive: 2 -->\n<!-- derive: end 00000000 -->\n```\n";
    assert!(refreshed("n.md", &format!("<!-- derive: 1 -->\n\n{example}")).ends_with(example));
}

#[test]
fn a_space_counts_where_it_parts_two_words() {
    let current = refreshed("n.md", "<!-- derive: --format text --env 'f=λy.y,x=12' 'f x' -->\n");
    for (old, new) in [("⊢ f x", "⊢ fx"), ("⇒ 12", "⇒ 1 2")] {
        assert_has(&current, old);
        Folder::new().with("n.md", current.replace(old, new)).derive(&["notes", "n.md"]).exits(2);
    }
}

#[test]
fn a_region_with_nothing_to_lose_is_replaced_whatever_its_digest() {
    let current = refreshed("n.tex", "% derive: --value 7\n");
    for notes in [
        undigested(&current).replace("derive: end", "derive: end 00000000"),
        "% derive: --value 7\n\n% derive: end 00000000\n".to_owned(),
    ] {
        let folder = Folder::new().with("n.tex", notes);
        assert_eq!(folder.derive(&["notes", "n.tex"]).exits(0).stderr, "refreshed n.tex\n");
        assert_eq!(folder.text("n.tex"), current);
    }
}

#[test]
fn without_a_digest_a_remark_between_blocks_is_refused_at_its_line() {
    let remarks = [
        "Note the closure.",
        "42",
        "\\newpage",
        "![Mine](a.png)",
        "```text\n1\n```",
        "\\begin{frame}\n\\end{frame}",
    ];
    for ((name, open, close), remark) in
        HOSTS.into_iter().flat_map(|host| remarks.map(|remark| (host, remark)))
    {
        let end = format!("{open}end{close}\n");
        let tree = undigested(&refreshed(name, &format!("{open}'{FACTORIAL_1}'{close}\n"))).replace(&end, "");
        let notes = format!("{tree}{remark}\n{end}");
        let folder = Folder::new().with(name, &notes);
        for words in [&["notes", name][..], &["notes", "--check", name]] {
            folder.derive(words).exits(2).says(&format!("{name}:{}:", tree.lines().count() + 1));
        }
        assert_eq!(folder.text(name), notes);
    }
}

#[test]
fn without_a_digest_a_remark_inside_a_block_is_saved_and_no_earlier_copy_is_lost() {
    let current = refreshed("n.md", "<!-- derive: --system stlc --format text true -->\n");
    let notes = undigested(&current).replace("\n```\n", "\nMind the type.\n```\n");
    let folder = Folder::new().with("n.md", &notes).with("n.md.bak", "Earlier.");
    folder.derive(&["notes", "--check", "."]).exits(1).prints("-Mind the type.");
    folder.derive(&["notes", "."]).exits(0).says("saved the old one as n.md.2.bak");
    assert_eq!(
        ["n.md", "n.md.bak", "n.md.2.bak"].map(|name| folder.text(name)),
        [&*current, "Earlier.", &notes]
    );
}

#[test]
fn a_current_region_gains_a_digest_only_when_its_file_is_written() {
    let current = refreshed("n.typ", "// derive: 1\n");
    assert_eq!(refreshed("n.typ", &undigested(&current)), undigested(&current));
    let folder = Folder::new().with("n.typ", undigested(&current) + "// derive: 1\n");
    assert_eq!(folder.derive(&["notes", "."]).stderr, "refreshed n.typ\n");
    assert_eq!(folder.text("n.typ"), current.repeat(2));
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
