//! Finds, from the leaves down, the arrangements of each step that are worth keeping.
//!
//! A step's arrangements depend only on the sizes of its text and on its premises' shapes. Recursion
//! poses the same problem over and over, so each is solved once.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::measure::{Extent, Measure, Size};
use super::shape::{Cost, Shape, height_cost, penalty};
use super::sieve::Sieve;
use super::wrap::Wrapper;
use crate::notation::{Figure, Gap, Label, Line, Role, StepId, Token};

/// Longer runs of premises are grouped, which bounds the ways to put them in rows.
pub const MOST_PREMISES: usize = 5;

/// A tree of about one page is worth the closest fit.
const MOST_STEPS_FITTED_FINELY: usize = 60;

/// The shares of the page's width, in percent, that a long judgment may be wrapped to.
const WRAPS: [Extent; 6] = [100, 88, 74, 60, 48, 36];

/// How a step's own line is broken: not at all, or to one of [`WRAPS`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Breaking(Option<u8>);

/// How a step is arranged.
#[derive(Clone, Copy, Debug, Default)]
pub struct Plan {
    pub breaking: Breaking,
    /// Whether the step is only cited here, and derived in a piece of its own.
    pub is_cited: bool,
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
    pub as_piece: (Shape, Plan, bool),
    /// The best as the root.
    pub as_root: (Shape, Plan),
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

#[derive(Clone, PartialEq, Eq, Hash)]
struct Problem {
    role: Role,
    /// The step's line, whole and broken in each useful way.
    texts: Vec<(Shape, Breaking)>,
    label: Extent,
    cutting: Cutting,
    /// The class of each premise's solution.
    premises: Vec<u32>,
}

pub struct Search<'m, 'a> {
    wrapper: Wrapper<'m, 'a>,
    /// The size of the longest name that a piece may get.
    name: Size,
    solved: FxHashMap<Problem, Rc<Solution>>,
    classes: FxHashMap<Rc<[Shape]>, u32>,
    sieve: Sieve<Plan>,
}

impl Breaking {
    pub fn apply<'a>(self, line: Line<'a>, wrapper: Wrapper<'_, 'a>) -> Vec<Line<'a>> {
        match self.0 {
            _ if line.is_empty() => Vec::new(),
            None => vec![line],
            Some(nth) => wrapper.broken(line, WRAPS[usize::from(nth)] * wrapper.measure.page.width / 100),
        }
    }
}

impl<'m, 'a> Search<'m, 'a> {
    /// The solution of each step of `figure`, in order.
    pub fn run(figure: &Figure<'a>, may_cut: bool, wrapper: Wrapper<'m, 'a>) -> Vec<Rc<Solution>> {
        let measure = wrapper.measure;
        let name = Size {
            width: measure.width(Token::Label(Label::piece(figure.steps.len()))),
            height: measure.line,
        };
        let mut search = Self {
            wrapper,
            name,
            solved: FxHashMap::default(),
            classes: FxHashMap::default(),
            sieve: Sieve::new(if figure.steps.len() <= MOST_STEPS_FITTED_FINELY { 120 } else { 30 }),
        };
        let mut solutions: Vec<Rc<Solution>> = Vec::with_capacity(figure.steps.len());
        for (index, step) in figure.steps.iter().enumerate() {
            let is_deep = figure.is_deep(StepId(index as u32));
            let cutting = match step.role {
                _ if !may_cut => Cutting::Never,
                Role::Remark | Role::Bare => Cutting::Never,
                _ if step.is_repeated && is_deep => Cutting::Always,
                _ if step.is_call && is_deep => Cutting::For(penalty::CUT_AT_CALL),
                _ => Cutting::For(penalty::CUT_ELSEWHERE),
            };
            let premises = || step.premises.iter().map(|premise| &*solutions[premise.0 as usize]);
            let problem = Problem {
                role: step.role,
                texts: search.texts(step.line),
                label: measure.room_for(step.label),
                cutting,
                premises: premises().map(|solution| solution.class).collect(),
            };
            let solution = search.solved.get(&problem).cloned().unwrap_or_else(|| {
                let solution = Rc::new(search.solve(&problem, &premises().collect::<Vec<_>>()));
                search.solved.insert(problem, Rc::clone(&solution));
                solution
            });
            solutions.push(solution);
        }
        solutions
    }

    fn texts(&self, line: Line<'a>) -> Vec<(Shape, Breaking)> {
        let (wrapper, room) = (self.wrapper, self.wrapper.measure.page.width);
        let whole = if line.is_empty() { Size::default() } else { wrapper.measure.size_of(&[line]) };
        let mut texts = vec![(Shape::text(whole, 1, 0), Breaking(None))];
        let mut narrowest = whole.width;
        for (nth, share) in WRAPS.into_iter().enumerate() {
            // Breaking at the arrow is tried on any line long enough for wrapping to be.
            let share = if nth == 0 { WRAPS[WRAPS.len() - 2] } else { share };
            if narrowest * 100 <= room * share || whole.width * 100 <= room * WRAPS[WRAPS.len() - 2] {
                continue;
            }
            let breaking = Breaking(Some(nth as u8));
            let lines = breaking.apply(line, wrapper);
            let size = wrapper.measure.size_of(&lines);
            let breaks_at_arrow =
                lines.len() == 2 && line.get(lines[0].len()) == Some(&Token::Gap(Gap::Arrow));
            let cost = match breaks_at_arrow {
                true if 3 * wrapper.measure.width_of(lines[0]) < size.width => penalty::LOPSIDED_BREAK,
                true => penalty::BREAK_AT_ARROW,
                false => penalty::WRAPPED_LINE * (lines.len() as Cost - 1),
            };
            if size.width < narrowest {
                narrowest = size.width;
                texts.push((Shape::text(size, lines.len(), cost), breaking));
            }
        }
        texts
    }

    fn solve(&mut self, problem: &Problem, premises: &[&Solution]) -> Solution {
        let measure = self.wrapper.measure;
        for (above, plan) in self.rows(premises) {
            let plan = Plan { is_boxed: above.needs_box(measure), ..plan };
            for &(text, breaking) in &problem.texts {
                let shape = match problem.role {
                    Role::Inference => above.conclude(text, measure.bar, problem.label, measure),
                    Role::Bare | Role::Remark => Shape { size: self.padded(text.size), ..text },
                    Role::Group => Shape { is_boxed: true, ..above },
                };
                self.sieve.offer(shape, Plan { breaking, ..plan }, measure);
            }
        }
        let mut found = self.sieve.take(measure);
        let as_root = found[0];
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
            let name = Shape::text(self.padded(self.name), 1, cost);
            found.extend(problem.texts.iter().map(|&(text, breaking)| {
                let shape = if problem.role == Role::Group {
                    name
                } else {
                    name.conclude(text, measure.headroom, 0, measure)
                };
                (shape, Plan { breaking, is_cited: true, ..Plan::default() })
            }));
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
            class,
        }
    }

    /// A line with no bar is given the same margins as one with a bar.
    fn padded(&self, size: Size) -> Size {
        Size { width: size.width + 2 * self.wrapper.measure.overhang, ..size }
    }

    /// The ways to set `premises` in rows.
    fn rows(&mut self, premises: &[&Solution]) -> Vec<(Shape, Plan)> {
        let measure = self.wrapper.measure;
        if premises.is_empty() {
            return vec![(Shape::text(Size { width: 0, height: measure.headroom }, 1, 0), Plan::default())];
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
                        self.sieve.offer(left.beside(right, measure), before.and(last, None), measure);
                    }
                }
                *row = self.sieve.take(measure);
            }
            rows.push(alone(index).collect());
            for (start, row) in rows.iter().enumerate() {
                for &(below, last) in row {
                    if start == 0 {
                        self.sieve.offer(
                            Shape { stands_alone: below.stands_alone && below.is_boxed, ..below },
                            last,
                            measure,
                        );
                    }
                    for &(above, before) in &stacks[start] {
                        self.sieve.offer(above.over(below, measure), before.and(last, Some(start)), measure);
                    }
                }
            }
            stacks.push(self.sieve.take(measure));
        }
        stacks.pop().unwrap_or_default()
    }

    /// The cheapest of `found` once it has a heading, and its cost.
    fn best_piece(&self, found: &[(Shape, Plan)]) -> (Cost, (Shape, Plan, bool)) {
        let measure = self.wrapper.measure;
        if !measure.has_headings {
            return (found[0].0.total(measure), (found[0].0, found[0].1, false));
        }
        let heading = self.name.width + 2 * measure.space() + measure.width(Token::Symbol("="));
        let headed = found.iter().flat_map(|&(shape, plan)| {
            let beside = Size { width: heading + shape.size.width, ..shape.size };
            let above = Size { height: heading_height(measure) + shape.size.height, ..shape.size };
            let beside = (Shape { size: beside, ..shape }.total(measure), (shape, plan, true));
            let above = (
                Shape { size: above, ..shape }.total(measure) + penalty::HEADING_ABOVE,
                (shape, plan, false),
            );
            // Beside the foot of a stack, a heading would not show where its piece begins.
            (measure.heading_beside && shape.stacks == 0).then_some(beside).into_iter().chain([above])
        });
        let (cost, best) = headed.min_by_key(|(cost, _)| *cost).unwrap_or_default();
        (cost + height_cost(measure.row_gap, measure), best)
    }
}

/// What a heading above a tree adds to it.
pub fn heading_height(measure: &Measure) -> Extent {
    measure.line + measure.leading
}

impl Plan {
    /// The plan for the premises of `self` and then those of `later`, which may start a new row.
    fn and(mut self, later: Self, row_start: Option<usize>) -> Self {
        self.premises.iter_mut().zip(later.premises).for_each(|(own, other)| *own |= other);
        self.row_starts |= later.row_starts | row_start.map_or(0, |start| 1 << start);
        self
    }
}
