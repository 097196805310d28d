"""Prints the path of each file that it writes, or else what is wrong, with exit code 2 if that is the input.

    python3 -m amrc_plot plot|report RESULTS OUT FORMAT FORCE AGAINST MEASURED

The last three may be empty. MEASURED is a CSV file with the columns x and y.
"""
import csv
import json
import sys
import warnings
from pathlib import Path
from typing import Any

try:
    import matplotlib

    from amrc_plot.cracks import draw_cracks, has_cracks
    from amrc_plot.curves import Columns, draw_curves, read_columns
    from amrc_plot.fields import list_frames
    from amrc_plot.force import Wanted, draw_force
    from amrc_plot.pictures import draw_last
    from amrc_plot.report import page
except ImportError as error:
    sys.exit(f"{error}. Install python3-matplotlib, or name another Python in AMRC_PYTHON.")


def read_json(path: Path) -> Any:
    return json.loads(path.read_text(encoding="utf-8")) if path.exists() else {}


def find_runs(results: Path) -> dict[str, Path]:
    """By their labels, which in a study give the varied keys. Of a verification, the run as given stands for all."""
    if (results / "verify.json").exists() and not (results / "history.csv").exists():
        return {"": results / "given"}
    if not (results / "study.csv").exists():
        return {"": results}
    with (results / "study.csv").open(newline="", encoding="utf-8") as file:
        names, *rows = csv.reader(file)
    varied = range(1, names.index("state"))
    return {f"{row[0]}: {', '.join(f'{names[key]} = {row[key]}' for key in varied if row[key])}":
            results / Path(row[0]).name for row in rows}


def read_histories(runs: dict[str, Path]) -> dict[str, Columns]:
    return {label: history for label, run in runs.items()
            if (run / "history.csv").exists() and (history := read_columns(run / "history.csv"))["time"]}


def last_time(run: Path) -> float | None:
    return max(list_frames(run), default=None) if (run / "fields.pvd").exists() else None


def plot(results: Path, out: Path, ending: str, wanted: Wanted) -> None:
    runs = find_runs(results)
    if not (histories := read_histories(runs)):
        raise ValueError("it holds no history.csv with steps. Give the --out folder of a run or a study")
    force = draw_force(histories, read_json(runs[next(iter(histories))] / "summary.json"), wanted)
    out.mkdir(parents=True, exist_ok=True)

    def path_of(name: str) -> Path:
        print(path := out / f"{name}.{ending}")
        return path

    draw_curves(histories).savefig(path_of("curves"), dpi=110)
    if force:
        force.savefig(path_of("force"), dpi=200)
    for label in histories:
        run, suffix = runs[label], f"_{runs[label].name}" if label else ""
        if (time := last_time(run)) is None:
            continue
        if not has_cracks(run):  # it is still running, or has no fracture
            draw_last(run, time, path_of(f"crack{suffix}"))
            continue
        draw_cracks(run).savefig(path_of(f"crack{suffix}"), dpi=200, bbox_inches="tight")
        if not label:
            draw_last(run, time, path_of("phase_field"))


def report(results: Path, out: Path, wanted: Wanted) -> None:
    run = find_runs(results).get("")
    if run is None or not (summary := read_json(run / "summary.json")):
        raise ValueError("it holds no summary.json. Give the --out folder of one run, or of a verification")
    figures = {}
    histories = read_histories({"": run})
    if histories and (force := draw_force(histories, summary, wanted)):
        figures["Force"] = force
    if has_cracks(run) and last_time(run) is not None:
        figures["Cracks"] = draw_cracks(run)
    if histories:
        figures["History"] = draw_curves(histories)
    verified = read_json(results / "verify.json")
    if verified and read_json(results / "given/summary.json").get("case") != summary.get("case"):
        verified = None  # it is left from another case
    out.mkdir(parents=True, exist_ok=True)
    (out / "report.html").write_text(page(summary, verified, figures), encoding="utf-8")
    print(out / "report.html")


def main(what: str, results: str, out: str, ending: str, force: str, against: str, measured: str) -> int:
    warnings.simplefilter("ignore")
    matplotlib.rcParams["text.parse_math"] = False  # the user's names are plain text
    try:
        wanted = Wanted(force, against, read_columns(Path(measured)) if measured else None)
        if what == "plot":
            plot(Path(results), Path(out), ending, wanted)
        else:
            report(Path(results), Path(out), wanted)
    except (OSError, ValueError, KeyError, SyntaxError) as error:
        print(f"{results}: {error}.")
        return 2
    return 0


sys.exit(main(*sys.argv[1:]))
