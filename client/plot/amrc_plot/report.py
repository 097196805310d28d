"""Writes a run as one HTML file, which has no script and needs no other file."""
from __future__ import annotations

import base64
import io
import json
from html import escape
from typing import Any

from matplotlib.figure import Figure

STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; color: #1c1c1c; max-width: 54em; margin: 2em auto; padding: 0 1em }
h2 { margin-top: 1.8em; border-bottom: 1px solid #ccc } h3 { margin-bottom: 0.2em }
table { border-collapse: collapse } th, td { text-align: left; vertical-align: top; padding: 0.15em 1.5em 0.15em 0 }
th { font-weight: 500; color: #555 } td { overflow-wrap: anywhere }
img { display: block; max-width: 100%; max-height: 32em; margin: 1em 0 }
pre { white-space: pre-wrap } .doubt { background: #fff4d6; border-left: 4px solid #d99a00; padding: 0.4em 0.8em }
"""
LISTED_CRACKS = 12


def plain(value: Any) -> str:
    """A value of the case or the summary, with long lists cut short."""
    if isinstance(value, float):
        return f"{value:.6g}"
    if isinstance(value, list):
        return f"[{', '.join(map(plain, value[:12]))}{f', … {len(value)} in all' if len(value) > 12 else ''}]"
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key} = {plain(each)}" for key, each in value.items()) + "}"
    return value if isinstance(value, str) else json.dumps(value)


def place(point: list[float]) -> str:
    """To four digits of its largest coordinate, so that rounding does not show."""
    noise = 1e-4 * max(abs(each) for each in point)
    return f"({', '.join(f'{each if abs(each) >= noise else 0:.4g}' for each in point)})"


def table(rows: dict[str, Any]) -> str:
    return "<table>" + "".join(f"<tr><th>{escape(key)}</th><td>{escape(plain(value))}</td></tr>\n"
                               for key, value in rows.items()) + "</table>"


def image(figure: Figure, description: str) -> str:
    png = io.BytesIO()
    figure.savefig(png, format="png", dpi=150, bbox_inches="tight")
    return f'<img alt="{escape(description)}" src="data:image/png;base64,{base64.b64encode(png.getvalue()).decode()}">'


def findings(summary: dict[str, Any]) -> dict[str, str]:
    rows = {"Outcome": f"{summary['outcome']}, after {summary.get('steps', 0)} steps"}
    if peak := summary.get("peak"):
        rows["Peak force" if peak["passed"] else "Largest force, which has not fallen"] = (
            f"{peak['force']:.5g} on {peak['boundary']}, at a displacement of {peak['displacement']:.4g}, "
            f"in step {peak['step']}")
    if onset := summary.get("onset"):
        rows["First crack"] = f"at {place(onset['point'])}, in step {onset['step']}, at t = {onset['time']:g}"
    cracks = summary.get("cracks") or []
    for number, crack in enumerate(cracks[:LISTED_CRACKS], 1):
        start, end = place(crack["from"]), place(crack["to"])
        rows[f"Crack {number}"] = (f"an area of {crack['area']:.4g}, between {start} and {end}" if "area" in crack
                                   else f"{crack['length']:.4g} long, from {start} to {end}")
    if summary.get("cracks") is not None and not 0 < len(cracks) <= LISTED_CRACKS:
        rows["Cracks"] = f"{len(cracks)} in all" if cracks else "none"
    for number, tip in enumerate(summary.get("tips", []), 1):
        rows[f"Tip {number}"] = f"K_I = {tip['k1']:.4g} and K_II = {tip['k2']:.4g}, at {place(tip['point'])}"
    return rows


def doubts(summary: dict[str, Any], verified: dict[str, Any] | None) -> list[str]:
    found = [summary["error"]] if summary.get("error") else []
    if steps := summary.get("unconverged_steps"):
        found.append(f"These steps did not converge, and are no solution: {plain(steps)}.")
    return list(dict.fromkeys(found + summary.get("warnings", []) + (verified["warnings"] if verified else [])))


def verification(verified: dict[str, Any] | None) -> str:
    if not verified:
        return "<p>This run has not been verified. <code>amrc verify</code> gives the peak force's uncertainty.</p>"
    rows = {"Peak force": f"{verified['peak_force']:.4g} ± {100 * verified['uncertainty']:.1f} % "
                          f"on {verified['boundary']}", "Matters most": verified["matters_most"]}
    if verified["path_shift"] is not None:
        rows["The crack's path moved by"] = f"up to {verified['path_shift']:.3g}"
    for variant in verified["variants"]:
        rows[f"Varying {variant['setting']}"] = f"{variant['peak_force']:.5g} ({100 * variant['change']:+.1f} %)"
    return table(rows) + "<p>This is the uncertainty of the numerical method, and not that of the inputs.</p>"


def inputs(case: dict[str, Any]) -> str:
    parts = []
    for key, value in case.items():
        if key not in ("name", "adapt", "solver", "output"):
            parts += [f"<h3>{escape(key)}</h3>{table(entry)}"
                      for entry in (value if isinstance(value, list) else [value]) if entry]
    whole = escape(json.dumps(case, indent=1, ensure_ascii=False))
    parts.append(f"<details><summary>The whole case, as a JSON case file</summary><pre>{whole}</pre></details>")
    return "\n".join(parts)


def page(summary: dict[str, Any], verified: dict[str, Any] | None, figures: dict[str, Figure]) -> str:
    """The keys of `figures` are their headings."""
    case = summary.get("case", {})
    sections = {"Results": table(findings(summary)) + "<p>All figures are in the units of the case.</p>",
                "Warnings": "\n".join(f'<p class="doubt">{escape(each)}</p>' for each in doubts(summary, verified))
                            or "<p>None.</p>"}
    sections |= {heading: image(figure, heading) for heading, figure in figures.items()}
    sections |= {"Verification": verification(verified), "Inputs": inputs(case),
                 "Run": table({key: summary[key] for key in ("version", "ranks", "iterations", "remeshes", "max_cells",
                                                             "wall_seconds", "steering") if key in summary})}
    title = escape(case.get("name", "AMRC"))
    body = "\n".join(f"<h2>{heading}</h2>\n{text}" for heading, text in sections.items())
    return f"""<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>{title}</title><style>{STYLE}</style></head>
<body><h1>{title}</h1>
{body}
</body></html>
"""
