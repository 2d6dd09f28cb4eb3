//! Builds, from the root up, the arrangement that the search found cheapest.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::measure::{Extent, Size};
use super::page::{Piece, Tree};
use super::search::{self, Plan, Search, Solution};
use super::shape::{Cost, Shape, height_cost, penalty};
use super::wrap::Wrapper;
use crate::notation::{Figure, Gap, Label, Role, StepId, Token};
use crate::stack;

/// A figure in pieces, the root's first.
pub struct Pieces<'a> {
    pub pieces: Vec<Piece<'a>>,
    pub cost: Cost,
    pub fits: bool,
}

pub fn fit<'a>(figure: &Figure<'a>, may_cut: bool, wrapper: Wrapper<'_, 'a>) -> Pieces<'a> {
    let solutions = Search::run(figure, may_cut, wrapper);
    let mut builder = Builder {
        figure,
        wrapper,
        solutions,
        roots: vec![figure.root()],
        numbers: FxHashMap::default(),
        cost: 0,
        fits: true,
    };
    let mut pieces = Vec::new();
    while pieces.len() < builder.roots.len() {
        pieces.push(builder.piece(pieces.len()));
    }
    Pieces { pieces, cost: builder.cost, fits: builder.fits }
}

struct Builder<'b, 'a> {
    figure: &'b Figure<'a>,
    wrapper: Wrapper<'b, 'a>,
    solutions: Vec<Rc<Solution>>,
    /// The root of each piece, in the order in which they are first cited.
    roots: Vec<StepId>,
    numbers: FxHashMap<StepId, usize>,
    cost: Cost,
    fits: bool,
}

impl<'a> Builder<'_, 'a> {
    fn piece(&mut self, number: usize) -> Piece<'a> {
        let (id, measure) = (self.roots[number], self.wrapper.measure);
        let solution = &self.solutions[id.0 as usize];
        let (shape, plan, is_beside) =
            if number == 0 { (solution.as_root.0, solution.as_root.1, false) } else { solution.as_piece };
        let name = Token::Label(Label::piece(number));
        let heading = (number > 0 && measure.has_headings).then(|| match measure.plain {
            Some(_) => self.wrapper.texts.line([name, Token::Symbol(":")]),
            None => self.wrapper.texts.line([name, Token::Gap(Gap::Relation), Token::Symbol("=")]),
        });
        let Size { width, height } = shape.size;
        let size = match heading.map(|heading| measure.width_of(heading)) {
            None => shape.size,
            Some(heading) if is_beside => Size { width: heading + measure.space() + width, height },
            Some(heading) => {
                Size { width: width.max(heading), height: search::heading_height(measure) + height }
            }
        };
        let overflow = Shape { size, ..shape }.overflow(measure);
        self.fits &= overflow == 0;
        self.cost += height_cost(size.height, measure) + overflow;
        if number > 0 {
            self.cost += if self.figure[id].is_call { penalty::CUT_AT_CALL } else { penalty::CUT_ELSEWHERE };
        }
        let is_too_deep = shape.nesting > measure.nesting.most;
        Piece {
            heading,
            is_beside,
            is_derived: true,
            trees: vec![self.tree(id, shape, plan)],
            size,
            is_too_deep,
        }
    }

    fn tree(&mut self, id: StepId, shape: Shape, plan: Plan) -> Tree<'a> {
        let step = &self.figure[id];
        let mut tree = Tree::default();
        tree.lines = plan.breaking.apply(step.line, self.wrapper);
        (tree.size, tree.stacks, tree.step) = (shape.size, shape.stacks, Some(id));
        self.cost += match tree.lines.len() {
            0 | 1 => 0,
            2 => penalty::BREAK_AT_ARROW,
            lines => penalty::WRAPPED_LINE * (lines as Cost - 1),
        };
        if plan.is_cited {
            return self.citation(id, tree);
        }
        let measure = self.wrapper.measure;
        tree.hang = shape.hang(measure);
        tree.hang_past_label = (tree.hang - measure.room_for(step.label)).max(0);
        (tree.has_bar, tree.label, tree.is_boxed) = (step.role == Role::Inference, step.label, plan.is_boxed);
        for (index, &premise) in step.premises.iter().enumerate() {
            let (solution, nth) = (&self.solutions[premise.0 as usize], usize::from(plan.premises[index]));
            let (shape, own_plan) = (solution.shapes[nth], solution.plans[nth]);
            let mut above = stack::grow(|| self.tree(premise, shape, own_plan));
            // A group only lends its premises to the rows here.
            let mut rows =
                if above.lines.is_empty() { std::mem::take(&mut above.rows) } else { vec![vec![above]] };
            match tree.rows.last_mut() {
                Some(row) if plan.row_starts & (1 << index) == 0 => row.extend(rows.drain(..).flatten()),
                _ => tree.rows.append(&mut rows),
            }
        }
        self.cost += tree.rows.iter().skip(1).map(|row| penalty::row(Tree::stacks_in(row))).sum::<Cost>();
        tree
    }

    /// `judgment` under the name of the piece that proves it. A group is only the name.
    fn citation(&mut self, id: StepId, mut judgment: Tree<'a>) -> Tree<'a> {
        let number = *self.numbers.entry(id).or_insert_with(|| {
            self.roots.push(id);
            self.roots.len() - 1
        });
        let mut name = Tree::default();
        name.lines = vec![self.wrapper.texts.line([Token::Label(Label::piece(number))])];
        name.size = self.wrapper.measure.size_of(&name.lines);
        if judgment.lines.is_empty() {
            (name.step, name.cites) = (judgment.step, Some(number));
            return name;
        }
        (judgment.rows, judgment.cites) = (vec![vec![name]], Some(number));
        judgment
    }
}

/// Packs small trees into rows of the page's width, as a sheet of rules is set.
pub fn packed<'a>(trees: impl Iterator<Item = Tree<'a>>, width: Extent, gap: Extent) -> Vec<Piece<'a>> {
    let mut pieces: Vec<Piece<'a>> = Vec::new();
    let stands_alone = |tree: &Tree| tree.lines.len() > 1;
    for tree in trees {
        match pieces.last_mut() {
            Some(row)
                if row.size.width + gap + tree.size.width <= width
                    && !stands_alone(&tree)
                    && !stands_alone(&row.trees[0]) =>
            {
                row.size = Size {
                    width: row.size.width + gap + tree.size.width,
                    height: row.size.height.max(tree.size.height),
                };
                row.trees.push(tree);
            }
            _ => pieces.push(Piece {
                heading: None,
                is_beside: false,
                is_derived: false,
                size: tree.size,
                trees: vec![tree],
                is_too_deep: false,
            }),
        }
    }
    pieces
}
