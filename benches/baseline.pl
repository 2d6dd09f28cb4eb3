% The rules as clauses that build a proof term, for the sum to N or the factorial of N.
%
%     swipl --stack-limit=16g benches/baseline.pl sum|factorial N
%
% The term stands first so that clause indexing picks the rule, and no choice point is left behind.

:- set_prolog_flag(optimise, true).
:- initialization(main, main).

eval(num(N), S, N, by(num, S, num(N), N, [])).
eval(id(X), S, V, by(id, S, id(X), V, [])) :-
    memberchk(X-V, S).
eval(add(E1, E2), S, N, by(add, S, add(E1, E2), N, [D1, D2])) :-
    eval(E1, S, N1, D1), eval(E2, S, N2, D2), N is N1 + N2.
eval(sub(E1, E2), S, N, by(sub, S, sub(E1, E2), N, [D1, D2])) :-
    eval(E1, S, N1, D1), eval(E2, S, N2, D2), N is N1 - N2.
eval(mul(E1, E2), S, N, by(mul, S, mul(E1, E2), N, [D1, D2])) :-
    eval(E1, S, N1, D1), eval(E2, S, N2, D2), N is N1 * N2.
eval(rec(F, X, E), S, C, by(rec, S, rec(F, X, E), C, [])) :-
    C = closure(X, E, [F-C | S]).
eval(app(E1, E2), S, V, by(app, S, app(E1, E2), V, [D1, D2, D3])) :-
    eval(E1, S, closure(X, E, S1), D1), eval(E2, S, V2, D2), eval(E, [X-V2 | S1], V, D3).
eval(if0(E1, E2, E3), S, V, by(Rule, S, if0(E1, E2, E3), V, [D1, D2])) :-
    eval(E1, S, V1, D1),
    (   V1 == 0
    ->  Rule = if0_true, eval(E2, S, V, D2)
    ;   Rule = if0_false, eval(E3, S, V, D2)
    ).

program(sum, N, app(rec(f, n, if0(id(n), num(0), add(id(n), app(id(f), sub(id(n), num(1)))))), num(N))).
program(factorial, N, app(rec(f, n, if0(id(n), num(1), mul(id(n), app(id(f), sub(id(n), num(1)))))), num(N))).

main([Name, Argument]) :-
    atom_number(Argument, N),
    program(Name, N, Program),
    eval(Program, [], Value, Proof),
    % The proof is used last, so that it is not collected while it is built.
    arg(1, Proof, Rule),
    format("~w by ~w~n", [Value, Rule]).
