//! Random terms are made with de Bruijn indices, and then given names that shadow each other as often as they can.

use std::sync::LazyLock;

use bigstep::{Format, Options, System};
use proptest::collection::vec;
use proptest::prelude::*;

use super::binders::{SYSTEM_F, guarded};
use super::json;
use crate::generate::seeded;

/// A variable of a kind, or a template. In that, `$` is its binder, `^` a part in its scope, and `_` a part outside.
#[derive(Clone, Debug, PartialEq)]
enum Tree {
    Variable(Kind, usize),
    Node(&'static str, Vec<Tree>),
}
use Tree::{Node, Variable};

/// Whether it is a variable for a type.
type Kind = bool;

fn kind_bound_by(template: &str) -> Kind {
    template.contains(['Λ', '∀'])
}

/// Each part of a node, with whether it is in the scope of its binder.
fn parts<'t>(template: &'static str, parts: &'t [Tree]) -> impl Iterator<Item = (bool, &'t Tree)> {
    template.matches(['^', '_']).map(|mark| mark == "^").zip(parts)
}

impl Tree {
    /// With each free variable of `kind` replaced by what `put` makes of its index and of the binders around it.
    fn map(&self, kind: Kind, depth: usize, put: &dyn Fn(usize, usize) -> Tree) -> Tree {
        match self {
            Variable(own, index) if *own == kind && *index >= depth => put(*index, depth),
            Variable(..) => self.clone(),
            Node(template, all) => {
                let part = |(is_under, part): (bool, &Tree)| {
                    part.map(kind, depth + usize::from(is_under && kind_bound_by(template) == kind), put)
                };
                Node(template, parts(template, all).map(part).collect())
            }
        }
    }

    fn shifted(&self, by: usize) -> Tree {
        self.map(true, 0, &|index, _| Variable(true, index + by))
    }

    fn uses(&self, kind: Kind, wanted: usize) -> bool {
        self.map(kind, 0, &|index, depth| Variable(kind, index + usize::from(index - depth == wanted)))
            != *self
    }

    /// With `scope` for the free variables, the innermost last. Each binder gets a new name, or the first that it can.
    fn text(&self, scope: &mut [Vec<String>; 2], is_tight: bool) -> String {
        let (template, all) = match self {
            Variable(kind, index) => {
                return scope[usize::from(*kind)].iter().nth_back(*index).unwrap().clone();
            }
            Node(template, all) => (*template, all),
        };
        let (kind, mut text) = (kind_bound_by(template), String::new());
        let outer = &scope[usize::from(kind)];
        let captures = |name: &String| {
            let mut same = outer.iter().rev().enumerate().filter(|(_, other)| *other == name);
            same.any(|(index, _)| {
                parts(template, all).any(|(is_under, part)| is_under && part.uses(kind, index + 1))
            })
        };
        let name = |number: usize| format!("{}{}", if kind { "A" } else { "a" }, "a".repeat(number));
        let name = (if is_tight { 0 } else { outer.len() }..).map(name).find(|name| !captures(name)).unwrap();
        let mut rest = parts(template, all);
        for c in template.chars() {
            match c {
                '$' => text += &name,
                '^' | '_' => {
                    let (is_under, part) = rest.next().unwrap();
                    let mut inner = scope.clone();
                    inner[usize::from(kind)].extend(is_under.then(|| name.clone()));
                    text += &part.text(&mut inner, is_tight);
                }
                _ => text.push(c),
            }
        }
        text
    }

    fn closed(&self, is_tight: bool) -> String {
        self.text(&mut Default::default(), is_tight)
    }
}

/// Random numbers, which end in zeros.
struct Tape<'t>(&'t [u8]);

impl Tape<'_> {
    fn below(&mut self, end: usize) -> usize {
        self.0.split_off_first().map_or(0, |byte| usize::from(*byte) % end)
    }

    /// The first of `templates` has no parts.
    fn term(&mut self, templates: &[&'static str], bound: usize, room: usize) -> Tree {
        match self.below(templates.len() + 2) {
            pick if bound > 0 && (pick >= templates.len() || (room == 0 && pick > 1)) => {
                Variable(false, self.below(bound))
            }
            pick => {
                let template = if room == 0 { templates[0] } else { templates[pick % templates.len()] };
                let part = |mark| self.term(templates, bound + usize::from(mark == "^"), room - 1);
                Node(template, template.matches(['^', '_']).map(part).collect())
            }
        }
    }

    fn a_type(&mut self, bound: usize, room: usize) -> Tree {
        match self.below(5) {
            3 if room > 0 => Node(ARROW, vec![self.a_type(bound, room - 1), self.a_type(bound, room - 1)]),
            4 if room > 0 => Node(ALL, vec![self.a_type(bound + 1, room - 1)]),
            1.. if bound > 0 => Variable(true, self.below(bound)),
            _ => Node("nat", Vec::new()),
        }
    }

    /// A term of System F that mostly has a type, under so many `types` and the `context`.
    fn system_f(&mut self, types: usize, context: &[Tree], room: usize) -> Tree {
        match if room == 0 { 0 } else { self.below(10) } {
            1..=3 => {
                let annotation = self.a_type(types, 2);
                let body =
                    self.system_f(types, &[context, std::slice::from_ref(&annotation)].concat(), room - 1);
                Node(ABS, vec![annotation, body])
            }
            4..=6 => Node(
                GEN,
                vec![self.system_f(
                    types + 1,
                    &Vec::from_iter(context.iter().map(|it| it.shifted(1))),
                    room - 1,
                )],
            ),
            7 => Node(INST, vec![self.system_f(types, context, room - 1), self.a_type(types, 1)]),
            8 | 9 => {
                let argument = self.system_f(types, context, room / 2);
                let annotation = type_of(&argument, context)
                    .filter(|_| self.below(8) < 7)
                    .unwrap_or_else(|| self.a_type(types, 2));
                let body =
                    self.system_f(types, &[context, std::slice::from_ref(&annotation)].concat(), room - 1);
                Node(APP, vec![Node(ABS, vec![annotation, body]), argument])
            }
            _ if context.is_empty() => Node("0", Vec::new()),
            _ => Variable(false, self.below(context.len())),
        }
    }
}

const ARROW: &str = "(_ → _)";
const ALL: &str = "(∀$. ^)";
const ABS: &str = "(λ$:_. ^)";
const APP: &str = "(_ _)";
const GEN: &str = "(Λ$. ^)";
const INST: &str = "(_ [_])";

/// System F's checker. It knows no names.
fn type_of(term: &Tree, context: &[Tree]) -> Option<Tree> {
    let Node(template, parts) = term else {
        return if let Variable(_, index) = term { context.iter().nth_back(*index).cloned() } else { None };
    };
    match (*template, &parts[..]) {
        (ABS, [annotation, body]) => {
            let result = type_of(body, &[context, std::slice::from_ref(annotation)].concat())?;
            Some(Node(ARROW, vec![annotation.clone(), result]))
        }
        (GEN, [body]) => {
            Some(Node(ALL, vec![type_of(body, &Vec::from_iter(context.iter().map(|it| it.shifted(1))))?]))
        }
        (APP, [function, argument]) => match type_of(function, context)? {
            Node(ARROW, sides) if sides[0] == type_of(argument, context)? => Some(sides[1].clone()),
            _ => None,
        },
        (INST, [function, argument]) => match type_of(function, context)? {
            Node(ALL, body) => Some(body[0].map(true, 0, &|index, depth| {
                if index == depth { argument.shifted(depth) } else { Variable(true, index - 1) }
            })),
            _ => None,
        },
        _ => Some(Node("nat", Vec::new())),
    }
}

/// Takes a type as `derive` prints it off the start of `text`.
fn read_type<'t>(text: &mut &'t str, scope: &[&'t str]) -> Tree {
    if let Some((name, rest)) = text.strip_prefix('∀').and_then(|rest| rest.split_once(". ")) {
        *text = rest;
        return Node(ALL, vec![read_type(text, &[scope, &[name]].concat())]);
    }
    let first = if let Some(rest) = text.strip_prefix('(') {
        *text = rest;
        let inner = read_type(text, scope);
        *text = text.strip_prefix(')').unwrap();
        inner
    } else {
        let name;
        (name, *text) = text.split_at(text.find([' ', ')']).unwrap_or(text.len()));
        if name == "nat" {
            Node("nat", Vec::new())
        } else {
            Variable(true, scope.iter().rev().position(|it| *it == name).unwrap())
        }
    };
    let Some(rest) = text.strip_prefix(" → ") else { return first };
    *text = rest;
    Node(ARROW, vec![first, read_type(text, scope)])
}

/// The shipped systems that have binders. Under dynamic scope, a function must be called where it is written.
static SHIPPED: LazyLock<Vec<(System, &[&str])>> = LazyLock::new(|| {
    const FUNCTIONAL: &[&str] = &[
        "1",
        "true",
        "(_ + _)",
        "(λ$.^)",
        "(_ _)",
        "((λ$.^) _)",
        "(val $ = _ in ^)",
        "(def g($) = ^ in g _)",
    ];
    let all: [(_, &[&str]); 9] = [
        ("rcfae", FUNCTIONAL),
        ("eager", FUNCTIONAL),
        ("lazy", FUNCTIONAL),
        ("boxes", &["1", "(ref _)", "(!_)", "(_ := _)", "(λ$.^)", "((λ$.^) _)", "(val $ = _ in ^)"]),
        ("dynamic", &["1", "true", "(_ + _)", "((λ$.^) _)", "(val $ = _ in ^)"]),
        ("lambda", &["(λz.z)", "(λ$.^)", "(_ _)", "((λ$.^) _)"]),
        ("stlc", &["1", "(_ + _)", "(λ$:int. ^)", "(λ$:bool. ^)", "((λ$:int. ^) _)", "(let $ = _ in ^)"]),
        ("ml", &["1", "(_ + _)", "(_, _)", "(fun $ -> ^)", "(_ _)", "(let $ = _ in ^)"]),
        ("eopl", &["1", "zero?(_)", "-(_, _)", "proc ($) ^", "(proc ($) ^ _)", "let $ = _ in ^"]),
    ];
    all.into_iter().map(|(name, templates)| (System::shipped(name).unwrap(), templates)).collect()
});

static POLYMORPHIC: LazyLock<[System; 2]> = LazyLock::new(|| {
    [SYSTEM_F, &guarded("X ∉ FV(Γ)")].map(|rules| System::from_text("f.rules", rules).unwrap())
});

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn bound_names_never_decide_whether_a_goal_is_derivable(which in 0..9_usize, tape in vec(any::<u8>(), 40)) {
        let (system, templates) = &SHIPPED[which];
        let term = Tape(&tape).term(templates, 0, 4);
        let status = |is_tight| json(system, &term.closed(is_tight)).map(|it| it["status"].clone()).map_err(|error| error.kind());
        prop_assert!(status(true) != Err(bigstep::ErrorKind::Syntax), "{}", term.closed(true));
        prop_assert_eq!(status(true), status(false), "{}", term.closed(true));
    }

    #[test]
    fn system_f_has_the_types_of_a_checker_with_no_names(which in 0..2_usize, is_tight: bool, tape in vec(any::<u8>(), 80)) {
        let (system, term) = (&POLYMORPHIC[which], Tape(&tape).system_f(0, &[], 6));
        let (goal, expected) = (term.closed(is_tight), type_of(&term, &[]));
        let derivation = json(system, &goal).unwrap();
        let printed = derivation["nodes"][0]["judgment"].as_str().unwrap().rsplit_once(" : ").unwrap().1;
        let found = (derivation["status"] == "derived").then(|| read_type(&mut { printed }, &[]));
        prop_assert_eq!(&found, &expected, "{}", goal);
        if let Some(expected) = expected {
            let mut options = Options::default();
            (options.system, options.format) = (Some(system.clone()), Format::Outline);
            let whole = format!("∅ ⊢ {goal} : {}", expected.closed(true));
            let outline = bigstep::derive(&whole, &options).unwrap();
            let marks = bigstep::check(outline.text().unwrap(), Some(&whole), &options).unwrap();
            prop_assert!(marks.is_correct(), "{}{:?}", outline.text().unwrap(), marks.findings());
        }
    }
}
