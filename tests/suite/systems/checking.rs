//! `derive check` in every system that ships and in every layout: what is printed passes, and one change is
//! caught at its own step.

use std::collections::HashMap;

use bigstep::{Format, Marks, Options, Style, System};
use proptest::prelude::*;
use proptest::sample::{Index, select};

use super::subjects::{SUBJECTS, SYSTEM_F, Subject};
use crate::generate::seeded;

fn filled(template: &str, terms: &[String]) -> String {
    template
        .split('_')
        .zip([""].into_iter().chain(terms.iter().map(String::as_str)))
        .flat_map(|(text, term)| [term, text])
        .collect()
}

fn goals(subject: &'static Subject) -> impl Strategy<Value = String> {
    let terms = select(subject.leaves).prop_map(str::to_owned).prop_recursive(3, 8, 2, |term| {
        (select(subject.nodes), proptest::collection::vec(term, 4))
            .prop_map(|(node, terms)| filled(node, &terms))
    });
    proptest::collection::vec(terms, 2).prop_map(|terms| filled(subject.goal, &terms))
}

thread_local! {
    /// A `System` keeps its parse, so each is made once.
    static SYSTEMS: HashMap<&'static str, System> = {
        let system = |name| System::shipped(name).or_else(|_| System::from_text(name, SYSTEM_F)).unwrap();
        SUBJECTS.iter().filter_map(|subject| subject.system).map(|name| (name, system(name))).collect()
    };
}

fn options(subject: &Subject) -> Options {
    let mut options = Options::default();
    options.system = subject.system.map(|name| SYSTEMS.with(|systems| systems[name].clone()));
    options
}

/// What `derive` prints, unless the goal has no derivation.
fn printed(goal: &str, options: &Options) -> Option<String> {
    let output = bigstep::derive(goal, options).unwrap_or_else(|error| panic!("{error}"));
    output.failure().is_none().then(|| output.text().unwrap().to_owned())
}

fn marks(text: &str, against: Option<&str>, subject: &Subject) -> Marks {
    bigstep::check(text, against, &options(subject)).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

/// A line of an outline, with those indented under it.
#[derive(Clone, Debug, Default)]
struct Node {
    text: String,
    by: Option<String>,
    above: Vec<Node>,
    is_watched: bool,
}

#[derive(Clone, Copy, Debug)]
enum Layout {
    Outline,
    Drawn,
    Braces,
}

/// Stands for the first character of the watched judgment until its place is known.
const WATCH: char = '\u{1}';

impl Node {
    /// The uncut tree of `goal`, and its legend.
    fn of(goal: &str, subject: &Subject) -> Option<(Self, String)> {
        let mut options = options(subject);
        (options.format, options.cut) = (Format::Outline, false);
        let outline = printed(goal, &options).filter(|outline| outline.lines().count() < 150)?;
        let (tree, legend) = outline.split_once("\n\n").unwrap_or((&outline, ""));
        let mut whole = Self::default();
        for line in tree.lines() {
            let parent = (0..(line.len() - line.trim_start().len()) / 2)
                .fold(&mut whole, |node, _| node.above.last_mut().unwrap());
            let (text, by) = line
                .trim()
                .split_once("  by ")
                .map_or((line.trim(), None), |(text, by)| (text, Some(by.to_owned())));
            parent.above.push(Self { text: text.to_owned(), by, ..Self::default() });
        }
        Some((whole.above.remove(0), legend.to_owned()))
    }

    /// The way from the root to each step.
    fn paths(&self) -> Vec<Vec<usize>> {
        let steps = self.above.iter().enumerate().filter(|(_, node)| node.by.is_some());
        let deeper = steps
            .flat_map(|(nth, node)| node.paths().into_iter().map(move |path| [vec![nth], path].concat()));
        [Vec::new()].into_iter().chain(deeper).collect()
    }

    fn at(&mut self, path: &[usize]) -> &mut Self {
        path.iter().fold(self, |node, &nth| &mut node.above[nth])
    }

    fn shown(&self) -> String {
        if self.is_watched {
            WATCH.to_string() + &self.text[self.text.ceil_char_boundary(1)..]
        } else {
            self.text.clone()
        }
    }

    fn lines(&self, layout: Layout) -> Vec<String> {
        let (text, above) = (self.shown(), Vec::from_iter(self.above.iter().map(|node| node.lines(layout))));
        let indented = above.iter().flatten().map(|line| format!("  {line}"));
        match (layout, &self.by) {
            (Layout::Braces, None) => vec![text + ";"],
            (_, None) => vec![text],
            (Layout::Outline, Some(by)) => [format!("{text}  by {by}")].into_iter().chain(indented).collect(),
            (Layout::Braces, Some(by)) => {
                [format!("{text} by {by} {{")].into_iter().chain(indented).chain(["};".to_owned()]).collect()
            }
            // As a person would draw it: flush left, with a bar of `-` and the name in parentheses.
            (Layout::Drawn, Some(by)) => {
                let width =
                    |lines: &[String]| lines.iter().map(|line| line.chars().count()).max().unwrap_or(0);
                let cell = |lines: &Vec<String>, rise: usize| {
                    format!(
                        "{:1$}",
                        lines.len().checked_sub(rise).map_or("", |nth| &lines[nth]),
                        width(lines) + 4
                    )
                };
                let rises = (1..=above.iter().map(Vec::len).max().unwrap_or(0)).rev();
                let rows = Vec::from_iter(rises.map(|rise| {
                    above.iter().map(|lines| cell(lines, rise)).collect::<String>().trim_end().to_owned()
                }));
                let bar = format!("{} ({by})", "-".repeat(width(&rows).max(text.chars().count())));
                [rows, vec![bar, text]].concat()
            }
        }
    }
}

/// Fails unless the step at `path` is the one that is wrong, in each layout.
fn assert_blames(mut tree: Node, legend: &str, path: &[usize], subject: &Subject) {
    tree.at(path).is_watched = true;
    let first = tree.at(path).text.chars().next().unwrap().to_string();
    for layout in [Layout::Outline, Layout::Drawn, Layout::Braces] {
        let lines = tree.lines(layout);
        let (line, column) = lines
            .iter()
            .zip(1..)
            .find_map(|(text, line)| Some((line, text.chars().position(|c| c == WATCH)? + 1)))
            .unwrap();
        let text = format!("{}\n\n{legend}", lines.join("\n")).replace(WATCH, &first);
        let marks = marks(&text, None, subject);
        let is_there = |finding: &bigstep::Finding| {
            finding.line() == line && finding.column().is_none_or(|own| own == column)
        };
        assert!(
            marks.wrong() == 1 && marks.blank() == 0 && marks.findings().iter().all(is_there),
            "{:?}, {line}:{column}: {:#?}\n{text}",
            subject.system,
            marks.findings()
        );
    }
}

/// Runs `test` on `cases` goals of each system.
fn for_every_system<T: Strategy>(
    cases: u32,
    more: impl Fn() -> T,
    test: impl Fn(&'static Subject, &str, T::Value) -> Option<()>,
) {
    for_each_of(SUBJECTS.iter(), cases, more, test);
}

fn for_each_of<T: Strategy>(
    subjects: impl Iterator<Item = &'static Subject>,
    cases: u32,
    more: impl Fn() -> T,
    test: impl Fn(&'static Subject, &str, T::Value) -> Option<()>,
) {
    for subject in subjects {
        let mut runner = proptest::test_runner::TestRunner::new(proptest::test_runner::Config {
            max_shrink_iters: 60,
            ..seeded(cases)
        });
        let run = runner.run(&(goals(subject), more()), |(goal, more)| {
            test(subject, &goal, more).ok_or(TestCaseError::reject("no case"))
        });
        run.unwrap_or_else(|failure| panic!("{:?}: {failure}", subject.system));
    }
}

/// Runs `spoil` on one step of each tree. It gives the path of the step that is then to blame.
fn spoiling(spoil: impl Fn(&mut Node, &[usize], &Subject) -> Option<Vec<usize>>) {
    for_every_system(20, any::<Index>, |subject, goal, which| {
        let (mut tree, legend) = Node::of(goal, subject)?;
        let path = which.get(&tree.paths()).clone();
        let blamed = spoil(&mut tree, &path, subject)?;
        assert_blames(tree, &legend, &blamed, subject);
        Some(())
    });
}

#[test]
fn what_is_printed_passes_in_each_layout() {
    let widths = || prop_oneof![8..30, 30..130, Just(400)].prop_map(|width: i32| width.to_string());
    let settings = || (any::<[bool; 3]>(), widths(), select(&["8", "14", "60"][..]));
    for_every_system(20, settings, |subject, goal, ([ascii, is_article, rails], width, height)| {
        let (tree, legend) = Node::of(goal, subject)?;
        let mut options = options(subject);
        (options.ascii, options.rails) = (ascii, rails || is_article);
        (options.width, options.height) = (width.parse().ok(), height.parse().ok());
        options.style = if is_article { Style::Article } else { Style::Labelled };
        let mut texts = Vec::from_iter(
            [Layout::Drawn, Layout::Braces]
                .map(|layout| format!("{}\n\n{legend}", tree.lines(layout).join("\n"))),
        );
        for format in [Format::Text, Format::Outline] {
            options.format = format;
            texts.extend(printed(goal, &options));
        }
        for text in texts {
            let marks = marks(&text, Some(goal), subject);
            assert!(marks.is_correct(), "{:#?}\n{text}", marks.findings());
        }
        Some(())
    });
}

#[test]
fn a_changed_result_is_caught_at_its_step() {
    spoiling(|tree, path, subject| {
        let text = &mut tree.at(path).text;
        let (sign, wrong) = subject.wrong.iter().find(|(sign, _)| text.contains(sign))?;
        *text = format!("{}{} {wrong}", &text[..text.rfind(sign)?], sign.rsplit_once(' ')?.0);
        Some(path.to_vec())
    });
}

#[test]
fn a_changed_rule_name_is_caught_at_its_step() {
    spoiling(|tree, path, _| {
        let own = tree.at(path).by.clone();
        // Canon derives what Num, Bool and Fun do.
        let mut others = tree
            .paths()
            .into_iter()
            .map(|path| tree.at(&path).by.clone())
            .filter(|other| *other != own && other.as_deref() != Some("Canon"));
        let other = others.next_back().filter(|_| own.as_deref() != Some("Canon"));
        tree.at(path).by = other.unwrap_or(Some("Unheard-of".to_owned()));
        Some(path.to_vec())
    });
}

#[test]
fn a_dropped_premise_is_caught_at_its_conclusion() {
    spoiling(|tree, path, _| {
        let (last, parent) = path.split_last()?;
        tree.at(parent).above.remove(*last);
        Some(parent.to_vec())
    });
}

#[test]
fn a_premise_about_something_else_is_caught_at_its_step() {
    spoiling(|tree, path, subject| {
        *tree.at(path) = Node::of(subject.foreign, subject).unwrap().0;
        (!path.is_empty()).then(|| path.to_vec())
    });
}

#[test]
fn a_premise_too_many_is_caught_at_its_conclusion() {
    spoiling(|tree, path, subject| {
        let (last, parent) = path.split_last()?;
        tree.at(parent).above.insert(*last, Node::of(subject.foreign, subject).unwrap().0);
        Some(parent.to_vec())
    });
}

#[test]
fn a_changed_label_is_caught_in_the_tree_that_derive_draws() {
    for_every_system(10, any::<Index>, |subject, goal, which| {
        let mut lines = Vec::from_iter(printed(goal, &options(subject))?.lines().map(str::to_owned));
        let labels = lines
            .iter()
            .enumerate()
            .flat_map(|(row, line)| line.match_indices("─ ").map(move |(at, bar)| (row, at + bar.len())));
        let (row, at) = *which.get(&Vec::from_iter(labels));
        let fitting = format!("The rule that fits is {}\n", lines[row][at..].split(' ').next()?);
        lines[row].replace_range(at..=at, "Q");
        let marks = marks(&lines.join("\n"), Some(goal), subject);
        let [finding] = marks.findings() else { panic!("{:#?}", marks.findings()) };
        assert!(
            finding.line() == row + 2 && finding.to_string().contains("no rule is called Q"),
            "{finding}"
        );
        // Canon derives what Num, Bool and Fun do.
        assert!(finding.to_string().contains(&fitting) || fitting.contains("Canon"), "{finding}");
        Some(())
    });
}

#[test]
fn swapped_premises_are_caught_at_their_conclusion() {
    // Each rule of the λ-calculus has one premise at most.
    let subjects = SUBJECTS.iter().filter(|subject| subject.system != Some("lambda"));
    for_each_of(subjects, 6, any::<[Index; 2]>, |subject, goal, [which, other]| {
        let (mut tree, legend) = Node::of(goal, subject)?;
        let mut paths = tree.paths();
        paths.retain(|path| path.last().is_some_and(|&last| last > 0));
        let (&last, parent) = which.get(Some(&paths).filter(|paths| !paths.is_empty())?).split_last()?;
        let (above, first) = (&mut tree.at(parent).above, other.index(last));
        (above[first].by.is_some() && above[first].text != above[last].text)
            .then(|| above.swap(first, last))?;
        let outline = format!("{}\n\n{legend}", tree.lines(Layout::Outline).join("\n"));
        let finding = marks(&outline, None, subject).findings()[0].to_string();
        assert!(finding.contains("are swapped"), "{finding}\n{outline}");
        assert_blames(tree, &legend, parent, subject);
        Some(())
    });
}

#[test]
fn a_changed_map_of_the_legend_is_caught_at_its_line() {
    // These have no maps, or none that is large enough to be named.
    let is_left_out = |name| ["eager", "lambda", "imp-small"].contains(&name);
    let subjects = SUBJECTS.iter().filter(|subject| !subject.system.is_some_and(is_left_out));
    for_each_of(subjects, 5, any::<Index>, |subject, goal, which| {
        let (tree, legend) = Node::of(goal, subject)?;
        let mut legend = Vec::from_iter(legend.lines().map(str::to_owned));
        let is_map = |&nth: &usize| {
            legend[nth].starts_with('Γ')
                || legend[nth].ends_with(']') && legend[nth].starts_with(['σ', 'ρ', 'M'])
        };
        let maps = Vec::from_iter((0..legend.len()).filter(is_map));
        let nth = *which.get(Some(&maps).filter(|maps| !maps.is_empty())?);
        let slip = match legend[nth].chars().next()? {
            'Γ' => ", zz : zz",
            'ρ' => ", zz = 1]",
            _ => ", zz ↦ 1]",
        };
        legend[nth] = legend[nth].strip_suffix(']').unwrap_or(&legend[nth]).to_owned() + slip;
        for layout in [Layout::Outline, Layout::Drawn, Layout::Braces] {
            let lines = tree.lines(layout);
            let text = format!("{}\n\n{}", lines.join("\n"), legend.join("\n"));
            let marks = marks(&text, Some(goal), subject);
            let places = Vec::from_iter(marks.findings().iter().map(|finding| finding.line()));
            assert_eq!(places, [lines.len() + 2 + nth], "{:#?}\n{text}", marks.findings());
        }
        Some(())
    });
}
