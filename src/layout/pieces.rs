//! Builds the arrangement that the search found cheapest, with the place of each of its parts.

use std::collections::VecDeque;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::cost::{self, Cost};
use super::measure::{Measure, Numbering};
use super::page::{Piece, Row, Tree};
use super::search::{self, Plan, Search, Solution};
use super::shape::{Divider, Offsets, Shape};
use super::wrap::Wrapper;
use crate::notation::{Figure, Label, Role, StatementId, Token};
use crate::stack;

/// A figure in pieces, the root's first.
pub struct Pieces<'a> {
    pub pieces: Vec<Piece<'a>>,
    pub cost: Cost,
    pub fits: bool,
}

/// Builds the pieces of a figure from what the search chose.
struct Builder<'b, 'a> {
    figure: &'b Figure<'a>,
    wrapper: Wrapper<'b, 'a>,
    solutions: &'b [Rc<Solution>],
    /// The number of each piece, by its root.
    numbers: &'b FxHashMap<StatementId, usize>,
}

pub fn fit<'a>(figure: &Figure<'a>, may_cut: bool, wrapper: Wrapper<'_, 'a>) -> Pieces<'a> {
    let (solutions, measure) = (&Search::run(figure, may_cut, wrapper)[..], wrapper.measure);
    let roots = roots(figure, solutions, measure.numbering);
    let numbers = &roots.iter().enumerate().map(|(number, &id)| (id, number)).collect();
    let builder = Builder { figure, wrapper, solutions, numbers };
    let mut all = Pieces { pieces: Vec::with_capacity(roots.len()), cost: 0, fits: true };
    for (number, &root) in roots.iter().enumerate() {
        let (piece, shape) = builder.piece(root);
        all.cost += shape.total(measure) + if number > 0 { cost::cut(figure, root, measure) } else { 0 };
        all.fits &= shape.overflow(measure) == 0;
        all.pieces.push(piece);
    }
    all
}

/// The root of each piece, in the order of their numbers.
fn roots(figure: &Figure, solutions: &[Rc<Solution>], numbering: Numbering) -> Vec<StatementId> {
    let solution = |id: StatementId| &solutions[id.0 as usize];
    let (mut roots, mut is_numbered) = (vec![figure.root()], vec![false; solutions.len()]);
    let mut waiting = VecDeque::from([(figure.root(), solution(figure.root()).as_root)]);
    while let Some((id, plan)) = waiting.pop_front() {
        if !plan.is_cited {
            for (&premise, nth) in figure[id].premises.iter().zip(plan.premises).rev() {
                waiting.push_front((premise, solution(premise).plans[usize::from(nth)]));
            }
        } else if !std::mem::replace(&mut is_numbered[id.0 as usize], true) {
            roots.push(id);
            match numbering {
                Numbering::AsCited => waiting.push_back((id, solution(id).as_piece.0)),
                Numbering::AsEntered => waiting.push_front((id, solution(id).as_piece.0)),
            }
        }
    }
    roots
}

impl<'a> Builder<'_, 'a> {
    fn piece(&self, id: StatementId) -> (Piece<'a>, Shape) {
        let number = self.numbers[&id];
        let (solution, measure) = (&self.solutions[id.0 as usize], self.wrapper.measure);
        let (plan, is_beside) = if number == 0 { (solution.as_root, false) } else { solution.as_piece };
        let heading = (number > 0 && measure.has_headings)
            .then(|| search::heading(Label::piece(number, &self.figure.taken), self.wrapper));
        let mut tree = self.tree(id, plan);
        let mut shape = tree.shape;
        if let Some(heading) = heading {
            (shape, tree.left) = shape.headed(measure.width_of(heading), is_beside, measure);
        }
        let is_too_deep = shape.nesting > measure.nesting.most;
        (
            Piece { heading, is_beside, is_derived: true, trees: vec![tree], size: shape.size, is_too_deep },
            shape,
        )
    }

    fn tree(&self, id: StatementId, plan: Plan) -> Tree<'a> {
        let (statement, measure) = (&self.figure[id], self.wrapper.measure);
        let (lines, text) =
            (plan.breaking.lines(statement.line, self.wrapper), self.solutions[id.0 as usize].text(plan));
        let mut tree = Tree::default();
        (tree.lines, tree.conclusion, tree.statement) = (lines, text.size, Some(id));
        tree.is_highlighted = statement.is_highlighted;
        if plan.is_cited {
            let number = self.numbers[&id];
            let mut name = self.name(number);
            if plan.is_bare {
                (name.statement, name.cites) = (tree.statement, Some(number));
                return name;
            }
            tree.cites = Some(number);
            tree.set_under(vec![vec![name]], |name| name.conclude(text, Divider::Space, measure), measure);
            return tree;
        }
        let mut rows: Vec<Vec<Tree>> = Vec::new();
        for (index, &premise) in statement.premises.iter().enumerate() {
            let premise_plan = self.solutions[premise.0 as usize].plans[usize::from(plan.premises[index])];
            let mut above = stack::grow(|| self.tree(premise, premise_plan));
            let starts_row = rows.is_empty() || plan.row_starts & (1 << index) != 0;
            // A group only lends its premises to the rows here.
            if starts_row && above.lines.is_empty() {
                rows.extend(above.rows.drain(..).map(|row| row.trees));
                continue;
            }
            if starts_row {
                // A tree is large, and a vector's usual growth would leave room for several more.
                let later = (index + 1..statement.premises.len())
                    .take_while(|next| plan.row_starts & (1 << next) == 0);
                rows.push(Vec::with_capacity(1 + later.count()));
            }
            let last = rows.len() - 1;
            match above.lines.is_empty() {
                true => rows[last].extend(above.rows.drain(..).flat_map(|row| row.trees)),
                false => rows[last].push(above),
            }
        }
        (tree.has_bar, tree.label, tree.is_boxed) =
            (statement.role == Role::Inference, statement.label, plan.is_boxed);
        tree.left_label = statement.left_label;
        let labels @ [_, label] = [tree.left_label, tree.label].map(|label| measure.room_for(label));
        let finish = |above| {
            search::finish(statement.role, Shape { is_boxed: plan.is_boxed, ..above }, text, labels, measure)
        };
        tree.set_under(rows, finish, measure);
        tree.label_room = label;
        tree.hang_past_label = match tree.has_bar {
            true => tree.shape.size.width - tree.offsets.bar - tree.offsets.bar_width - label,
            false => tree.shape.hang,
        };
        tree
    }

    /// The name of a piece, as a premise.
    fn name(&self, number: usize) -> Tree<'a> {
        let (mut name, measure) = (Tree::default(), self.wrapper.measure);
        name.lines = vec![self.wrapper.arena.line([Token::Label(Label::piece(number, &self.figure.taken))])];
        name.conclusion = measure.size_of(&name.lines);
        (name.shape, name.offsets) = Shape::text(name.conclusion, 1, 0, measure).bare(measure);
        name
    }
}

impl<'a> Tree<'a> {
    /// Takes `rows` as its premises, and places them. `finish` makes its own shape from theirs.
    fn set_under(
        &mut self,
        mut rows: Vec<Vec<Self>>,
        finish: impl FnOnce(Shape) -> (Shape, Offsets),
        measure: &Measure,
    ) {
        let shapes: Vec<Shape> = rows.iter_mut().map(|row| line_up(row, measure)).collect();
        let above = shapes.iter().copied().reduce(|above, below| above.over(below, measure));
        let above = above.unwrap_or(Shape::no_premises(measure));
        (self.shape, self.offsets) = finish(above);
        self.rows.reserve_exact(rows.len());
        let mut rise = self.shape.size.height;
        for (mut trees, row) in rows.into_iter().zip(shapes) {
            let gap = if self.rows.is_empty() { 0 } else { row.gap_above(measure) };
            rise -= gap + row.size.height;
            let start = self.offsets.premises + row.start_among(above.spanned(), measure);
            trees.iter_mut().for_each(|tree| (tree.left, tree.rise) = (start + tree.left, rise));
            self.rows.push(Row { gap, trees });
        }
    }
}

/// Sets `row` side by side from 0, and gives its shape.
fn line_up(row: &mut [Tree], measure: &Measure) -> Shape {
    let mut whole: Option<Shape> = None;
    for tree in row {
        let so_far = whole.map_or(tree.shape, |before| before.beside(tree.shape, measure));
        tree.left = so_far.size.width - tree.shape.size.width;
        whole = Some(so_far);
    }
    whole.unwrap_or_default()
}
