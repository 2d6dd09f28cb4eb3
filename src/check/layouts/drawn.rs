//! A tree drawn with bars: each judgment under its bar, and its premises on that bar or beside its rail.

use rustc_hash::{FxHashMap, FxHashSet};

use super::grid::{self, BarId, Run, Shelf, overlapping};
use super::line::{Layout, Line, Lines, definition, heading};
use super::outline::justified;
use super::passage::Copier;
use super::rows::{Row, turnstile};
use super::vocabulary::{Vocabulary, unbracketed};
use crate::check::marks::Place;
use crate::error::Error;

/// How far `derive` indents the later rows of a judgment.
const INDENT: usize = 2;
/// A line that stands on no bar may belong to one of so many bars further down.
const MOST_HOSTS: usize = 40;

/// The rows of one line.
struct Block {
    top: usize,
    /// One for each row.
    runs: Vec<Run>,
    /// The column at which its longest row ends.
    right: usize,
    bar: Option<BarId>,
    /// The name of a piece that stands over it in the place of a bar.
    cites: Option<Run>,
    /// The block that it gives another meaning for, as `= [x ↦ 1]` does under a definition.
    restates: Option<usize>,
    piece: Option<usize>,
}

struct Reader<'r> {
    rows: &'r [Row<'r>],
    copier: &'r Copier<'r>,
    shelves: Vec<Shelf>,
    blocks: Vec<Block>,
    /// The block under each bar.
    conclusions: FxHashMap<BarId, usize>,
    piece_names: FxHashSet<&'r str>,
}

/// Whether some bar has a line under it, and is not there to underline a heading.
pub fn is_used(rows: &[Row], vocabulary: &Vocabulary) -> bool {
    let pieces = FxHashSet::from_iter(rows.iter().filter_map(|row| heading(row.said())));
    let is_heading = |row: &Row| vocabulary.is_title(row.said()) && !pieces.contains(row.said());
    (1..rows.len()).any(|below| {
        let bar = rows[below - 1].said();
        let is_underline = bar.is_ascii() && !bar.contains(' ') && below > 1 && is_heading(&rows[below - 2]);
        let has_bar = bar.split(' ').take(2).any(grid::opens_with_bar) && !vocabulary.has_judgment_sign(bar);
        has_bar && !is_underline && !rows[below].said().is_empty()
    })
}

pub fn read(rows: &[Row], copier: &Copier) -> Result<Lines, Error> {
    let (shelves, mut lines) = (grid::shelves(rows, copier.vocabulary), Lines::new(Layout::Drawn));
    let name = |nth: usize| {
        let is_first = nth == 0 || rows[nth - 1].said().is_empty();
        heading(rows[nth].said()).filter(|_| is_first && !opens_definition(&rows[nth..], &shelves[nth..]))
    };
    let names = Vec::from_iter((0..rows.len()).map(name));
    let piece_names = names.iter().copied().flatten().collect();
    let mut reader =
        Reader { rows, copier, shelves, blocks: Vec::new(), conclusions: FxHashMap::default(), piece_names };
    let mut above = Vec::new();
    for (nth, row) in rows.iter().enumerate() {
        let is_heading =
            names[nth].is_some() && lines.push_heading(&copier.passage([row.span_of(row.said())]));
        above = if is_heading {
            Vec::new()
        } else {
            reader.gather(nth, &above, lines.pieces.len().checked_sub(1))
        };
    }
    let cited = reader.cite_pieces();
    // Premises that stand side by side end in one row.
    let mut order = Vec::from_iter((0..reader.blocks.len()).filter(|id| !cited.contains(id)));
    order.sort_by_key(|&id| (reader.blocks[id].bottom(), reader.blocks[id].extent().left));
    let places: FxHashMap<_, _> = order.iter().copied().zip(0..).collect();
    let bars = reader
        .shelves
        .iter()
        .enumerate()
        .flat_map(|(row, shelf)| (0..shelf.bars.len()).map(move |nth| BarId(row, nth)));
    let bars: Vec<_> = bars.filter(|bar| reader.conclusions.contains_key(bar)).collect();
    for &id in &order {
        let (parent, hosts) = reader.support(&reader.blocks[id], &bars)?;
        let hosts = hosts.iter().map(|host| places[host]).collect();
        lines.lines.push(Line {
            parent: parent.map(|parent| places[&parent]),
            hosts,
            ..reader.line(&reader.blocks[id])
        });
    }
    Ok(lines)
}

/// Whether the first of `rows` is a `name =` that has its body in the next, and so is not the heading of a piece.
fn opens_definition(rows: &[Row], shelves: &[Shelf]) -> bool {
    let mut paragraph = rows.iter().zip(shelves).take_while(|(row, _)| !row.said().is_empty());
    rows[0].said().ends_with('=')
        && rows.get(1).is_some_and(|next| next.indent() == rows[0].indent() + INDENT)
        && paragraph.all(|(row, shelf)| shelf.bars.is_empty() && turnstile(row.text).is_none())
}

impl<'r> Reader<'r> {
    fn text(&self, run: Run) -> &'r str {
        &self.copier.text[run.span.start..run.span.end]
    }

    /// Puts each run of a `row` in its block, and gives those blocks. `above` are those of the row before.
    fn gather(&mut self, row: usize, above: &[usize], piece: Option<usize>) -> Vec<usize> {
        let mut here: Vec<usize> = Vec::new();
        for run in self.shelves[row].texts.clone() {
            let bars = row.checked_sub(1).map_or(&[][..], |above| &self.shelves[above].bars);
            let bar = overlapping(bars, |bar| bar.run, run).map(|nth| BarId(row - 1, nth));
            let over = overlapping(above, |&id| self.reach(id), run).map(|nth| above[nth]);
            let over = over.filter(|&id| {
                bar.is_none() && self.blocks[id].bottom() < row && !self.is_piece_name(&self.blocks[id])
            });
            let restates =
                over.filter(|&id| self.sign_column(id) == Some(run.left) && self.text(run).starts_with("= "));
            match (over.filter(|_| restates.is_none()), here.last().copied()) {
                (Some(id), _) if self.goes_on(id, run) => {
                    self.blocks[id].add(run);
                    here.push(id);
                }
                (_, Some(id)) if restates.is_none() && self.is_one_with(&self.blocks[id], run, bar) => {
                    let last = self.blocks[id].runs.pop().unwrap_or(run);
                    self.blocks[id].add(last.to(run));
                }
                _ => {
                    self.conclusions.extend(bar.map(|bar| (bar, self.blocks.len())));
                    here.push(self.blocks.len());
                    let (runs, right) = (vec![run], run.right);
                    self.blocks.push(Block { top: row, runs, right, bar, cites: None, restates, piece });
                }
            }
        }
        here
    }

    /// Gives each piece's name to the judgment under it, and returns the blocks that were those names.
    ///
    /// A name is centred over all the rows of its judgment, so it need not touch the first.
    fn cite_pieces(&mut self) -> FxHashSet<usize> {
        let mut cited = FxHashSet::default();
        for id in 0..self.blocks.len() {
            let name = &self.blocks[id];
            if !self.is_piece_name(name) {
                continue;
            }
            let [start, end] = [1, 2].map(|down| self.blocks.partition_point(|it| it.top < name.top + down));
            let under = overlapping(&self.blocks[start..end], Block::extent, name.runs[0]);
            if let Some(under) = under.map(|nth| start + nth).filter(|&it| self.blocks[it].bar.is_none()) {
                self.blocks[under].cites = Some(name.runs[0]);
                cited.insert(id);
            }
        }
        cited
    }

    /// The columns in which the next row of a block may start. That of a definition is indented from its body.
    fn reach(&self, id: usize) -> Run {
        let extent = self.blocks[id].extent();
        let body = self.sign_column(id).map_or(extent.left, |sign| sign + "= ".len());
        Run { right: extent.right.max(body + INDENT + 1), ..extent }
    }

    /// A given judgment stands under its name too, and counts as a rule of that name.
    fn is_piece_name(&self, block: &Block) -> bool {
        let text = self.text(block.runs[0]);
        let is_given = || text.starts_with(char::is_uppercase) && self.copier.vocabulary.rules.has(text);
        block.bar.is_none() && block.cites.is_none() && (self.piece_names.contains(text) || is_given())
    }

    /// The column of the `=`, if the block is a definition.
    fn sign_column(&self, id: usize) -> Option<usize> {
        let block = &self.blocks[id];
        let first = block.runs[0];
        block
            .restates
            .map(|_| first.left)
            .or_else(|| self.defining_column(first).filter(|_| block.bar.is_none()))
    }

    fn defining_column(&self, run: Run) -> Option<usize> {
        let text = self.text(run);
        definition(text)
            .and(text.split_once('='))
            .map(|(name, _)| name.chars().fold(run.left, super::rows::column_after))
    }

    /// Whether `run` is the next row of the block `id`, and not a line of its own.
    fn goes_on(&self, id: usize, run: Run) -> bool {
        let (block, text) = (&self.blocks[id], self.text(run));
        let (first, sign) = (block.runs[0], self.sign_column(id));
        let last = self.text(block.runs[block.runs.len() - 1]);
        // A name that is too long for the column of names stands in that of the bodies, and may be broken too.
        let opens_long_definition = || {
            let next = self.shelves.get(block.bottom() + 2).and_then(|shelf| shelf.texts.first());
            let is_broken = !text.contains(' ') && next.is_some_and(|next| next.left == run.left + INDENT);
            !last.ends_with(',') && (is_broken || definition(text).is_some())
        };
        let is_next_definition = sign.is_some_and(|sign| {
            Some(sign) == self.defining_column(run)
                || (run.left == sign + "= ".len() && opens_long_definition())
        });
        let are_judgments = turnstile(self.text(first)).is_some() && turnstile(text).is_some();
        let is_indented = run.left == first.left + INDENT || sign.is_some_and(|sign| run.left > sign + 1);
        (is_indented || dangles(last, text)) && !is_next_definition && !are_judgments
    }

    /// Whether `run`, which is under `bar`, is more of the row that `block` has just before it.
    fn is_one_with(&self, block: &Block, run: Run, bar: Option<BarId>) -> bool {
        let last = block.runs[block.runs.len() - 1];
        let (before, after) = (self.text(last), self.text(run));
        match bar {
            Some(_) => block.bar == bar,
            None if before.ends_with(" =") || after == "=" || after.starts_with("= ") => true,
            None => run.left <= last.right + INDENT && dangles(before, after),
        }
    }

    /// The block that `block` is a premise of, or else those that it may be a premise of.
    fn support(&self, block: &Block, bars: &[BarId]) -> Result<(Option<usize>, Vec<usize>), Error> {
        const MOST_PASSED: usize = 1000;
        let (row, run) = (block.bottom(), block.extent());
        let run_of = |BarId(row, nth)| self.shelves[row].bars[nth].run;
        let next = self.shelves.get(row + 1).map_or(&[][..], |shelf| &shelf.bars);
        let rails = &self.shelves[row].rails;
        let rail = rails[..rails.partition_point(|(column, _)| *column < run.left)].last();
        let rail = rail.map(|(_, bar)| *bar).filter(|&bar| run.left < run_of(bar).right);
        if let Some(bar) = overlapping(next, |bar| bar.run, run).map(|nth| BarId(row + 1, nth)).or(rail) {
            let (vocabulary, text) = (self.copier.vocabulary, self.text(block.runs[0]));
            let is_heading = vocabulary.is_prose(text) || vocabulary.is_title(text);
            return match self.conclusions.get(&bar) {
                None if !is_heading => {
                    Err(Error::syntax("no judgment stands under this bar").at(run_of(bar).span, ""))
                }
                parent => Ok((parent.copied(), Vec::new())),
            };
        }
        let below = bars[bars.partition_point(|bar| bar.0 <= row)..].iter().take(MOST_PASSED);
        let below = below.take_while(|bar| self.blocks[self.conclusions[bar]].piece == block.piece);
        let is_under = |bar: &&BarId| run_of(**bar).left < run.right && run.left < run_of(**bar).right;
        let hosts: Vec<_> =
            below.filter(is_under).take(MOST_HOSTS).map(|bar| self.conclusions[bar]).collect();
        // A bar that a person typed may be too short for its premises.
        let beside = next.len().checked_sub(1).filter(|_| hosts.is_empty());
        let beside = beside
            .map(|last| next.partition_point(|bar| bar.run.right <= run.left).saturating_sub(1).min(last));
        Ok((beside.and_then(|nth| self.conclusions.get(&BarId(row + 1, nth)).copied()), hosts))
    }

    fn line(&self, block: &Block) -> Line {
        let first =
            std::iter::successors(block.restates, |&id| self.blocks[id].restates).take(MOST_HOSTS).last();
        let name = first.map(|id| self.blocks[id].runs[0]).and_then(|run| {
            let length = self.text(run).find([' ', '='])?;
            Some(crate::source::Span { end: run.span.start + length, ..run.span })
        });
        let passage = self.copier.passage(name.into_iter().chain(block.runs.iter().map(|run| run.span)));
        let label = block.cites.or(block.bar.and_then(|BarId(row, nth)| self.shelves[row].bars[nth].label));
        let line = match label.map(|label| self.copier.passage([label.span]).text) {
            Some(label) => {
                let by = unbracketed(label.strip_prefix("by ").unwrap_or(&label)).to_owned();
                Line { passage, by: Some(by), is_concluded: true, ..Line::default() }
            }
            None => justified(passage, self.copier),
        };
        let place = Place { line: self.rows[block.top].number, column: Some(block.runs[0].left + 1) };
        Line { place, piece: block.piece, is_concluded: line.is_concluded || block.bar.is_some(), ..line }
    }
}

/// Whether a sign at the end of `before` or the start of `after` needs what is on its other side.
fn dangles(before: &str, after: &str) -> bool {
    const ARROWS: [&str; 6] = ["⇒", "⇓", "→", "=>", "->", ": "];
    ARROWS.iter().any(|sign| before.ends_with(sign) || after.starts_with(sign))
        || before.ends_with('⊢')
        || before.ends_with("|-")
}

impl Block {
    fn bottom(&self) -> usize {
        self.top + self.runs.len() - 1
    }

    fn add(&mut self, run: Run) {
        self.runs.push(run);
        self.right = self.right.max(run.right);
    }

    /// The columns of all its rows.
    fn extent(&self) -> Run {
        Run { right: self.right, ..self.runs[0] }
    }
}
