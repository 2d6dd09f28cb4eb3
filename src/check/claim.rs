//! Side conditions as people write them.

use dashu_int::IBig;

use super::judgments::JudgmentReader;
use super::lines;
use super::model::{EnvId, ValueId};
use crate::error::Error;
use crate::language::syntax::{Kind, Name, Operator, Term, lexer};

#[derive(Clone, Copy)]
pub enum Claim<'a> {
    InDomain(Option<&'a Term<'a>>, EnvId),
    NotZero(ValueId),
    Less(ValueId, ValueId),
    /// The two sides of `σ′ = …`
    Equal(EnvId, EnvId),
    /// `σ(x) = v`. No rule asks for it, but it may stand if it is true.
    Maps(EnvId, &'a Term<'a>, ValueId),
    /// `x = v`, likewise: the step or one of its premises has `v` for `x`.
    Is(Name<'a>, ValueId),
    /// `1 + 2 = 3`, likewise.
    Computes(Operator, &'a IBig, &'a IBig, ValueId),
}

impl<'a> JudgmentReader<'_, 'a> {
    pub fn condition(&mut self, line: &'a str) -> Result<Claim<'a>, Error> {
        let text = line.strip_prefix('[').and_then(|text| text.strip_suffix(']')).unwrap_or(line).trim();
        let split = |signs: &[&str]| {
            let sides = signs.iter().find_map(|sign| text.rsplit_once(sign));
            sides.map(|(left, right)| (left.trim(), right.trim()))
        };
        if let Some((value, "0")) = split(&["≠", "!=", "/=", "<>"]) {
            return Ok(Claim::NotZero(self.whole_value(value)?));
        }
        if let Some(claim) =
            lexer::word(text).ok().and_then(|(rest, name)| self.about(name, rest.trim_start()))
        {
            return claim;
        }
        if let Some(claim) =
            split(&["="]).and_then(|(a, b)| self.computes(a, b).or_else(|| self.computes(b, a)))
        {
            return Ok(claim);
        }
        match split(&["<"]).filter(|(left, _)| left.starts_with(|c: char| c == '?' || c.is_ascii_digit())) {
            Some((left, right)) => Ok(Claim::Less(self.whole_value(left)?, self.whole_value(right)?)),
            None => Err(Error::syntax("expected a judgment or a side condition")
                .at(self.reader.span_of(line), "")
                .help(lines::judgment_form(self.semantics, self.notation))
                .help("a side condition is such as `x in Domain(s)` or `1 != 0`, and may be left out")),
        }
    }

    /// The claim that opens with `name` and goes on with `rest`, if there is such a form.
    fn about(&mut self, name: &'a str, rest: &'a str) -> Option<Result<Claim<'a>, Error>> {
        if let Some(domain) = rest.strip_prefix('∈').or(rest.strip_prefix("in ")) {
            let is_domain = |(_, word): &(_, &str)| ["domain", "dom"].contains(&word.to_lowercase().as_str());
            let (env, _) = lexer::word(domain.trim_start()).ok().filter(is_domain)?;
            return Some(self.whole_term(name).and_then(|x| Ok(Claim::InDomain(x, self.whole_env(env)?))));
        }
        if let Some(body) = rest.strip_prefix('=') {
            return Some(self.whole_env(name).and_then(|env| Ok(Claim::Equal(env, self.whole_env(body)?))));
        }
        let (argument, value) = rest.split_once('=').filter(|_| rest.starts_with('('))?;
        let x = self.reader.whole_term(argument).ok().filter(|x| matches!(x.kind, Kind::Id(_)))?;
        Some(self.whole_env(name).and_then(|env| Ok(Claim::Maps(env, x, self.whole_value(value)?))))
    }

    fn computes(&mut self, operation: &'a str, result: &'a str) -> Option<Claim<'a>> {
        match self.reader.whole_term(operation).ok()?.kind {
            Kind::Binary(operator, &Term { kind: Kind::Num(m), .. }, &Term { kind: Kind::Num(n), .. }) => {
                Some(Claim::Computes(operator, m, n, self.whole_value(result).ok()?))
            }
            _ => None,
        }
    }
}
