//! Terms of the tests' own, with a plain interpreter that records nothing and shares nothing.

use std::cell::RefCell;
use std::rc::Rc;

pub type Name = &'static str;

#[derive(Clone, Debug)]
pub enum Term {
    Num(i128),
    Bool(bool),
    Id(Name),
    Prefix(&'static str, Box<Term>),
    Infix(&'static str, Box<[Term; 2]>),
    Fun(Name, Box<Term>),
    App(Box<[Term; 2]>),
    Rec(Name, Name, Box<Term>),
    If0(Box<[Term; 3]>),
    If(Box<[Term; 3]>),
    Val(Name, Box<[Term; 2]>),
    Letrec(Name, Box<[Term; 2]>),
    Def(Name, Name, Box<[Term; 2]>),
    Tuple(Vec<Term>),
    Proj(Box<Term>, usize),
    Alt(usize, Box<Term>),
    Sumcase(Box<Term>, Vec<Term>),
}

#[derive(Clone)]
enum Value<'t> {
    Int(i128),
    Bool(bool),
    Closure(Name, &'t Term, Env<'t>),
    Tuple(Vec<Value<'t>>),
    Alt(usize, Box<Value<'t>>),
}

type Env<'t> = Vec<(Name, Rc<RefCell<Option<Value<'t>>>>)>;

#[derive(Debug, PartialEq)]
pub enum Stop {
    Stuck,
    /// It ran too long, or an integer grew too large.
    GaveUp,
}

impl Term {
    /// In ASCII, with parentheses around everything.
    pub fn math(&self) -> String {
        let list = |terms: &[Term]| terms.iter().map(Term::math).collect::<Vec<_>>().join(", ");
        let inside = match self {
            Self::Num(n) => n.to_string(),
            Self::Bool(b) => b.to_string(),
            Self::Id(x) => x.to_string(),
            Self::Prefix(sign, e) => format!("{sign}({})", e.math()),
            Self::Infix(sign, e) => format!("{} {sign} {}", e[0].math(), e[1].math()),
            Self::Fun(x, e) => format!("\\{x}. {}", e.math()),
            Self::App(e) => format!("{} {}", e[0].math(), e[1].math()),
            Self::Rec(f, x, e) => format!("mu {f}. \\{x}. {}", e.math()),
            Self::If0(e) => format!("if0 {} {} {}", e[0].math(), e[1].math(), e[2].math()),
            Self::If(e) => format!("if {} then {} else {}", e[0].math(), e[1].math(), e[2].math()),
            Self::Val(x, e) => format!("val {x} = {} in {}", e[0].math(), e[1].math()),
            Self::Letrec(x, e) => format!("letrec {x} = {} in {}", e[0].math(), e[1].math()),
            Self::Def(f, x, e) => format!("def {f}({x}) = {} in {}", e[0].math(), e[1].math()),
            Self::Tuple(all) => list(all),
            Self::Proj(e, k) => format!("{}.{k}", e.math()),
            Self::Alt(k, e) => format!("@{k} {}", e.math()),
            Self::Sumcase(e, all) => format!("sumcase {} of ({})", e.math(), list(all)),
        };
        format!("({inside})")
    }

    /// Its value, if that is an integer.
    pub fn integer(&self) -> Result<Option<i128>, Stop> {
        let value = evaluate(self, &Env::new(), &mut 400)?;
        Ok(if let Value::Int(n) = value { Some(n) } else { None })
    }
}

fn bound<'t>(env: &Env<'t>, name: Name, value: Option<Value<'t>>) -> Env<'t> {
    env.iter().cloned().chain([(name, Rc::new(RefCell::new(value)))]).collect()
}

fn tied<'t>(env: &Env<'t>, f: Name, x: Name, body: &'t Term) -> (Env<'t>, Value<'t>) {
    let env = bound(env, f, None);
    let closure = Value::Closure(x, body, env.clone());
    env[env.len() - 1].1.replace(Some(closure.clone()));
    (env, closure)
}

fn evaluate<'t>(term: &'t Term, env: &Env<'t>, fuel: &mut u32) -> Result<Value<'t>, Stop> {
    *fuel = fuel.checked_sub(1).ok_or(Stop::GaveUp)?;
    let mut under = |env: &Env<'t>, term| stacker::maybe_grow(1 << 16, 1 << 20, || evaluate(term, env, fuel));
    let truth = |value| if let Value::Bool(b) = value { Ok(b) } else { Err(Stop::Stuck) };
    let int = |value| if let Value::Int(n) = value { Ok(n) } else { Err(Stop::Stuck) };
    let function =
        |value| if let Value::Closure(x, e, env) = value { Ok((x, e, env)) } else { Err(Stop::Stuck) };
    Ok(match term {
        Term::Num(n) => Value::Int(*n),
        Term::Bool(b) => Value::Bool(*b),
        Term::Id(x) => {
            env.iter().rfind(|(y, _)| x == y).and_then(|(_, v)| v.borrow().clone()).ok_or(Stop::Stuck)?
        }
        Term::Prefix("-", e) => Value::Int(-int(under(env, e)?)?),
        Term::Prefix(_, e) => Value::Bool(!truth(under(env, e)?)?),
        Term::Infix("&&", e) => Value::Bool(truth(under(env, &e[0])?)? && truth(under(env, &e[1])?)?),
        Term::Infix("||", e) => Value::Bool(truth(under(env, &e[0])?)? || truth(under(env, &e[1])?)?),
        Term::Infix(sign, e) => {
            let (a, b) = (under(env, &e[0])?, under(env, &e[1])?);
            operate(sign, int(a)?, int(b)?)?
        }
        Term::Fun(x, e) => Value::Closure(x, e, env.clone()),
        Term::App(e) => {
            let (x, body, captured) = function(under(env, &e[0])?)?;
            let argument = under(env, &e[1])?;
            under(&bound(&captured, x, Some(argument)), body)?
        }
        Term::Rec(f, x, e) => tied(env, f, x, e).1,
        Term::If0(e) => match under(env, &e[0])? {
            Value::Int(0) => under(env, &e[1])?,
            _ => under(env, &e[2])?,
        },
        Term::If(e) => match truth(under(env, &e[0])?)? {
            true => under(env, &e[1])?,
            false => under(env, &e[2])?,
        },
        Term::Val(x, e) => {
            let value = under(env, &e[0])?;
            under(&bound(env, x, Some(value)), &e[1])?
        }
        Term::Letrec(x, e) => {
            let env = bound(env, x, None);
            env[env.len() - 1].1.replace(Some(under(&env, &e[0])?));
            under(&env, &e[1])?
        }
        Term::Def(f, x, e) => under(&tied(env, f, x, &e[0]).0, &e[1])?,
        Term::Tuple(all) => Value::Tuple(all.iter().map(|e| under(env, e)).collect::<Result<_, _>>()?),
        Term::Proj(e, k) => match under(env, e)? {
            Value::Tuple(all) => all.get(*k).cloned().ok_or(Stop::Stuck)?,
            _ => return Err(Stop::Stuck),
        },
        Term::Alt(k, e) => Value::Alt(*k, Box::new(under(env, e)?)),
        Term::Sumcase(e, all) => {
            let Value::Alt(k, payload) = under(env, e)? else { return Err(Stop::Stuck) };
            let (x, body, captured) = function(under(env, all.get(k).ok_or(Stop::Stuck)?)?)?;
            under(&bound(&captured, x, Some(*payload)), body)?
        }
    })
}

fn operate<'t>(sign: &str, a: i128, b: i128) -> Result<Value<'t>, Stop> {
    let int = |result: Option<i128>| result.map(Value::Int).ok_or(Stop::GaveUp);
    match sign {
        "/" | "%" if b == 0 => Err(Stop::Stuck),
        "+" => int(a.checked_add(b)),
        "-" => int(a.checked_sub(b)),
        "*" => int(a.checked_mul(b)),
        "/" => int(a.checked_div(b)),
        "%" => int(a.checked_rem(b)),
        "=" => Ok(Value::Bool(a == b)),
        "!=" => Ok(Value::Bool(a != b)),
        "<" => Ok(Value::Bool(a < b)),
        "<=" => Ok(Value::Bool(a <= b)),
        ">" => Ok(Value::Bool(a > b)),
        _ => Ok(Value::Bool(a >= b)),
    }
}
