#lang racket
;; `stlc-small` in PLT Redex, to time `redex-check` beside `derive test`.
;;
;;     racket claims.rkt GENERATOR CASES SEED
;;
;; GENERATOR is `typed` to draw terms from the typing rules, or `grammar` to draw them from the grammar.
;; It tests Preservation, and prints a counterexample and exits with 1 if it finds one.

(require redex/reduction-semantics)

(define-language L
  (e ::= x integer true false (λ (x τ) e) (e e) (op e e) (if e e e) (let (x e) e))
  (op ::= arithmetic comparison)
  (arithmetic ::= + - *)
  (comparison ::= < =)
  (τ ::= int bool (τ → τ))
  (Γ ::= · (x τ Γ))
  (v ::= integer true false (λ (x τ) e))
  (E ::= hole (E e) (v E) (op E e) (op v E) (if E e e) (let (x E) e))
  (x ::= variable-not-otherwise-mentioned)
  #:binding-forms
  (λ (x τ) e #:refers-to x)
  (let (x e_1) e_2 #:refers-to x))

(define-metafunction L
  [(lookup (x τ Γ) x) τ]
  [(lookup (x_1 τ Γ) x_2) (lookup Γ x_2)]
  [(lookup · x) #f])

(define-judgment-form L
  #:mode (types I I O)
  [(types Γ integer int)]
  [(types Γ true bool)]
  [(types Γ false bool)]
  [(types Γ x τ) (where τ (lookup Γ x))]
  [(types Γ (λ (x τ_1) e) (τ_1 → τ_2)) (types (x τ_1 Γ) e τ_2)]
  [(types Γ (e_1 e_2) τ_2) (types Γ e_1 (τ_1 → τ_2)) (types Γ e_2 τ_1)]
  [(types Γ (arithmetic e_1 e_2) int) (types Γ e_1 int) (types Γ e_2 int)]
  [(types Γ (comparison e_1 e_2) bool) (types Γ e_1 int) (types Γ e_2 int)]
  [(types Γ (if e_1 e_2 e_3) τ) (types Γ e_1 bool) (types Γ e_2 τ) (types Γ e_3 τ)]
  [(types Γ (let (x e_1) e_2) τ_2) (types Γ e_1 τ_1) (types (x τ_1 Γ) e_2 τ_2)])

(define (compute op a b)
  (match ((case op [(+) +] [(-) -] [(*) *] [(<) <] [(=) =]) a b)
    [#t 'true]
    [#f 'false]
    [number number]))

(define step
  (context-closure
   (reduction-relation L
     (--> ((λ (x τ) e) v) (substitute e x v))
     (--> (let (x v) e) (substitute e x v))
     (--> (if true e_1 e_2) e_1)
     (--> (if false e_1 e_2) e_2)
     (--> (op integer_1 integer_2) ,(compute (term op) (term integer_1) (term integer_2))))
   L E))

(define (preserves? e)
  (define (types-of e) (judgment-holds (types · ,e τ) τ))
  (define before (types-of e))
  (or (null? before)
      (for/and ([next (apply-reduction-relation step e)]) (equal? before (types-of next)))))

(match-define (vector generator (app string->number cases) (app string->number seed))
  (current-command-line-arguments))

(random-seed seed)
(define result
  (match generator
    ["typed" (redex-check L #:satisfying (types · e τ) (preserves? (term e)) #:attempts cases #:print? #f)]
    ["grammar" (redex-check L e #:ad-hoc (preserves? (term e)) #:attempts cases #:print? #f)]))

(when (counterexample? result)
  (writeln (counterexample-term result))
  (exit 1))
