//! The commands and flags, with their help.

use std::path::PathBuf;

use clap::builder::PossibleValuesParser;
use clap::{Arg, ArgAction, Command, ValueHint, value_parser};

use super::settings::{self, Group, SETTINGS, Setting, Takes};
use crate::exercise::Asked;
use crate::options::Options;

const EXAMPLES: &str = "\
Examples:
  derive '(λx.x + 1) 2'
  derive --latex '(μf.λn.if0 n 1 (n * (f (n - 1)))) 1'
  derive -f factorial.rcfae -o factorial.svg
  derive --env 'x=3' --ascii '(\\y.x + y) 2'
  derive --system stlc 'x : int |- x + 1 : ?'
  derive notes --check chapters
  derive slides -f factorial.rcfae -o lecture.pdf

Exit codes:
  0 done   1 no derivation, or a check failed   2 usage, syntax or I/O   3 a limit";

const EVERY_GROUP: [Group; 4] = [Group::Program, Group::Output, Group::Page, Group::Limits];

pub fn command() -> Command {
    let value = || switch("value", "Print only the result").help_heading(Group::Output.heading());
    let stats =
        switch("stats", "Print only the size of the derivation").help_heading(Group::Output.heading());
    let derivations = switch("derivations", "Print the derivation of each step, by a system's rules");
    let derivations = derivations.conflicts_with("value").help_heading(Group::Output.heading());
    let redex = switch("redex", "Put each redex in brackets, inside its context, by a system's rules");
    let redex = redex.conflicts_with_all(["value", "derivations"]).help_heading(Group::Output.heading());
    let root =
        Command::new("derive").version(env!("CARGO_PKG_VERSION")).after_help(EXAMPLES).max_term_width(110);
    with_output(with_program(root, false))
        .about("Turns a program into its big-step derivation, fitted to the page")
        .override_usage("derive [OPTIONS] [EXPR]\n       derive <COMMAND> …")
        .args_override_self(true)
        .args([value(), stats.conflicts_with("value")])
        .arg(switch("licenses", "Print the notice and license of the embedded fonts").exclusive(true))
        // A command's flags are built only if it is the one given, which keeps the start quick.
        .subcommands([
            Command::new("rules")
                .about("Print the inference rules, or those that a program uses")
                .defer(rules),
            Command::new("systems").about("List the systems of rules that come with derive"),
            (Command::new("reduce").about("Print the reduction sequence").args([
                value(),
                derivations,
                redex,
            ]))
            .defer(|reduce| with_output(with_program(reduce, false))),
            Command::new("notes").about("Regenerate the derivations in course notes").defer(notes),
            Command::new("slides")
                .about("Make a deck that builds each derivation or reduction step by step")
                .defer(slides),
            Command::new("exercise").about("Print a derivation or a reduction with blanks").defer(exercise),
            Command::new("complete")
                .about("Complete a derivation that a person has written in part")
                .defer(complete),
            Command::new("check").about("Check derivations or reductions that a person wrote").defer(check),
            Command::new("generate")
                .about("Invent goals, such as a question for each student")
                .defer(generate),
            Command::new("test").about("Look for a counterexample to a system's claims").defer(test),
            (Command::new("completions").about("Print a completion script for a shell")).arg(
                Arg::new("shell")
                    .value_name("SHELL")
                    .required(true)
                    .value_parser(value_parser!(clap_complete::Shell)),
            ),
        ])
}

fn rules(command: Command) -> Command {
    let command = with_program(command, false)
        .mut_arg("expr", |expr| expr.help("Print only the rules that this program uses"));
    let source = switch("source", "Print the system's rule file, to start your own from")
        .conflicts_with_all(["expr", "file"]);
    let only = option("only", "NAMES", "Print only these rules, as in App,Fun")
        .value_delimiter(',')
        .action(ArgAction::Append);
    let flags = [only.conflicts_with_all(["expr", "file", "source"]), source];
    with_output(command.args(flags.map(|flag| flag.help_heading(Group::Output.heading()))))
}

fn notes(command: Command) -> Command {
    let help = "\
Examples:
  derive notes chapter3.md
  derive notes --check .

A directive is a comment on a line of its own. What follows `derive:` is a command line.
  <!-- derive: '(λx.x) 1' -->        in Markdown
  {/* derive: '(λx.x) 1' */}         in MDX
  % derive: -f factorial.rcfae       in LaTeX
  // derive: rules                   in Typst";
    let command = command.after_help(help).args([
        paths("FILE|DIR", "Notes in Markdown, LaTeX or Typst, or folders of them"),
        switch("check", "Write nothing: print a diff of what is stale, and exit 1 if anything is"),
        switch("watch", "Keep running, and refresh whenever a file is saved").conflicts_with("check"),
        switch("force", "Replace regions that were edited too, and save the old notes beside them")
            .conflicts_with_all(["check", "watch"]),
    ]);
    with_settings(command, &[Group::Limits])
}

fn slides(command: Command) -> Command {
    let help = "\
Examples:
  derive slides '(μf.λn.if0 n 1 (n * (f (n - 1)))) 1' --title Recursion -o lecture.tex
  derive slides -f factorial.rcfae -f fibonacci.rcfae --step call -o lecture.html";
    let flags = [
        option("title", "TEXT", "The title of the deck"),
        option("author", "TEXT", "Its author"),
        option("aspect", "RATIO", "16:9 or 4:3 [default: 169]")
            .value_parser(["169", "43", "16:9", "4:3"])
            .hide_possible_values(true),
        option("step", "STEP", "Take a step for each judgment, or only for each call")
            .value_parser(["judgment", "call"]),
        option("max-steps", "N", "The longest deck to make [default: 500]").value_parser(settings::count),
        switch("handout", "Show each finished tree once"),
        switch("fragment", "Only the frames, for a beamer deck of your own"),
        switch("reduce", "Walk through the reduction [default: for a system's small step]"),
        switch("redex", "The same, with each redex in brackets").conflicts_with("tree"),
        switch("tree", "Build the derivation, also of one small step").conflicts_with("reduce"),
    ];
    let command = with_guide(with_program(command.after_help(help), true), ArgAction::Append)
        .args(flags.map(|flag| flag.help_heading("Deck")));
    let unused = [
        "standalone",
        "no-standalone",
        "package",
        "ascii",
        "scale",
        "width",
        "height",
        "font-size",
        "no-cut",
    ];
    unused
        .into_iter()
        .fold(with_output(command), |command, flag| command.mut_arg(flag, |flag| flag.hide(true)))
}

fn exercise(command: Command) -> Command {
    let help = "\
Examples:
  derive exercise '(λx.x + 1) 2' --format outline -o homework.txt
  derive exercise -f factorial.rcfae --blank values,rules --count 6 --seed 2 --latex --solution";
    let parts = option("blank", "PARTS", "What may be left blank [default: values]");
    let flags = [
        parts.value_parser(settings::words::<Asked>()).value_delimiter(',').action(ArgAction::Append),
        option("count", "N", "How many blanks to leave [default: all]").value_parser(settings::count),
        option("seed", "S", "Picks the blanks. The same seed gives the same sheet [default: 0]")
            .value_parser(value_parser!(u64)),
        switch("solution", "The same layout, with the answers marked"),
        switch("reduce", "Leave blanks in the reduction [default: for a system's small step]"),
        switch("tree", "Leave them in the derivation, also of one small step").conflicts_with("reduce"),
        file("questions", "Make a sheet for each student of this list, with {name} in -o")
            .requires("output")
            .conflicts_with_all(["expr", "file", "from"]),
    ];
    let command = with_guide(with_program(command.after_help(help), false), ArgAction::Set)
        .args(flags.map(|flag| flag.help_heading("Exercise")));
    with_output(command)
}

fn complete(command: Command) -> Command {
    let help = "\
Examples:
  derive complete --system hoare loop.txt -o loop.pdf

Each ? is filled in. A step with no rule, or with ⋮ for its premises, is left to the search.";
    let file = Arg::new("from")
        .value_name("FILE")
        .help("The derivation, in any layout that `check` reads; - is standard input");
    with_output(command.after_help(help).arg(file.required(true).value_parser(value_parser!(PathBuf))))
}

fn generate(command: Command) -> Command {
    let help = "\
Examples:
  derive generate --system stlc --uses T-App,T-If --steps 8..12
  derive generate --system imp --students class.txt --seed 7 -o questions.txt";
    let steps = |text: &str| {
        let (least, most) = text.split_once("..").unwrap_or((text, text));
        let range =
            least.trim().parse::<u32>().ok().zip(most.trim().parse().ok()).map(|(least, most)| least..=most);
        range
            .filter(|range| *range.start() > 0 && !range.is_empty() && *range.end() <= 100)
            .ok_or("expected a range within 1..100, such as 8..12")
    };
    let command = command.after_help(help).args([
        option("count", "N", "How many goals to print [default: 10]").value_parser(settings::count),
        file("students", "Print a goal for each name in this file").conflicts_with("count"),
        option("uses", "RULES", "Each derivation uses all of these, as in App,If0-true")
            .value_delimiter(',')
            .action(ArgAction::Append),
        option(
            "steps",
            "A..B",
            "The size of each derivation, or the length of each reduction [default: 5..10]",
        )
        .value_parser(steps),
        option("seed", "S", "The same seed gives the same goals [default: 0]")
            .value_parser(value_parser!(u64)),
        path("output", 'o', "Write to a file, all or nothing"),
    ]);
    with_settings(command, &[Group::Program, Group::Limits])
}

fn test(command: Command) -> Command {
    let help = "\
Examples:
  derive test --system stlc-small
  derive test --system mine.rules Preservation --cases 100000";
    with_output(
        command.after_help(help).args([
            Arg::new("claim")
                .value_name("CLAIM")
                .help("The claims to test [default: all]")
                .action(ArgAction::Append),
            option("cases", "N", "How many different cases to try for each [default: 10000]")
                .value_parser(settings::count),
            option("seed", "S", "The same seed gives the same cases [default: 0]")
                .value_parser(value_parser!(u64)),
        ]),
    )
}

/// For a command that takes a written derivation in the place of a program.
fn with_guide(command: Command, action: ArgAction) -> Command {
    let from = option("from", "FILE", "Complete this written derivation, in place of a program")
        .value_parser(value_parser!(PathBuf));
    command
        .arg(from.action(action).conflicts_with_all(["expr", "file"]).help_heading(Group::Program.heading()))
}

fn check(command: Command) -> Command {
    let help = "\
Examples:
  derive check homework.txt
  derive check --against '(λx.x + 1) 2' --format csv submissions
  derive check --system stlc submissions -o 'marked/{name}.pdf'
  derive check --sheet sheet.txt --points 10 class.zip --gradebook grades.csv -o filled.csv
  derive check notes.tex";
    let command = command.after_help(help).args([
        paths("FILE|DIR", "Written derivations, or folders or zips of them; - is standard input"),
        option("against", "EXPR", "The program that was set: the conclusion must be about it"),
        path("file", 'f', "As --against, with the program in a file").conflicts_with("against"),
        switch("reduce", "The answer must be a reduction [default: a reduction or a tree]"),
        switch("tree", "The answer must be a tree").conflicts_with("reduce"),
        file("questions", "As --against, with each student's own question in this list")
            .conflicts_with_all(["against", "file"]),
        file(
            "sheet",
            "The exercise with its blanks, as it was handed out. With --questions, {name} is each student",
        ),
        option("points", "N", "Give each submission a score from 0 to N")
            .value_parser(|text: &str| text.parse::<crate::check::Points>()),
        file("gradebook", "Fill the scores into this worksheet of Moodle's or gradebook of Canvas's")
            .requires("points")
            .conflicts_with("format"),
        option("column", "TITLE", "The gradebook's column for them, if it has several").requires("gradebook"),
        option("format", "FORMAT", "Messages, or counts for an autograder or a spreadsheet").value_parser([
            "text",
            "json",
            "csv",
            "gradescope",
        ]),
        path("output", 'o', "Write the report to a file, or the marked tree to one such as marked.pdf"),
    ]);
    with_settings(command, &[Group::Program, Group::Limits])
}

fn with_program(command: Command, are_several: bool) -> Command {
    let action = if are_several { ArgAction::Append } else { ArgAction::Set };
    // Several words are taken only to say that the program needs quotes.
    let expr =
        Arg::new("expr").value_name("EXPR").help("The program. Without it or -f, standard input is read");
    let file = path("file", 'f', "Read the program from a file").action(action);
    let allow_stuck = switch("allow-stuck", "Exit 0 for a program that is stuck on purpose");
    let all = switch("all", "Give every derivation that a system has for the goal");
    command
        .arg(expr.action(ArgAction::Append))
        .args([file, allow_stuck, all].map(|flag| flag.help_heading(Group::Program.heading())))
}

fn with_output(command: Command) -> Command {
    let latex = switch("latex", "Short for --format latex").overrides_with("format");
    let flags = [path("output", 'o', "Write to a file, all or nothing"), latex];
    with_settings(command.args(flags.map(|flag| flag.help_heading(Group::Output.heading()))), &EVERY_GROUP)
}

fn with_settings(command: Command, groups: &[Group]) -> Command {
    let config = option("config", "FILE", "Read this in place of the nearest derive.toml")
        .value_parser(value_parser!(PathBuf));
    let settings = SETTINGS.iter().filter(|setting| groups.contains(&setting.group)).flat_map(flags_of);
    command.args(settings).args([config, switch("no-config", "Read no derive.toml").conflicts_with("config")])
}

fn flags_of(setting: &'static Setting) -> Vec<Arg> {
    let Setting { name, help, set, .. } = *setting;
    let checked = move |text: &str| set(&mut Options::default(), text).map(|()| text.to_owned());
    let flags = match setting.takes {
        Takes::Switch { default } => {
            let negated = format!("no-{name}");
            vec![switch(name, help).hide(default), switch(negated, help).hide(!default).overrides_with(name)]
        }
        Takes::Word(words) => {
            vec![option(name, "NAME", help).value_parser(PossibleValuesParser::new(words()))]
        }
        Takes::One(value) => vec![option(name, value, help).value_parser(checked)],
        Takes::Many(value) => {
            let flag = option(name, value, help).value_names(value.split(' '));
            vec![flag.value_parser(checked).action(ArgAction::Append)]
        }
    };
    flags.into_iter().map(|flag| flag.help_heading(setting.group.heading())).collect()
}

fn switch(name: impl Into<clap::builder::Str>, help: &'static str) -> Arg {
    let name = name.into();
    Arg::new(&name).long(name).help(help).action(ArgAction::SetTrue)
}

fn option(name: &'static str, value: &'static str, help: &'static str) -> Arg {
    Arg::new(name).long(name).value_name(value).help(help).allow_hyphen_values(true)
}

fn path(name: &'static str, short: char, help: &'static str) -> Arg {
    file(name, help).short(short)
}

fn file(name: &'static str, help: &'static str) -> Arg {
    option(name, "FILE", help).value_parser(value_parser!(PathBuf)).value_hint(ValueHint::FilePath)
}

fn paths(value: &'static str, help: &'static str) -> Arg {
    Arg::new("paths")
        .value_name(value)
        .help(help)
        .required(true)
        .num_args(1..)
        .value_parser(value_parser!(PathBuf))
}
