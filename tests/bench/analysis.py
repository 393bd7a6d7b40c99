"""Analysis of a year: compare, the saved queries, and a sum over each whole view."""

from pathlib import Path

from harness import BUILD, Database, report, run

SQL = Path(__file__).resolve().parents[2] / "sql"
SLOWEST_SHOWN = 4


def sums_of_views() -> dict[str, str]:
    """For each public view, a query that sums all of its real columns, and counts its rows."""
    shared: dict[str, str] = {}
    views: dict[str, dict[str, str]] = {}
    types = shared
    for line in (SQL / "views/columns.txt").read_text().splitlines():
        if line.startswith("= "):
            types = views.setdefault(line[2:].split(":")[0], {})
        elif line.startswith(("#", "==")):
            continue
        elif "|" in line:
            column, kind = (cell.strip() for cell in line.split("|")[:2])
            types[column] = kind
        else:
            types.update({column: shared[column] for column in line.split()})
    queries = {}
    for view, types in views.items():
        sums = "".join(f', sum("{column}")' for column, kind in types.items() if kind == "real")
        queries[view] = f"SELECT count(*){sums} FROM {view}"
    return queries


def report_slowest(what: str, seconds: dict[str, float], most: float) -> None:
    """Shows every miss, and at least the slowest few."""
    for place, name in enumerate(sorted(seconds, key=lambda name: -seconds[name])):
        if place < SLOWEST_SHOWN or seconds[name] > most:
            report(f"  {what} {name}: seconds", seconds[name], "", most=most)


def bench_analysis(_: Path, work: Path) -> None:
    """The example auction, with 1.1 million orders, and a what-if on it."""
    run(BUILD / "make-example", work / "year", 365)
    (work / "more.csv").write_text("action,target,value\nscale,demand,1.02\n")
    saved = sorted(path.stem for path in (SQL / "queries").glob("*.sql"))
    for name, postgres in {"SQLite": False, "PostgreSQL": True}.items():
        db = Database(work, postgres)
        db("import", work / "year")
        report(f"{name}: replay, seconds", db("replay", "--run", "base").seconds, "")
        db("replay", "--scenario", work / "more.csv")
        report("  compare: seconds", db("compare", "base", "more").seconds, "", most=3)
        queries = {query: db("query", "--saved", query).seconds for query in saved}
        report_slowest("saved query", queries, most=3)
        views = {view: db("query", sql).seconds for view, sql in sums_of_views().items()}
        report_slowest("sums over", views, most=5)
