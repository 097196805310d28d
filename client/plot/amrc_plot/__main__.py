"""Prints the path of each picture, or else what is wrong, with exit code 2 if that is the input.

    python3 -m amrc_plot RESULTS PICTURES
"""
import csv
import sys
import warnings
from pathlib import Path

try:
    from amrc_plot.curves import draw_curves, read_columns
    from amrc_plot.fields import list_frames
    from amrc_plot.pictures import draw_last
except ImportError as error:
    sys.exit(f"{error}. Install python3-matplotlib, or name another Python in AMRC_PYTHON.")


def find_runs(results: Path) -> dict[str, Path]:
    """By their labels, which in a study give the varied keys."""
    if not (results / "study.csv").exists():
        return {"": results}
    with (results / "study.csv").open(newline="", encoding="utf-8") as file:
        names, *rows = csv.reader(file)
    varied = range(1, names.index("state"))
    return {f"{row[0]}: {', '.join(f'{names[key]} = {row[key]}' for key in varied if row[key])}":
            results / Path(row[0]).name for row in rows}


def plot(results: Path, pictures: Path) -> None:
    runs = find_runs(results)
    histories = {label: history for label, run in runs.items()
                 if (run / "history.csv").exists() and (history := read_columns(run / "history.csv"))["time"]}
    if not histories:
        raise ValueError("it holds no history.csv with steps. Give the --out folder of a run or a study")
    pictures.mkdir(parents=True, exist_ok=True)
    draw_curves(histories, pictures / "curves.png")
    print(pictures / "curves.png")
    for run in (runs[label] for label in histories):
        if (run / "fields.pvd").exists() and (frames := list_frames(run)):
            path = pictures / ("crack.png" if run == results else f"crack_{run.name}.png")
            draw_last(run, max(frames), path)
            print(path)


warnings.simplefilter("ignore")
try:
    plot(Path(sys.argv[1]), Path(sys.argv[2]))
except (OSError, ValueError, KeyError, SyntaxError) as error:
    print(f"{sys.argv[1]}: {error}.")
    sys.exit(2)
