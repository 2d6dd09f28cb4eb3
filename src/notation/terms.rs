//! Terms as tokens. A compound operand is parenthesised, except along a left-associated chain.

use dashu_int::IBig;

use super::inventory::Thing;
use super::printer::Printer;
use super::token::{Gap, Sink, Token};
use crate::options::Format;
use crate::stack;
use crate::syntax::{Kind, Lambda, Name, Operator, Precedence, Term, lexer};

const SPACE: Token = Token::Gap(Gap::Word);

impl<'a> Printer<'a> {
    /// `term`, or its label if it has one.
    pub fn term(&self, term: &'a Term<'a>, out: &mut impl Sink<'a>) {
        /// A label is never broken, so a longer defined name prints as any other name does.
        const LONGEST_LABEL: usize = 12;
        match self.label(Thing::term(term)).filter(|label| label.letter.len() <= LONGEST_LABEL) {
            _ if out.is_full() => {}
            Some(label) => out.push(Token::Label(label)),
            None => stack::grow(|| self.construct(term, out)),
        }
    }

    pub(super) fn construct(&self, term: &'a Term<'a>, out: &mut impl Sink<'a>) {
        match term.kind {
            Kind::Num(integer) => self.integer(integer, out),
            Kind::Bool(truth) => out.push(self.boolean(truth)),
            Kind::Id(x) | Kind::Defined(x, _) => out.push(name(x)),
            Kind::Neg(e) => {
                out.push(Token::Symbol("−"));
                // `-1` would read back as a literal, and `-(a, b)` as EOPL's difference.
                let is_misread = matches!(e.kind, Kind::Num(_) | Kind::Tuple([_, _]));
                parenthesised(is_misread || !self.is_atom(e), out, |out| self.term(e, out));
            }
            Kind::Not(e) => {
                out.push(Token::Symbol("!"));
                self.operand(e, out);
            }
            Kind::Binary(operator, a, b) => self.infix(a, symbol(operator), b, operator.precedence(), out),
            Kind::And(a, b) => self.infix(a, "&&", b, Precedence::And, out),
            Kind::Or(a, b) => self.infix(a, "||", b, Precedence::Or, out),
            Kind::Fun(lambda) => self.lambda(lambda, out),
            Kind::App(function, argument) => {
                self.left_operand(function, Precedence::Application, out);
                out.push(SPACE);
                self.operand(argument, out);
            }
            Kind::Rec(f, lambda) => {
                out.push_all(&[Token::Symbol("μ"), name(f), Token::Symbol("."), Token::Gap(Gap::Dot)]);
                self.lambda(lambda, out);
            }
            Kind::If0(condition, zero, other) => {
                out.push(self.keyword("if0"));
                for operand in [condition, zero, other] {
                    out.push(SPACE);
                    self.operand(operand, out);
                }
            }
            Kind::If(condition, yes, no) => {
                out.push_all(&[self.keyword("if"), SPACE]);
                self.term(condition, out);
                self.clause("then", yes, out);
                self.clause("else", no, out);
            }
            Kind::Val(x, bound, body) => {
                self.binding(&[self.keyword("val"), SPACE, name(x)], "=", bound, body, out)
            }
            Kind::Letrec(x, bound, body) => {
                self.binding(&[self.keyword("letrec"), SPACE, name(x)], self.letrec_sign(), bound, body, out);
            }
            Kind::Def(f, Lambda { parameter, body: bound }, body) => {
                let head = [
                    self.keyword("def"),
                    SPACE,
                    name(f),
                    Token::Symbol("("),
                    name(parameter),
                    Token::Symbol(")"),
                ];
                self.binding(&head, "=", bound, body, out);
            }
            Kind::Tuple(components) => self.tuple(components, out, |term, out| self.term(term, out)),
            Kind::Proj(tuple, index) => {
                self.operand(tuple, out);
                out.push_all(&[Token::Symbol("."), self.index(index)]);
            }
            Kind::Alt(tag, payload) => {
                out.push_all(&[Token::Symbol("@"), self.index(tag), SPACE]);
                self.operand(payload, out);
            }
            Kind::Sumcase(subject, branches) => {
                out.push_all(&[self.keyword("sumcase"), SPACE]);
                self.term(subject, out);
                out.push_all(&[SPACE, self.keyword("of"), SPACE]);
                parenthesised(true, out, |out| separated(branches, out, |term, out| self.term(term, out)));
            }
        }
    }

    pub fn lambda(&self, lambda: Lambda<'a>, out: &mut impl Sink<'a>) {
        out.push_all(&[Token::Symbol("λ"), name(lambda.parameter), Token::Symbol("."), Token::Gap(Gap::Dot)]);
        self.term(lambda.body, out);
    }

    /// `(a, b)`. A trailing comma tells a tuple of one from a parenthesised term.
    pub fn tuple<T: Copy, S: Sink<'a>>(&self, items: &[T], out: &mut S, print: impl Fn(T, &mut S)) {
        parenthesised(true, out, |out| {
            separated(items, out, print);
            if items.len() == 1 {
                out.push(Token::Symbol(","));
            }
        });
    }

    /// The course's word for `standard`. What a program must read back keeps to the words that it knows.
    pub fn keyword(&self, standard: &'a str) -> Token<'a> {
        let is_read_back = matches!(self.options.format, Format::Outline | Format::Json);
        let own = self.options.notation.keywords.get(standard).map(String::as_str);
        Token::Keyword(
            own.filter(|own| !is_read_back || lexer::keyword(own) == lexer::keyword(standard))
                .unwrap_or(standard),
        )
    }

    pub fn boolean(&self, truth: bool) -> Token<'a> {
        self.keyword(if truth { "true" } else { "false" })
    }

    fn binding(
        &self,
        head: &[Token<'a>],
        sign: &'static str,
        bound: &'a Term<'a>,
        body: &'a Term<'a>,
        out: &mut impl Sink<'a>,
    ) {
        out.push_all(head);
        out.infix(Gap::Relation, sign);
        self.term(bound, out);
        self.clause("in", body, out);
    }

    fn clause(&self, keyword: &'static str, term: &'a Term<'a>, out: &mut impl Sink<'a>) {
        out.push_all(&[SPACE, self.keyword(keyword), SPACE]);
        self.term(term, out);
    }

    fn infix(
        &self,
        a: &'a Term<'a>,
        symbol: &'static str,
        b: &'a Term<'a>,
        level: Precedence,
        out: &mut impl Sink<'a>,
    ) {
        self.left_operand(a, level, out);
        out.infix(if level == Precedence::Comparison { Gap::Relation } else { Gap::Operator }, symbol);
        self.operand(b, out);
    }

    fn left_operand(&self, term: &'a Term<'a>, level: Precedence, out: &mut impl Sink<'a>) {
        let own = match term.kind {
            Kind::Binary(operator, ..) => Some(operator.precedence()),
            Kind::And(..) => Some(Precedence::And),
            Kind::Or(..) => Some(Precedence::Or),
            Kind::App(..) => Some(Precedence::Application),
            _ => None,
        };
        let chains = own == Some(level) && level != Precedence::Comparison;
        if chains { self.term(term, out) } else { self.operand(term, out) }
    }

    pub(super) fn operand(&self, term: &'a Term<'a>, out: &mut impl Sink<'a>) {
        parenthesised(!self.is_atom(term), out, |out| self.term(term, out));
    }

    fn is_atom(&self, term: &'a Term<'a>) -> bool {
        match term.kind {
            Kind::Bool(_) | Kind::Id(_) | Kind::Defined(..) | Kind::Tuple(_) | Kind::Proj(..) => true,
            Kind::Num(integer) if *integer >= IBig::ZERO => true,
            _ => self.label(Thing::term(term)).is_some(),
        }
    }
}

pub(super) fn parenthesised<'a, S: Sink<'a>>(needed: bool, out: &mut S, print: impl FnOnce(&mut S)) {
    if needed {
        out.push(Token::Symbol("("));
    }
    print(out);
    if needed {
        out.push(Token::Symbol(")"));
    }
}

fn separated<'a, T: Copy, S: Sink<'a>>(items: &[T], out: &mut S, print: impl Fn(T, &mut S)) {
    for (index, &item) in items.iter().enumerate() {
        if out.is_full() {
            return;
        }
        if index > 0 {
            out.push_all(&[Token::Symbol(","), Token::Gap(Gap::Comma)]);
        }
        print(item, out);
    }
}

fn name(name: Name<'_>) -> Token<'_> {
    Token::Name(name.as_str())
}

pub fn symbol(operator: Operator) -> &'static str {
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
