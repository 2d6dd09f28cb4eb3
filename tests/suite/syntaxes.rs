//! Programs in the syntax of other courses are read as their writers meant them, or refused by name.

use bigstep::Semantics::Env;
use proptest::prelude::*;

use crate::generate::{any_term, seeded};
use crate::oracle::Term;
use crate::reading::{json, string};
use crate::support::{Folder, assert_lacks, derive, derive_reading};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Course {
    Kaist,
    Ml,
    Racket,
    Constructors,
}

/// `term` as `course` writes it, if it has those constructs.
fn written(term: &Term, course: Course) -> Option<String> {
    use Course::{Constructors, Kaist, Ml, Racket};
    use Term::*;

    let parts: Vec<&Term> = match term {
        Num(_) | Bool(_) | Id(_) => Vec::new(),
        Prefix(_, e) | Fun(_, e) | Rec(_, _, e) | Proj(e, _) | Alt(_, e) | Sumcase(e, _) => vec![e],
        Infix(_, e) | App(e) | Val(_, e) | Letrec(_, e) | Def(_, _, e) => e.iter().collect(),
        If0(e) | If(e) => e.iter().collect(),
        Tuple(all) => all.iter().collect(),
    };
    let e: Vec<_> = parts.iter().map(|part| written(part, course)).collect::<Option<_>>()?;
    let constructor = |sign| {
        ["Add", "Sub", "Mul", "Div", "Mod", "Eq", "Lt"]
            .into_iter()
            .zip("+-*/%=<".split_inclusive(|_| true))
            .find(|(_, own)| *own == sign)
    };
    Some(match (course, term) {
        (Constructors, Num(n)) => format!("Num({n})"),
        (Constructors, Bool(b)) => format!("Bool({b})"),
        (Constructors, Id(x)) => format!("Id(\"{x}\")"),
        (Constructors, Infix(sign, _)) => format!("{}({})", constructor(*sign)?.0, e.join(", ")),
        (Constructors, Fun(x, _)) => format!("Fun(\"{x}\", {})", e[0]),
        (Constructors, Rec(f, x, _) | Def(f, x, _)) => format!("Rec(\"{f}\", \"{x}\", {})", e.join(", ")),
        (Constructors, Val(x, _)) => format!("Val(\"{x}\", {})", e.join(", ")),
        (Constructors, Letrec(x, _)) => format!("Letrec(\"{x}\", {})", e.join(", ")),
        (Constructors, App(_)) => format!("App({})", e.join(", ")),
        (Constructors, If(_)) => format!("If({})", e.join(", ")),
        (Constructors, If0(_)) => format!("If0({})", e.join(", ")),

        (Racket, Num(n)) => n.to_string(),
        (Racket, Bool(b)) => format!("#{}", &b.to_string()[..1]),
        (Racket, Prefix("-", operand)) if matches!(**operand, Num(_)) => return None,
        (Racket, Prefix(sign, _) | Infix(sign, _)) => {
            let word = [("!", "not"), ("&&", "and"), ("||", "or")].into_iter().find(|(own, _)| own == sign);
            format!("({} {})", word.map_or(*sign, |(_, word)| word), e.join(" "))
        }
        (Racket, Fun(x, _)) => format!("(lambda ({x}) {})", e[0]),
        (Racket, App(_)) => format!("({})", e.join(" ")),
        (Racket, If(_)) => format!("(if {})", e.join(" ")),
        (Racket, If0(_)) => format!("(if0 {})", e.join(" ")),
        (Racket, Val(x, _)) => format!("(let ([{x} {}]) {})", e[0], e[1]),
        (Racket, Letrec(x, _)) => format!("(letrec ([{x} {}]) {})", e[0], e[1]),

        (_, Id(x)) => x.to_string(),
        (Kaist | Ml, Num(n)) => format!("({n})"),
        (Kaist | Ml, Bool(b)) => b.to_string(),
        (Kaist | Ml, Prefix(sign, _)) => format!("({sign}({}))", e[0]),
        (Kaist | Ml, Tuple(_)) => format!("({})", e.join(", ")),
        (Kaist, Infix(sign, _)) => format!("({} {} {})", e[0], if *sign == "=" { "==" } else { sign }, e[1]),
        (Kaist, Fun(x, _)) => format!("{{ {x} => {} }}", e[0]),
        (Kaist, App(_)) => format!("{}({})", e[0], e[1]),
        (Kaist, If(_)) => format!("(if ({}) {} else {})", e[0], e[1], e[2]),
        (Kaist, Val(x, _)) => format!("{{\n  val {x} = {};\n  {}\n}}", e[0], e[1]),
        (Kaist, Def(f, x, _)) => format!("{{ def {f}({x}) = {}; {} }}", e[0], e[1]),
        (Kaist, Proj(_, k)) => format!("{}._{}", e[0], k + 1),

        (Ml, Infix(sign, _)) => format!("({} {} {})", e[0], sign.replace("!=", "<>"), e[1]),
        (Ml, Fun(x, _)) => format!("(fn {x} => (* a (* nested *) comment *) {})", e[0]),
        (Ml, App(_)) => format!("({} {})", e[0], e[1]),
        (Ml, If(_)) => format!("(if {} then {} else {})", e[0], e[1], e[2]),
        (Ml, Val(x, _)) => format!("let val {x} = {} in {} end", e[0], e[1]),
        (Ml, Letrec(x, _)) => format!("let val rec {x} = {} in {} end", e[0], e[1]),
        _ => return None,
    })
}

fn read(program: &str) -> String {
    string(&json(program, Env)["nodes"][0]["expr"]).to_owned()
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn a_term_reads_back_from_each_syntax_with_no_flag(term in any_term()) {
        // Under a λ nothing is evaluated, so any term will do.
        let term = Term::Fun("z", Box::new(term));
        for course in [Course::Kaist, Course::Ml, Course::Racket, Course::Constructors] {
            if let Some(text) = written(&term, course) {
                let text = text + if course == Course::Ml { ";;" } else { "" };
                prop_assert_eq!(read(&text), read(&term.math()), "{}", text);
            }
        }
    }
}

#[track_caller]
fn assert_values(cases: &[(&str, &str)]) {
    for (program, value) in cases {
        let ran = derive(&["--value", "--", program]);
        assert_eq!((ran.stdout.trim_end(), &*ran.stderr), (*value, ""), "{program}");
    }
}

#[test]
fn the_syntax_of_kaist_and_korea_university() {
    assert_values(&[
        ("def fac(n) = if (n <= 1) 1 else n * fac(n - 1); fac(5)", "120"),
        ("val add = x => y => x + y; add(1)(2)", "3"),
        ("val swap = (p) => (p._2, p._1); swap((1, 2))._1", "2"),
        ("if (false) -1 else if (true) if (false) 1 else -2 else 3", "-2"),
        ("if (λb.b) true then if (true) 1 else 2 else 3", "1"),
        ("{ 2 * 3 } + { val x = 1; x }", "7"),
        ("{ x => x }(4)", "4"),
        ("val x = 1; { x+1 }", "2"),
    ]);
    derive(&["(1, 2)._0"]).exits(2).says("`._1` is the first");
}

#[test]
fn the_syntax_of_ocaml_and_standard_ml() {
    assert_values(&[
        ("(* one (* two *) *) let x = 2;; x <> 3;;", "true"),
        ("let val x = 1 val y = x + 1; fun f n = if n = 0 then y else f (n - 1) in f 3 end * 5", "10"),
        ("(fn x => x) let val y = 4 in y end", "4"),
    ]);
    derive(&["1 (* open"]).exits(2).says("no `*)`").says("program:1:3");
    derive(&["let val x = 1 in x"]).exits(2).says("needs its `end`");
}

#[test]
fn s_expressions_and_racket() {
    assert_values(&[
        ("(- 9 -1)", "10"),
        ("(if0 0 (- 1 -1) 1)", "2"),
        ("(- 10 1 2)", "7"),
        ("(* 2 3 4)", "24"),
        ("(< 1 3 2)", "false"),
        ("(and #t (zero? 0) (not #f))", "true"),
        ("(with (y 2) y)", "2"),
        ("#lang racket\n#| a block |#\n(- 4 1) ; three", "3"),
        ("(let ([x 1]) (let ([x 2] [y x]) y))", "1"),
        ("(let ([x 1]) (let* ([x 2] [y x]) y))", "2"),
        ("{with {x 1} {with {{x 2} {y x}} {+ x y}}}", "3"),
        ("(let ([+ (lambda (a b) (* a b))] [and (lambda (a) a)]) (and (+ 3 4)))", "12"),
        ("(let ([not (not #t)]) not)", "false"),
    ]);
    assert_eq!(derive(&["--value", "--define", "not=λx.7", "{not #t}"]).ok(), "7\n");
    assert_eq!(read("(let ([x 1] [y 2]) y)"), "val x = 1 in val y = 2 in y");
    derive(&["{fun {y} {y * 2}}"]).exits(2).says("program:1:13").says("operator comes first");
    derive(&["(let ([x 1] [x 2]) x)"]).exits(2).says("bound twice");
}

#[test]
fn what_was_read_before_keeps_its_meaning() {
    assert_values(&[
        ("val fn = λend.end in val end = 2 in fn end", "2"),
        ("(- 5)", "-5"),
        ("(- 2 + 3)", "1"),
        ("(- (4 -1))", "-3"),
        ("{fun {x} {my-f x}}", "⟨λx.my_f x, ∅⟩"),
        ("val f = λx.x in f(1, 2).1", "2"),
        ("val _1 = 3 in (λx._1) 0", "3"),
        ("if (λx.x) true then 1 else 2", "1"),
        ("#lang is only a comment here\n1 + 2", "3"),
        ("val Foo = λx.x in Foo(1)", "1"),
        ("val nil = 0 in nil", "0"),
        ("3--1", "4"),
        ("1 + 2 // 3 is the sum", "3"),
    ]);
    for (program, value) in [("(- p.0)", "-1\n"), ("(- x*x)", "-4\n"), ("Twice(x)", "4\n")] {
        assert_eq!(derive(&["--value", "--env", "p=(1, 2), x=2, Twice=λn.n + n", "--", program]).ok(), value);
    }
}

#[test]
fn a_likely_slip_keeps_its_meaning_and_gets_a_warning() {
    let cases = [
        ("val y = 1 in y * 3 -- y", "4\n", "program:1:20: `--` is two minus signs"),
        ("9 // 2", "9\n", "program:1:3: `//` starts a comment"),
        ("val p = (1, 2) in\n  #2 p +\n  5", "5\n", "program:2:3: `#` starts a comment"),
        ("λgy.g y", "⟨λgy.g y, ∅⟩\n", "`gy` is one name, so `g` and `y` are free"),
    ];
    for (program, value, warning) in cases {
        assert_eq!(derive(&["--value", program]).says(warning).ok(), value);
        ["reduce", "slides", "exercise"]
            .iter()
            .for_each(|command| _ = derive(&[command, program]).says(warning));
    }
}

#[test]
fn what_is_outside_the_language_is_refused_by_name() {
    let cases = [
        ("(λl.l) [1; 2]", "lists are"),
        ("(1 :: nil)", "lists are"),
        ("hd (cons 1 nil)", "lists are"),
        ("(car '(1 2))", "lists are"),
        ("List(1, 2)", "lists are"),
        ("let (a, b) = (1, 2) in a", "patterns are"),
        ("(match 1 with | 0 -> 1)", "patterns are"),
        ("def f(x, y) = x; f(1, 2)", "several parameters"),
        ("((x, y) => x)(1, 2)", "several parameters"),
        ("fun (x, y) -> x", "several parameters"),
        ("((x: Int) => x)(1)", "types are"),
        ("-(7,3)", "EOPL"),
        ("let f = proc (x) -(x,1) in (f 3)", "EOPL"),
        ("if zero?(0) then 1 else 2", "EOPL"),
        ("(letrec ([f 1] [g 2]) f)", "several recursive names"),
        ("#lang racket\n(define x 1)", "`define` is"),
        ("(1; 2)", "sequences are"),
        ("Pow(Num(4), Num(2))", "unknown constructor `Pow`"),
    ];
    for (program, what) in cases {
        let said = derive(&["--", program]).exits(2).says(what).says("program:").stderr;
        ["stuck", "add the missing"].iter().for_each(|words| assert_lacks(&said, words));
    }
}

#[test]
fn a_foreign_name_gets_a_spelling_whatever_it_normalises_to() {
    derive(&["--value", "{with {a-\u{387} 1} a-\u{387}}"]).prints("1\n");
    derive(&["λa\u{387}.1"]).exits(2).says("program:1:3");
}

#[test]
fn the_error_is_that_of_the_parser_that_got_furthest() {
    derive(&["(let ([x 1]) (+ x 2]))"]).exits(2).says("program:1:20").says("expected `)`");
    derive(&["{ val x = 1; x + }"]).exits(2).says("program:1:18").says("expected a term");
}

#[test]
fn a_byte_of_an_older_encoding_may_stand_in_a_comment() {
    for program in [
        &b"# Gr\xF6\xDFe\n1 + 2"[..],
        b"(* \xC7\xD1\xB1\xDB *) 3",
        b"{+ 1 2} ; caf\xE9",
        b"Num(3) /* \xE9 */",
    ] {
        assert_eq!(derive_reading(&["--value"], program).ok(), "3\n");
    }
    for program in [&b"# \xE9\n{with {caf\xE9 1} 2}"[..], b"// \xE8\nId(\"\xE9\")"] {
        derive_reading(&[], program).exits(2).says("0xE9 in line 2");
    }
}

#[test]
fn a_course_respells_keywords_in_what_is_shown() {
    let course = Folder::new().with("derive.toml", "[keywords]\nval = 'let'\nif0 = 'zero?%'");
    let program = "val x = 0 in if0 x 1 2";
    course.derive(&[program]).prints("let x = 0 in zero?% x 1 2");
    course.derive(&["rules"]).prints("let x = e₁ in e₂");
    course.derive(&["--latex", program]).prints(r"\mathsf{let}").prints(r"\textsf{zero?\%}");
    course.derive(&[program, "-o", "a.outline"]).exits(0);
    assert!(course.text("a.outline").contains("let x = 0 in if0 x 1 2"));
    course.derive(&["check", "a.outline"]).exits(0);
    course.with("derive.toml", "keywords.let = 'val'").derive(&["1"]).exits(2).says("did you mean `val`?");
}
