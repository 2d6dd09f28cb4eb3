//! Terms as phrases. As in the article, an operand is an atom, except along a left-associated chain.

use super::phrasing::{Phrasing, listed, tuple};
use crate::derivation::{Bare, Break, Gap, Naming, Part, Phrase, Precedence, Sign};
use crate::language::syntax::{Kind, Lambda, Level, Name, Operator, Term};
use crate::stack;

impl<'a> Phrasing<'a> {
    pub fn term(&self, term: &'a Term<'a>) -> &'a Phrase<'a> {
        let shape = term.shape.0 as usize;
        if let Some(&Some(known)) = self.terms.borrow().get(shape) {
            return known;
        }
        let phrase = match term.kind {
            // An integer is one phrase, as a term and as a value.
            Kind::Num(integer) => self.phrases.integer(self.value_sort, integer),
            _ => self.new_term(term),
        };
        let mut terms = self.terms.borrow_mut();
        if terms.len() <= shape {
            terms.resize(shape + 1, None);
        }
        terms[shape] = Some(phrase);
        phrase
    }

    fn new_term(&self, term: &'a Term<'a>) -> &'a Phrase<'a> {
        /// A part takes so many units of room, with its share of the tables that a layout keeps by phrase.
        const PART: usize = 4;
        if self.check().is_err() {
            return self.phrases.words(&[Part::symbol("…")]);
        }
        let parts = stack::grow(|| self.parts(term));
        self.room.update(|room| room.saturating_sub(PART * parts.len()));
        let naming = match term.kind {
            Kind::Defined(name, _) => Naming::Given(name.as_str()),
            Kind::Fun(lambda) | Kind::Rec(_, lambda) => {
                Naming::Function { body: self.term(lambda.body), is_closed: term.is_plainly_closed() }
            }
            Kind::Def(_, lambda, _) => Naming::Function { body: self.term(lambda.body), is_closed: false },
            _ => Naming::Usual,
        };
        self.phrases.make(Some(self.term_sort), precedence(term.kind), &parts, naming)
    }

    #[inline(never)]
    fn parts(&self, term: &'a Term<'a>) -> Vec<Part<'a>> {
        let (sub, operand) = (|e| Part::sub(self.term(e)), |e| Part::operand(self.term(e)));
        let (symbol, keyword) = (Part::symbol, |word| self.keyword(word));
        let left = |e| Part::Sub(self.term(e), Bare::Chain(precedence(term.kind)));
        let infix = |a, gap, sign, b| [&[a][..], &Part::infix(gap, sign), &[operand(b)]].concat();
        let clause = |word, e| [Part::Gap(Gap::Word, Break::Good), keyword(word), Part::TIE, sub(e)];
        let binding = |head: &[Part<'a>], sign, bound, body| {
            [head, &Part::infix(Gap::Relation, sign), &[sub(bound)], &clause("in", body)].concat()
        };
        match term.kind {
            Kind::Num(_) => vec![sub(term)],
            Kind::Bool(truth) => vec![self.boolean(truth)],
            Kind::Id(x) => vec![name(x)],
            Kind::Defined(_, meaning) => vec![sub(meaning)],
            // `-1` would read back as a literal, and `-(a, b)` as EOPL's difference.
            Kind::Neg(e @ Term { kind: Kind::Num(_) | Kind::Tuple([_, _]), .. }) => {
                vec![symbol("−"), Part::Sub(self.term(e), Bare::Never)]
            }
            Kind::Neg(e) => vec![symbol("−"), operand(e)],
            Kind::Not(e) => vec![symbol("!"), operand(e)],
            Kind::Binary(operator, a, b) if operator.level() == Level::Comparison => {
                infix(operand(a), Gap::Relation, self::symbol(operator), b)
            }
            Kind::Binary(operator, a, b) => infix(left(a), Gap::Operator, self::symbol(operator), b),
            Kind::And(a, b) => infix(left(a), Gap::Operator, "&&", b),
            Kind::Or(a, b) => infix(left(a), Gap::Operator, "||", b),
            Kind::Fun(lambda) => self.lambda(lambda).to_vec(),
            Kind::App(function, argument) => vec![left(function), Part::SPACE, operand(argument)],
            Kind::Rec(f, lambda) => [&binder("μ", f)[..], &self.lambda(lambda)].concat(),
            Kind::If0(a, b, c) => {
                vec![keyword("if0"), Part::TIE, operand(a), Part::SPACE, operand(b), Part::SPACE, operand(c)]
            }
            Kind::If(a, b, c) => {
                [&[keyword("if"), Part::TIE, sub(a)][..], &clause("then", b), &clause("else", c)].concat()
            }
            Kind::Val(x, bound, body) => binding(&[keyword("val"), Part::TIE, name(x)], "=", bound, body),
            Kind::Letrec(x, bound, body) => {
                // The eager-language notes write `≡`.
                let sign =
                    if self.options.semantics == crate::options::Semantics::Subst { "≡" } else { "=" };
                binding(&[keyword("letrec"), Part::TIE, name(x)], sign, bound, body)
            }
            Kind::Def(f, Lambda { parameter, body: bound }, body) => binding(
                &[keyword("def"), Part::TIE, name(f), symbol("("), name(parameter), symbol(")")],
                "=",
                bound,
                body,
            ),
            Kind::Tuple(components) => tuple(components.iter().map(|component| self.term(component))),
            Kind::Proj(tuple, index) => vec![operand(tuple), symbol("."), self.index(index)],
            Kind::Alt(tag, payload) => self.alternative(tag, self.term(payload)),
            Kind::Sumcase(subject, branches) => {
                let head = [
                    keyword("sumcase"),
                    Part::TIE,
                    sub(subject),
                    Part::Gap(Gap::Word, Break::Good),
                    keyword("of"),
                    Part::TIE,
                ];
                [&head[..], &listed(branches.iter().map(|branch| self.term(branch)))].concat()
            }
        }
    }

    pub fn lambda(&self, lambda: Lambda<'a>) -> [Part<'a>; 5] {
        let [sign, name, dot, gap] = binder("λ", lambda.parameter);
        [sign, name, dot, gap, Part::sub(self.term(lambda.body))]
    }
}

fn precedence(kind: Kind) -> Precedence {
    let level = match kind {
        Kind::Bool(_) | Kind::Id(_) | Kind::Defined(..) | Kind::Tuple(_) | Kind::Proj(..) => {
            return Precedence::ATOM;
        }
        Kind::Binary(operator, ..) => operator.level(),
        Kind::And(..) => Level::And,
        Kind::Or(..) => Level::Or,
        Kind::App(..) => Level::Application,
        _ => return Precedence::LOOSEST,
    };
    Precedence(level as u8 + 1)
}

fn binder<'a>(sign: &'a str, bound: Name<'a>) -> [Part<'a>; 4] {
    [Part::symbol(sign), name(bound), Part::symbol("."), Part::gap(Gap::Dot)]
}

pub(super) fn name(name: Name<'_>) -> Part<'_> {
    Part::Sign(Sign::Name(name.as_str()))
}

pub(super) fn symbol(operator: Operator) -> &'static str {
    match operator {
        Operator::Add => "+",
        Operator::Sub => "-",
        Operator::Mul => "×",
        Operator::Div => "/",
        Operator::Mod => "%",
        Operator::Eq => "=",
        Operator::Ne => "≠",
        Operator::Lt => "<",
        Operator::Le => "≤",
        Operator::Gt => ">",
        Operator::Ge => "≥",
    }
}
