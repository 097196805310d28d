// A mesh with its fields, and the numbers that can be drawn from them.

export interface Field {
  components: number;
  isOnCells: boolean;
  values: ArrayLike<number>;
}

/** Points and displacements have three components in 2D too. */
export interface Frame {
  dimension: number;
  points: Float64Array;
  cells: Uint32Array;
  /** Per cell: 3, or 4 for the inside of a solid. */
  corners: number;
  /** Of a solid's surface, per triangle: whether it bounds a crack. */
  onCrack: boolean[];
  fields: Map<string, Field>;
}

/** Removes the part of a solid that lies beyond a share of its extent along an axis. */
export interface Cut {
  axis: number;
  share: number;
}

/** A quantity is named by its field and, unless that has one component, by a part of it: "stress xx". */
export const phaseField = "phase_field";

export const labelOf = (quantity: string): string => (quantity === phaseField ? "phase field v" : quantity.replaceAll("_", " "));

type Part = (at: (component: number) => number) => number;

/** Components are xx, yy, zz, xy, yz, xz. */
const vonMises: Part = (at) =>
  Math.sqrt(((at(0) - at(1)) ** 2 + (at(1) - at(2)) ** 2 + (at(2) - at(0)) ** 2) / 2 + 3 * (at(3) ** 2 + at(4) ** 2 + at(5) ** 2));

/** An eigenvalue, from the invariants: s = mean + 2 r cos(lode + turn), with r = sqrt(J2 / 3), cos(3 lode) = J3 / (2 r^3). */
const principal = (turn: number): Part => (at) => {
  const [mean, radius] = [(at(0) + at(1) + at(2)) / 3, vonMises(at) / 3];
  const [xx, yy, zz, xy, yz, xz] = [at(0) - mean, at(1) - mean, at(2) - mean, at(3), at(4), at(5)];
  const j3 = xx * yy * zz + 2 * xy * yz * xz - xx * yz ** 2 - yy * xz ** 2 - zz * xy ** 2;
  const lode = Math.acos(Math.max(-1, Math.min(1, j3 / (2 * radius ** 3) || 0))) / 3;
  return mean + 2 * radius * Math.cos(lode + turn);
};

const plainParts = (names: string[]): [string, Part][] => names.map((name, component) => [name, (at) => at(component)]);

function partsOf(components: number, dimension: number): [string, Part][] {
  if (components === 1) return plainParts([""]);
  if (components === 3) return [["size", (at) => Math.hypot(at(0), at(1), at(2))], ...plainParts(["x", "y", "z"].slice(0, dimension))];
  if (components !== 6) return plainParts(Array.from({ length: components }, (_, component) => String(component)));
  return [["largest principal", principal(0)], ["least principal", principal((2 * Math.PI) / 3)], ["von Mises", vonMises],
    ...plainParts(["xx", "yy", "zz", "xy", "yz", "xz"].slice(0, 2 * dimension))];
}

export const quantitiesOf = (name: string, components: number, dimension: number): string[] =>
  partsOf(components, dimension).map(([part]) => `${name} ${part}`.trim());

/** One number per node or cell, if the frame has the quantity. */
export function evaluate(frame: Frame, quantity: string): { isOnCells: boolean; values: Float32Array } | undefined {
  for (const [name, { components, isOnCells, values }] of frame.fields) {
    const part = partsOf(components, frame.dimension)[quantitiesOf(name, components, frame.dimension).indexOf(quantity)]?.[1];
    if (!part) continue;
    const result = new Float32Array(values.length / components);
    let site = 0;
    const at = (component: number): number => values[site * components + component] ?? NaN;
    for (; site < result.length; site++) result[site] = part(at);
    return { isOnCells, values: result };
  }
  return undefined;
}
