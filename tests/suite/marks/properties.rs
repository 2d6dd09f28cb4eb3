//! What holds of the score of every answer, however it was come by.

use bigstep::{Format, Options, System};
use proptest::collection::vec;
use proptest::prelude::*;

use super::{PROGRAM, rows};
use crate::generate::{program, seeded};
use crate::support::Folder;

#[derive(Clone, Debug)]
struct Step {
    depth: usize,
    text: String,
    is_touched: bool,
}

/// An outline, whose legend is kept apart from its steps.
#[derive(Clone, Debug)]
struct Answer {
    steps: Vec<Step>,
    legend: String,
}

struct Task {
    system: &'static str,
    goal: String,
    /// What stands before a judgment's output, and an output that no step has.
    sign: &'static str,
    wrong: &'static str,
    /// A goal whose steps the question does not need.
    padding: &'static str,
}

impl Answer {
    fn of(system: &str, goal: &str) -> Self {
        let mut options = Options::default();
        (options.format, options.names, options.cut) = (Format::Outline, false, false);
        options.system = (system != "built-in").then(|| System::shipped(system).unwrap());
        let output = bigstep::derive(goal, &options).unwrap();
        let (tree, legend) =
            output.text().unwrap().split_once("\n\n").unwrap_or((output.text().unwrap(), ""));
        let step = |line: &str| Step {
            depth: line.len() - line.trim_start().len(),
            text: line.trim().to_owned(),
            is_touched: false,
        };
        Self {
            steps: tree.lines().filter(|line| line.contains("  by ")).map(step).collect(),
            legend: legend.to_owned(),
        }
    }

    fn text(&self) -> String {
        let steps: String =
            self.steps.iter().map(|step| format!("{}{}\n", " ".repeat(step.depth), step.text)).collect();
        steps + "\n" + &self.legend
    }

    /// Where the premises of the step at `index` end.
    fn end(&self, index: usize) -> usize {
        index
            + 1
            + self.steps[index + 1..].iter().take_while(|step| step.depth > self.steps[index].depth).count()
    }

    fn padded(mut self, task: &Task, place: usize, is_first: bool) -> Self {
        let host = place % self.steps.len();
        let (depth, at) = (self.steps[host].depth + 2, if is_first { host + 1 } else { self.end(host) });
        let padding = Self::of(task.system, task.padding).steps.into_iter();
        self.steps
            .splice(at..at, padding.map(|step| Step { depth: depth + step.depth, is_touched: true, ..step }));
        self
    }

    /// With one more step spoiled, which was as `derive` wrote it.
    fn spoiled(mut self, task: &Task, place: usize, way: u8) -> Self {
        let whole = Vec::from_iter((0..self.steps.len()).filter(|&nth| !self.steps[nth].is_touched));
        let Some(&index) = whole.get(place % whole.len().max(1)) else { return self };
        let text = self.steps[index].text.clone();
        let (judgment, rule) = text.rsplit_once("  by ").unwrap();
        let (inputs, _) = judgment.rsplit_once(task.sign).unwrap();
        self.steps[index].is_touched = true;
        self.steps[index].text = match way {
            0 => format!("{inputs}{}{}  by {rule}", task.sign, task.wrong),
            1 => format!("{judgment}  by Nothing"),
            2 => format!("{inputs}{}?  by {rule}", task.sign),
            3 if index > 0 => {
                self.steps.drain(index..self.end(index));
                return self;
            }
            _ => format!("{judgment} ) (  by {rule}"),
        };
        self
    }
}

fn tasks() -> impl Strategy<Value = (usize, String)> {
    let fixed = [
        (1, PROGRAM),
        (1, "x := 2; while 0 < x do x := x - 1"),
        (2, "λf:int → int. if f 1 < 2 then f 3 else 4"),
    ];
    let fixed = proptest::sample::select(fixed.to_vec()).prop_map(|(nth, goal)| (nth, goal.to_owned()));
    prop_oneof![program().prop_map(|(term, _)| (0, term.math())), fixed]
}

proptest! {
    #![proptest_config(ProptestConfig { max_shrink_iters: 30, ..seeded(32) })]

    /// Each answer is the one before it with one more step spoiled, or with more padding.
    #[test]
    fn padding_and_spoiling_never_raise_a_score_and_only_a_right_answer_has_all(
        (system, goal) in tasks(),
        changes in vec((0..1000_usize, 0..7_u8), 1..7),
        has_sheet: bool,
    ) {
        let (system, sign, wrong, padding) = [
            ("built-in", " ⇒ ", "9731", "701 * (702 - 703 * 704)"),
            ("imp", " ⇓ ", "9731", "⟨701 × (702 - 703 × 704), ∅⟩ ⇓ ?"),
            ("stlc", " : ", "bool → bool → bool", "701 + 702 + 703"),
        ][system];
        let task = Task { system, goal, sign, wrong, padding };
        let (mut answer, folder) = (Answer::of(system, &task.goal), Folder::new());
        let sheet = folder.derive(&["exercise", "--tree", "--system", system, "--format", "outline", "--blank", "values,rules", "--", &task.goal]).ok();
        folder.write("sheet", sheet);
        folder.write("in/0", answer.text());
        let mut texts = vec![answer.text()];
        for (nth, &(place, way)) in changes.iter().enumerate() {
            answer = if way < 5 { answer.spoiled(&task, place, way) } else { answer.padded(&task, place, way == 5) };
            folder.write(&format!("in/{}", nth + 1), answer.text());
            texts.push(answer.text());
        }
        let question = if has_sheet { ["--sheet", "sheet"] } else { ["--against", &task.goal] };
        let ran = folder.derive(&[&["check", "in", "--system", system, "--points", "100", "--format", "json"], &question[..]].concat());
        let scores = Vec::from_iter(rows(&ran).iter().map(|row| row["score"].as_f64().unwrap()));
        prop_assert_eq!((scores.len(), scores[0]), (texts.len(), 100.0));
        for nth in 1..scores.len() {
            let (before, after) = (scores[nth - 1], scores[nth]);
            prop_assert!((0.0..100.0).contains(&after) && after <= before, "{before}:\n{}\n{after}:\n{}", texts[nth - 1], texts[nth]);
        }
    }
}
