Prose 1.

// derive: -f sum.rcfae
$
  display(frac(
    display(frac("", ∅ ⊢ 1 ⇒ 1)) thin #text(0.8em, "Num")
    quad
    display(frac("", ∅ ⊢ 2 ⇒ 2)) thin #text(0.8em, "Num") #h(-1.88em)
  , ∅ ⊢ 1 + 2 ⇒ 3)) thin #text(0.8em, "Add")
$
// derive: end 293043cc

Prose 2.

// derive: --width 20em '(λx.x + 1) 2'
$
  display(frac(
    #box(stroke: (left: 0.04em), inset: (left: 0.4em), outset: (bottom: 0.14em), text(top-edge: "bounds", bottom-edge: "bounds", $display(mat(delim: #none, align: #left, gap: #0.8em,
    display(frac("", ∅ ⊢ λ x\.x + 1 ⇒ \⟨λ x\.x + 1\, ∅\⟩)) thin #text(0.8em, "Fun") #h(-1.58em)
    ;
    display(frac("", ∅ ⊢ 2 ⇒ 2)) thin #text(0.8em, "Num") #h(-1.88em)
    ;
    display(frac(
      display(frac(
        x ∈ italic("Domain")\(σ_(1)\)
      , σ_(1) ⊢ x ⇒ 2)) thin #text(0.8em, "Id")
      quad
      display(frac("", σ_(1) ⊢ 1 ⇒ 1)) thin #text(0.8em, "Num") #h(-1.88em)
    , σ_(1) ⊢ x + 1 ⇒ 3)) thin #text(0.8em, "Add") #h(-1.66em)
    ))$))
  , ∅ ⊢ \(λ x\.x + 1\) space 2 ⇒ 3)) thin #text(0.8em, "App")
$

$
  σ_(1) = & \[x ↦ 2\]
$
// derive: end b0f4856b

Prose 3.

// derive: --format text -f sum.rcfae
```text
───────── Num   ───────── Num
∅ ⊢ 1 ⇒ 1       ∅ ⊢ 2 ⇒ 2
───────────────────────── Add
      ∅ ⊢ 1 + 2 ⇒ 3
```
// derive: end 9f966819

Prose 4.

// derive: --allow-stuck --format text 'apple + 1'
```text
✗ no rule applies
─────────────────
  ∅ ⊢ apple ⇒ ?
───────────────── Add
∅ ⊢ apple + 1 ⇒ ?
```
// derive: end 80a5a412

Prose 5.

// derive: reduce -f sum.rcfae
$
   & 1 + 2 \
  → & 3
$
// derive: end 2c082ce0

Prose 6.

// derive: exercise -f sum.rcfae
$
  display(frac(
    display(frac("", ∅ ⊢ 1 ⇒ #box(height: 1.7em, baseline: 0.6em);#box(width: 2.5em, height: 0.7em, outset: (top: 0.4em, bottom: 0.6em), stroke: 0.4pt, align(center + bottom, box($$)));)) thin #text(0.8em, "Num")
    quad
    display(frac("", ∅ ⊢ 2 ⇒ #box(height: 1.7em, baseline: 0.6em);#box(width: 2.5em, height: 0.7em, outset: (top: 0.4em, bottom: 0.6em), stroke: 0.4pt, align(center + bottom, box($$)));)) thin #text(0.8em, "Num") #h(-1.88em)
  , ∅ ⊢ 1 + 2 ⇒ #box(height: 1.7em, baseline: 0.6em);#box(width: 2.5em, height: 0.7em, outset: (top: 0.4em, bottom: 0.6em), stroke: 0.4pt, align(center + bottom, box($$)));)) thin #text(0.8em, "Add")
$
// derive: end 5a1414fd

Prose 7.

// derive: --value -f sum.rcfae
```text
3
```
// derive: end eb036c26

Prose 8.

// derive: --system stlc '(λx:int.x) 1'
$
  display(frac(
    display(frac(
      display(frac(
        x class("relation", upright(":")) sans("int") ∈ x class("relation", upright(":")) sans("int")
      , x class("relation", upright(":")) sans("int") ⊢ x class("relation", upright(":")) sans("int"))) thin #text(0.8em, "T-Var") #h(-2.33em)
    , ∅ ⊢ λ x class("normal", upright(":"))sans("int")\. space x class("relation", upright(":")) sans("int") → sans("int"))) thin #text(0.8em, "T-Abs")
    quad
    display(frac("", ∅ ⊢ 1 class("relation", upright(":")) sans("int"))) thin #text(0.8em, "T-Int") #h(-2.06em)
  , ∅ ⊢ \(λ x class("normal", upright(":"))sans("int")\. space x\) space 1 class("relation", upright(":")) sans("int"))) thin #text(0.8em, "T-App")
$
// derive: end eb0899dc

Prose 9.

// derive: --system stlc --format text '1 + 2'
```text
─────────── T-Int   ─────────── T-Int
∅ ⊢ 1 : int         ∅ ⊢ 2 : int
─────────────────────────────── T-Add
        ∅ ⊢ 1 + 2 : int
```
// derive: end 389252af

Prose 10.

// derive: -f sum.rcfae -o sum.svg
#align(center, image("sum.svg", alt: "The derivation of 1 + 2, whose value is 3"))
// derive: end c1962c1a40ca1db0

Prose at the end.
