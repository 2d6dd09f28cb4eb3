#!/usr/bin/env python3
"""Times whole processes, and prints the tables of docs/performance.md.

It needs Debian's swi-prolog-nox, racket and time.
"""

import argparse
import json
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
RECORDS = """\
import stlc
syntax
  l ::= <name>
  τ ::= ... | {l : τ, …, l : τ}
  e ::= ... | {l = e, …, l = e} | e.l

Γ ⊢ e₁ : τ₁   …   Γ ⊢ eₙ : τₙ
--- T-Rcd
Γ ⊢ {l₁ = e₁, …, lₙ = eₙ} : {l₁ : τ₁, …, lₙ : τₙ}

Γ ⊢ e : {l₁ : τ₁, …, lₙ : τₙ}
--- T-Proj
Γ ⊢ e.lₖ : τₖ
"""

SUMS = """\
syntax
  n ::= <integer>
  e ::= n | e + e
  E ::= [·] | E + e | n + E
precedence
  left e + e
judgment e → e′   gives e′
start e → ?

--- Add   if n = n₁ + n₂
n₁ + n₂ → n

"""
BY_CONTEXTS = SUMS + "e → e′\n--- Context\nE[e] → E[e′]\n"
BY_CONGRUENCE = SUMS + "e₁ → e₁′\n--- Left\ne₁ + e₂ → e₁′ + e₂\n\ne → e′\n--- Right\nn + e → n + e′\n"

# Each is planted in `stlc-small`, and breaks Progress or Preservation.
BUGS = {
    "T-If lets the branches differ": "Γ ⊢ e₁ : bool   Γ ⊢ e₂ : τ   Γ ⊢ e₃ : τ′\n--- T-If\nΓ ⊢ if e₁ then e₂ else e₃ : τ",
    "T-Var always gives `int`": "Γ(x) = τ\n--- T-Var\nΓ ⊢ x : int",
    "T-App holds the argument against the result": "Γ ⊢ e₁ : τ₁ → τ₂   Γ ⊢ e₂ : τ₂\n--- T-App\nΓ ⊢ e₁ e₂ : τ₂",
    "E-Let does not substitute": "--- E-Let\nlet x = v in e ⇝ e",
    "E-Lt is missing": "drop E-Lt",
}
# The first two, as changes to the text of claims.rkt.
REDEX_BUGS = [("(types Γ e_3 τ)", "(types Γ e_3 τ_3)"), ("(types Γ x τ)", "(types Γ x int)")]
RULE_FILES: list[str] = []
SEEDS = range(1, 6)

Command = list[str]


@dataclass
class Cost:
    seconds: float
    megabytes: float

    def __str__(self) -> str:
        return f"{self.seconds * 1000:,.0f} ms, {self.megabytes:,.0f} MB"


def sum_to(n: int) -> str:
    return f"(μf.λn.if0 n 0 (n + f (n - 1))) {n}"


def calls(n: int) -> str:
    return "fun f -> fun x -> " + "f (" * n + "x" + ")" * n


def boxes(n: int) -> str:
    return f"def f(n) = if0 n 0 (ref n; f (n - 1)) in f {n}"


def projection(n: int) -> str:
    return "{" + ", ".join(f"a{i} = {i}" for i in range(n)) + f"}}.a{n - 1}"


def redex(scratch: Path, name: str = "baseline.rkt", change: tuple[str, str] = ("", "")) -> Command:
    """A model in Redex, compiled ahead so that compiling is not timed."""
    copy = Path(tempfile.mkdtemp(dir=scratch)) / name
    copy.write_text((ROOT / "benches" / name).read_text(encoding="utf-8").replace(*change), encoding="utf-8")
    subprocess.run(["raco", "make", copy], check=True)
    return ["racket", str(copy)]


def planted(scratch: Path, change: str) -> str:
    """A rule file that is `stlc-small` with this change."""
    file = Path(tempfile.mkdtemp(dir=scratch)) / "planted.rules"
    file.write_text(f"import stlc-small\n\n{change}\n", encoding="utf-8")
    return str(file)


def run(command: Command, code: int) -> bytes:
    """What it says on standard error. It must exit with `code`."""
    ran = subprocess.run(command, check=False, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
    if ran.returncode != code:
        raise SystemExit(f"{command} exits {ran.returncode}: {ran.stderr[:500].decode(errors='replace')}")
    return ran.stderr


def seconds(command: Command, code: int) -> float:
    start = time.perf_counter()
    run(command, code)
    return time.perf_counter() - start


def costs(commands: list[Command], runs: int, prepare: Callable[[], object] = lambda: None, code: int = 0) -> list[Cost]:
    """The median time and the peak memory of each command. They take turns, so that drift hits all alike."""

    def timed(command: Command) -> float:
        prepare()
        return seconds(command, code)

    def megabytes(command: Command) -> float:
        prepare()
        return int(run(["time", "-f", "%M", *command], code).split()[-1]) * 1024 / 1e6

    memory = [megabytes(command) for command in commands]
    rounds = [[timed(command) for command in commands] for _ in range(runs)]
    return [Cost(statistics.median(times), peak) for times, peak in zip(zip(*rounds), memory)]


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def heading(*cells: str) -> None:
    print()
    row(*cells)
    print("|---" * len(cells) + "|")


def ratios(scratch: Path) -> None:
    rcfae, ml = ([*DERIVE, "--system", system, "--stats"] for system in ("rcfae", "ml"))
    stats, racket = [*DERIVE, "--stats", "--max-nodes", "10000000"], redex(scratch)
    jobs = [
        ("`--stats`, N = 1,000,000", [*stats, sum_to(1_000_000)], "Prolog", "sum 1000000", 3),
        ("`--latex`, N = 10,000", [*DERIVE, "--latex", sum_to(10_000)], "Prolog", "sum 10000", 21),
        ("`--latex`, factorial 1", [*DERIVE, "--latex", FACTORIAL_1], "Prolog", "factorial 1", 21),
        ("`rcfae`, N = 100,000", [*rcfae, sum_to(100_000)], "Prolog", "sum 100000", 7),
        ("`ml`, 10,000 calls", [*ml, calls(10_000)], "Prolog", "infer 10000", 21),
        ("`rcfae`, N = 300", [*rcfae, sum_to(300)], "Redex", "sum 300", 1),
        ("`ml`, 300 calls", [*ml, calls(300)], "Redex", "infer 300", 1),
    ]
    heading("job", "`derive`", "baseline", "time, `derive` ÷ baseline")
    for name, ours, baseline, theirs, runs in jobs:
        a, b = costs([ours, (PROLOG if baseline == "Prolog" else racket) + theirs.split()], runs)
        row(name, a, f"{baseline}: {b}", f"{a.seconds / b.seconds:.3f}")


def growth(scratch: Path) -> None:
    def tenfold(name: str, n: int, arguments: Callable[[int], Command], prepare: Callable[[], object] = lambda: None) -> None:
        a, b = costs([DERIVE + arguments(size) for size in (n, 10 * n)], 3, prepare)
        row(name.format(f"{n:,}"), a, b, f"{b.seconds / a.seconds:.1f}", f"{b.megabytes / a.megabytes:.1f}")

    def saved(name: str, text: str) -> str:
        (scratch / name).write_text(text, encoding="utf-8")
        return str(scratch / name)

    def set_as(name: str) -> Callable[[int], Command]:
        return lambda n: ["--format", name, sum_to(n)]

    def outline(n: int) -> str:
        return saved(f"{n}.txt", subprocess.check_output(DERIVE + set_as("outline")(n), encoding="utf-8"))

    def notes(count: int) -> str:
        return saved(f"{count}.md", "".join(f"<!-- derive: '{sum_to(n % 4)}' -->\n\n" for n in range(count)))

    heading("job", "the input", "ten times the input", "time ratio", "memory ratio")
    for name in ("text", "latex", "json", "pdf"):
        tenfold(name + ", N = {}", 1000, set_as(name))
    tenfold("`rcfae`, N = {}", 10_000, lambda n: ["--system", "rcfae", "--stats", sum_to(n)])
    tenfold("`boxes`, allocating {} boxes", 1000, lambda n: ["--system", "boxes", "--stats", boxes(n)])
    records = ["--system", saved("records.rules", RECORDS), "--stats", "-f"]
    tenfold("Projection from a record of {} fields", 500, lambda n: [*records, saved(f"{n}.goal", projection(n))])
    tenfold("`check` on the outline, N = {}", 1000, lambda n: ["check", outline(n)])
    tenfold("`notes`, {} directives", 500, lambda n: ["notes", notes(n)], lambda: (notes(500), notes(5000)))


def contexts(scratch: Path) -> None:
    """A sum that is nested to the right, so that each step is at its far end."""

    def command(rules: str, action: list[str], length: int) -> Command:
        system, goal = scratch / f"{len(rules)}.rules", scratch / f"{length}.goal"
        system.write_text(rules, encoding="utf-8")
        goal.write_text("".join(f"{n} + (" for n in range(length)) + "1" + ")" * length, encoding="utf-8")
        return [*DERIVE, *action, "--system", str(system), "-f", str(goal)]

    heading("job", "first", "second", "time, second ÷ first")
    a, b = costs([command(BY_CONTEXTS, ["--stats"], length) for length in (4000, 40_000)], 5)
    row("One step by contexts, in a sum of 4,000 and of 40,000", a, b, f"{b.seconds / a.seconds:.1f}")
    a, b = costs([command(rules, ["reduce", "--value"], 600) for rules in (BY_CONGRUENCE, BY_CONTEXTS)], 5)
    row("All 600 steps of a sum, by congruence rules and by contexts", a, b, f"{b.seconds / a.seconds:.1f}")


def marking(scratch: Path) -> None:
    """A class of 300, each with an outline of 51 steps. A third have a slip."""
    for n in range(300):
        text = subprocess.check_output([*DERIVE, "--format", "outline", f"(μf.λn.if0 n {n} (n + f (n - 1))) 5"])
        (scratch / f"{n}.txt").write_bytes(text.replace("⊢ 1 ⇒ 1".encode(), "⊢ 1 ⇒ 2".encode(), int(n % 3 == 0)))
    commands = [[*DERIVE, "check", *flags, str(scratch)] for flags in ([], ["--system", "rcfae"])]
    heading("job", "built-in", "`--system rcfae`")
    row("300 submissions", *costs(commands, 5, code=1))


def typeset(scratch: Path) -> None:
    """The same class in LaTeX, each package in turn, against its outlines."""
    packages = ["frac", "mathpartir", "bussproofs", "ebproof", "proof"]
    for n in range(300):
        program = f"(μf.λn.if0 n {n} (n + f (n - 1))) 5"
        for name, flags in (("outlines", ["--format", "outline"]), ("latex", ["--latex", "--standalone", "--package", packages[n % 5]])):
            (scratch / name).mkdir(exist_ok=True)
            (scratch / name / str(n)).write_bytes(subprocess.check_output([*DERIVE, *flags, program]))
    outlines, latex = costs([[*DERIVE, "check", str(scratch / name)] for name in ("outlines", "latex")], 5)
    heading("job", "outlines", "LaTeX", "time, LaTeX ÷ outlines")
    row("300 answers", outlines, latex, f"{latex.seconds / outlines.seconds:.2f}")


def bugs(scratch: Path) -> None:
    """How many cases the first false claim takes, with the default seed and with others."""

    def refuted(file: str, flags: Command) -> tuple[int, str]:
        # The first cases are the same for any count, and a claim that holds would take long to reach the default.
        for cases in (100, 1000, 10_000):
            command = [*DERIVE, "test", "--system", file, "--format", "json", "--cases", str(cases), *flags]
            report = json.loads(subprocess.run(command, check=False, capture_output=True).stdout)
            if found := [(it["tried"], it["counterexample"]["e"]) for it in report["claims"] if it["counterexample"]]:
                return min(found)
        return 0, ""

    files = {Path(file).name: file for file in RULE_FILES} or {name: planted(scratch, change) for name, change in BUGS.items()}
    heading("bug", "cases", "with seeds 1 to 5", "counterexample")
    for name, file in files.items():
        cases, term = refuted(file, [])
        others = [refuted(file, ["--seed", str(seed)])[0] for seed in SEEDS]
        row(name, f"{cases:,}" if cases else "missed", ", ".join(f"{it:,}" if it else "missed" for it in others), f"`{term}`")


def claims(scratch: Path) -> None:
    """Preservation beside `redex-check`, by the median of the seeds."""

    def compare(name: str, change: str, theirs: tuple[str, str], generator: str, cases: int) -> None:
        ours = [*DERIVE, "test", "--system", planted(scratch, change), "Preservation", "--cases", str(cases), "--seed"]
        racket = [*redex(scratch, "claims.rkt", theirs), generator, str(cases)]
        pairs = [[seconds([*command, str(seed)], int(bool(change))) for command in (ours, racket)] for seed in SEEDS]
        a, b = (statistics.median(times) for times in zip(*pairs))
        row(name, f"{a * 1000:,.0f} ms", f"{generator}: {b * 1000:,.0f} ms", f"{a / b:.3f}")

    heading("job", "`derive`", "`redex-check`", "time, `derive` ÷ Redex")
    branches, variable = zip(BUGS.items(), REDEX_BUGS)
    for ((name, change), theirs), generator in ((branches, "typed"), (branches, "grammar"), (variable, "grammar")):
        compare(name, change, theirs, generator, 1_000_000)
    compare("No bug, 200 cases", "", ("", ""), "typed", 200)


def refusals(_: Path) -> None:
    division = "(μf.λx.λn.f x (n + 1 + (x + n) * x / x % x)) ((μg.λn.if0 n 3 (val y = g (n - 1) in y * y)) 16) 0"
    jobs = [
        ("An endless recursion", ["(μf.λn.f (n + 1)) 0"]),
        ("Endless division of 60,000 digits", [division]),
        ("N = 1,250, as a reduction", ["reduce", sum_to(1250)]),
        ("N = 56,000, as latex", ["--latex", sum_to(56_000)]),
        ("N = 50,000, as pdf, by `rcfae`", ["--system", "rcfae", "--format", "pdf", sum_to(50_000)]),
    ]
    heading("job that is refused", "cost")
    for name, arguments in jobs:
        row(name, *costs([DERIVE + arguments], 1, code=LIMIT_REACHED))


def agree(scratch: Path) -> None:
    """Times nothing. It fails unless the programs that `ratios` and `claims` compare give the same results."""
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
    for change, theirs, code in (("", ("", ""), 0), (BUGS["T-If lets the branches differ"], REDEX_BUGS[0], 1)):
        run([*DERIVE, "test", "--system", planted(scratch, change), "Preservation", "--cases", "1000"], code)
        run([*redex(scratch, "claims.rkt", theirs), "grammar", "10000", "1"], code)


def main() -> None:
    tables = {table.__name__: table for table in (agree, ratios, growth, contexts, marking, typeset, bugs, claims, refusals)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", nargs="?", choices=tables, help="only this one")
    parser.add_argument("--derive", help="the command to time, in place of a fresh release build")
    parser.add_argument("--rules", nargs="+", default=[], help="unsound rule files for `bugs`, whose claims are about a term e")
    arguments = parser.parse_args()
    RULE_FILES.extend(arguments.rules)
    if arguments.derive:
        DERIVE[0] = arguments.derive
    else:
        subprocess.run(["cargo", "build", "--quiet", "--release"], check=True, cwd=ROOT)
    for name in [arguments.table] if arguments.table else tables:
        with tempfile.TemporaryDirectory() as folder:
            tables[name](Path(folder))


if __name__ == "__main__":
    main()
