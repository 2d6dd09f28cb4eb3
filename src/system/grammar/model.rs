//! A system's grammar as plain data: its sorts, their productions, and the terms that those build.

use rustc_hash::FxHashMap;

use super::metavariable::{Index, Metavariable};
use super::sets::{ConstructorId, Constructors, FormId, Id, MapId, ProductionId, SortId, Sorts, TerminalId};
use super::word::Word;
use crate::derivation::SlotKind;
use crate::source::Span;
use crate::system::file::Associativity;

#[derive(Default)]
pub struct Grammar<'a> {
    pub sorts: Vec<Sort<'a>>,
    pub constructors: Vec<Constructor>,
    pub productions: Vec<Production>,
    pub terminals: Vec<Terminal<'a>>,
    pub forms: Vec<Form<'a>>,
    pub maps: Vec<Map>,
    pub names: FxHashMap<&'a str, SortId>,
    /// The sorts that every name is of, and every integer.
    pub name_sorts: Sorts,
    pub integer_sorts: Sorts,
    /// The sorts that are themselves declared as `<name>`. Each has its own variables.
    pub sorts_of_names: Sorts,
    /// Those whose `binding` line says `binds nothing`.
    pub binding_nothing: Constructors,
    pub contexts: Contexts,
    /// The sorts of what stands in the brackets of a substitution, by the place of its body.
    pub replacements: Vec<SortId>,
    /// Each production such as `e op e`, with each of its operators.
    pub instances: Vec<Instance>,
}

/// What a grammar knows of evaluation contexts.
#[derive(Default)]
pub struct Contexts {
    /// The sorts whose terms have one hole, with that of the hole alone.
    pub sorts: Sorts,
    pub hole: Option<(SortId, ConstructorId)>,
    /// For each sort that a rule seems to plug, and that is no context: where and why it is none.
    pub flaws: Vec<(SortId, Span, &'static str)>,
}

/// `e + e`, where the grammar has `e op e` and `op ::= +`. It has a precedence, but no terms of its own.
#[derive(Clone, Copy)]
pub struct Instance {
    pub shown: ConstructorId,
    pub general: ConstructorId,
    /// The operand that is the operator.
    pub place: usize,
    pub operator: ConstructorId,
}

/// Every grammar starts with these, which have no names.
impl SortId {
    pub const INTEGER: Self = Self(0);
    pub const BOOLEAN: Self = Self(1);
    pub const JUDGMENT: Self = Self(2);
    /// Judgments and side conditions.
    pub const PREMISE: Self = Self(3);
}

impl ConstructorId {
    pub const TRUE: Self = Self(0);
    pub const FALSE: Self = Self(1);
    /// The empty sequence.
    pub const NIL: Self = Self(2);
    /// The `…` in a sequence.
    pub const DOTS: Self = Self(3);
    /// These two stand for integers in a [`Fence`]: those that start with a digit, and those with a `-`.
    pub const NUMERAL: Self = Self(4);
    pub const NEGATIVE: Self = Self(5);
    /// Parentheses that the printer puts deep inside an operand.
    pub const GROUP: Self = Self(6);
    /// The names that `fresh` must avoid, and one more.
    pub const NAMES: Self = Self(7);
    /// A way down into a term: the way to the part around it, the part that it has come to, and that one's place.
    pub const PATH: Self = Self(8);
    /// A redex, as a reduction shows it.
    pub const REDEX: Self = Self(9);
}

#[derive(Default)]
pub struct Sort<'a> {
    /// None for a sort that `derive` makes, such as that of a sequence.
    pub names: Vec<&'a str>,
    pub span: Span,
    pub alternatives: Vec<Alternative>,
    /// Those that a file wrote, with their words.
    pub written: Vec<(Alternative, Vec<Word<'a>>)>,
    /// Whether it is a sequence or an item of one, which parentheses do not group.
    pub is_inner: bool,
    /// The sorts that it is declared to include, itself among them. Those in `bare` need no parentheses.
    pub included: Sorts,
    pub bare: Sorts,
    /// The productions that build its terms, with those of the sorts that it includes.
    pub productions: Vec<ProductionId>,
    pub heads: Constructors,
    /// The sorts that all of its terms are of.
    pub within: Sorts,
    /// The sorts that a part of one of its terms may be of.
    pub holds: Sorts,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Alternative {
    Names,
    Integers,
    Sort(SortId),
    /// `(e)`
    Grouped(SortId),
    Production(ProductionId),
    Map(MapId),
}

pub struct Production {
    pub sort: SortId,
    pub constructor: ConstructorId,
    pub operands: Vec<SortId>,
    /// An operand that must be a lone metavariable of just its sort.
    pub lone: Option<usize>,
    /// Of two readings the cheaper is meant. A file's own productions are free.
    pub cost: u32,
}

/// What all productions with the same terminals in the same places build.
pub struct Constructor {
    pub items: Vec<Item>,
    pub meaning: Meaning,
    pub productions: Vec<ProductionId>,
    pub rank: Option<Rank>,
    /// Each operand that binds names, with an operand that it binds them in.
    pub scopes: Vec<(usize, usize)>,
    /// For the `x : τ` of `λ(x : τ, …, x : τ). e`, which of its operands is the name that is bound.
    pub bound: Option<usize>,
    /// One for each operand.
    pub fences: Vec<Fence>,
}

#[derive(Clone, Copy)]
pub struct Item {
    /// `None` for an operand.
    pub terminal: Option<TerminalId>,
    /// Whether a space stands before it.
    pub is_spaced: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Meaning {
    /// A production of the file.
    Own,
    Form(FormId),
    /// A sequence and one more item.
    Append,
    /// An item of a sequence that has several parts, such as `x = e`.
    Row,
    /// The same in a substitution: `x := v` or `v/x`, by the place of its name.
    Replacement(usize),
    /// An item that stands for all the members of a collection, as `Γ` does in `Γ, A`.
    Spread,
    Group,
    /// The hole of a context.
    Hole,
    /// The empty map, a map with one more binding, and a collection with one more member.
    /// They are written in one of the [`Way`]s.
    Empty(MapId),
    Bind(MapId),
    Member(MapId),
    Written(MapId, Way),
    Operation(Operation),
}

/// How a map is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Way {
    /// `∅`, `{}` or `·`
    EmptySign,
    /// An empty map as nothing at all.
    Nothing,
    /// `x ↦ 1, y ↦ 2`
    Bare,
    /// The same in `[ ]` or `{ }`.
    Bracketed,
    /// `σ[x ↦ v]`
    Update,
    /// `Γ, x : τ`
    Comma,
}

/// What a rule may compute or require.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operation {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Negate,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Equal,
    Unequal,
    Not,
    And,
    Or,
    LookUp,
    /// `x : τ ∈ Γ`
    Binds,
    /// Whether a key is in a map's domain, or whether it is not.
    InDomain(bool),
    /// Whether a name is free in a term, or whether it is not.
    IsFree(bool),
    /// `e[x := v]` and its like, by the place of `e`. The other operand is the sequence of replacements.
    Substitute(usize),
    Extend(MapId),
    /// The collection of a sequence of members and spreads: `Γ, A`.
    Gather(MapId),
    Union(MapId),
    Intersect(MapId),
    Without(MapId),
    /// Whether a term is a member of a collection, or whether it is not.
    IsIn(bool),
    Subset,
    /// `FV(e)` and `dom(σ)`, as sets.
    Free(MapId),
    Domain(MapId),
    /// `E[e]`
    Plug,
    /// A function, by the form of its clauses.
    Call(FormId),
    /// `not (e → ?)`
    Underivable,
    /// By this production's binder.
    Generalise(ProductionId),
    Instantiate(ProductionId),
    /// The side conditions `a = b`, `ℓ fresh`, and one that is a truth value.
    Unify,
    Fresh,
    Holds,
}

/// A place in a table of precedence. Arithmetic has a table of its own.
#[derive(Clone, Copy)]
pub struct Rank {
    /// More is tighter.
    pub level: usize,
    pub associativity: Associativity,
}

/// What cannot stand in an operand's place without parentheses.
#[derive(Clone, Copy, Default)]
pub struct Fence {
    /// Precedence reads it otherwise.
    pub barred: Edges,
    /// That, or nothing says how it is read.
    pub doubtful: Edges,
    /// The place's sort has these only in parentheses.
    pub grouped: Constructors,
    /// The sorts declared as `<name>` whose names are used in this place.
    pub names: Sorts,
    /// Those whose names it binds.
    pub binds: Sorts,
}

/// Constructors along the left and the right edge of a term's text.
#[derive(Clone, Copy, Default)]
pub struct Edges {
    pub left: Constructors,
    pub right: Constructors,
}

pub struct Terminal<'a> {
    pub text: &'a str,
    /// Whether a goal may hold it. Rules may also use the signs of arithmetic and the like.
    pub is_in_goals: bool,
    /// Whether the file declares it.
    pub is_own: bool,
}

/// A judgment form.
pub struct Form<'a> {
    pub constructor: ConstructorId,
    pub slots: Vec<(Metavariable<'a>, SlotKind)>,
    pub role: Role,
    pub span: Span,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    /// Its derivations are shown.
    Shown,
    /// As a premise it is shown as a side condition.
    Quiet,
    /// It is not derived, and is listed as still to be shown.
    Assumed,
    /// `f(x) = y`, with the form of that function's calls.
    Equation(FormId),
    /// `f(x)`, which holds if a clause applies. No text has this form.
    Call,
    /// That of a claim's rules. It has a place for each metavariable of the claim, declares no slot, and is in no text.
    Claim,
}

/// What counts in a map or a collection.
#[derive(Clone, Copy, PartialEq)]
pub enum Counting {
    /// Neither order nor repeats: `<map x ↦ v>` and `<set A>`.
    Neither,
    /// `<multiset A>`
    Repeats,
    /// `<list x = v>` and `<list A>`
    Both,
}

/// The sort of a map, or of a collection. A collection has no values, and its members stand for both keys and values.
#[derive(Clone, Copy)]
pub struct Map {
    pub sort: SortId,
    pub key: SortId,
    pub value: SortId,
    pub counting: Counting,
    pub is_collection: bool,
    pub empty: ConstructorId,
    pub bind: ConstructorId,
    /// What its written bindings are made with. For a collection, `row` makes a spread.
    pub row: ConstructorId,
    pub append: ConstructorId,
    /// The sort of one such binding.
    pub item: SortId,
}

macro_rules! indexed {
    ($($id:ty => $field:ident: $output:ty),*) => {$(
        impl<'a> std::ops::Index<$id> for Grammar<'a> {
            type Output = $output;

            fn index(&self, id: $id) -> &$output {
                &self.$field[id.index()]
            }
        }

        impl<'a> std::ops::IndexMut<$id> for Grammar<'a> {
            fn index_mut(&mut self, id: $id) -> &mut $output {
                &mut self.$field[id.index()]
            }
        }
    )*};
}

indexed!(
    SortId => sorts: Sort<'a>,
    ConstructorId => constructors: Constructor,
    ProductionId => productions: Production,
    TerminalId => terminals: Terminal<'a>,
    FormId => forms: Form<'a>,
    MapId => maps: Map
);

impl<'a> Grammar<'a> {
    pub fn sort_ids(&self) -> impl Iterator<Item = SortId> + use<> {
        (0..self.sorts.len()).map(SortId::at)
    }

    pub fn constructor_ids(&self) -> impl Iterator<Item = ConstructorId> + use<> {
        (0..self.constructors.len()).map(ConstructorId::at)
    }

    /// The sorts that the files declare.
    pub fn named_sorts(&self) -> impl Iterator<Item = SortId> {
        self.sort_ids().filter(|&sort| !self[sort].names.is_empty())
    }

    pub fn metavariable(&self, word: &'a str) -> Option<Metavariable<'a>> {
        Metavariable::read(word, |name| self.names.get(name).copied())
    }

    /// The same, also by the spelling `sigma` for `σ`.
    pub fn typed_metavariable(&self, word: &'a str) -> Option<Metavariable<'a>> {
        let declared = |typed: &str| {
            self.names.keys().copied().filter(|name| crate::letters::spelled_out(name) == typed).min()
        };
        self.metavariable(word).or_else(|| {
            let read = Metavariable::read(word, |typed| Some(self.names[declared(typed)?]))?;
            Some(Metavariable { name: declared(read.name)?, ..read })
        })
    }

    /// `Tn` or `Tn'`, whose index is a letter on the line.
    pub fn last_of_run(&self, word: &'a str) -> Option<Metavariable<'a>> {
        let stem = word.trim_end_matches(['\'', '′']);
        let letter = stem.chars().next_back().filter(|letter| ('i'..='n').contains(letter))?;
        let plain = self.metavariable(&stem[..stem.len() - 1]).filter(|it| it.index == Index::None)?;
        Some(Metavariable {
            index: Index::Letter(letter, 0),
            primes: plain.primes + word[stem.len()..].chars().count(),
            ..plain
        })
    }

    /// The plainest one of `sort`.
    pub fn metavariable_of(&self, sort: SortId) -> Metavariable<'a> {
        Metavariable { sort, name: self.sort_name(sort).unwrap_or("…"), index: Index::None, primes: 0 }
    }

    pub fn terminal(&self, text: &str) -> Option<TerminalId> {
        self.terminals.iter().position(|terminal| terminal.text == text).map(TerminalId::at)
    }

    /// The alternatives of `sorts` themselves.
    pub fn alternatives(&self, sorts: Sorts) -> impl Iterator<Item = Alternative> {
        sorts.iter().flat_map(|sort| &self[sort].alternatives).copied()
    }

    /// The sorts that the operand of `constructor` at `place` has, in any of its productions.
    pub fn operand_sorts(&self, constructor: ConstructorId, place: usize) -> Sorts {
        self[constructor].productions.iter().map(|&production| self[production].operands[place]).collect()
    }

    /// The one in its first production.
    #[cfg(feature = "cli")]
    pub fn declared_sort(&self, constructor: ConstructorId, place: usize) -> Option<SortId> {
        self[*self[constructor].productions.first()?].operands.get(place).copied()
    }

    /// Whether some production binds names of that `sort`.
    #[cfg(feature = "cli")]
    pub fn is_bound(&self, sort: SortId) -> bool {
        self.constructors.iter().flat_map(|it| &it.fences).any(|fence| fence.binds.contains(sort))
    }

    /// Whether the values of `map` may hold such a map, as closures do.
    pub fn is_recursive(&self, map: &Map) -> bool {
        self[map.value].holds.contains(map.sort)
    }

    /// Those that the file has, without the signs of the notations.
    pub fn declared_terminals(&self) -> impl Iterator<Item = &'a str> {
        self.terminals.iter().filter(|terminal| terminal.is_own).map(|terminal| terminal.text)
    }

    /// For each form, whether it has outputs, and so may be a function of its inputs.
    pub fn functions(&self) -> Vec<bool> {
        self.forms.iter().map(Form::has_outputs).collect()
    }

    /// The production by which `sort` wraps a lone name or integer, as `loc n` does, unless it holds those bare.
    pub fn wrapper(&self, sort: SortId) -> Option<&Production> {
        let is_atomic = |sort| self.name_sorts.contains(sort) || self.integer_sorts.contains(sort);
        let wraps = |production: &&Production| {
            self[production.constructor].meaning == Meaning::Own
                && matches!(production.operands[..], [only] if is_atomic(only) && self[only].heads.is_empty())
        };
        self[sort].productions.iter().map(|&id| &self[id]).find(wraps).filter(|_| !is_atomic(sort))
    }

    /// The maps that have keys and values, which are all but the collections.
    pub fn keyed_maps(&self) -> Vec<(MapId, Map)> {
        let all = self.maps.iter().enumerate().map(|(nth, map)| (MapId::at(nth), *map));
        all.filter(|(_, map)| !map.is_collection).collect()
    }

    /// The forms that the files declare as judgments.
    pub fn judgments(&self) -> impl DoubleEndedIterator<Item = &Form<'a>> + Clone {
        self.forms.iter().filter(|form| !matches!(form.role, Role::Equation(_) | Role::Call | Role::Claim))
    }

    /// Whether a variable of one of the sorts `names` may be free in a term of `sort`. A key of a map is not.
    pub fn may_use(&self, sort: SortId, names: Sorts) -> bool {
        self[self.map_of(sort).map_or(sort, |map| self[map].value)].holds.meets(&names)
    }

    /// The place of the operand of `production` that has the hole, if it makes a context.
    pub fn hole_in(&self, production: ProductionId) -> Option<usize> {
        self[production].operands.iter().position(|&sort| self.contexts.sorts.contains(sort))
    }

    /// The map or the collection that `sort` is or includes.
    pub fn map_of(&self, sort: SortId) -> Option<MapId> {
        self.maps.iter().position(|map| self[sort].included.contains(map.sort)).map(MapId::at)
    }

    /// Whether a term could be of all of `sorts`, going by how it starts.
    pub fn may_meet(&self, sorts: Sorts) -> bool {
        let heads = sorts.iter().map(|sort| self[sort].heads).reduce(|a, b| a & b);
        self.name_sorts.covers(&sorts)
            || self.integer_sorts.covers(&sorts)
            || heads.is_some_and(|heads| !heads.is_empty())
    }

    pub fn overlap(&self, a: SortId, b: SortId) -> bool {
        self.may_meet(Sorts::from_iter([a, b]))
    }

    /// Whether `constructor` is one operand in parentheses, as a tuple is.
    pub fn is_in_parentheses(&self, constructor: ConstructorId) -> bool {
        let spelled = self[constructor].shape().map(|terminal| terminal.map(|terminal| self[terminal].text));
        spelled.eq([Some("("), None, Some(")")])
    }

    /// What to call `sort` in a message.
    pub fn sort_name(&self, sort: SortId) -> Option<&'a str> {
        self[sort].names.first().copied()
    }
}

impl Constructor {
    pub fn starts_with_operand(&self) -> bool {
        self.items.first().is_some_and(|item| item.terminal.is_none())
    }

    pub fn ends_with_operand(&self) -> bool {
        self.items.last().is_some_and(|item| item.terminal.is_none())
    }

    /// Its terminals in their places.
    pub fn shape(&self) -> impl Iterator<Item = Option<TerminalId>> {
        self.items.iter().map(|item| item.terminal)
    }
}

impl Operation {
    pub fn is_comparison(self) -> bool {
        matches!(
            self,
            Self::Less | Self::AtMost | Self::Greater | Self::AtLeast | Self::Equal | Self::Unequal
        )
    }

    /// Whether its value is true or false.
    pub fn is_condition(self) -> bool {
        self.is_comparison()
            || matches!(
                self,
                Self::Not
                    | Self::And
                    | Self::Or
                    | Self::Binds
                    | Self::InDomain(_)
                    | Self::IsFree(_)
                    | Self::IsIn(_)
                    | Self::Subset
                    | Self::Underivable
                    | Self::Holds
            )
    }
}

impl Meaning {
    /// Whether what it builds is a finished term, and not a way to write or compute one.
    pub fn is_term(self) -> bool {
        !matches!(self, Self::Written(..) | Self::Operation(_))
    }

    /// Whether it builds a sequence or an item of one, which parentheses cannot group.
    pub fn is_inner(self) -> bool {
        matches!(self, Self::Append | Self::Row | Self::Replacement(_) | Self::Spread)
    }
}

impl Map {
    pub fn is_list(&self) -> bool {
        self.counting == Counting::Both
    }
}

impl Form<'_> {
    /// Whether a premise of this form has no tree of its own.
    pub fn is_quiet(&self) -> bool {
        !matches!(self.role, Role::Shown | Role::Assumed)
    }

    pub fn is_output(&self, slot: usize) -> bool {
        self.slots.get(slot).is_some_and(|(_, kind)| *kind == SlotKind::Output)
    }

    /// Those of `slots`, which are in the order of its own, that are outputs, or else those that are inputs.
    pub fn side<T>(&self, of_outputs: bool, slots: impl IntoIterator<Item = T>) -> impl Iterator<Item = T> {
        slots
            .into_iter()
            .zip(0..)
            .filter(move |(_, nth)| self.is_output(*nth) == of_outputs)
            .map(|(slot, _)| slot)
    }

    pub fn inputs<T>(&self, slots: impl IntoIterator<Item = T>) -> impl Iterator<Item = T> {
        self.side(false, slots)
    }

    pub fn outputs<T>(&self, slots: impl IntoIterator<Item = T>) -> impl Iterator<Item = T> {
        self.side(true, slots)
    }

    pub fn has_outputs(&self) -> bool {
        self.slots.iter().any(|(_, kind)| *kind == SlotKind::Output)
    }

    /// The slot that says most about which rule applies.
    pub fn subject(&self) -> Option<usize> {
        self.slots.iter().position(|(_, kind)| *kind == SlotKind::Subject)
    }
}
