// What can be seen of a mesh of tetrahedra: its outer triangles, and its section with a plane.

export interface Faces {
  /** Three nodes for each triangle. */
  nodes: Uint32Array;
  /** The cell of each. */
  cells: Uint32Array;
}

/** The faces that only one cell has. They are sorted into buckets by their least node, and matched within those. */
export function outerFaces(tetrahedra: Uint32Array, nodeCount: number): Faces {
  const sorted = tetrahedra.slice();
  for (let first = 0; first < sorted.length; first += 4) sorted.subarray(first, first + 4).sort();
  // Face f is cell f >> 2 without its corner f & 3.
  const nodeOf = (face: number, corner: number): number => sorted[(face & ~3) + corner + (corner >= (face & 3) ? 1 : 0)] ?? 0;
  const [heads, next] = [new Int32Array(nodeCount).fill(-1), new Int32Array(sorted.length)];
  const isShared = new Uint8Array(sorted.length);
  for (let face = 0; face < sorted.length; face++) {
    const [least, middle, most] = [nodeOf(face, 0), nodeOf(face, 1), nodeOf(face, 2)];
    let other = heads[least] ?? -1;
    while (other >= 0 && (nodeOf(other, 1) !== middle || nodeOf(other, 2) !== most)) other = next[other] ?? -1;
    if (other >= 0) isShared[face] = isShared[other] = 1;
    else [next[face], heads[least]] = [heads[least] ?? -1, face];
  }
  const outer = new Uint32Array(sorted.length).map((_, face) => face).filter((face) => !isShared[face]);
  return {
    nodes: new Uint32Array(3 * outer.length).map((_, corner) => nodeOf(outer[Math.floor(corner / 3)] ?? 0, corner % 3)),
    cells: outer.map((face) => face >> 2),
  };
}

/** A point in a cell, at a share of the way from one node to another. */
export type AddCorner = (cell: number, from: number, to: number, share: number) => void;

/** By the number of corners below the plane, which come first: the edges that hold the section's triangles. */
const crossedEdges = [[], [[0, 1], [0, 2], [0, 3]], [[0, 2], [0, 3], [1, 3], [0, 2], [1, 3], [1, 2]], [[0, 3], [1, 3], [2, 3]], []];

/** Adds the corners of the triangles on which `heightOf` a node is zero. */
export function addSection(tetrahedra: Uint32Array, heightOf: (node: number) => number, add: AddCorner): void {
  for (let cell = 0; 4 * cell < tetrahedra.length; cell++) {
    let below = 0;
    for (let corner = 0; corner < 4; corner++) below += heightOf(tetrahedra[4 * cell + corner] ?? 0) < 0 ? 1 : 0;
    if (below % 4 === 0) continue;
    const nodes = [...tetrahedra.subarray(4 * cell, 4 * cell + 4)].sort((a, b) => heightOf(a) - heightOf(b));
    for (const [low = 0, high = 0] of crossedEdges[below] ?? []) {
      const [from, to] = [nodes[low] ?? 0, nodes[high] ?? 0];
      add(cell, from, to, heightOf(from) / (heightOf(from) - heightOf(to)));
    }
  }
}
