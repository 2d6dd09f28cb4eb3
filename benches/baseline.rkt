#lang racket/base
;; The jobs of baseline.pl in PLT Redex. Each builds its derivation and prints its result.
;;
;;     racket benches/baseline.rkt sum|infer N

(require racket/list racket/match redex/reduction-semantics)

(define-language L
  (e ::= n x (add e e) (sub e e) (if0 e e e) (rec x x e) (fun x e) (app e e))
  (v ::= n (closure x x e σ))
  (σ ::= ((x v) ...))
  (τ ::= (unknown n) (τ -> τ))
  (Γ ::= ((x τ) ...))
  (S ::= ((n τ) ...))
  (n ::= integer)
  (x ::= variable-not-otherwise-mentioned))

;; Evaluation. A term cannot be cyclic here, so a closure gets its own name when it is called.
(define-judgment-form L
  #:mode (eval I I O)
  [(eval σ n n) "Num"]
  [(eval σ x v) (where (_ v) ,(assq (term x) (term σ))) "Id"]
  [(eval σ (add e_1 e_2) ,(+ (term n_1) (term n_2))) (eval σ e_1 n_1) (eval σ e_2 n_2) "Add"]
  [(eval σ (sub e_1 e_2) ,(- (term n_1) (term n_2))) (eval σ e_1 n_1) (eval σ e_2 n_2) "Sub"]
  [(eval σ (rec x_f x e) (closure x_f x e σ)) "Rec"]
  [(eval σ (if0 e_1 e_2 _) v) (eval σ e_1 0) (eval σ e_2 v) "If0-true"]
  [(eval σ (if0 e_1 _ e_3) v)
   (eval σ e_1 v_1) (side-condition ,(not (eqv? (term v_1) 0))) (eval σ e_3 v) "If0-false"]
  [(eval σ (app e_1 e_2) v)
   (eval σ e_1 (name v_1 (closure x_f x e (any ...))))
   (eval σ e_2 v_2)
   (eval ((x v_2) (x_f v_1) any ...) e v) "App"])

;; Inference. Redex has no unknowns, so the rules pass along a substitution and the next free number.
(define-judgment-form L
  #:mode (infer I I I I O O O)
  [(infer Γ x S n τ S n) (where (_ τ) ,(assq (term x) (term Γ))) "Var"]
  [(infer (any ...) (fun x e) S n ((unknown n) -> τ) S_1 n_1)
   (infer ((x (unknown n)) any ...) e S ,(add1 (term n)) τ S_1 n_1) "Fun"]
  [(infer Γ (app e_1 e_2) S n (unknown n_2) S_3 ,(add1 (term n_2)))
   (infer Γ e_1 S n τ_1 S_1 n_1)
   (infer Γ e_2 S_1 n_1 τ_2 S_2 n_2)
   (where S_3 ,(unify (term τ_1) (term (τ_2 -> (unknown n_2))) (term S_2))) "App"])

(define (resolve type known)
  (match type
    [`(unknown ,n) (match (assv n known) [(list _ found) (resolve found known)] [#f type])]
    [`(,from -> ,to) `(,(resolve from known) -> ,(resolve to known))]))

;; The substitution that extends `known`, or #f.
(define (unify left right known)
  (match* ((resolve left known) (resolve right known))
    [(same same) known]
    [(other `(unknown ,n)) (and (not (memv n (flatten other))) (cons (list n other) known))]
    [((and unknown `(unknown ,_)) other) (unify other unknown known)]
    [(`(,a -> ,b) `(,c -> ,d)) (let ([more (unify a c known)]) (and more (unify b d more)))]))

(module+ main
  (match-define (vector job (app string->number size)) (current-command-line-arguments))
  (match job
    ["sum"
     (define program `(app (rec f k (if0 k 0 (add k (app f (sub k 1))))) ,size))
     (match-define (list proof) (build-derivations (eval () ,program v)))
     (displayln (last (derivation-term proof)))]
    ["infer"
     (define program `(fun f (fun y ,(for/fold ([body 'y]) ([_ size]) `(app f ,body)))))
     (match-define (list proof) (build-derivations (infer () ,program () 0 τ S n)))
     (match-define (list _ ... type known _) (derivation-term proof))
     (displayln (resolve type known))]))
