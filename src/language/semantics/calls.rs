//! The calls that have been made, so that each is derived once.

use rustc_hash::FxHashMap;

use super::evaluation::{Goal, Node};
use crate::language::syntax::Term;

#[derive(Clone, Copy, Default)]
pub enum Call<'a> {
    #[default]
    New,
    UnderWay,
    Derived(&'a Node<'a>),
}

#[derive(Default)]
pub struct Calls<'a> {
    /// By the environment's number: the first body that was called under it. Most have only one,
    /// and a deep recursion then walks this in order, where a hash table would miss the cache.
    firsts: Vec<Option<(&'a Term<'a>, Call<'a>)>>,
    others: FxHashMap<Goal<'a>, Call<'a>>,
}

impl<'a> Calls<'a> {
    pub fn of(&mut self, goal: Goal<'a>) -> &mut Call<'a> {
        if let Some(number) = goal.env.and_then(|env| env.number).map(|number| number as usize) {
            if self.firsts.len() <= number {
                self.firsts.resize(number + 1, None);
            }
            let (body, call) = self.firsts[number].get_or_insert((goal.term, Call::New));
            if *body == goal.term {
                return call;
            }
        }
        self.others.entry(goal).or_default()
    }
}
