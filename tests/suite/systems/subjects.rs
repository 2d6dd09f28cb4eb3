//! For each system, the pieces that random goals are made of, and ways to spoil their derivations.

/// How to make goals of a system, and how to spoil its judgments.
#[derive(Debug)]
pub struct Subject {
    /// `None` is the built-in language. One that does not ship is [`SYSTEM_F`].
    pub system: Option<&'static str>,
    /// The goal, the smallest terms, and the others. Each `_` is a term.
    pub goal: &'static str,
    pub leaves: &'static [&'static str],
    pub nodes: &'static [&'static str],
    /// What stands before the outputs, with outputs that no rule gives there.
    pub wrong: &'static [(&'static str, &'static str)],
    /// A goal that no other needs.
    pub foreign: &'static str,
}

/// In ASCII, its `t` and its `τ` are one letter.
pub const SYSTEM_F: &str = "\
syntax
  x ::= <name>
  α ::= <name>
  n ::= <integer>
  τ ::= α | nat | τ → τ | ∀α. τ
  t ::= x | n | λx:τ. t | t t | Λα. t | t [τ]
  Γ ::= <map x : τ>

precedence
  left  t t | t [τ]
  right τ → τ

binding
  λx:τ. t   binds x in t
  Λα. t     binds α in t
  ∀α. τ     binds α in τ

judgment Γ ⊢ t : τ   gives τ
start    ∅ ⊢ t : ?

Γ(x) = τ
--- Var
Γ ⊢ x : τ

--- Nat
Γ ⊢ n : nat

Γ, x : τ₁ ⊢ t : τ₂
--- Abs
Γ ⊢ λx:τ₁. t : τ₁ → τ₂

Γ ⊢ t₁ : τ₁ → τ₂   Γ ⊢ t₂ : τ₁
--- App
Γ ⊢ t₁ t₂ : τ₂

Γ ⊢ t : τ
--- Gen
Γ ⊢ Λα. t : ∀α. τ

Γ ⊢ t : ∀α. τ₁
--- Inst
Γ ⊢ t [τ₂] : τ₁[α := τ₂]
";

pub const FUNCTIONAL: Subject = Subject {
    system: None,
    goal: "val x = 2 in _",
    leaves: &["0", "1", "x", "(-3)"],
    nodes: &[
        "(_ + _)",
        "(_ * _)",
        "(_ / 2)",
        "(if0 _ _ _)",
        "(if _ < _ && true then _ else _)",
        "((λx._) _)",
        "(val x = _ in _)",
        "((μf.λn.if0 n _ (f (n - 1))) 1)",
        "(def g(x) = _ in g _)",
        "(letrec h = λx._ in h _)",
        "((_, _, _).1)",
        "(sumcase @1 _ of (λx._, λx._))",
        "(if false || _ = _ then _ else _)",
        "((_, 1, _, 2, 3, _, 4).5)",
    ],
    wrong: &[(" ⇒ ", "987654321")],
    foreign: "987",
};
pub const IMP: Subject = Subject {
    system: Some("imp"),
    goal: "x := 1; y := 2; _",
    leaves: &["skip", "x := x + 1", "y := x * (y - 3)", "z := 4"],
    nodes: &["(_; _)", "(if x < y ∧ ¬(x = 0) then _ else _)", "(i := 0; while i < 1 do (_; i := i + 1))"],
    wrong: &[("⟩ ⇓ σ", "[zz ↦ 1]"), ("⟩ ⇓ [", "[zz ↦ 1]"), ("⟩ ⇓ ", "987654321")],
    foreign: "⟨987, ∅⟩ ⇓ 987",
};
pub const SUBJECTS: [Subject; 13] = [
    FUNCTIONAL,
    Subject { system: Some("rcfae"), ..FUNCTIONAL },
    Subject { system: Some("dynamic"), ..FUNCTIONAL },
    Subject { system: Some("lazy"), ..FUNCTIONAL },
    Subject { system: Some("eager"), ..FUNCTIONAL },
    Subject {
        system: Some("boxes"),
        goal: "val b = ref 2 in _",
        leaves: &["0", "1", "(!b)"],
        nodes: &[
            "(_ + _)",
            "(b := _)",
            "(_; _)",
            "(!(ref _))",
            "((λx._) _)",
            "(if0 _ _ _)",
            "(letrec h = λx._ in h _)",
            "(letrec c = ref _ in _)",
            "(letrec p = (ref _, ref (λx.p)) in !(p.0))",
            "((_, _).1)",
        ],
        wrong: &[(" ⇒ ", "987654321, ∅")],
        foreign: "∅, ∅ ⊢ 987 ⇒ 987, ∅",
    },
    IMP,
    Subject {
        system: Some("imp-small"),
        goal: "⟨_, [x ↦ 1, y ↦ 2]⟩ → ⟨?, ?⟩",
        nodes: &["(_; _)", "(if x < y ∧ ¬(x = 0) then _ else _)", "(while x < 1 do _)"],
        wrong: &[("⟩ → ", "⟨zz := 1, ∅⟩"), ("⟩ ⇓ ", "987654321")],
        ..IMP
    },
    Subject {
        system: Some("lambda"),
        goal: "_ _",
        leaves: &["(λx.x)", "(λx.λy.x y)", "(λy.λx.y)"],
        nodes: &["(_ _)", "(λx._)", "((λx._) _)"],
        wrong: &[(" → ", "λzz.zz zz")],
        foreign: "(λq.q q q) (λq.q)",
    },
    Subject {
        system: Some("stlc"),
        goal: "let x = 1 in _",
        leaves: &["0", "x"],
        nodes: &[
            "(_ + _)",
            "(if _ < _ then _ else _)",
            "((λx:int. _) _)",
            "(let y = true in let v = y in let w = v in _)",
            "((λf:int → int. f _) (λx:int. _))",
        ],
        wrong: &[(" : ", "bool → bool → bool")],
        foreign: "∅ ⊢ 987 : int",
    },
    Subject {
        system: Some("ml"),
        goal: "let id = fun x -> x in let k x = fun y -> x in (k, _)",
        leaves: &["0", "(id 1)"],
        nodes: &[
            "(_ + _)",
            "(if id true then _ else _)",
            "(k _ id)",
            "(fst (_, []))",
            "(match [_; _] with [] -> _ | h :: t -> h)",
            "(let rec f n = if n < 1 then _ else f (n - 1) in f _)",
            "(let c = fun f -> fun g -> fun x -> f (g x) in c id id _)",
            "(let p = (fun x -> x, []) in fst p _)",
        ],
        wrong: &[(" : ", "(bool * bool) * (bool * bool)")],
        foreign: "∅ ⊢ 987 : int",
    },
    Subject {
        system: Some("system-f"),
        goal: "λz:nat. _",
        leaves: &["0", "z"],
        nodes: &[
            "((λx:nat. _) _)",
            "((λa:nat. λb:nat. λc:nat. _) 0 0 0)",
            "((ΛX. λx:X. x) [nat] _)",
            "((ΛX. λx:X. ΛX. x) [nat] _ [nat → nat])",
            "((λf:∀X. X → X. f [nat] _) (ΛY. λy:Y. y))",
            "((ΛA. ΛB. λa:A. λb:B. a) [nat] [∀C. C → nat] _ (ΛD. λd:D. 1))",
        ],
        wrong: &[(" : ", "(nat → nat) → (nat → nat) → nat")],
        foreign: "∅ ⊢ 987 : nat",
    },
    Subject {
        system: Some("eopl"),
        goal: "let x = 2 in _",
        leaves: &["0", "1", "x"],
        nodes: &[
            "-(_, _)",
            "if zero?(_) then _ else _",
            "let x = _ in _",
            "(proc (x) _ _)",
            "letrec f(x) = _ in (f _)",
        ],
        wrong: &[(") = ", "987654321")],
        foreign: "(value-of 987 ∅) = 987",
    },
];
