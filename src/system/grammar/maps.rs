//! The built-in sorts of maps and collections, the ways to write them, and what a rule computes with them.

use super::builder::Draft;
use super::model::{Counting, Grammar, Map, Meaning, Operation, Rank, Way};
use super::notations::{OF_ANY_SORT, USUAL, is_mentioned};
use super::sets::{Id, MapId, SortId};
use super::word::{Kind, Word};
use super::words;
use crate::error::Error;
use crate::source::Span;
use crate::system::file::{Associativity, Text};

const DOMAIN: [&str; 6] = ["Domain~(~_~)", "dom~(~_~)", "Dom~(~_~)", "Domain _", "dom _", "Dom _"];

impl<'a> Grammar<'a> {
    /// `<map x ↦ v>` or `<set A>`, by its first word and the rest.
    pub(super) fn read_map(&mut self, sort: SortId, kind: &str, row: Text<'a>) -> Result<MapId, Error> {
        let words = words::read(row, self)?;
        let counting = match kind {
            "list" => Counting::Both,
            "multiset" => Counting::Repeats,
            _ => Counting::Neither,
        };
        match (kind, &words[..]) {
            ("map" | "list", [key, Word { kind: Kind::Terminal(_), .. }, value])
                if let Some((key, value)) = key.metavariable().zip(value.metavariable()) =>
            {
                let (item, draft) = (self.item_sort(&words)?, self.draft(&words)?);
                let row_constructor = self.constructor(&draft.items, Meaning::Row).unwrap_or_default();
                let id = self.add_map(sort, &[key.sort, value.sort], item, counting, row.span())?;
                self[id].row = row_constructor;
                Ok(id)
            }
            ("map", _) | ("list", [_, _, _]) => {
                Err(Error::syntax("a map or a list has a key's sort, a sign and a value's sort")
                    .at(row.span(), "")
                    .help("declare both sorts, and write it as in `<map x ↦ v>`"))
            }
            _ if words.iter().all(|word| word.metavariable().is_none()) => {
                Err(Error::syntax(format!("a {kind} needs the sort of its members"))
                    .at(row.span(), "no sort is called this")
                    .help(format!("declare it, and write it as in `<{kind} A>`")))
            }
            _ => {
                let member = self.item_sort(&words)?;
                self.add_collection(sort, member, counting, row.span())
            }
        }
    }

    fn add_collection(
        &mut self,
        sort: SortId,
        member: SortId,
        counting: Counting,
        span: Span,
    ) -> Result<MapId, Error> {
        let item = self.inner_sort(span)?;
        self[item].alternatives.push(super::Alternative::Sort(member));
        let draft = self.template("_", &[sort], true)?;
        let spread = self.alternative(item, draft, Meaning::Spread, 0)?;
        let id = self.add_map(sort, &[member], item, counting, span)?;
        self[id].row = self[spread].constructor;
        // An arbitrary collection is carried along as if it were one member.
        self.production(sort, self[id].bind, vec![sort, sort]);
        Ok(id)
    }

    /// One that holds these `parts`, a key and a value or else a member, and is written with sequences of `item`.
    fn add_map(
        &mut self,
        sort: SortId,
        parts: &[SortId],
        item: SortId,
        counting: Counting,
        span: Span,
    ) -> Result<MapId, Error> {
        let (id, is_collection, comma) =
            (MapId::at(self.maps.len()), parts.len() == 1, self.template("_~, _", &[], true)?);
        let (rows, append) = self.sequence_sort(comma.items, item, span)?;
        let mut hidden = |operands, meaning| {
            let production = self.alternative(sort, Draft { items: Vec::new(), operands }, meaning, 0)?;
            Ok::<_, Error>(self[production].constructor)
        };
        let empty = hidden(Vec::new(), Meaning::Empty(id))?;
        let bind = hidden(
            [&[sort], parts].concat(),
            if is_collection { Meaning::Member(id) } else { Meaning::Bind(id) },
        )?;
        let is_named = self.sort_name(sort).is_some();
        let ways: [(_, &[SortId], _, _); 10] = [
            ("∅", &[], Way::EmptySign, true),
            ("{~}", &[], Way::EmptySign, true),
            ("·", &[], Way::EmptySign, is_named),
            ("", &[], Way::Nothing, is_named),
            ("_", &[rows], Way::Bare, is_named),
            ("[~_~]", &[rows], Way::Bracketed, !is_collection || counting == Counting::Both),
            ("{~_~}", &[rows], Way::Bracketed, true),
            ("_~[~_~]", &[sort, rows], Way::Update, !is_collection),
            ("_~{~_~}", &[sort, rows], Way::Update, !is_collection),
            ("_~, _", &[sort, rows], Way::Comma, !is_collection),
        ];
        for (template, operands, way, _) in ways.into_iter().filter(|&(.., is_read)| is_read) {
            let draft = self.template(template, operands, is_named)?;
            // `E{x ↦ 1}` may also be a production of the file.
            let cost = u32::from(template.starts_with("_~{") || template == "·");
            self.alternative(sort, draft, Meaning::Written(id, way), cost)?;
        }
        let (key, value) = (parts[0], parts[parts.len() - 1]);
        self.maps.push(Map {
            sort,
            key,
            value,
            counting,
            is_collection,
            empty,
            bind,
            row: append,
            append,
            item,
        });
        Ok(id)
    }

    /// Gives `FV(e)` and `dom(σ)` a sort where the files declare none, if a rule does more with them than ask for a member.
    pub(super) fn add_sets_of_names(&mut self, stated: &[Text]) -> Result<(), Error> {
        let is_whole = |line: &Text| {
            let mut uses = ["FV", "dom", "Dom"].into_iter().flat_map(|word| line.text.match_indices(word));
            uses.any(|(at, _)| {
                !["∈", "∉", " in", "notin"].iter().any(|sign| line.text[..at].trim_end().ends_with(sign))
            })
        };
        if !stated.iter().any(is_whole) && !is_mentioned(&["∪", "∩", "∖", "⊆"], stated) {
            return Ok(());
        }
        let keys = self.keyed_maps().into_iter().map(|(_, map)| map.key);
        for member in (self.sorts_of_names | keys.collect()).iter() {
            if self.sets_of(member).is_empty() {
                let sort = self.add_sort(Default::default())?;
                self.add_collection(sort, member, Counting::Neither, Span::default())?;
            }
        }
        Ok(())
    }

    fn collections(&self) -> Vec<(MapId, Map)> {
        let all = self.maps.iter().enumerate().map(|(nth, map)| (MapId::at(nth), *map));
        all.filter(|(_, map)| map.is_collection).collect()
    }

    fn sets_of(&self, member: SortId) -> Vec<(MapId, Map)> {
        let mut sets = self.collections();
        sets.retain(|(_, set)| set.counting == Counting::Neither && set.key == member);
        sets
    }

    pub(super) fn add_look_ups(&mut self, named: &[SortId]) -> Result<(), Error> {
        for (_, map) in self.keyed_maps() {
            for sort in named.iter().copied().chain([SortId::INTEGER, SortId::BOOLEAN]) {
                if self.overlap(sort, map.value) {
                    self.notation(sort, "_~(~_~)", Operation::LookUp, &[map.sort, map.key], USUAL)?;
                }
            }
            for template in ["_ _ ∈ _", "(~_ _~) ∈ _"] {
                // The row `x : τ` takes the place of the first two operands.
                let mut draft = self.template(template, &[map.key, map.value, map.sort], false)?;
                let first = usize::from(template.starts_with('('));
                draft.items.splice(first..first + 2, self[map.row].items.clone());
                self.alternative(SortId::PREMISE, draft, Meaning::Operation(Operation::Binds), USUAL)?;
            }
            for template in DOMAIN {
                // `dom(σ)` is not `dom` of a `σ` in parentheses.
                let cost = USUAL + u32::from(template.ends_with('_'));
                for (test, is_in) in [("_ ∈ _", true), ("_ ∉ _", false)] {
                    let mut draft = self.template(test, &[map.key, map.sort], false)?;
                    draft.items.splice(2.., self.template(template, &[], false)?.items);
                    draft.items[2].is_spaced = true;
                    self.alternative(
                        SortId::BOOLEAN,
                        draft,
                        Meaning::Operation(Operation::InDomain(is_in)),
                        cost,
                    )?;
                }
                for (id, set) in self.sets_of(map.key) {
                    self.notation(set.sort, template, Operation::Domain(id), &[map.sort], cost)?;
                }
            }
        }
        Ok(())
    }

    pub(super) fn add_algebra(&mut self, named: &[SortId]) -> Result<(), Error> {
        for (id, Map { sort, key, counting, .. }) in self.collections() {
            let binary = [
                ("_ ∩ _", Operation::Intersect(id), 8),
                ("_ ∪ _", Operation::Union(id), 7),
                ("_ ∖ _", Operation::Without(id), 7),
            ];
            for (template, operation, level) in binary {
                let production = self.notation(sort, template, operation, &[sort; 2], USUAL)?;
                let constructor = self[production].constructor;
                self[constructor].rank = Some(Rank { level, associativity: Associativity::Left });
            }
            self.notation(SortId::BOOLEAN, "_ ∈ _", Operation::IsIn(true), &[key, sort], USUAL)?;
            self.notation(SortId::BOOLEAN, "_ ∉ _", Operation::IsIn(false), &[key, sort], USUAL)?;
            self.notation(SortId::BOOLEAN, "_ ⊆ _", Operation::Subset, &[sort; 2], USUAL)?;
            if self.sort_name(sort).is_none() {
                self.notation(SortId::PREMISE, "_ = _", Operation::Unify, &[sort; 2], 2 * OF_ANY_SORT)?;
                self.notation(SortId::PREMISE, "_ ≠ _", Operation::Unequal, &[sort; 2], 2 * OF_ANY_SORT)?;
            }
            if counting == Counting::Neither && self.sorts_of_names.contains(key) {
                for &body in named {
                    if self[body].holds.contains(key) {
                        self.notation(sort, "FV~(~_~)", Operation::Free(id), &[body], USUAL)?;
                    }
                }
            }
        }
        Ok(())
    }
}
