#!/usr/bin/env python3
"""Times whole processes, and prints the tables of docs/performance.md.

It needs Debian's swi-prolog-nox, racket and time.
"""

import argparse
import os
import shutil
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
DERIVE = [str(ROOT / "target/release/derive")]
LIMIT_REACHED = 3
PROLOG = ["swipl", "--stack-limit=16g", str(ROOT / "benches/baseline.pl")]
FACTORIAL_1 = "(μf.λn.if0 n 1 (n * (f (n - 1)))) 1"
FORMATS = ["text", "outline", "latex", "markdown", "typst", "html", "json", "svg", "pdf"]

Command = list[str]


@dataclass
class Cost:
    seconds: float
    megabytes: float

    def __str__(self) -> str:
        return f"{self.seconds * 1000:,.1f} ms, {self.megabytes:,.0f} MB"


def sum_to(n: int) -> str:
    return f"(μf.λn.if0 n 0 (n + f (n - 1))) {n}"


def calls(n: int) -> str:
    return "fun f -> fun x -> " + "f (" * n + "x" + ")" * n


def redex(scratch: Path) -> Command:
    """The baseline in Redex, compiled ahead so that compiling is not timed."""
    copy = shutil.copy(ROOT / "benches/baseline.rkt", scratch)
    subprocess.run(["raco", "make", copy], check=True)
    return ["racket", str(copy)]


def run(command: Command, code: int) -> bytes:
    """What it says on standard error. It must exit with `code`."""
    ran = subprocess.run(command, check=False, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
    if ran.returncode != code:
        raise SystemExit(f"{command} exits {ran.returncode}: {ran.stderr[:500].decode(errors='replace')}")
    return ran.stderr


def costs(commands: list[Command], runs: int, prepare: Callable[[], object] = lambda: None, code: int = 0) -> list[Cost]:
    """The median time and the peak memory of each command. They take turns, so that drift hits all alike."""

    def seconds(command: Command) -> float:
        prepare()
        start = time.perf_counter()
        run(command, code)
        return time.perf_counter() - start

    def megabytes(command: Command) -> float:
        prepare()
        return int(run(["time", "-f", "%M", *command], code).split()[-1]) * 1024 / 1e6

    memory = [megabytes(command) for command in commands]
    rounds = [[seconds(command) for command in commands] for _ in range(runs)]
    return [Cost(statistics.median(times), peak) for times, peak in zip(zip(*rounds), memory)]


def beside_prolog(scratch: Path) -> None:
    jobs = [
        ("`--stats`, N = 1,000,000", ["--stats", "--max-nodes", "10000000", sum_to(1_000_000)], ["sum", "1000000"], 5),
        ("`--latex`, N = 10,000", ["--latex", sum_to(10_000)], ["sum", "10000"], 21),
        ("`-o` to a new `.tex` file, N = 10,000", ["-o", str(scratch / "sum.tex"), sum_to(10_000)], ["sum", "10000"], 21),
        ("`--latex`, factorial 1", ["--latex", FACTORIAL_1], ["factorial", "1"], 101),
    ]
    print("| job | `derive` | Prolog | time, `derive` ÷ Prolog | memory, `derive` ÷ Prolog |\n|---|---|---|---|---|")
    for name, ours, theirs, runs in jobs:
        a, b = costs([DERIVE + ours, PROLOG + theirs], runs, lambda: (scratch / "sum.tex").unlink(missing_ok=True))
        print(f"| {name} | {a} | {b} | {a.seconds / b.seconds:.2f} | {a.megabytes / b.megabytes:.2f} |", flush=True)


def tenfold(scratch: Path) -> None:
    def row(name: str, commands: list[Command], prepare: Callable[[], object] = lambda: None) -> None:
        a, b = costs([DERIVE + command for command in commands], 5, prepare)
        print(f"| {name} | {a} | {b} | {b.seconds / a.seconds:.1f} | {b.megabytes / a.megabytes:.1f} |", flush=True)

    def write_notes() -> None:
        for count in (500, 5000):
            directives = (f"<!-- derive: '{sum_to(n % 4)}' -->\n\n" for n in range(count))
            (scratch / f"{count}.md").write_text("".join(directives), encoding="utf-8")

    print("\n| job | the input | ten times the input | time ratio | memory ratio |\n|---|---|---|---|---|")
    for name in FORMATS:
        row(f"{name}, N = 1,000", [["--format", name, "--max-output", "1GB", sum_to(n)] for n in (1000, 10_000)])
    row("`--system rcfae --stats`, N = 10,000", [["--system", "rcfae", "--stats", sum_to(n)] for n in (10_000, 100_000)])
    row("png, N = 10", [["--format", "png", "--max-output", "1GB", sum_to(n)] for n in (10, 100)])
    for n in (1000, 10_000):
        subprocess.run([*DERIVE, "--format", "outline", "-o", scratch / f"{n}.txt", sum_to(n)], check=True)
    row("`check`, N = 1,000", [["check", str(scratch / f"{n}.txt")] for n in (1000, 10_000)])
    row("`notes`, 500 directives", [["notes", str(scratch / f"{count}.md")] for count in (500, 5000)], write_notes)


def marking(scratch: Path) -> None:
    """A class of 300, each with a derivation of 51 steps. A third have a slip."""
    print("\n| 300 submissions | built-in | `--system rcfae` |\n|---|---|---|")
    for name in ("outline", "text"):
        (scratch / name).mkdir()
        for n in range(300):
            program = f"(μf.λn.if0 n {n} (n + f (n - 1))) 5"
            text = subprocess.run([*DERIVE, "--format", name, program], check=True, capture_output=True).stdout
            slipped = text.replace("⊢ 1 ⇒ 1".encode(), "⊢ 1 ⇒ 2".encode(), int(n % 3 == 0))
            (scratch / name / f"{n}.txt").write_bytes(slipped)
        commands = [[*DERIVE, "check", *flags, str(scratch / name)] for flags in ([], ["--system", "rcfae"])]
        a, b = costs(commands, 11, code=1)
        print(f"| {name} | {a} | {b} |", flush=True)


def search(scratch: Path) -> None:
    """Redex is left out at the sizes that would take it minutes."""
    racket = redex(scratch)
    print("\n| job | `derive` | Prolog | Redex |\n|---|---|---|---|")
    for job, n in [("sum", 1), ("sum", 300), ("sum", 100_000), ("infer", 300), ("infer", 10_000)]:
        system, goal = ("rcfae", sum_to(n)) if job == "sum" else ("ml", calls(n))
        ours, prolog = costs([[*DERIVE, "--system", system, "--stats", goal], [*PROLOG, job, str(n)]], 11)
        theirs = costs([[*racket, job, str(n)]], 3)[0] if n <= 300 else "not run"
        print(f"| `--system {system}`, N = {n:,} | {ours} | {prolog} | {theirs} |", flush=True)


def limits(scratch: Path) -> None:
    endless = "(μf.λn.f (n + 1)) 0"
    loop = "x := 0; while true do x := x + 1"
    doubling = "(μf.λn.λg.if0 n g (f (n - 1) (λx.g (g x)))) 64 (λx.x)"
    listing = "(μf.λn.if0 n (@0 0) (@1 (n, f (n - 1)))) 5000"
    division = "(μf.λx.λn.f x (n + 1 + (x + n) * x / x % x)) ((μg.λn.if0 n 3 (val y = g (n - 1) in y * y)) 16) 0"
    fibonacci = "(μf.λn.if n < 2 then n else f (n - 1) + f (n - 2)) 80"
    (scratch / "less.rules").write_text(
        "syntax\n  n ::= Z | S(n)\n\njudgment n1 < n2\n\n--- Succ\nn < S(n)\n\nn1 < n2  n2 < n3\n--- Trans\nn1 < n3\n"
    )
    jobs = [
        ("An endless recursion", [endless]),
        ("The same, by `rcfae`", ["--system", "rcfae", endless]),
        ("The same, by `eager`", ["--system", "eager", endless]),
        ("The same, by `lazy`", ["--system", "lazy", "(μf.λn.if0 n 0 (f (n + 1))) 1"]),
        ("The same, as a reduction", ["reduce", endless]),
        ("A term that grows for ever, by `lambda`", ["reduce", "--system", "lambda", "(λx.x x x) (λx.x x x)"]),
        ("An endless loop, by `imp`", ["--system", "imp", loop]),
        ("The same, by `imp-small`", ["reduce", "--system", "imp-small", loop]),
        ("The same, with `--derivations`", ["reduce", "--derivations", "--system", "imp-small", loop]),
        ("Endless guessing, by a rule of transitivity", ["--system", str(scratch / "less.rules"), "S(Z) < S(Z)"]),
        ("Long integers", ["(μf.λn.λx.f (n + 1) (x + x)) 0 1"]),
        ("Endless division of 60,000 digits", [division]),
        ("The same, by `eager`", ["--system", "eager", division]),
        ("A term that doubles, as JSON", ["--semantics", "subst", "--format", "json", doubling]),
        ("A list of 5,000, as JSON", ["--format", "json", listing]),
        ("The same, with `--no-names`", ["--no-names", listing]),
        ("Fibonacci of 80, uncut", ["--no-cut", fibonacci]),
        ("The factorial of 5,000, as latex", ["--latex", "(μf.λn.if0 n 1 (n * f (n - 1))) 5000"]),
        ("N = 100,000, as latex, by substitution", ["--latex", "--semantics", "subst", sum_to(100_000)]),
        ("N = 2,000, as a reduction", ["reduce", sum_to(2000)]),
        # The slowest to be refused are just over the limit, or just under an estimate that would stop them sooner.
        ("N = 1,250, as a reduction", ["reduce", sum_to(1250)]),
        ("A countdown from 240,000, as a reduction in latex", ["reduce", "--latex", "(μf.λn.if0 n 0 (f (n - 1))) 240000"]),
        ("N = 32,400, as an exercise", ["exercise", sum_to(32_400)]),
        ("N = 41,200, as latex, by substitution", ["--latex", "--semantics", "subst", sum_to(41_200)]),
        *(
            (f"N = {n:,}, as {name}", ["--format", name, sum_to(n)])
            for name, n in {
                "text": 32_900,
                "outline": 62_900,
                "latex": 34_600,
                "markdown": 37_700,
                "typst": 37_300,
                "html": 19_100,
                "json": 33_800,
                "svg": 5000,
                "pdf": 30_000,
            }.items()
        ),
        # The longest derivation that the limit on nodes allows.
        ("N = 110,000, as latex", ["--latex", sum_to(110_000)]),
        ("N = 110,000, as an exercise", ["exercise", sum_to(110_000)]),
        *(
            (f"N = {n:,}, as {name}, by `rcfae`", ["--system", "rcfae", "--format", name, sum_to(n)])
            for n, name in [(26_000, "pdf"), (35_000, "latex")]
        ),
    ]
    print("\n| job that is refused | cost |\n|---|---|")
    for name, command in jobs:
        print(f"| {name} | {costs([[*DERIVE, *command]], 5, code=LIMIT_REACHED)[0]} |", flush=True)


def first_build(scratch: Path) -> None:
    """The README's first command, with nothing built and the crates already fetched."""
    start, cold = time.perf_counter(), {**os.environ, "CARGO_TARGET_DIR": str(scratch / "target")}
    subprocess.run(["cargo", "run", "--", "--latex", FACTORIAL_1], check=True, cwd=ROOT, env=cold, capture_output=True)
    print(f"\nThe first `cargo run` takes {time.perf_counter() - start:.0f} s.")


def agree(scratch: Path) -> None:
    """Times nothing. It fails unless the three programs that `search` compares give the same results."""
    racket, unknown = redex(scratch), "(unknown 1)"
    results = [
        ([*DERIVE, "--system", "rcfae", "--value", sum_to(10)], "55"),
        ([*PROLOG, "sum", "10"], "55 by app"),
        ([*racket, "sum", "10"], "55"),
        ([*DERIVE, "--system", "ml", "--value", calls(3)], "(α -> α) -> α -> α"),
        ([*PROLOG, "infer", "3"], "(A->A)->A->A by fun"),
        ([*racket, "infer", "3"], f"(({unknown} -> {unknown}) -> ({unknown} -> {unknown}))"),
    ]
    for command, expected in results:
        found = subprocess.run(command, check=True, capture_output=True, encoding="utf-8").stdout.strip()
        if found != expected:
            raise SystemExit(f"{command} prints {found}, not {expected}")


def main() -> None:
    tables = {table.__name__: table for table in (agree, beside_prolog, search, tenfold, marking, limits, first_build)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", nargs="?", choices=tables, help="only this one")
    parser.add_argument("--derive", help="the command to time, in place of a fresh release build")
    arguments = parser.parse_args()
    if arguments.derive:
        DERIVE[0] = arguments.derive
    else:
        subprocess.run(["cargo", "build", "--quiet", "--release"], check=True, cwd=ROOT)
    for name in [arguments.table] if arguments.table else tables:
        with tempfile.TemporaryDirectory() as folder:
            tables[name](Path(folder))


if __name__ == "__main__":
    main()
