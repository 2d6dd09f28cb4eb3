//! Finds, from the leaves down, the arrangements of each step that are worth keeping.
//!
//! A step's arrangements depend only on the sizes of its text and on its premises' shapes. Recursion
//! poses the same problem over and over, so each is solved once.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::cost::{self, Cost};
use super::frontier::Frontier;
use super::measure::{Distance, Measure, Size, Stacking};
use super::shape::{Divider, Offsets, Shape};
use super::wrap::Wrapper;
use crate::notation::{Figure, Gap, Label, Line, Role, StatementId, Token};

/// Longer runs of premises are grouped, which bounds the ways to put them in rows.
pub const MOST_PREMISES: usize = 5;

/// A tree of about one page is worth the closest fit.
const MOST_STEPS_FITTED_FINELY: usize = 60;

/// The shares of the page's width, in percent, that a long judgment may be wrapped to.
const WRAPS: [Distance; 6] = [100, 88, 74, 60, 48, 36];

/// How a step's own line is broken: not at all, or to one of [`WRAPS`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Breaking(Option<u8>);

/// How a step is arranged.
#[derive(Clone, Copy, Debug, Default)]
pub struct Plan {
    pub breaking: Breaking,
    /// Whether the step is only cited here, and derived in a piece of its own.
    pub is_cited: bool,
    /// Whether only the name of that piece stands here, without the judgment.
    pub is_bare: bool,
    /// Which arrangement each premise takes.
    pub premises: [u16; MOST_PREMISES],
    /// Bit `i` is set where premise `i` starts a new row.
    pub row_starts: u8,
    pub is_boxed: bool,
}

/// The arrangements of one step.
pub struct Solution {
    /// Those that a parent may choose from. The cheapest costs 0.
    pub shapes: Rc<[Shape]>,
    pub plans: Vec<Plan>,
    /// The best as a named piece, and whether its heading stands beside it.
    pub as_piece: (Plan, bool),
    /// The best as the root.
    pub as_root: Plan,
    texts: Vec<(Shape, Breaking)>,
    /// Equal for solutions with equal shapes.
    class: u32,
}

/// Whether a step may be moved to a piece of its own.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Cutting {
    Never,
    For(Cost),
    Always,
}

#[derive(PartialEq, Eq, Hash)]
struct Problem {
    role: Role,
    /// The step's line, whole and broken in each useful way.
    texts: Vec<(Shape, Breaking)>,
    labels: [Distance; 2],
    cutting: Cutting,
    /// The class of each premise's solution.
    premises: Vec<u32>,
}

pub struct Search<'m, 'a> {
    wrapper: Wrapper<'m, 'a>,
    /// The longest name that a piece may get, and the width of its heading.
    name: Shape,
    heading: Distance,
    solutions: Vec<Rc<Solution>>,
    solved: FxHashMap<Problem, Rc<Solution>>,
    classes: FxHashMap<Rc<[Shape]>, u32>,
    frontier: Frontier<Plan>,
}

impl Breaking {
    pub fn lines<'a>(self, line: Line<'a>, wrapper: Wrapper<'_, 'a>) -> Vec<Line<'a>> {
        match self.0 {
            _ if line.is_empty() => Vec::new(),
            None => vec![line],
            Some(nth) => wrapper.broken(line, WRAPS[usize::from(nth)] * wrapper.measure.page.width / 100),
        }
    }

    /// The shape of `line` whole, and then broken in each way that makes it narrower.
    fn worth_trying<'a>(line: Line<'a>, wrapper: Wrapper<'_, 'a>) -> Vec<(Shape, Self)> {
        let (whole, room) = (Self(None).shape(line, wrapper), wrapper.measure.page.width);
        let mut texts = vec![(whole, Self(None))];
        let (whole, mut narrowest) = (whole.size, whole.size.width);
        for (nth, share) in WRAPS.into_iter().enumerate() {
            // Breaking at the arrow is tried on any line long enough for wrapping to be.
            let share = if nth == 0 { WRAPS[WRAPS.len() - 2] } else { share };
            if narrowest * 100 <= room * share || whole.width * 100 <= room * WRAPS[WRAPS.len() - 2] {
                continue;
            }
            let breaking = Self(Some(nth as u8));
            let shape = breaking.shape(line, wrapper);
            if shape.size.width < narrowest {
                narrowest = shape.size.width;
                texts.push((shape, breaking));
            }
        }
        texts
    }

    fn shape<'a>(self, line: Line<'a>, wrapper: Wrapper<'_, 'a>) -> Shape {
        let measure = wrapper.measure;

        let lines = self.lines(line, wrapper);
        let size = measure.size_of(&lines);
        let cost = match lines[..] {
            [] | [_] => 0,
            [goal, _] if matches!(line.get(goal.len()), Some(Token::Gap(Gap::Arrow, _))) => {
                if 3 * measure.width_of(goal) < size.width {
                    cost::LOPSIDED_BREAK
                } else {
                    cost::BREAK_AT_ARROW
                }
            }
            _ => cost::WRAPPED_LINE * (lines.len() as Cost - 1),
        };
        Shape::text(size, lines.len(), cost::breaks(cost, measure), measure)
    }
}

impl Solution {
    /// The shape of the step's own line under one of its plans.
    pub fn text(&self, plan: Plan) -> Shape {
        self.texts.iter().find(|(_, breaking)| *breaking == plan.breaking).unwrap_or(&self.texts[0]).0
    }
}

/// The shape of a step in `role`, from that of its premises and of its own text.
pub fn finish(
    role: Role,
    above: Shape,
    text: Shape,
    labels: [Distance; 2],
    measure: &Measure,
) -> (Shape, Offsets) {
    match role {
        Role::Inference => above.conclude(text, Divider::Bar(labels), measure),
        Role::Named => above.conclude(text, Divider::Space, measure),
        Role::Bare | Role::Remark => text.bare(measure),
        Role::Group => (Shape { is_boxed: true, ..above }, Offsets::default()),
    }
}

/// `𝒟₁ =`, or in plain text `𝒟₁:`.
pub fn heading<'a>(name: Label<'a>, wrapper: Wrapper<'_, 'a>) -> Line<'a> {
    let name = Token::Label(name);
    match wrapper.measure.plain {
        Some(_) => wrapper.arena.line([name, Token::Symbol(":")]),
        None => wrapper.arena.line([name, Token::gap(Gap::Relation), Token::Symbol("=")]),
    }
}

impl<'m, 'a> Search<'m, 'a> {
    /// The solution of each step of `figure`, in order.
    pub fn run(figure: &Figure<'a>, may_cut: bool, wrapper: Wrapper<'m, 'a>) -> Vec<Rc<Solution>> {
        let measure = wrapper.measure;
        let longest = Label::piece(figure.statements.len(), &figure.taken);
        let name = Size { width: measure.width(Token::Label(longest)), height: measure.line };
        let mut search = Self {
            wrapper,
            name: Shape::text(name, 1, 0, measure).bare(measure).0,
            heading: measure.width_of(heading(longest, wrapper)),
            solutions: Vec::with_capacity(figure.statements.len()),
            solved: FxHashMap::default(),
            classes: FxHashMap::default(),
            frontier: Frontier::new(if figure.statements.len() <= MOST_STEPS_FITTED_FINELY {
                120
            } else {
                30
            }),
        };
        for id in (0..figure.statements.len() as u32).map(StatementId) {
            let solution = search.solution(figure, id, may_cut);
            search.solutions.push(solution);
        }
        search.solutions
    }

    /// The solution of the statement `id`, whose premises have been solved.
    fn solution(&mut self, figure: &Figure<'a>, id: StatementId, may_cut: bool) -> Rc<Solution> {
        let statement = &figure[id];
        let cutting = match statement.role {
            _ if statement.is_cut => Cutting::Always,
            _ if !may_cut => Cutting::Never,
            Role::Remark | Role::Bare | Role::Named => Cutting::Never,
            _ if statement.is_repeated && figure.is_deep(id) => Cutting::Always,
            _ => Cutting::For(cost::cut(figure, id, self.wrapper.measure)),
        };
        let premises = statement.premises.iter().map(|premise| &self.solutions[premise.0 as usize]);
        let mut texts = Breaking::worth_trying(statement.line, self.wrapper);
        if statement.is_highlighted {
            texts.iter_mut().for_each(|(text, _)| *text = text.framed(self.wrapper.measure));
        }
        let problem = Problem {
            role: statement.role,
            texts,
            labels: [statement.left_label, statement.label].map(|label| self.wrapper.measure.room_for(label)),
            cutting,
            premises: premises.clone().map(|solution| solution.class).collect(),
        };
        if let Some(known) = self.solved.get(&problem) {
            return Rc::clone(known);
        }
        let premises = Vec::from_iter(premises.cloned());
        let solution = Rc::new(self.solve(&problem, &premises));
        self.solved.insert(problem, Rc::clone(&solution));
        solution
    }

    fn solve(&mut self, problem: &Problem, premises: &[Rc<Solution>]) -> Solution {
        let measure = self.wrapper.measure;
        for (above, plan) in self.rows(premises) {
            let plan = Plan { is_boxed: above.needs_box(measure), ..plan };
            for &(text, breaking) in &problem.texts {
                let shape = finish(problem.role, above, text, problem.labels, measure).0;
                self.frontier.offer(shape, Plan { breaking, ..plan }, measure);
            }
        }
        let mut found = self.frontier.take(measure);
        let as_root = found[0].1;
        let (cost, as_piece) = self.best_piece(&found);
        let citation = match problem.cutting {
            Cutting::Never => None,
            Cutting::For(penalty) => Some(penalty + cost),
            Cutting::Always => {
                found.clear();
                Some(0)
            }
        };
        if let Some(cost) = citation {
            let name = Shape { cost, ..self.name };
            let cited = Plan { is_cited: true, ..Plan::default() };
            if problem.role == Role::Group {
                found.push((name, Plan { is_bare: true, ..cited }));
            } else {
                for &(text, breaking) in &problem.texts {
                    found.push((name.conclude(text, Divider::Space, measure).0, Plan { breaking, ..cited }));
                }
                // With no rows to fall back on, even the conclusions may not fit side by side.
                let bare =
                    (Shape { cost: cost + cost::BARE_CITATION, ..name }, Plan { is_bare: true, ..cited });
                found.extend((measure.stacking == Stacking::Never).then_some(bare));
            }
        }
        let least = found.iter().map(|(shape, _)| shape.cost).min().unwrap_or(0);
        let shapes: Rc<[Shape]> =
            found.iter().map(|&(shape, _)| Shape { cost: shape.cost - least, ..shape }).collect();
        let next = self.classes.len() as u32;
        let class = *self.classes.entry(Rc::clone(&shapes)).or_insert(next);
        Solution {
            shapes,
            plans: found.into_iter().map(|(_, plan)| plan).collect(),
            as_piece,
            as_root,
            texts: problem.texts.clone(),
            class,
        }
    }

    /// The ways to set `premises` in rows.
    fn rows(&mut self, premises: &[Rc<Solution>]) -> Vec<(Shape, Plan)> {
        let measure = self.wrapper.measure;
        if premises.is_empty() {
            return vec![(Shape::no_premises(measure), Plan::default())];
        }
        let alone = |index: usize| {
            premises[index].shapes.iter().enumerate().map(move |(nth, &shape)| {
                let mut plan = Plan::default();
                plan.premises[index] = nth as u16;
                (shape, plan)
            })
        };
        // `stacks[end]` sets the premises before `end`; `rows[start]` sets those from `start` on in one row.
        let mut stacks: Vec<Vec<(Shape, Plan)>> = vec![Vec::new()];
        let mut rows: Vec<Vec<(Shape, Plan)>> = Vec::new();
        for index in 0..premises.len() {
            for row in &mut rows {
                for (left, before) in row.iter().filter(|(shape, _)| !shape.stands_alone) {
                    for (right, last) in alone(index).filter(|(shape, _)| !shape.stands_alone) {
                        self.frontier.offer(left.beside(right, measure), before.and(last, None), measure);
                    }
                }
                *row = self.frontier.take(measure);
            }
            rows.push(alone(index).collect());
            for (start, row) in rows.iter().enumerate() {
                for &(below, last) in row {
                    if start == 0 {
                        self.frontier.offer(Shape { stands_alone: below.is_stack, ..below }, last, measure);
                    }
                    for &(above, before) in
                        stacks[start].iter().filter(|_| measure.stacking != Stacking::Never)
                    {
                        self.frontier.offer(
                            above.over(below, measure),
                            before.and(last, Some(start)),
                            measure,
                        );
                    }
                }
            }
            stacks.push(self.frontier.take(measure));
        }
        stacks.pop().unwrap_or_default()
    }

    /// The cheapest of `found` once it has a heading, and its cost.
    fn best_piece(&self, found: &[(Shape, Plan)]) -> (Cost, (Plan, bool)) {
        let measure = self.wrapper.measure;
        if !measure.has_headings {
            return (found[0].0.total(measure), (found[0].1, false));
        }
        let headed = found.iter().flat_map(|&(shape, plan)| {
            let placed = |is_beside| {
                (shape.headed(self.heading, is_beside, measure).0.total(measure), (plan, is_beside))
            };
            // Beside the foot of a stack with no rail, a heading would not show where its piece begins.
            let is_one_tree = !shape.is_stack && (shape.rails == 0 || measure.rail.is_some());
            (measure.heading_beside && is_one_tree).then(|| placed(true)).into_iter().chain([placed(false)])
        });
        let (cost, best) = headed.min_by_key(|(cost, _)| *cost).unwrap_or_default();
        (cost + cost::height(measure.piece_gap(), measure), best)
    }
}

impl Plan {
    /// The plan for the premises of `self` and then those of `later`, which may start a new row.
    fn and(mut self, later: Self, row_start: Option<usize>) -> Self {
        self.premises.iter_mut().zip(later.premises).for_each(|(choice, other)| *choice |= other);
        self.row_starts |= later.row_starts | row_start.map_or(0, |start| 1 << start);
        self
    }
}
