//! A grammar as the parser needs it: plain recipes, none of which is empty, and what may come next.

use super::lexer::{Mode, Next, Token};
use crate::system::grammar::{
    Alternative, ConstructorId, Constructors, Form, Grammar, Id, Meaning, Operation, ProductionId, Side,
    SortId, Sorts, TerminalId, Terminals, Way,
};
use crate::system::term::{Head, Term};

/// The cost of a metavariable whose sort only overlaps that of its place.
const TOO_WIDE: u32 = 10_000;
/// The cost of reading a word as a plain name where it could be more, and of guessing that a name is more.
const AS_NAME: u32 = 1000;
const GUESS: u32 = 100_000;
/// The cost of reading a name as an arbitrary term, which is meant only where no name could stand.
const ARBITRARY: u32 = 50_000;
/// The cost of one `?` for several outputs.
const FOR_SEVERAL: u32 = 5;
/// So many operands of one production may be left out.
const MOST_OMITTED: usize = 4;

/// One way to read a term.
pub struct Recipe {
    pub symbols: Vec<Symbol>,
    /// With none, the term is that of its one operand.
    pub constructor: Option<ConstructorId>,
    /// What it builds. That is `constructor` too, unless that is an instance of `e op e`.
    pub builds: Option<ConstructorId>,
    /// For each operand of what it builds, the constant that it is, or `None` if it is read.
    pub constants: Vec<Option<ConstructorId>>,
    pub cost: u32,
}

#[derive(Clone, Copy)]
pub enum Symbol {
    Terminal(TerminalId),
    /// A term, with its place among the constructor's operands.
    Operand(SortId, Option<usize>),
    Name,
    Integer,
    /// A metavariable that may stand for the sort, or a `?`.
    Variable(SortId),
    /// A metavariable of just the sort.
    Lone(SortId),
    /// A `?`.
    Hole,
}

pub struct Table {
    pub recipes: Vec<Recipe>,
    /// The recipes of each sort.
    pub by_sort: Vec<Vec<usize>>,
    /// What each sort's terms start with.
    pub first: Vec<Next>,
    /// What may follow a term that has each constructor on its right edge. This keeps `c; c; …` linear.
    pub follow: Vec<Next>,
    /// The constructors that some fence bars from a right edge.
    pub watched: Constructors,
}

impl Table {
    pub fn new(grammar: &Grammar, mode: Mode) -> Self {
        let mut recipes = Vec::new();
        let mut add = |more: Vec<Recipe>| {
            recipes.extend(more);
            recipes.len()
        };
        let ends: Vec<_> = grammar
            .sort_ids()
            .map(|sort| [add(inherited(grammar, sort, mode)), add(own(grammar, sort))])
            .collect();
        let start = |sort: SortId| sort.index().checked_sub(1).map_or(0, |before| ends[before][1]);
        let by_sort = grammar.sort_ids().map(|sort| {
            let inherited = grammar[sort].bare.iter().flat_map(|sort| start(sort)..ends[sort.index()][0]);
            inherited.chain(ends[sort.index()][0]..ends[sort.index()][1]).collect()
        });
        let watched = grammar
            .constructors
            .iter()
            .flat_map(|fenced| &fenced.fences)
            .map(|fence| fence.barred.right)
            .collect();
        let mut table =
            Self { by_sort: by_sort.collect(), recipes, first: Vec::new(), follow: Vec::new(), watched };
        table.first = table.edges(|symbols| symbols[0]);
        table.find_follow(grammar);
        table
    }

    pub fn starts(&self, symbol: Symbol) -> Next {
        symbol.edge(&self.first)
    }

    /// What may stand just before any of `terminals`.
    pub fn before(&self, terminals: Terminals) -> Next {
        let last = self.edges(|symbols| symbols[symbols.len() - 1]);
        let pairs = self.recipes.iter().flat_map(|recipe| recipe.symbols.windows(2));
        let before = pairs.filter(|pair| self.starts(pair[1]).terminals.meets(&terminals));
        before.map(|pair| pair[0].edge(&last)).fold(Next::default(), Next::or)
    }

    /// The tokens at one `end` of each sort's terms.
    fn edges(&self, end: fn(&[Symbol]) -> Symbol) -> Vec<Next> {
        let mut known = vec![Next::default(); self.by_sort.len()];
        loop {
            let edge = |recipes: &Vec<usize>| {
                recipes
                    .iter()
                    .map(|&recipe| end(&self.recipes[recipe].symbols).edge(&known))
                    .fold(Next::default(), Next::or)
            };
            let edges: Vec<_> = self.by_sort.iter().map(edge).collect();
            if std::mem::replace(&mut known, edges) == known {
                return known;
            }
        }
    }

    fn find_follow(&mut self, grammar: &Grammar) {
        let (reach, mut follow) =
            (grammar.reach(Side::Right), vec![Next::default(); grammar.constructors.len()]);
        for recipe in &self.recipes {
            for pair in recipe.symbols.windows(2) {
                let Symbol::Operand(sort, place) = pair[0] else { continue };
                let barred =
                    recipe.constructor.zip(place).map(|(id, place)| grammar[id].fences[place].barred.right);
                let next = self.starts(pair[1]);
                (reach[sort.index()] - barred.unwrap_or_default())
                    .iter()
                    .for_each(|id| follow[id.index()] = follow[id.index()].or(next));
            }
        }
        self.follow = follow;
    }
}

/// The recipes of `sort` that the sorts which include it have too.
fn inherited(grammar: &Grammar, sort: SortId, mode: Mode) -> Vec<Recipe> {
    let recipes = grammar[sort].alternatives.iter().flat_map(|&alternative| match alternative {
        Alternative::Names => vec![Recipe::passing(vec![Symbol::Name])],
        Alternative::Integers => vec![Recipe::passing(vec![Symbol::Integer])],
        Alternative::Grouped(inner) => Vec::from_iter(grouping(grammar, inner)),
        Alternative::Production(id) => of_production(grammar, id, mode),
        Alternative::Sort(_) | Alternative::Map(_) => Vec::new(),
    });
    recipes.collect()
}

fn own(grammar: &Grammar, sort: SortId) -> Vec<Recipe> {
    // In `(e … e)` the parentheses are the term's own, even around one item.
    let is_list = |&id: &ProductionId| {
        is_in_parentheses(grammar, id)
            && append_of(grammar, grammar[id].operands[0])
                .is_some_and(|append| grammar[append].items.len() == 2)
    };
    let grouping = grouping(grammar, sort).filter(|_| !grammar[sort].productions.iter().any(is_list));
    // An item of a collection may be whatever its member may.
    let member = grammar[sort].alternatives.iter().find_map(|alternative| match *alternative {
        Alternative::Sort(member) if grammar[sort].is_inner && !grammar[member].is_inner => Some(member),
        _ => None,
    });
    if let Some(member) = member {
        return own(grammar, member);
    }
    let recipes = [Recipe::passing(vec![Symbol::Variable(sort)])].into_iter().chain(grouping);
    recipes.filter(|_| !grammar[sort].is_inner).collect()
}

fn grouping(grammar: &Grammar, sort: SortId) -> Option<Recipe> {
    let (open, close) = (grammar.terminal("(")?, grammar.terminal(")")?);
    Some(Recipe::passing(vec![Symbol::Terminal(open), Symbol::Operand(sort, None), Symbol::Terminal(close)]))
}

fn of_production(grammar: &Grammar, id: ProductionId, mode: Mode) -> Vec<Recipe> {
    let (production, constructor) = (&grammar[id], &grammar[grammar[id].constructor]);
    if constructor.items.is_empty()
        || (mode == Mode::Goal
            && matches!(constructor.meaning, Meaning::Operation(it) if !matches!(it, Operation::Call(_))))
        || (mode == Mode::Written
            && production.lone.is_some()
            && constructor.meaning != Meaning::Operation(Operation::Fresh))
    {
        return Vec::new();
    }
    // Each operator of `e op e` has a recipe of its own, so this one is left with `op` itself.
    let is_operator =
        |place| grammar.instances.iter().any(|it| (it.general, it.place) == (production.constructor, place));
    let with = |mut constants: Vec<Option<ConstructorId>>| {
        let mut operands = production.operands.iter().enumerate();
        let symbols = constructor.items.iter().filter_map(|item| {
            match (item.terminal, item.terminal.is_none().then(|| operands.next()).flatten()) {
                (_, Some((place, _))) if constants[place].is_some() => None,
                (_, Some((place, &sort))) if production.lone == Some(place) && mode == Mode::Rule => {
                    Some(Symbol::Lone(sort))
                }
                (_, Some((place, &sort))) if is_operator(place) => Some(Symbol::Variable(sort)),
                (_, Some((place, &sort))) => Some(Symbol::Operand(sort, Some(place))),
                (terminal, None) => terminal.map(Symbol::Terminal),
            }
        });
        let symbols: Vec<_> = symbols.collect();
        // A lone operand, or one that is left out, is read so only if nothing else fits.
        let cost = production.cost
            + constants.iter().flatten().count() as u32
            + u32::from(constructor.items.len() == 1 && constructor.starts_with_operand());
        let instance = grammar.instances.iter().find(|instance| instance.shown == production.constructor);
        instance.into_iter().for_each(|instance| constants.insert(instance.place, Some(instance.operator)));
        let builds = Some(instance.map_or(production.constructor, |instance| instance.general));
        Recipe { symbols, constructor: Some(production.constructor), builds, constants, cost }
    };
    let whole = || with(vec![None; production.operands.len()]);
    if constructor.meaning == Meaning::Append {
        let constants = vec![Some(ConstructorId::NIL), None];
        let first =
            Recipe { symbols: vec![Symbol::Operand(production.operands[1], Some(1))], constants, ..whole() };
        let mut dots = Recipe { cost: 0, ..with(vec![None, Some(ConstructorId::DOTS)]) };
        dots.symbols.extend(grammar.terminal("…").map(Symbol::Terminal));
        let first = nothing(grammar, production.operands[0]).map(|_| first);
        return [whole()].into_iter().chain(first).chain((mode == Mode::Rule).then_some(dots)).collect();
    }
    // A map with no bindings in its brackets is the empty one.
    let is_bracketed =
        mode != Mode::Rule && matches!(constructor.meaning, Meaning::Written(_, Way::Bracketed));
    let may_omit = (is_bracketed || matches!(constructor.meaning, Meaning::Own | Meaning::Form(_)))
        && constructor.shape().any(|item| item.is_some());
    let mut choices = vec![Vec::new()];
    for &sort in &production.operands {
        let nothing = nothing(grammar, sort).filter(|_| may_omit && choices.len() < 1 << MOST_OMITTED);
        let both = |before: Vec<_>| {
            [None].into_iter().chain(nothing.map(Some)).map(move |choice| [&before[..], &[choice]].concat())
        };
        choices = choices.into_iter().flat_map(both).collect();
    }
    let mut recipes: Vec<_> = choices.into_iter().map(with).collect();
    // `(e)` groups, so a tuple of one is `(e,)`.
    let append = production
        .operands
        .first()
        .and_then(|&sort| append_of(grammar, sort))
        .filter(|_| is_in_parentheses(grammar, id));
    if let Some(separator) = append.and_then(|append| grammar[append].items[1].terminal) {
        let mut trailing = whole();
        trailing.symbols.insert(2, Symbol::Terminal(separator));
        recipes[0].cost += 1;
        recipes.push(trailing);
    }
    if let Meaning::Form(form) = constructor.meaning {
        let shorter = recipes.iter().filter_map(|recipe| with_one_hole(recipe, &grammar[form], grammar));
        recipes.extend(Vec::from_iter(shorter));
    }
    recipes
}

/// `recipe`, with one `?` for the several outputs that end it, and for the brackets around them: `⟨c, σ⟩ → ?`.
fn with_one_hole(recipe: &Recipe, form: &Form, grammar: &Grammar) -> Option<Recipe> {
    let first = (0..form.slots.len()).find(|&slot| form.is_output(slot))?;
    let mut outputs = first..form.slots.len();
    let at = recipe
        .symbols
        .iter()
        .position(|symbol| matches!(*symbol, Symbol::Operand(_, place) if place == Some(first)))?;
    let is_relation = |symbol: &Symbol| !matches!(*symbol, Symbol::Terminal(sign) if crate::letters::is_bracket(grammar[sign].text) || grammar[sign].text == "<");
    let sign = recipe.symbols[..at]
        .iter()
        .rposition(is_relation)
        .filter(|&sign| matches!(recipe.symbols[sign], Symbol::Terminal(_)))?;
    (outputs.len() > 1 && outputs.all(|slot| form.is_output(slot) && recipe.constants[slot].is_none())).then(
        || Recipe {
            symbols: [&recipe.symbols[..=sign], &[Symbol::Hole]].concat(),
            constants: recipe.constants.clone(),
            cost: recipe.cost + FOR_SEVERAL,
            ..*recipe
        },
    )
}

/// What a term of `sort` is where nothing at all is written.
fn nothing(grammar: &Grammar, sort: SortId) -> Option<ConstructorId> {
    let mut constructors = grammar.productions_of(grammar[sort].bare).map(|id| grammar[id].constructor);
    constructors.find(|&id| {
        id == ConstructorId::NIL || matches!(grammar[id].meaning, Meaning::Written(_, Way::Nothing))
    })
}

fn append_of(grammar: &Grammar, sort: SortId) -> Option<ConstructorId> {
    grammar
        .productions_of(Sorts::of(sort))
        .map(|id| grammar[id].constructor)
        .find(|&id| grammar[id].meaning == Meaning::Append)
}

fn is_in_parentheses(grammar: &Grammar, id: ProductionId) -> bool {
    grammar.is_in_parentheses(grammar[id].constructor)
}

impl Recipe {
    fn passing(symbols: Vec<Symbol>) -> Self {
        Self { symbols, constructor: None, builds: None, constants: Vec::new(), cost: 0 }
    }
}

impl Symbol {
    /// The tokens at one of its ends, given those `of_sorts`.
    fn edge(self, of_sorts: &[Next]) -> Next {
        match self {
            Self::Terminal(terminal) => Next { terminals: Terminals::of(terminal), has_leaves: false },
            Self::Operand(sort, _) => of_sorts[sort.index()],
            _ => Next { terminals: Terminals::EMPTY, has_leaves: true },
        }
    }

    /// What it costs to read `token` as this, if it can be.
    pub fn cost<'a>(self, token: &Token<'a>, grammar: &Grammar<'a>) -> Option<u32> {
        match (self, token.leaf.map(|leaf| leaf.head)) {
            (Self::Terminal(terminal), _) => {
                let is_second_choice = token.spelling.exact != Some(terminal)
                    || token.leaf.is_some_and(|leaf| leaf.metavariable().is_some());
                token.spelling.terminals.contains(terminal).then_some(is_second_choice.into())
            }
            (Self::Name, Some(Head::Name(_))) => {
                let is_more =
                    !token.spelling.terminals.is_empty() || !(token.is_guess || token.stands_for.is_empty());
                Some(if is_more { AS_NAME } else { 0 })
            }
            (Self::Variable(sort), _)
                if let Some(arbitrary) =
                    token.arbitrary.filter(|_| token.leaf.is_some_and(Term::is_name)) =>
            {
                arbitrary.sorts.contains(sort).then_some(ARBITRARY)
            }
            (Self::Variable(sort), Some(Head::Name(_))) => {
                let is_apt = || {
                    grammar
                        .typed_metavariable(token.text)
                        .is_some_and(|it| grammar[it.sort].within.contains(sort))
                };
                token.stands_for.contains(sort).then(|| {
                    if !token.is_guess {
                        0
                    } else if is_apt() {
                        GUESS / 4
                    } else {
                        GUESS
                    }
                })
            }
            (Self::Integer, Some(Head::Integer(_)))
            | (Self::Variable(_) | Self::Hole, Some(Head::Hole(_))) => {
                Some(token.spelling.exact.is_some().into())
            }
            // A name from `define` stands for its term.
            (Self::Variable(sort), Some(Head::Node(_) | Head::Arbitrary(_))) => {
                token.leaf?.sorts.contains(sort).then_some(0)
            }
            (Self::Lone(sort), Some(Head::Meta(meta))) => (meta.sort == sort).then_some(0),
            (Self::Variable(sort), Some(Head::Meta(meta))) if grammar[meta.sort].within.contains(sort) => {
                Some(0)
            }
            (Self::Variable(sort), Some(Head::Meta(meta))) => {
                grammar.overlap(meta.sort, sort).then_some(TOO_WIDE)
            }
            _ => None,
        }
    }
}
