"""A day of HEnEx, from its workbooks to its stored prices."""

from functools import partial
from pathlib import Path

from harness import Database, fastest, report


def import_and_replay(work: Path, files: list[Path]) -> float:
    db = Database(work)
    return db("import", *files).seconds + db("replay", "--run", "day").seconds


def bench_henex(data: Path, work: Path) -> None:
    days = sorted({path.name.split("_")[0] for path in (data / "henex").glob("*.xlsx")})
    workbooks = [sorted((data / "henex").glob(f"{day}_*.xlsx")) for day in days]
    seconds = fastest(3, *(partial(import_and_replay, work, files) for files in workbooks))
    detail = f"{sum(seconds) / len(seconds):.2f} s on average over {len(days)} days"
    report("seconds to import and replay HEnEx's slowest day", max(seconds), detail, most=1)
