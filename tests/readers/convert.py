"""Has meshio write a Gmsh mesh in other formats, with the same groups. Each file is made from the .msh of its name.

    python3 convert.py OUT...
"""
import sys
from pathlib import Path

import meshio
import numpy as np


def convert(target: str) -> None:
    given = meshio.read(Path(target).with_suffix(".msh"), "gmsh")
    cells = list(given.cells_dict.items())
    labels = [given.cell_data_dict["gmsh:physical"][kind] for kind, _ in cells]
    mesh = meshio.Mesh(given.points, cells)
    if target.endswith(".med"):
        mesh.cell_data = {"cell_tags": [-label for label in labels]}
        mesh.cell_tags = {-number: [name] for name, (number, _) in given.field_data.items()}
        mesh.point_data = {"point_tags": (given.points[:, 1] == 0).astype(int)}
        mesh.point_tags = {1: ["bottom", "floor"]}
    elif target.endswith(".bdf"):
        mesh.cell_data = {"nastran:ref": labels}
    else:
        mesh.cell_data = {"thickness": [np.ones(len(label)) for label in labels]} if ".vt" in target else {}
        mesh.cell_data["material"] = labels
    meshio.write(target, mesh)


for each in sys.argv[1:]:
    convert(each)
