% The rules as clauses that build a proof term, for the sum to N, the factorial of N, or the type of N calls.
%
%     swipl --stack-limit=16g benches/baseline.pl sum|factorial|infer N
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

infer(id(X), G, T, by(var, G, id(X), T, [])) :-
    memberchk(X-T, G).
infer(fun(X, E), G, (T1 -> T2), by(fun, G, fun(X, E), (T1 -> T2), [D])) :-
    infer(E, [X-T1 | G], T2, D).
infer(app(E1, E2), G, T, by(app, G, app(E1, E2), T, [D1, D2])) :-
    infer(E1, G, T1, D1), infer(E2, G, T2, D2), unify_with_occurs_check(T1, (T2 -> T)).

calls(0, id(x)) :- !.
calls(N, app(id(f), E)) :- M is N - 1, calls(M, E).

program(sum, N, app(rec(f, n, if0(id(n), num(0), add(id(n), app(id(f), sub(id(n), num(1)))))), num(N))).
program(factorial, N, app(rec(f, n, if0(id(n), num(1), mul(id(n), app(id(f), sub(id(n), num(1)))))), num(N))).

main([infer, Argument]) :-
    !,
    atom_number(Argument, N),
    calls(N, Body),
    infer(fun(f, fun(x, Body)), [], Type, Proof),
    arg(1, Proof, Rule),
    numbervars(Type, 0, _),
    format("~p by ~w~n", [Type, Rule]).
main([Name, Argument]) :-
    atom_number(Argument, N),
    program(Name, N, Program),
    eval(Program, [], Value, Proof),
    % The proof is used last, so that it is not collected while it is built.
    arg(1, Proof, Rule),
    format("~w by ~w~n", [Value, Rule]).
