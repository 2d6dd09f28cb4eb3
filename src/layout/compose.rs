//! A whole derivation: chooses what to name, and sets the pieces and the legend.

use rustc_hash::FxHashSet;

use super::cost::{self, Cost};
use super::measure::{Distance, Measure, Size, Taste};
use super::naming::{self, Policy};
use super::page::{Block, Page, Piece, Table};
use super::paginate::paginate;
use super::pieces::{self, Pieces};
use super::search::MOST_PREMISES;
use super::wrap::Wrapper;
use super::{blanks, table};
use crate::derivation::{Derivation, SlotKind, Step};
use crate::limits::Limit;
use crate::notation::{Blanks, Definition, Figure, Inventory, Line, Printer, Tokens, in_sight};
use crate::options::Style;

/// Up to this many steps, every policy of naming is tried. Beyond it, only the most eager.
const MOST_STEPS_COMPARED: usize = 3000;
/// A call of a function or an exercise with up to this many steps is best seen whole, as the factorial of one is.
const MOST_STEPS_KEPT_WHOLE: usize = 16;
/// Up to this many pages, fewer pieces matter more than fewer pages.
const FEW_PAGES: usize = 2;
/// A tree of more tokens than this cannot fit one page of any likely size.
const MOST_TOKENS_UNCUT: usize = 50_000;
/// The share of the page's width, in percent, that a note may take beside its step.
const LONGEST_NOTE: Distance = 35;

#[derive(Clone, Copy)]
pub struct Composer<'c, 'a> {
    /// A printer that has named nothing yet.
    pub printer: &'c Printer<'a>,
    pub measure: &'c Measure,
}

/// What every try at a layout starts from.
struct Job<'j, 'a> {
    derivation: &'j Derivation<'a>,
    blanks: &'j Blanks,
    inventory: Inventory<'a>,
    tokens: &'j Tokens<'a>,
}

/// A derivation in pieces, with the names that were chosen for it.
pub struct Fitted<'a> {
    pub printer: Printer<'a>,
    pub figure: Figure<'a>,
    pub pieces: Vec<Piece<'a>>,
    pub definitions: Vec<Definition<'a>>,
    /// The room that it leaves for what follows it on the page.
    pub rest: Tokens<'a>,
    legend: Vec<Table<'a>>,
    /// The lists of what is given, and of the premises that are only assumed.
    assumed: Vec<Table<'a>>,
    cost: Cost,
    fits: bool,
}

impl<'a> Fitted<'a> {
    /// About how many pages it fills. A typesetter leaves more white around a display than a picture has.
    fn pages(&self, measure: &Measure) -> usize {
        let pieces = self.pieces.iter().map(|piece| (2 * measure.piece_gap(), piece.size.height, ()));
        let rows = self
            .legend
            .iter()
            .flat_map(|table| table.heights(measure))
            .map(|row| (0, row + measure.leading, ()));
        paginate(pieces.chain(rows), measure.page.height + 2 * measure.piece_gap()).len()
    }

    fn is_too_wide(&self, measure: &Measure) -> bool {
        self.pieces.iter().any(|piece| piece.size.width > measure.page.width)
    }

    /// The pieces and then the legend. The article states its legend first.
    pub fn page(self) -> Page<'a> {
        let (pieces, legend) =
            (self.pieces.into_iter().map(Block::Piece), self.legend.into_iter().map(Block::Table));
        let assumed = self.assumed.into_iter().map(Block::Table);
        match self.printer.options.style {
            Style::Article => Page::of_blocks(legend.chain(pieces).chain(assumed)),
            Style::Labelled => Page::of_blocks(pieces.chain(legend).chain(assumed)),
        }
    }
}

impl<'c, 'a> Composer<'c, 'a> {
    /// The best layout of `derivation`, unless it needs more room than `tokens` have.
    pub fn derivation(
        self,
        derivation: &Derivation<'a>,
        blanks: &Blanks,
        tokens: &Tokens<'a>,
    ) -> Result<Fitted<'a>, Limit> {
        let measure =
            &Measure { taste: taste(derivation, blanks, self.printer.options.style), ..*self.measure };
        Composer { measure, ..self }.as_measured(derivation, blanks, tokens)
    }

    /// The same, to the taste that the measure has.
    pub(super) fn as_measured(
        self,
        derivation: &Derivation<'a>,
        blanks: &Blanks,
        tokens: &Tokens<'a>,
    ) -> Result<Fitted<'a>, Limit> {
        let job = &Job { derivation, blanks, inventory: Inventory::of_derivation(derivation), tokens };
        let (fitted, measure) = (self.cheapest(job)?, self.measure);
        // Uncut, rails add up with the depth. A tree with none is better than one that runs off the page.
        if !self.printer.options.cut && fitted.is_too_wide(measure) && measure.rail.is_some() {
            let measure = &Measure { rail: None, ..*measure };
            let unrailed = Composer { measure, ..self }.cheapest(job)?;
            return Ok(if unrailed.is_too_wide(measure) { fitted } else { unrailed });
        }
        let pages = fitted.pages(measure);
        if !measure.is_paged || pages <= FEW_PAGES || derivation.steps.len() > MOST_STEPS_COMPARED {
            return Ok(fitted);
        }
        // A piece of just over half a page wastes the rest. More and shorter ones may save many pages.
        let shorter = [2, 3].into_iter().filter_map(|share| {
            let height = measure.page.height / share - measure.piece_gap();
            let part = Measure { page: Size { height: height.max(1), ..measure.page }, ..*measure };
            Composer { measure: &part, ..self }.cheapest(job).ok()
        });
        let is_better = |shorter: &Fitted| shorter.fits && shorter.pages(measure) * 9 <= pages * 8;
        Ok(shorter.filter(is_better).min_by_key(|shorter| shorter.pages(measure)).unwrap_or(fitted))
    }

    fn cheapest(self, job: &Job<'_, 'a>) -> Result<Fitted<'a>, Limit> {
        let (Job { derivation, inventory, .. }, mut policies) = (job, self.policies());
        if derivation.steps.len() > MOST_STEPS_COMPARED && self.is_bounded() {
            policies.drain(..policies.len() - 1);
        }
        // The message of a failure calls the maps by the numbers that they came with.
        if derivation.failure.is_some() && !derivation.maps.is_empty() {
            policies.iter_mut().for_each(|policy| policy.recurring_map = None);
        }
        let is_compared = policies.len() > 1;
        let (mut best, mut tried): (Option<Fitted<'a>>, _) = (None, FxHashSet::default());
        for policy in policies {
            let printer = self.named(inventory, policy)?;
            if is_compared {
                let names =
                    Vec::from_iter(inventory.phrases.iter().map(|phrase| printer.label(phrase).is_some()));
                if !tried.insert(names) {
                    continue;
                }
            }
            let repetitions = naming::repetitions(&printer, inventory, self.measure);
            let mut fitted = self.fit(job, printer)?;
            fitted.cost += cost::repeating(repetitions);
            // Names are for trees that need them: one that fits whole and unabbreviated does not.
            let is_plain = fitted.printer.abbreviations() == 0 && repetitions <= cost::FEW_REPETITIONS;
            if fitted.fits && self.is_whole(&fitted.pieces) && is_plain {
                return Ok(fitted);
            }
            best = best.filter(|best| best.cost <= fitted.cost).or(Some(fitted));
        }
        best.ok_or(Limit::Room)
    }

    fn fit(self, job: &Job<'_, 'a>, mut printer: Printer<'a>) -> Result<Fitted<'a>, Limit> {
        /// The tree that is built for a step counts as so many tokens.
        const TREE: usize = 8;
        let mut rest = job.tokens.clone();
        rest.reserve(TREE * job.derivation.steps.len())?;
        if !job.blanks.holes.is_empty() {
            printer.rooms = blanks::rooms(job.derivation, job.blanks, [self.printer, &printer], self.measure);
        }
        printer.name_notes(job.derivation, |note| {
            self.measure.width(note) > self.measure.page.width * LONGEST_NOTE / 100
        });
        let figure = Figure::of(job.derivation, &printer, job.blanks, MOST_PREMISES, &mut rest)?;
        let mut definitions = printer.legend(&job.inventory, job.blanks, &mut rest)?;
        definitions.extend(printer.note_definitions());
        let Pieces { pieces, cost, fits } = self.pieces(&figure, printer.abbreviations() > 0);
        let legend = self.legend(&definitions);
        let legend_cost: Cost =
            legend.iter().map(|table| cost::height(table.size(self.measure).height, self.measure)).sum();
        let cost = cost + legend_cost + cost::NAME * Cost::from(printer.abbreviations());
        // An exercise has the cost of its solution, so that the two are laid out alike.
        let (count, definitions) = (definitions.len(), in_sight(definitions, &figure, job.blanks));
        let legend = if definitions.len() < count { self.legend(&definitions) } else { legend };
        let assumed = figure.assumptions(job.derivation).into_iter().filter(|_| job.blanks.holes.is_empty());
        let given = job
            .derivation
            .hypotheses
            .iter()
            .map(|phrase| printer.tokens().line(|out| printer.phrase(phrase, out)));
        let mut assumed = table::under("Still to be shown:", assumed, self.wrapper());
        assumed.splice(..0, table::under("Given:", given, self.wrapper()));
        Ok(Fitted { assumed, printer, figure, pieces, definitions, rest, legend, cost, fits })
    }

    fn pieces(self, figure: &Figure<'a>, has_names: bool) -> Pieces<'a> {
        let fit = |may_cut| pieces::fit(figure, may_cut, self.wrapper());
        if !self.printer.options.cut {
            return fit(false);
        }
        // A tree that fits just as it is stays whole, with even its repeated calls written out.
        let whole = (!has_names && figure.tree_size() <= MOST_TOKENS_UNCUT).then(|| fit(false));
        whole.filter(|whole| whole.fits && self.is_whole(&whole.pieces)).unwrap_or_else(|| fit(true))
    }

    /// Whether `pieces` are one tree that needs nothing more: it has few enough rails, and no judgment of too many lines.
    fn is_whole(self, pieces: &[Piece]) -> bool {
        let (rails, lines) = if self.measure.taste == Taste::Whole { (cost::MOST_RAILS, 2) } else { (0, 1) };
        matches!(pieces, [piece] if piece.trees[0].shape.rails <= rails && piece.trees[0].all().all(|tree| tree.lines.len() <= lines))
    }

    pub fn legend(self, definitions: &[Definition<'a>]) -> Vec<Table<'a>> {
        table::legend(definitions, self.wrapper())
    }

    /// `line` in as many lines as the page's width needs.
    pub fn wrapped(self, line: Line<'a>) -> Vec<Line<'a>> {
        self.wrapper().fitted(line, self.measure.page.width)
    }

    /// The printer with what `policy` names in `inventory` named.
    pub fn named(self, inventory: &Inventory<'a>, policy: Policy) -> Result<Printer<'a>, Limit> {
        // Measuring an integer converts it, and its digits are kept.
        if inventory.digits > self.printer.options.limits.room() {
            return Err(Limit::Room);
        }
        let mut printer = self.printer.clone();
        naming::name(&mut printer, inventory, policy, self.measure);
        Ok(printer)
    }

    pub(super) fn policies(self) -> Vec<Policy> {
        let ladder = match self.measure.taste {
            Taste::Whole => Policy::ladder(self.measure).to_vec(),
            Taste::Textbook => Policy::textbook(self.measure),
        };
        match self.printer.options.names {
            false => vec![Policy::NONE],
            true if self.is_bounded() => ladder,
            true => ladder[..1].to_vec(),
        }
    }

    /// Whether there is a width worth fitting.
    fn is_bounded(self) -> bool {
        self.measure.page.width < self.measure.columns(2000)
    }

    pub(super) fn wrapper(self) -> Wrapper<'c, 'a> {
        Wrapper { measure: self.measure, arena: self.printer.arena }
    }
}

fn taste(derivation: &Derivation, blanks: &Blanks, style: Style) -> Taste {
    let any = |is_so: fn(&Step) -> bool| derivation.steps.iter().any(is_so);
    let is_small = || derivation.tree_size() <= MOST_STEPS_KEPT_WHOLE;
    let is_call = || {
        derivation[derivation.root()].judgment.slots().any(|(slot, _)| slot.kind == SlotKind::Output)
            && any(|step| step.is_call)
            && Inventory::of_derivation(derivation).loops.is_empty()
    };
    // A slide shows a context as far as it is known at each step, so no one name stands for it.
    let is_learned = any(|step| step.narration.as_ref().is_some_and(|said| said.moments.is_some()));
    // In an exercise, a cut would ask for the same answer twice.
    match style == Style::Article || is_learned || (is_small() && (!blanks.holes.is_empty() || is_call())) {
        true => Taste::Whole,
        false => Taste::Textbook,
    }
}
