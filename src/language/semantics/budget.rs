//! The budget that keeps integers and terms from filling memory.

use dashu_int::ops::BitTest;

use super::value::Value;
use crate::language::syntax::Terms;
use crate::limits::{Limit, Limits};

/// What an evaluation has spent besides nodes.
pub struct Budget {
    limits: Limits,
    allowed: usize,
    spent: usize,
}

impl Budget {
    /// A budget on top of what reading the program took.
    pub fn new(limits: Limits, terms: &Terms) -> Self {
        let allowed = limits.work_on_terms().saturating_add(terms.work());
        Self { limits, allowed, spent: 0 }
    }

    pub fn spend(&mut self, work: usize) {
        self.spent += work;
    }

    /// Charges for making or reading `value`, and refuses an integer of too many digits.
    pub fn charge(&mut self, value: &Value) -> Result<(), Limit> {
        let Value::Int(integer) = value else { return Ok(()) };
        self.spent += integer.bit_len() / 64;
        self.limits.check_digits(integer)
    }

    pub fn check(&self, terms: &Terms) -> Result<(), Limit> {
        if self.spent + terms.work() > self.allowed { Err(Limit::Work) } else { Ok(()) }
    }
}
