// derive: '(λcount.count + 1) 2'
$
  display(frac(
    display(mat(delim: #none, row-gap: #0.8em,
    display(frac("", ∅ ⊢ λ#none;italic("count")\.italic("count") + 1 ⇓ \⟨λ#none;italic("count")\.italic("count") + 1\, ∅\⟩)) thin #text(0.8em, "Fun")
    ;
    display(frac("", ∅ ⊢ 2 ⇓ 2)) thin #text(0.8em, "Num")
    quad
    display(frac(
      display(frac(
        italic("count") ∈ italic("Domain")\(ρ_(1)\)
      , ρ_(1) ⊢ italic("count") ⇓ 2)) thin #text(0.8em, "Id")
      quad
      display(frac("", ρ_(1) ⊢ 1 ⇓ 1)) thin #text(0.8em, "Num")
    , ρ_(1) ⊢ italic("count") + 1 ⇓ 3)) thin #text(0.8em, "Add")
    ))
  , ∅ ⊢ \(λ#none;italic("count")\.italic("count") + 1\) space 2 ⇓ 3)) thin #text(0.8em, "E-App")
$

$
  ρ_(1) = & \[italic("count") ↦ 2\]
$
// derive: end

// derive: --allow-stuck 'missing + 1'
$
  display(frac(
    display(frac(
      bold("no rule applies")
    , ∅ ⊢ italic("missing") ⇓ class("normal", ?)))
  , ∅ ⊢ italic("missing") + 1 ⇓ class("normal", ?))) thin #text(0.8em, "Add")
$
// derive: end

// derive: --style article 'val x = 1 in x'
$
  display(frac(
    display(mat(delim: #none, row-gap: #0.37em, ""; ∅ ⊢ 1 ⇓ 1))
    quad
    display(frac(
      x ∈ italic("Domain")\(ρ_(1)\)
    , ρ_(1) ⊢ x ⇓ 1))
  , ∅ ⊢ sans("val") x = 1 sans("in") x ⇓ 1))
$

$
  ρ_(1) = & \[x ↦ 1\]
$
// derive: end

// derive: --semantics subst --depth 2 'def twice(k) = k * 2 in twice 3'
$
  display(frac(
    display(frac(
      ⋮
    , \(λ k\.k × 2\) space 3 ⇓ 6)) thin #text(0.8em, "E-App")
  , sans("def") italic("twice")\(k\) = k × 2 sans("in") italic("twice") 3 ⇓ 6)) thin #text(0.8em, "Def")
$
// derive: end

// derive: reduce '(λx.x + 1) 2'
$
   & \(λ x\.x + 1\) space 2 \
  → & 2 + 1 wide \(x ← 2\) \
  → & 3
$
// derive: end

// derive: rules '1 + 2'
$
  display(frac("", ρ ⊢ n ⇓ n)) thin #text(0.8em, "Num")
  wide
  display(frac(
    ρ ⊢ e_(1) ⇓ n_(1)
    quad
    ρ ⊢ e_(2) ⇓ n_(2)
  , ρ ⊢ e_(1) + e_(2) ⇓ n_(1) + n_(2))) thin #text(0.8em, "Add")
$
// derive: end

// derive: exercise --blank values,rules '1 + 2'
$
  display(frac(
    display(frac("", ∅ ⊢ 1 ⇓ #box(width: 2.5em, height: 1.7em, baseline: 0.6em, stroke: 0.4pt, align(center + horizon, box($$)));)) thin #box(width: 5em, height: 1.7em, baseline: 0.6em, stroke: 0.4pt, align(center + horizon, box($$)));
    quad
    display(frac("", ∅ ⊢ 2 ⇓ #box(width: 2.5em, height: 1.7em, baseline: 0.6em, stroke: 0.4pt, align(center + horizon, box($$)));)) thin #box(width: 5em, height: 1.7em, baseline: 0.6em, stroke: 0.4pt, align(center + horizon, box($$)));
  , ∅ ⊢ 1 + 2 ⇓ #box(width: 2.5em, height: 1.7em, baseline: 0.6em, stroke: 0.4pt, align(center + horizon, box($$)));)) thin #box(width: 2.5em, height: 1.7em, baseline: 0.6em, stroke: 0.4pt, align(center + horizon, box($$)));
$
// derive: end

// derive: --value '(1, true)'
```text
(1, true)
```
// derive: end

// derive: --stats 1
```text
nodes: 1
stored: 1
depth: 1
environments: 0
```
// derive: end

// derive: --format text --width 40 --height 12 '(μf.λn.if0 n 0 (f (n - 1))) 1'
```text
     ρ₁ = [f ↦ v₁]
   ───────────────── Rec
   ∅ ⊢ μf.λn.e₁ ⇓ v₁

───────── Num       𝒟₁
∅ ⊢ 1 ⇓ 1       ρ₂ ⊢ e₁ ⇓ 0
─────────────────────────── E-App
   ∅ ⊢ (μf.λn.e₁) 1 ⇓ 0

𝒟₁:
n ∈ Domain(ρ₂)
────────────── Id
  ρ₂ ⊢ n ⇓ 1        1 ≠ 0

           𝒟₂
   ρ₂ ⊢ f (n - 1) ⇓ 0
───────────────────────── If0-false
       ρ₂ ⊢ e₁ ⇓ 0

𝒟₂:
     f ∈ Domain(ρ₂)
     ────────────── Id
      ρ₂ ⊢ f ⇓ v₁

      𝒟₃             𝒟₄
ρ₂ ⊢ n - 1 ⇓ 0   ρ₃ ⊢ e₁ ⇓ 0
──────────────────────────── E-App
     ρ₂ ⊢ f (n - 1) ⇓ 0

𝒟₃:
n ∈ Domain(ρ₂)
────────────── Id   ────────── Num
  ρ₂ ⊢ n ⇓ 1        ρ₂ ⊢ 1 ⇓ 1
────────────────────────────────── Sub
          ρ₂ ⊢ n - 1 ⇓ 0

𝒟₄:
n ∈ Domain(ρ₃)
────────────── Id
  ρ₃ ⊢ n ⇓ 0

 ────────── Num
 ρ₃ ⊢ 0 ⇓ 0
───────────────── If0-true
   ρ₃ ⊢ e₁ ⇓ 0

e₁ = if0 n 0 (f (n - 1))
v₁ = ⟨λn.e₁, ρ₁⟩
ρ₁ = [f ↦ v₁]
ρ₂ = ρ₁[n ↦ 1]
ρ₃ = ρ₁[n ↦ 0]
```
// derive: end

// derive: --format outline --define 'identity=λx.x' 'identity 1'
```text
∅ ⊢ identity 1 ⇓ 1  by E-App
  ∅ ⊢ identity ⇓ ⟨λx.x, ∅⟩  by Fun
  ∅ ⊢ 1 ⇓ 1  by Num
  ρ₁ ⊢ x ⇓ 1  by Id
    x ∈ Domain(ρ₁)

identity = λx.x
ρ₁ = [x ↦ 1]
```
// derive: end

// derive: --format json 'val x = 1 in x'
```json
{"version": 1, "status": "derived", "value": "1", "root": 0,
 "nodes": [
  {"rule": "Val", "env": "∅", "expr": "val x = 1 in x", "value": "1", "premises": [1, 2], "conditions": []},
  {"rule": "Num", "env": "∅", "expr": "1", "value": "1", "premises": [], "conditions": []},
  {"rule": "Id", "env": "ρ₁", "expr": "x", "value": "1", "premises": [], "conditions": ["x ∈ Domain(ρ₁)"]}],
 "environments": [
  {"name": "ρ₁", "parent": "∅", "bindings": [{"name": "x", "value": "1"}]}],
 "definitions": []}
```
// derive: end

// derive: '(μf.λn.if0 n 1 (n * (f (n - 1)))) 1'
$
  display(frac(
    display(mat(delim: #none, row-gap: #1.6em,
    display(frac(
      ρ_(1) = \[f ↦ \⟨λ n\.sans("if0") n space 1 space \(n × \(f space \(n - 1\)\)\)\, ρ_(1)\⟩\]
    , display(mat(delim: #none, align: #left,
      ∅ ⊢ μ f\.λ n\.sans("if0") n space 1 space \(n × \(f space \(n - 1\)\)\) ;
      quad ⇓ \⟨λ n\.sans("if0") n space 1 space \(n × \(f space \(n - 1\)\)\)\, ρ_(1)\⟩
    )))) thin #text(0.8em, "Rec")
    ;
    display(frac("", ∅ ⊢ 1 ⇓ 1)) thin #text(0.8em, "Num")
    ;
    display(frac(
      display(mat(delim: #none, row-gap: #1.6em,
      display(frac(
        n ∈ italic("Domain")\(ρ_(2)\)
      , ρ_(2) ⊢ n ⇓ 1)) thin #text(0.8em, "Id")
      quad
      display(mat(delim: #none, row-gap: #0.37em, ""; 1 ≠ 0))
      ;
      display(frac(
        display(mat(delim: #none, row-gap: #1.2em,
        display(frac(
          n ∈ italic("Domain")\(ρ_(2)\)
        , ρ_(2) ⊢ n ⇓ 1)) thin #text(0.8em, "Id")
        ;
        display(frac(
          display(mat(delim: #none, row-gap: #0.8em,
          display(frac(
            f ∈ italic("Domain")\(ρ_(2)\)
          , ρ_(2) ⊢ f ⇓ \⟨λ n\.sans("if0") n space 1 space \(n × \(f space \(n - 1\)\)\)\, ρ_(1)\⟩)) thin #text(0.8em, "Id")
          ;
          display(frac(
            display(frac(
              n ∈ italic("Domain")\(ρ_(2)\)
            , ρ_(2) ⊢ n ⇓ 1)) thin #text(0.8em, "Id")
            quad
            display(frac("", ρ_(2) ⊢ 1 ⇓ 1)) thin #text(0.8em, "Num")
          , ρ_(2) ⊢ n - 1 ⇓ 0)) thin #text(0.8em, "Sub")
          ;
          display(frac(
            display(frac(
              n ∈ italic("Domain")\(ρ_(3)\)
            , ρ_(3) ⊢ n ⇓ 0)) thin #text(0.8em, "Id")
            quad
            display(frac("", ρ_(3) ⊢ 1 ⇓ 1)) thin #text(0.8em, "Num")
          , ρ_(3) ⊢ sans("if0") n space 1 space \(n × \(f space \(n - 1\)\)\) ⇓ 1)) thin #text(0.8em, "If0-true")
          ))
        , ρ_(2) ⊢ f space \(n - 1\) ⇓ 1)) thin #text(0.8em, "E-App")
        ))
      , ρ_(2) ⊢ n × \(f space \(n - 1\)\) ⇓ 1)) thin #text(0.8em, "Mul")
      ))
    , ρ_(2) ⊢ sans("if0") n space 1 space \(n × \(f space \(n - 1\)\)\) ⇓ 1)) thin #text(0.8em, "If0-false")
    ))
  , ∅ ⊢ \(μ f\.λ n\.sans("if0") n space 1 space \(n × \(f space \(n - 1\)\)\)\) space 1 ⇓ 1)) thin #text(0.8em, "E-App")
$

$
  ρ_(1) = & \[f ↦ \⟨λ n\.sans("if0") n space 1 space \(n × \(f space \(n - 1\)\)\)\, ρ_(1)\⟩\] \
  ρ_(2) = & ρ_(1)\[n ↦ 1\] \
  ρ_(3) = & ρ_(1)\[n ↦ 0\]
$
// derive: end

// derive: 1 -o one.svg
#align(center, image("one.svg"))
// derive: end
