//! The budget that keeps integers and terms from filling memory.

use dashu_int::UBig;
use dashu_int::ops::{BitTest, UnsignedAbs};

use super::value::Value;
use crate::language::syntax::Terms;
use crate::limits::{Limit, Limits};

/// A low node limit bounds the tree, not the arithmetic in it.
const LEAST_WORK: usize = 1 << 24;

/// What an evaluation has spent besides nodes.
pub struct Budget {
    digits: usize,
    allowed: usize,
    spent: usize,
}

impl Budget {
    /// A budget on top of what reading the program took.
    pub fn new(limits: Limits, terms: &Terms) -> Self {
        let allowed = limits.work().max(LEAST_WORK).saturating_add(terms.work());
        Self { digits: limits.digits, allowed, spent: 0 }
    }

    pub fn spend(&mut self, work: usize) {
        self.spent += work;
    }

    /// Charges for making or reading `value`, and refuses an integer of too many digits.
    pub fn charge(&mut self, value: &Value) -> Result<(), Limit> {
        let Value::Int(integer) = value else { return Ok(()) };
        let bits = integer.bit_len();
        self.spent += bits / 64;
        // A digit takes more than three bits, which spares nearly all integers the exact test.
        if bits / 3 >= self.digits
            && (bits + 1) as f64 >= self.digits as f64 * std::f64::consts::LOG2_10
            && integer.unsigned_abs() >= UBig::from(10_u8).pow(self.digits)
        {
            return Err(Limit::Digits);
        }
        Ok(())
    }

    pub fn check(&self, terms: &Terms) -> Result<(), Limit> {
        if self.spent + terms.work() > self.allowed { Err(Limit::Work) } else { Ok(()) }
    }
}
