//! Gives each operator of `e op e` a precedence of its own, where a line under `precedence` names `e + e`.

use super::model::{Grammar, Instance, Item, Meaning};
use super::sets::{ConstructorId, SortId};
use super::word::Kind;
use super::words;
use crate::error::Error;
use crate::system::file::Sections;

impl<'a> Grammar<'a> {
    pub(super) fn add_instances(&mut self, files: &[Sections<'a>]) -> Result<(), Error> {
        for text in files.iter().flat_map(|file| &file.precedence).flat_map(|line| &line.productions) {
            let words = words::read(*text, self)?;
            if self.listed(&words, text.span()).is_ok() {
                continue;
            }
            let shape = words
                .iter()
                .map(|word| if let Kind::Terminal(text) = word.kind { self.terminal(text) } else { None });
            let shape = Vec::from_iter(shape);
            let has_it = |&(general, place): &(ConstructorId, usize)| {
                let mut all = self.operators(general, place).into_iter();
                all.any(|operator| {
                    self.spelled_with(general, place, operator)
                        .iter()
                        .map(|item| item.terminal)
                        .eq(shape.iter().copied())
                })
            };
            let own = self
                .constructor_ids()
                .filter(|&id| self[id].meaning == Meaning::Own && !self[id].productions.is_empty());
            let mut places = own.flat_map(|id| {
                (0..self[id].shape().filter(Option::is_none).count()).map(move |place| (id, place))
            });
            let found = places.find(has_it);
            drop(places);
            if let Some((general, place)) = found {
                self.operators(general, place)
                    .into_iter()
                    .try_for_each(|operator| self.add_instance(general, place, operator))?;
            }
        }
        Ok(())
    }

    /// What may stand at `place`, if all of that is signs and keywords alone.
    fn operators(&self, general: ConstructorId, place: usize) -> Vec<ConstructorId> {
        let sorts = self.operand_sorts(general, place);
        let is_constant = |sort: SortId| {
            !(self.name_sorts | self.integer_sorts).contains(sort)
                && self[sort].productions.iter().all(|&id| self[id].operands.is_empty())
        };
        let heads = sorts.iter().filter(|&sort| is_constant(sort)).map(|sort| self[sort].heads);
        heads.collect::<super::Constructors>().iter().collect()
    }

    fn spelled_with(&self, general: ConstructorId, place: usize, operator: ConstructorId) -> Vec<Item> {
        let (mut items, mut sign) = (self[general].items.clone(), self[operator].items.clone());
        let at = (0..items.len()).filter(|&at| items[at].terminal.is_none()).nth(place).unwrap_or(0);
        sign.iter_mut().take(1).for_each(|first| first.is_spaced = items[at].is_spaced);
        items.splice(at..=at, sign);
        items
    }

    fn add_instance(
        &mut self,
        general: ConstructorId,
        place: usize,
        operator: ConstructorId,
    ) -> Result<(), Error> {
        let shown = self.new_constructor(self.spelled_with(general, place, operator), Meaning::Own)?;
        for id in self[general].productions.clone() {
            let (sort, mut operands) = (self[id].sort, self[id].operands.clone());
            if self[operands.remove(place)].heads.contains(operator) {
                self.production(sort, shown, operands);
            }
        }
        self.instances.push(Instance { shown, general, place, operator });
        Ok(())
    }
}
