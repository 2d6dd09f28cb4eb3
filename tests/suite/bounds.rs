//! No input ends in a panic, a stack overflow, a hang or exhausted memory.

use crate::support::programs::{FORMATS, SEMANTICS, fibonacci, long_sum, nested_vals, sum_to};
use crate::support::{BINARY, Folder, Ran, assert_lacks, derive, derive_reading};

/// Runs `derive` in 2 GB of address space. The cap on processor time only ends a hang.
fn confined(folder: &Folder, arguments: &[&str]) -> Ran {
    match cfg!(target_os = "linux") {
        true => folder.run(
            "sh",
            &[&["-c", r#"ulimit -v 2000000; ulimit -t 300; exec "$0" "$@""#, BINARY], arguments].concat(),
        ),
        false => folder.derive(arguments),
    }
}

// What the refusal for each limit says.
const NESTING: &str = "nests deeper than 50,000 levels";
const DIGITS: &str = "more than 100,000 digits";
const WORK: &str = "integers and terms need more room than 1,000,000 nodes";
const MEMORY: &str = "making the output needs more memory than 1,000,000 nodes";
const OUTPUT: &str = "the output would be larger than 64 MB";
const STEPS: &str = "the deck would take more than 500 steps";

/// With `arguments`, `program` gets just that `refusal` and no output, or with `None` it gets its output.
fn assert_ends(program: &str, arguments: &[&str], refusal: Option<&str>) {
    let folder = Folder::new().with("program", program);
    let ran = confined(&folder, &[arguments, &["-f", "program", "-o", "out"]].concat());
    let is_expected = refusal.map_or(ran.code == 0, |refusal| {
        ran.code == 3
            && ran.stderr.contains(refusal)
            && ran.stderr.contains("`--max-")
            && ran.stderr.len() < 5000
    });
    assert!(is_expected, "{arguments:?} should give {refusal:?}: exit {}\n{:.2000}", ran.code, ran.stderr);
    assert_eq!(folder.names(), if refusal.is_some() { &["program"][..] } else { &["out", "program"] });
}

/// The same in every format, in the other commands and in both semantics. `refusal` is given the format or the command,
/// and the semantics.
fn assert_bounded(program: &str, flags: &[&str], refusal: impl Fn(&str, &str) -> Option<&'static str>) {
    let formats = FORMATS.map(|format| vec!["--format", format]);
    let others = [vec!["--value"], vec!["reduce"], vec!["slides"], vec!["exercise"]];
    for (mode, semantics) in formats.iter().chain(&others).flat_map(|mode| SEMANTICS.map(|word| (mode, word)))
    {
        let arguments = [mode, flags, &["--semantics", semantics]].concat();
        assert_ends(program, &arguments, refusal(mode[mode.len() - 1], semantics));
    }
}

#[test]
fn a_million_open_parentheses() {
    for opening in ["(", "{+ 1 ", "App(", "λx.", "!", "⟨"] {
        derive_reading(&["--max-input", "9MB"], opening.repeat(1_000_000)).exits(3).says("--max-nesting");
    }
    assert_bounded(&"(".repeat(1_000_000), &[], |_, _| Some(NESTING));
}

#[test]
fn a_sum_of_100_000_terms() {
    assert_eq!(derive_reading(&["--value"], long_sum(100_000)).ok(), "5000050000\n");
    assert_bounded(&long_sum(100_000), &[], |mode, _| match mode {
        "html" | "svg" | "png" | "pdf" | "json" => Some(OUTPUT),
        "reduce" => Some(WORK),
        "slides" => Some(STEPS),
        _ => None,
    });
}

#[test]
fn ten_thousand_nested_vals() {
    assert_eq!(derive_reading(&["--value"], nested_vals(10_000)).ok(), "10000\n");
    assert_bounded(&nested_vals(10_000), &[], |mode, semantics| match (mode, semantics) {
        ("svg" | "png" | "json", _) => Some(OUTPUT),
        ("slides", _) => Some(STEPS),
        _ => None,
    });
}

#[test]
fn repeated_squaring() {
    let program = "(μf.λp.if0 p.0 p.1 (f (p.0 - 1, p.1 * p.1))) (64, 2)";
    derive(&[program]).exits(3).says("100,000 digits").says("--max-digits");
    assert_bounded(program, &[], |_, _| Some(DIGITS));
}

#[test]
fn a_tuple_that_doubles_at_each_call() {
    let program = "(μf.λn.if0 n 0 (val t = f (n - 1) in (t, t))) 64";
    assert_bounded(program, &[], |mode, semantics| match (mode, semantics) {
        ("png" | "json" | "--value", _) => Some(OUTPUT),
        ("slides", _) => Some(STEPS),
        _ => None,
    });
}

#[test]
fn substitution_that_doubles_the_term() {
    let program = "(μf.λn.λg.if0 n g (f (n - 1) (λx.g (g x)))) 64 (λx.x)";
    assert_bounded(program, &[], |mode, semantics| match (mode, semantics) {
        ("png", _) | ("json" | "--value", "subst") => Some(OUTPUT),
        ("slides", _) => Some(STEPS),
        _ => None,
    });
}

#[test]
fn fibonacci_of_80() {
    assert_bounded(&fibonacci(80), &[], |mode, _| match mode {
        "png" => Some(OUTPUT),
        "reduce" => Some(WORK),
        "slides" => Some(STEPS),
        _ => None,
    });
    assert_bounded(&fibonacci(80), &["--no-cut"], |mode, _| match mode {
        "json" | "--value" => None,
        "reduce" => Some(WORK),
        "slides" => Some(STEPS),
        _ => Some(OUTPUT),
    });
    derive(&["--no-cut", &fibonacci(80)]).exits(3).says("--no-cut");
}

#[test]
fn a_tree_within_the_limit_on_nodes_may_be_too_large_to_set() {
    assert_ends(&sum_to(110_000), &["--latex"], Some(MEMORY));
    assert_ends(&sum_to(110_000), &["--system", "rcfae"], Some(MEMORY));
    assert_ends(&fibonacci(28), &["--no-cut"], Some(MEMORY));
    assert_ends(&sum_to(40_000), &["--format", "svg"], Some(MEMORY));
}

#[test]
fn a_reduction_within_the_limit_on_work_may_be_too_large_to_set() {
    assert_ends(&sum_to(1020), &["reduce"], None);
    assert_ends(&sum_to(1250), &["reduce"], Some(MEMORY));
}

#[test]
fn a_wide_term_that_is_copied_at_each_step() {
    assert_ends(&format!("({}0)", "1 + 1, ".repeat(5000)), &["reduce"], Some(MEMORY));
    let program = format!("(μf.λn.if0 n 0 ((λx.({}n), f (n - 1)).1)) 3000", "1, ".repeat(5000));
    assert_ends(&program, &["--semantics", "subst"], Some(MEMORY));
}

#[test]
fn several_derivations_share_the_memory_for_one_output() {
    let folder = Folder::new().with("twice.rules", "import rcfae\n\n--- Again\nσ ⊢ n ⇒ n\n");
    let limits = ["--max-nodes", "100000", "--max-output", "6MB"];
    let run = |flags: &[&str]| {
        folder.derive(&[&["--system", "twice.rules", &sum_to(800)], flags, &limits].concat())
    };
    run(&[]).exits(0);
    run(&["--all"]).exits(3).says("needs more memory");
}

#[test]
fn either_limit_allows_more_memory_for_the_output() {
    let run = |nodes, output| derive(&["--max-nodes", nodes, "--max-output", output, &sum_to(8000)]);
    run("80000", "5MB").exits(3).says("needs more memory");
    run("800000", "5MB").exits(3).says("larger than 5 MB");
    run("80000", "50MB").exits(0);
}

#[test]
fn a_hundred_megabytes_of_input() {
    let folder = Folder::new().with("large.md", "1 + ".repeat(25_000_000));
    confined(&folder, &["-f", "large.md"]).exits(3).says("4 MB").says("--max-input");
    confined(&folder, &["notes", "large.md"]).exits(3).says("--max-output");
    confined(&folder, &["check", "large.md"]).exits(3).says("--max-output");
}

#[test]
fn a_written_derivation_may_be_deep_or_wide() {
    let deep: String = (0..3000).map(|level| format!("{}1 + 1 => 2\n", " ".repeat(level))).collect();
    let wide = format!("1 + 1 => 2\n{}", "  1 => 1\n".repeat(100_000));
    let chain: String = (1..50_000).map(|n| format!("s{n} = s{}[x ↦ {n}]\n", n - 1)).collect();
    let folder = Folder::new()
        .with("deep", deep)
        .with("wide", wide)
        .with("chain", format!("s49999 ⊢ y ⇒ 1\ns0 = [y ↦ 1]\n{chain}"))
        .with("open", format!("∅ ⊢ 1 ⇒ {}", "⟨".repeat(1_000_000)));
    for (name, code) in [("deep", 1), ("wide", 1), ("chain", 0), ("open", 3)] {
        confined(&folder, &["check", name]).exits(code);
    }
}

#[test]
fn each_limit_can_be_raised() {
    let cases = [
        ("nodes", "1 + 2", "2", "3"),
        ("digits", "99 + 1", "2", "3"),
        ("input", "1 + 2", "4", "5"),
        ("nesting", "((1))", "1", "2"),
    ];
    for (limit, program, low, enough) in cases {
        let flag = format!("--max-{limit}");
        derive(&[&flag, low, program]).exits(3).says(&flag);
        derive(&[&flag, enough, program]).exits(0);
    }
}

#[test]
fn many_names_that_must_all_be_respelled_alike() {
    let name = |n: u32| format!("{n:017b}").replace('0', "?").replace('1', "-");
    let names: Vec<_> = (0..100_000).map(|n| format!("a{}", name(n))).collect();
    let folder = Folder::new().with("program", format!("{{fun {{x}} {{x {}}}}}", names.join(" ")));
    confined(&folder, &["--stats", "-f", "program"]).exits(0).prints("nodes: 1\n");
}

#[test]
#[cfg(target_os = "linux")]
fn a_tall_png_needs_less_memory_than_its_pixels() {
    let folder = Folder::new();
    let command = r#"ulimit -v 300000; exec "$0" --max-output 1GB -o sum.png "$1""#;
    folder.run("sh", &["-c", command, BINARY, "(μf.λn.if0 n 0 (n + f (n - 1))) 100"]).exits(0);
    let png = std::fs::read(folder.path("sum.png")).unwrap();
    let [width, height] = [16, 20].map(|at| u32::from_be_bytes(png[at..at + 4].try_into().unwrap()) as usize);
    assert!(4 * width * height > 400_000_000, "{width} × {height}");
}

#[test]
fn a_derivation_by_rules_that_is_too_large_can_still_be_shown_in_part() {
    let flags = ["--system", "rcfae", "--max-output", "1MB", "(μf.λn.if0 n 0 (n + f (n - 1))) 1000"];
    derive(&flags).exits(3).says("--max-output");
    derive(&[&flags[..], &["--depth", "2"]].concat()).exits(0).prints("500500");
}

#[test]
fn a_long_latex_document_opens_and_closes_once_and_keeps_its_order() {
    let latex = derive(&["--latex", "--standalone", "(μf.λn.if0 n 0 (n + f (n - 1))) 600"]).ok();
    assert!(latex.starts_with("\\documentclass") && latex.ends_with("\\end{document}\n"));
    assert_eq!(latex.matches("{document}").count(), 2);
    let headings = latex.lines().filter_map(|line| line.split_once("\\mathcal{D}_")?.1.split_once(" ="));
    let numbers: Vec<usize> =
        headings.map(|(number, _)| number.trim_matches(['{', '}']).parse().unwrap()).collect();
    assert!(numbers.len() > 500 && numbers.iter().copied().eq(1..=numbers.len()), "{numbers:?}");
}

/// The output of `arguments` is written under a limit of just its size, and refused under one byte less.
fn assert_just_fits(arguments: &[&str]) {
    let folder = Folder::new();
    let within = |bytes: usize| {
        folder.derive(&[arguments, &["--max-output", &bytes.to_string(), "-o", "out"]].concat())
    };
    within(1 << 30).exits(0);
    let whole = folder.bytes("out");
    std::fs::remove_file(folder.path("out")).unwrap();
    within(whole.len()).exits(0);
    assert!(folder.bytes("out") == whole, "{arguments:?}");
    within(whole.len() - 1).exits(3).says("the output would be larger than");
}

#[test]
fn a_long_derivation_that_just_fits_the_limit_is_not_refused() {
    for format in FORMATS.into_iter().filter(|format| *format != "png") {
        assert_just_fits(&["--format", format, &sum_to(2500)]);
        assert_just_fits(&["--format", format, "--system", "rcfae", &sum_to(1000)]);
    }
    assert_just_fits(&["--latex", "(μf.λn.if n < 2 then 1 else (f (n - 1) + f (n - 2)) % 7) 7000"]);
    // Here the legend is most of the output.
    assert_just_fits(&["--latex", "(μf.λn.if0 n 1 (n * f (n - 1))) 2500"]);
    assert_just_fits(&["--no-cut", "--format", "outline", &fibonacci(14)]);
    assert_just_fits(&["slides", "--format", "pdf", &sum_to(2)]);
}

#[test]
fn a_long_reduction_that_just_fits_the_limit_is_not_refused() {
    let count = "x := 0; while x < 3000 do x := x + 1";
    for format in ["text", "latex", "typst"] {
        assert_just_fits(&["reduce", "--system", "imp-small", "--format", format, count]);
    }
    assert_just_fits(&["reduce", "--format", "html", "(μf.λn.if0 n 0 (f (n - 1))) 6000"]);
}

#[test]
fn a_refusal_offers_only_what_would_shorten_the_output() {
    let refused = |flags: &[&str]| derive(&[flags, &["--max-output", "10", "1 + 2 + 3"]].concat()).exits(3);
    refused(&[]).says("`--depth N`");
    for flags in [&["reduce"][..], &["--format", "json"]] {
        assert_lacks(&refused(flags).says("`--value`").stderr, "`--depth");
    }
}

#[test]
fn a_list_that_grows_at_each_call_is_written_whole_in_json_or_refused() {
    let list = |n| format!("(μf.λn.if0 n (@0 0) (@1 (n, f (n - 1)))) {n}");
    let json: serde_json::Value =
        serde_json::from_str(&derive(&["--format", "json", &list(100)]).ok()).unwrap();
    let values = json["nodes"].as_array().unwrap().iter().filter(|node| node["rule"] == "App");
    let expected = std::iter::successors(Some((0, "@0 0".to_owned())), |(n, rest)| {
        (*n < 100).then(|| (n + 1, format!("@1 ({}, {rest})", n + 1)))
    });
    let expected = Vec::from_iter(expected.map(|(_, list)| list));
    assert!(values.map(|node| node["value"].as_str().unwrap()).eq(expected.iter().rev()));
    for flags in [&["--format", "json"][..], &["--no-names"]] {
        derive(&[flags, &[&list(5000)]].concat()).exits(3).says("--max-output");
    }
}

#[test]
fn a_search_by_rules_is_charged_for_dividing_long_integers() {
    let remainders = |squarings| {
        let long = format!("(μg.λn.if0 n 3 (val y = g (n - 1) in y * y)) {squarings}");
        let program = format!("val x = {long} in val y = x * x in (μf.λn.if0 n 0 (y % x + f (n - 1))) 1000");
        derive(&["--system", "eager", "--value", "--max-nodes", "100000", &program])
    };
    assert_eq!(remainders(4).ok(), "0\n");
    remainders(16).exits(3).says("--max-nodes");
}

#[test]
fn the_derivations_of_a_reduction_count_as_work() {
    let reduce = ["reduce", "--system", "imp-small", "x := 0; while x < 3000 do x := x + 1"];
    derive(&reduce).exits(0);
    derive(&[&reduce[..], &["--derivations"]].concat())
        .exits(3)
        .says("too long to show with `--derivations`");
}

#[test]
fn several_derivations_count_together_against_the_limit_on_output() {
    for format in ["text", "outline", "json"] {
        let program = "x := 0; while x < 3 do x := x + 1";
        assert_just_fits(&["reduce", "--derivations", "--system", "imp-small", "--format", format, program]);
    }
}
