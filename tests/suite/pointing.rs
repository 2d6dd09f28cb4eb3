//! `--focus`, `--fold`, `--cut-at`, `--highlight` and `--note`, and what a tree rests on.

use serde_json::Value;

use crate::support::{Folder, Ran, assert_has, assert_lacks, derive, derive_reading};

const CALL: &str = "(λx.x + 1) 2";
const FACTORIAL: &str = "(μf.λn.if0 n 1 (n * (f (n - 1)))) 2";
/// Its tree doubles at each level, and has 2ⁿ calls with `0` for the argument.
const DOUBLING: &str = "(μf.λn.if0 n 1 (f (n - 1) + f (n - 1)))";
const LOOP: &str = "\
{s = 0} while i < n do s := s + 0 {s = 0}  by Weaken
  {s = 0} while i < n do s := s + 0 {?}  by While
";
const CASE: [&str; 7] = [
    "--system",
    "imp",
    "--given",
    "D1 :: ⟨c1, σ⟩ ⇓ σ1",
    "--given",
    "D2 :: ⟨c2, σ1⟩ ⇓ σ2",
    "⟨(c1; c2); skip, σ⟩ ⇓ ?",
];

fn with(first: &[&str], flags: &[&str]) -> Ran {
    derive(&[first, flags].concat())
}

fn outline(program: &str, flags: &[&str]) -> String {
    with(&["--format", "outline", program], flags).ok()
}

/// The judgments and rules of the steps that `step` picks.
fn picked(first: &[&str], step: &str) -> Vec<String> {
    let outline = with(first, &["--format", "outline", "--highlight", step]).ok();
    outline.lines().filter_map(|line| line.trim().strip_suffix("  # <<<")).map(str::to_owned).collect()
}

fn json(first: &[&str], flags: &[&str]) -> Value {
    serde_json::from_str(&with(first, &[flags, &["--format", "json"]].concat()).ok()).unwrap()
}

/// The nodes of the tree in reading order, each repeat written out.
fn unfolded(document: &Value) -> Vec<&Value> {
    let (mut waiting, mut all) = (vec![&document["root"]], Vec::new());
    while let Some(place) = waiting.pop() {
        let node = &document["nodes"][place.as_u64().unwrap() as usize];
        waiting.extend(node["premises"].as_array().unwrap().iter().rev());
        all.push(node);
    }
    all
}

#[test]
fn a_step_is_a_rule_or_one_use_of_it() {
    assert_eq!(picked(&[CALL], "Num"), ["∅ ⊢ 2 ⇒ 2  by Num", "σ₁ ⊢ 1 ⇒ 1  by Num"]);
    assert_eq!(picked(&[CALL], "Num#2"), ["σ₁ ⊢ 1 ⇒ 1  by Num"]);
    assert_eq!(picked(&["--system", "deduction", "⊢ p → p"], "->I"), ["⊢ p → p  by →I"]);
    let course = Folder::new().with("derive.toml", "[rules]\nAdd = \"E-Plus\"\n");
    for name in ["Add", "E-Plus"] {
        course.derive(&["1 + 2", "--format", "outline", "--highlight", name]).prints("by E-Plus  # <<<");
    }
}

#[test]
fn a_step_is_a_judgment_in_any_spelling_with_a_question_mark_for_a_whole_part() {
    for step in [
        "σ₁ ⊢ x + 1 ⇒ 3",
        "s1|-x+1=>3",
        r"\sigma_1 \vdash ? + ? \Rightarrow ?",
        "[x -> ?] |- (x) + ? => ?",
        "? + ?",
    ] {
        assert_eq!(picked(&[CALL], step), ["σ₁ ⊢ x + 1 ⇒ 3  by Add"], "{step}");
    }
    assert_eq!(picked(&[CALL], r"{} |- \x.? => <?, ?>"), ["∅ ⊢ λx.x + 1 ⇒ ⟨λx.x + 1, ∅⟩  by Fun"]);
    assert_eq!(picked(&[CALL], "? |- ? => 2#2"), ["σ₁ ⊢ x ⇒ 2  by Id"]);
    assert_eq!(picked(&["1 + 2 - 3"], "1 + ?"), ["∅ ⊢ 1 + 2 ⇒ 3  by Add"]);
    assert_eq!(picked(&["12 + 1"], "? |- ? => 1"), ["∅ ⊢ 1 ⇒ 1  by Num"]);
    assert_eq!(picked(&[CALL], "λ?.? + 1").len(), 1);
    assert_eq!(picked(&["--system", "deduction", "p, q, r ⊢ r"], "?, r |- ?").len(), 1);
    derive(&["1 - 3", "--highlight", "? 3"]).exits(2);
    let imp = ["--system", "imp", "x := 1; y := x"];
    assert_eq!(picked(&imp, "<y := ?, [x |-> 1]> => ?").len(), 1);
    for command in [&[][..], &["exercise"]] {
        let stores = [command, &["--system", "imp", "y := 1; x := 2; y := 3; z := y"]].concat();
        assert_eq!(picked(&stores, "<z := y, [y |-> 3, x |-> ?]> => ?").len(), 1);
    }
    assert_eq!(picked(&["--system", "stlc", "|- 1 + 2 : ?"], "|- 2 : ?").len(), 1);
    for step in ["|- p -> p", "{} |- p -> p", "? |- p -> p"] {
        assert_eq!(picked(&["--system", "deduction", "⊢ p → p"], step).len(), 1);
    }
    assert_eq!(picked(&["--define", "id=λx.x", "id 1"], "? |- id => ?").len(), 1);
    derive(&["(1 + 2) * 3", "--highlight", "1 + 2 * 3"]).exits(2);
    derive(&["(λf.f f) (λx.1)", "--highlight", "? |- ff => ?"]).exits(2);
}

#[test]
fn each_place_of_a_shared_step_is_counted_and_marked_alone() {
    let program = format!("{DOUBLING} 3");
    let plain = json(&[&program], &[]);
    let places =
        Vec::from_iter(unfolded(&plain).iter().enumerate().filter(|it| it.1["rule"] == "App").map(|it| it.0));
    assert_eq!(places.len(), 15);
    for (nth, place) in places.into_iter().enumerate() {
        let marked = json(&[&program], &["--highlight", &format!("App#{}", nth + 1)]);
        let nodes = unfolded(&marked);
        assert_eq!(Vec::from_iter((0..nodes.len()).filter(|&at| nodes[at]["highlighted"] == true)), [place]);
        assert!(nodes.iter().map(|it| &it["judgment"]).eq(unfolded(&plain).iter().map(|it| &it["judgment"])));
    }
}

#[test]
fn pointing_into_a_heavily_shared_tree_does_not_unfold_it() {
    let program = format!("{DOUBLING} 80");
    let marked = outline(&program, &["--highlight", "App#1000000000000000", "--fold", "? |- n - 1 => 7"]);
    assert_eq!(marked.matches("<<<").count(), 1);
    assert!(marked.len() < 4 * outline(&program, &[]).len());
}

#[test]
fn a_focus_is_the_whole_tree_for_every_other_flag() {
    assert_eq!(
        outline("(1 + 2) * (3 + (4 + 5))", &["--focus", "Add#2", "--depth", "2", "--highlight", "Add#2"]),
        "∅ ⊢ 3 + (4 + 5) ⇒ 12  by Add\n  ∅ ⊢ 3 ⇒ 3  by Num\n  ∅ ⊢ 4 + 5 ⇒ 9  by Add  # <<<\n    ⋮\n"
    );
    assert_eq!(outline(CALL, &["--focus", "Add", "--focus", "Num"]), "σ₁ ⊢ 1 ⇒ 1  by Num\n\nσ₁ = [x ↦ 2]\n");
    assert_eq!(json(&[CALL], &["--focus", "Num"])["value"], "2");
    derive(&["1 + (2 + x)", "--focus", "Add#2"]).exits(1).prints("no rule applies");
}

#[test]
fn a_fold_hides_what_is_above_and_later_steps_are_counted_without_it() {
    assert_eq!(
        outline("(1 + 2) * 3", &["--fold", "Add", "--highlight", "Num#1"]),
        "∅ ⊢ (1 + 2) × 3 ⇒ 9  by Mul\n  ∅ ⊢ 1 + 2 ⇒ 3  by Add\n    ⋮\n  ∅ ⊢ 3 ⇒ 3  by Num  # <<<\n"
    );
    assert_eq!(outline("1 + 2", &["--fold", "Num"]), outline("1 + 2", &[]));
    let document =
        json(&[CALL], &["--fold", "Add", "--cut-at", "Fun", "--note", "Fun", "a", "--note", "Fun", "b"]);
    let nodes = unfolded(&document);
    assert_eq!((nodes.len(), &nodes[3]["folded"], &nodes[1]["cut"]), (4, &true.into(), &true.into()));
    assert_eq!(nodes[1]["note"], "a; b");
}

#[test]
fn a_fold_does_not_hide_what_is_still_to_be_shown() {
    let complete = |flags: &[&str]| {
        derive_reading(&[&["complete", "--system", "hoare", "-"], flags].concat(), LOOP).ok()
    };
    let open = |flags: &[&str]| {
        let outline = complete(&[flags, &["--format", "outline"]].concat());
        std::collections::BTreeSet::from_iter(
            outline.lines().filter(|it| it.starts_with("# Still")).map(str::to_owned),
        )
    };
    assert_eq!((open(&[]).len(), open(&["--fold", "While"])), (2, open(&[])));
    let document: Value =
        serde_json::from_str(&complete(&["--fold", "Weaken#1", "--format", "json"])).unwrap();
    assert_eq!(
        (&document["status"], document["assumed"].as_array().unwrap().len()),
        (&"conditional".into(), 2)
    );
}

#[test]
fn a_cut_is_made_where_it_is_asked_for_even_with_no_others() {
    for flags in [&["--cut-at", "Add"][..], &["--cut-at", "Add", "--no-cut"]] {
        assert_has(&outline(CALL, flags), "  σ₁ ⊢ x + 1 ⇒ 3  by 𝒟₁\n\n𝒟₁:\nσ₁ ⊢ x + 1 ⇒ 3  by Add\n");
        let text = with(&[CALL], flags).ok();
        assert_eq!((text.matches("𝒟₁").count(), text.matches("σ₁ ⊢ x + 1 ⇒ 3").count()), (2, 2), "{text}");
        derive_reading(&["check", "-"], text).exits(0);
    }
}

#[test]
fn a_highlight_is_a_frame_in_every_format() {
    derive(&["1", "--highlight", "Num"]).prints("┏━━━━━━━━━━━┓\n┃ ∅ ⊢ 1 ⇒ 1 ┃\n┗━━━━━━━━━━━┛\n");
    assert!(derive(&["1", "--highlight", "Num", "--note", "Num", "so", "--ascii"]).ok().is_ascii());
    let count = |flags: &[&str], mark| {
        [&[CALL][..], &[CALL, "--highlight", "Num"]]
            .map(|first| with(first, flags).ok().matches(mark).count())
    };
    for package in ["frac", "ebproof", "bussproofs", "mathpartir", "proof"] {
        assert_eq!(count(&["--latex", "--package", package], "\\boxed{"), [0, 2]);
    }
    for (format, mark, frames) in [
        ("markdown", "\\boxed{", 2),
        ("typst", "0.08em + rgb", 2),
        ("html", "\"highlight", 2),
        ("svg", "#b84f00", 8),
    ] {
        assert_eq!(count(&["--format", format], mark), [0, frames], "{format}");
    }
}

#[test]
fn a_note_stays_text() {
    let noted =
        |format| derive(&["1", "--width", "none", "--note", "Num", "\\a{$}\n<b>\"", "--format", format]).ok();
    assert_has(&noted("text"), "Num ← \\a{$} <b>\"\n");
    assert_has(&noted("latex"), r"\textbackslash{}a\{\$\} \textless{}b\textgreater{}");
    assert_has(&noted("typst"), r#""\\a{$} <b>\"")"#);
    assert_has(&noted("html"), "\\a{$} &#60;b&#62;&#34;");
    assert_lacks(&noted("markdown"), "<b>");
    // A name that hangs past the bar below has left math.
    derive(&["1 + 2", "--note", "Num#2", "so", "--latex"]).prints("\\rlap{\\,${");
    derive(&[CALL, "--note", "Num", "so", "--latex", "--package", "proof"]).prints("\\rlap{${");
}

#[test]
fn a_note_has_room_and_a_long_one_stands_in_the_legend() {
    let long = "the closure keeps the environment in which the function was made, and not that of its call";
    for style in
        [&["--labels", "right"], &["--labels", "left"], &["--labels", "none"], &["--style", "article"]]
    {
        let ran = with(&[CALL, "--width", "50", "--note", "Fun", long, "--note", "Num", "an axiom"], style);
        assert_eq!(ran.stderr, "");
        let text = ran.ok();
        assert!(text.lines().all(|line| line.chars().count() <= 50), "{text}");
        assert_eq!((text.matches("← an axiom").count(), text.matches("← note₁").count()), (2, 1), "{text}");
        assert_has(&Vec::from_iter(text.split_whitespace()).join(" "), &format!("note₁: {long}"));
    }
}

#[test]
fn check_reads_an_outline_with_highlights_and_notes() {
    let flags = ["--highlight", "App", "--note", "Id", "by Num # ⊢ (* 1", "--cut-at", "Mul"];
    derive_reading(&["check", "--against", FACTORIAL, "-"], outline(FACTORIAL, &flags)).exits(0);
    let case = with(&CASE, &["--format", "outline", "--note", "D1", "IH", "--cut-at", "Seq#2"]).ok();
    derive_reading(&[&["check", "-"], &CASE[..6]].concat(), case).exits(0);
}

#[test]
fn a_step_that_matches_nothing_is_an_error_that_says_what_is_near() {
    let refused = |flags: &[&str]| with(&[FACTORIAL], flags).exits(2);
    refused(&["--fold", "Ap"])
        .says("`--fold Ap` matches no step: none is by a rule")
        .says("did you mean `App`?");
    refused(&["--focus", "App#9"]).says("`--focus App#9` matches no step: there are only 3").says("`App#3`");
    refused(&["--cut-at", "App#0"]).says("counted from 1");
    refused(&["--cut-at", "App#1"]).says("only the conclusion");
    refused(&["--note", "? |- n + 1 => ?", "x"])
        .says("`--note '? |- n + 1 => ?'`")
        .says("`s2 |- n - 1 => 1`");
    refused(&["--fold", "App#1", "--highlight", "Num"]).says("that `--fold` leaves out");
    refused(&["--note", "App", " "]).says("empty");
    refused(&["--note", "App"]);
}

#[test]
fn a_command_that_draws_no_derivation_refuses_them() {
    for command in [&["--value", "1"][..], &["--stats", "1"], &["rules"], &["rules", "1"], &["reduce", "1"]] {
        with(command, &["--fold", "Num"]).exits(2).says("`--fold Num` means nothing here");
    }
    derive(&["check", "-", "--fold", "Num"]).exits(2).says("--fold");
    Folder::new()
        .with("derive.toml", "fold = \"Num\"")
        .derive(&["1"])
        .exits(2)
        .says("give `--fold` in the command");
}

#[test]
fn exercises_and_directives_take_them() {
    let sheet = derive(&[
        "exercise", CALL, "--focus", "Add", "--fold", "Id", "--note", "Num", "first", "--format", "outline",
    ]);
    sheet.prints("σ₁ ⊢ x + 1 ⇒ ?  by Add\n  σ₁ ⊢ x ⇒ ?  by Id\n    ⋮\n  σ₁ ⊢ 1 ⇒ ?  by Num  # first\n");
    let folder =
        Folder::new().with("n.md", "<!-- derive: '1 + 2' --highlight 'Num#2' --note Add 'a sum' -->\n");
    folder.derive(&["notes", "n.md"]).exits(0);
    assert_has(&folder.text("n.md"), r"\boxed{\emptyset \vdash 2 \Rightarrow 2}");
    assert_has(&folder.text("n.md"), "a sum");
    folder.write("n.md", folder.text("n.md").replace("'1 + 2'", "'1 - 2'"));
    folder.derive(&["notes", "n.md"]).exits(2).says("n.md:1").says("`--note Add` matches no step");
}

#[test]
fn a_folded_step_takes_one_slide() {
    let slides = |flags: &[&str]| {
        let deck = with(&["slides", "--format", "html"], flags).ok();
        let tree =
            deck.split("<section data-steps=\"").find(|frame| frame.contains("The derivation")).unwrap();
        tree.split('"').next().unwrap().parse::<usize>().unwrap()
    };
    assert_eq!(slides(&["(1 + (2 + 3)) * 4", "--fold", "Add#1"]), slides(&["6 * 4"]));
    assert_eq!(slides(&[&format!("{DOUBLING} 60"), "--fold", "If0-false"]), 5);
    derive(&["slides", CALL, "--highlight", "Add", "--note", "Add", "the body"])
        .prints("B84F00")
        .prints("the body");
}

#[test]
fn a_deck_opens_with_what_is_given_and_ends_with_what_is_still_to_be_shown() {
    let deck = derive_reading(&["slides", "--system", "hoare", "--from", "-", "--fold", "While"], LOOP).ok();
    let last = deck.rsplit("\\begin{frame}").next().unwrap();
    assert_has(last, "\\frametitle{$\\textup{Still to be shown}$}");
    assert_eq!(last.matches("\\Rightarrow").count(), 2);
    let deck = with(&["slides", "--given", "σ(y) = 3"], &CASE).ok();
    let given = deck.split("\\begin{frame}").find(|frame| frame.contains("What is given")).unwrap();
    assert_eq!((given.matches("\\put").count(), given.matches("\\mathcal{D}").count()), (3, 2));
    assert_lacks(&derive(&["slides", CALL]).ok(), "What is given");
}

#[test]
fn a_given_judgment_stands_under_its_name_which_no_piece_takes() {
    let text = with(&CASE, &["--cut-at", "Seq#2", "--labels", "none"]).ok();
    derive_reading(&[&["check", "-"], &CASE[..6]].concat(), &text).exits(0);
    assert_has(&text, "\n\n𝒟₃:\n     𝒟₁             𝒟₂\n⟨c₁, σ⟩ ⇓ σ₁   ⟨c₂, σ₁⟩ ⇓ σ₂\n───");
    assert_has(&with(&CASE, &["--cut-at", "Seq#2", "--format", "outline"]).ok(), "by 𝒟₃\n");
    assert_has(&with(&["slides", "--cut-at", "Seq#2"], &CASE).ok(), "The derivation }\\mathcal{D}_3");
}
