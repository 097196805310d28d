"""A solid on one rank and on two, and with a tenth of the cells; and the work on up to 32 ranks, which is counted."""
from __future__ import annotations

from pathlib import Path

from tests.benchmarks.solids import AS_RELEASED, CASES
from tests.runs import EXAMPLES, Report, Run, run_case


def count(report: Report, out: Path) -> None:
    """The first steps of a slab's crack, with their remeshes. Ranks may outnumber the cores."""
    works = {}
    for ranks in (1, 2, 8, 32):
        run = run_case(CASES / "surfing-3d.toml", out / f"ranks-{ranks}", *AS_RELEASED, "time.end=0.05", "time.steps=5",
                       ranks=ranks)
        work = works[ranks] = run.summary["work"]
        work["cycles"] = work["multigrid_cycles"] / work["multigrid_solves"]
        work["bytes"] = work["rank_sent_bytes"] / work["multigrid_cycles"]
        report.note(f"Ranks: {ranks}",
                    f"{work['cycles']:.2f} cycles per solve; the busiest has {work['rank_cells']:,} cells and "
                    f"{work['rank_memory_bytes'] / 1e6:.0f} MB, and sends {work['bytes'] / 1e3:.0f} kB per cycle")
    report.check("Ranks: cycles per solve over those on one",
                 [work["cycles"] / works[1]["cycles"] for work in works.values()], None, 1.3)
    report.check("Ranks: the busiest one's cells over its share",
                 [ranks * w["rank_cells"] / works[1]["rank_cells"] for ranks, w in works.items()], None, 1.3)
    # Libraries and the base mesh take the same on every rank. If all else is shared out, this is 0.2.
    memory = {ranks: work["rank_memory_bytes"] - works[32]["rank_memory_bytes"] for ranks, work in works.items()}
    report.check("Ranks: its memory beyond that on 32, on 8 over on 2", memory[8] / memory[2], 0, 0.3)
    report.check("Ranks: its bytes per cycle on 32 over those on 8", works[32]["bytes"] / works[8]["bytes"], None, 1)


def measure(report: Report, out: Path) -> None:
    def pull(name: str, size: float, ranks: int) -> Run:
        """A notched block, fine throughout, is pulled until the front of its notch is damaged."""
        return run_case(EXAMPLES / "echelon.toml", out / f"scaling-{name}",
                        "mesh.to=[6, 6, 3]", f"mesh.size={2 * size}",
                        "mesh.notches=[{from = [0, 3], to = [3, 3], mouth = 0.1}]", f"adapt.h_min={size}",
                        "boundary.top.uz=0", "boundary.top.uy=0.009 * t", "boundary.2.where=abs(y - 3) > 2",
                        "adapt.mode=uniform",  "time.steps=3", "output.every=0", ranks=ranks)

    def per_sweep(run: Run) -> float:
        solving = run.summary["wall_seconds"] - run.summary["seconds_by_phase"]["setup"]
        return float(solving / run.summary["iterations"])

    small, one, two = pull("small", 0.3, 1), pull("one", 0.135, 1), pull("two", 0.135, 2)
    cells = one.summary["max_cells"]
    report.check("Scaling: cells", cells, 300_000, None)
    report.check_ratio("Scaling: two ranks, times as fast as one", one.seconds, two.seconds, 1.6)
    report.check("Scaling: their forces differ by, %",
                 100 * abs(two.history["reaction_top_y"][-1] / one.history["reaction_top_y"][-1] - 1), None, 0.1)
    report.note("Scaling: sweeps on one rank and on two", f"{one.summary['iterations']}, {two.summary['iterations']}")
    serial = two.seconds - two.summary["wall_seconds"] + two.summary["seconds_by_phase"]["setup"]
    report.note("Scaling: start-up, set-up and fetching, which ranks do not shorten", f"{serial:.2f} s")
    tenths = cells / small.summary["max_cells"] / 10
    report.check(f"Scaling: time per sweep for ten times the cells (measured for {10 * tenths:.1f} times)",
                 per_sweep(one) / per_sweep(small) / tenths, None, 15)
    report.check("Scaling: memory for ten times the cells",
                 one.summary["peak_memory_bytes"] / small.summary["peak_memory_bytes"] / tenths, None, 15)
