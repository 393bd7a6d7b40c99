"""What the benchmarks share: running programs, timing rivals in turn, and reporting."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

BUILD = Path(os.environ["DAYCLEAR_BUILD"])
POSTGRES = os.environ["DAYCLEAR_TEST_PG"]
EXAMPLES = Path(__file__).resolve().parents[2] / "import/examples"
Word = str | Path | int | float


@dataclass
class Cost:
    seconds: float
    megabytes: float
    output: str


def run(*words: Word) -> Cost:
    """Runs a program to its end. GNU time gives its peak memory without Python's own."""
    with tempfile.NamedTemporaryFile("r") as peak:
        command = ["/usr/bin/time", "-f", "%M", "-o", peak.name, *map(str, words)]
        started = time.perf_counter()
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        seconds = time.perf_counter() - started
        if done.returncode != 0:
            raise RuntimeError(f"{words} failed: {done.stderr}")
        return Cost(seconds, int(peak.read()) / 1024, done.stdout)


def peer_python(name: str) -> Path:
    """Egret and PyPSA bring pandas and more, so each is installed only when needed, and apart."""
    home, wanted = BUILD / name, Path(__file__).with_name(f"requirements-{name}.txt")
    ready = home / wanted.name
    if not ready.exists() or ready.read_text() != wanted.read_text():
        run(sys.executable, "-m", "venv", home)
        run(home / "bin/pip", "install", "--quiet", "-r", wanted)
        ready.write_text(wanted.read_text())
    return home / "bin/python"


class Database:
    """An empty, migrated database: a file in `folder`, or a schema on the server."""

    count = 0

    def __init__(self, folder: Path, postgres: bool = False) -> None:
        Database.count += 1
        self.postgres = postgres
        self.name = f"bench_{Database.count}"
        self.path = folder / f"{self.name}.db"
        self("migrate")

    def __call__(self, *words: Word) -> Cost:
        where = ["--db", POSTGRES, "--schema", self.name] if self.postgres else ["--db", self.path]
        return run(BUILD / "dayclear", *words, *map(str, where))

    def rows(self, sql: str) -> list[list[str]]:
        lines = self("query", sql, "--format", "csv").output.splitlines()
        return [line.split(",") for line in lines[1:]]

    def number(self, sql: str) -> float:
        return float(self.rows(sql)[0][0])

    def measure(self, run: str, name: str) -> float:
        """Of a study, in its last case."""
        where = f"run = '{run}' AND measure = '{name}' ORDER BY case_name DESC"
        return self.number(f"SELECT value FROM study_results WHERE {where}")

    def replay_afresh(self, *words: Word) -> Cost:
        Database.count += 1
        return self("replay", "--run", f"run{Database.count}", *words)

    def size(self) -> float:
        if not self.postgres:
            return self.path.stat().st_size
        return self.number(
            "SELECT sum(pg_total_relation_size(oid)) FROM pg_class "
            "WHERE relkind = 'r' AND relnamespace = current_schema()::regnamespace"
        )


def fastest(rounds: int, *rivals: Callable[[], float]) -> list[float]:
    """Each rival's best time. They take turns, so that a noisy spell falls on all of them."""
    times = [[rival() for rival in rivals] for _ in range(rounds)]
    return [min(column) for column in zip(*times, strict=True)]


missed: list[str] = []


def report(
    what: str, value: float, detail: str, most: float | None = None, least: float | None = None
) -> None:
    met = (most is None or value <= most) and (least is None or value >= least)
    target = f"<= {most:g}" if most is not None else f">= {least:g}" if least is not None else ""
    if not met:
        missed.append(what)
    print(f"{what:<58}{value:>9.3g}  {target:<8} {'' if met else 'MISSED '}{detail}", flush=True)
