$
  display(frac(
    display(frac("", ∅ ⊢ 1 ⇒ 1)) thin #text(0.8em, "Num")
    quad
    display(frac("", ∅ ⊢ 2 ⇒ 2)) thin #text(0.8em, "Num") #h(-1.88em)
  , ∅ ⊢ 1 + 2 ⇒ 3)) thin #text(0.8em, "Add")
$
