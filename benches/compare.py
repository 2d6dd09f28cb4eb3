#!/usr/bin/env python3
"""Times whole processes: `derive` beside the Prolog baseline, and `derive` on ten times the input.

It needs `swipl` and GNU `time` (Debian's swi-prolog-nox and time), and prints Markdown tables.
"""

import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
DERIVE = [str(ROOT / "target/release/derive")]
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


def run(command: Command) -> bytes:
    """What it says on standard error. Only `check` may exit 1, as it does for a wrong answer."""
    ran = subprocess.run(command, check=False, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
    if ran.returncode > int("check" in command):
        ran.check_returncode()
    return ran.stderr


def costs(commands: list[Command], runs: int, prepare: Callable[[], object] = lambda: None) -> list[Cost]:
    """The median time and the peak memory of each command. They take turns, so that drift hits all alike."""

    def seconds(command: Command) -> float:
        prepare()
        start = time.perf_counter()
        run(command)
        return time.perf_counter() - start

    def megabytes(command: Command) -> float:
        prepare()
        return int(run(["time", "-f", "%M", *command]).split()[-1]) * 1024 / 1e6

    memory = [megabytes(command) for command in commands]
    rounds = [[seconds(command) for command in commands] for _ in range(runs)]
    return [Cost(statistics.median(times), peak) for times, peak in zip(zip(*rounds), memory)]


def beside_prolog(scratch: Path) -> None:
    jobs = [
        ("`--stats`, N = 1,000,000", ["--stats", "--max-nodes", "10000000", sum_to(1_000_000)], ["sum", "1000000"], 5),
        ("`--system rcfae --stats`, N = 100,000", ["--system", "rcfae", "--stats", sum_to(100_000)], ["sum", "100000"], 11),
        ("`--latex` to a file, N = 10,000", ["-o", str(scratch / "sum.tex"), sum_to(10_000)], ["sum", "10000"], 21),
        ("`--latex`, factorial 1", ["--latex", FACTORIAL_1], ["factorial", "1"], 101),
    ]
    print("| job | `derive` | Prolog | time, `derive` ÷ Prolog | memory, `derive` ÷ Prolog |\n|---|---|---|---|---|")
    for name, ours, theirs, runs in jobs:
        a, b = costs([DERIVE + ours, PROLOG + theirs], runs)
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
        a, b = costs(commands, 11)
        print(f"| {name} | {a} | {b} |", flush=True)


if __name__ == "__main__":
    subprocess.run(["cargo", "build", "--quiet", "--release"], check=True, cwd=ROOT)
    with tempfile.TemporaryDirectory() as folder:
        beside_prolog(Path(folder))
        tenfold(Path(folder))
        marking(Path(folder))
