//! Constants, and the operations on integers.

use dashu_int::IBig;

use super::failure::{Stuck, ValueKind};
use super::recorder::{Evaluated, Evaluator};
use super::value::Value;
use crate::language::syntax::{Operator, Term};

/// `left operator right`, or `None` for a zero divisor. Division truncates toward zero.
pub fn operate<'a>(operator: Operator, left: &IBig, right: &IBig) -> Option<Value<'a>> {
    Some(match operator {
        Operator::Div | Operator::Mod if right.is_zero() => return None,
        Operator::Add => Value::Int(left + right),
        Operator::Sub => Value::Int(left - right),
        Operator::Mul => Value::Int(left * right),
        Operator::Div => Value::Int(left / right),
        Operator::Mod => Value::Int(left % right),
        Operator::Eq => Value::Bool(left == right),
        Operator::Ne => Value::Bool(left != right),
        Operator::Lt => Value::Bool(left < right),
        Operator::Le => Value::Bool(left <= right),
        Operator::Gt => Value::Bool(left > right),
        Operator::Ge => Value::Bool(left >= right),
    })
}

impl<'a> Evaluator<'a> {
    /// The value of a literal. Each is made once, however often it is evaluated.
    #[inline(never)]
    pub fn literal(&mut self, integer: &'a IBig) -> &'a Value<'a> {
        self.literals.entry(integer).or_insert_with(|| self.store.value(Value::Int(integer.clone())))
    }

    #[inline(never)]
    pub fn negated(&mut self, integer: &IBig) -> Evaluated<'a> {
        let value = Value::Int(-integer);
        self.charge(&value).map(|()| self.store.value(value))
    }

    #[inline(never)]
    pub fn boolean(&self, truth: bool) -> &'a Value<'a> {
        self.store.value(Value::Bool(truth))
    }

    /// The result of an operation whose operands, `left` and `right`, have the values `a` and `b`.
    #[inline(never)]
    pub fn operate(
        &mut self,
        operator: Operator,
        (left, a): (&'a Term<'a>, &'a Value<'a>),
        (right, b): (&'a Term<'a>, &'a Value<'a>),
    ) -> Evaluated<'a> {
        let Value::Int(m) = a else { return self.mismatch(left, ValueKind::Integer, a) };
        let Value::Int(n) = b else { return self.mismatch(right, ValueKind::Integer, b) };
        let Some(result) = operate(operator, m, n) else {
            return self.stuck(Stuck::ZeroDivisor(right));
        };
        [a, b, &result].into_iter().try_for_each(|value| self.charge(value))?;
        Ok(self.store.value(result))
    }
}
