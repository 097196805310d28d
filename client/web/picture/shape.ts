// Turns a frame into what the graphics card takes.
import { Box3, BufferAttribute, BufferGeometry, EdgesGeometry, Vector3 } from "three";
import { evaluate, phaseField, type Cut, type Frame } from "./frame";
import { addSection, outerFaces, type AddCorner, type Faces } from "./volume";

/** What the page needs to know of a shape. */
export interface ShapeFacts {
  dimension: number;
  quantity: string;
  range: [number, number];
  /** As a share of the body's diagonal. */
  largestDisplacement: number;
}

/** Lengths are in units of the body's diagonal, from its centre. */
export interface Shape extends ShapeFacts {
  centre: number[];
  diagonal: number;
  points: Float32Array;
  displacement: Float32Array;
  values: Float32Array;
  /** Triangles: of the mesh, or of a solid's surface and section. */
  body: Uint32Array;
  crack: Uint32Array;
  edges: Uint32Array;
  /** Whether the surface lets the cracks inside be seen. */
  isGlass: boolean;
  /** The ends of a solid's sharp edges. */
  outline: Float32Array;
  /** What lies beyond this coordinate is not drawn. */
  clip?: { axis: number; place: number };
}

/** For handing a shape to another thread. */
export const buffersOf = (shape: Shape): Transferable[] =>
  Object.values(shape).filter(ArrayBuffer.isView).map((each) => each.buffer);

/** Each once, so that all are equally dark. */
function edgesOf(triangles: Uint32Array, nodes: number): Uint32Array {
  const keys = new Float64Array(triangles.length).map((_, corner) => {
    const [a, b] = [triangles[corner] ?? 0, triangles[corner % 3 === 2 ? corner - 2 : corner + 1] ?? 0];
    return Math.min(a, b) * nodes + Math.max(a, b);
  }).sort().filter((key, index, all) => key !== all[index - 1]);
  return new Uint32Array(2 * keys.length).map((_, end) => {
    const key = keys[end >> 1] ?? 0;
    return end % 2 === 0 ? Math.floor(key / nodes) : key % nodes;
  });
}

function outlineOf(points: Float32Array, triangles: Uint32Array): Float32Array {
  const surface = new BufferGeometry().setAttribute("position", new BufferAttribute(points, 3))
    .setIndex(new BufferAttribute(triangles, 1));
  const sharpDegrees = 35;
  return new EdgesGeometry(surface, sharpDegrees).getAttribute("position").array as Float32Array;
}

function rangeOf(values: Float32Array): [number, number] {
  let [low, high] = [Infinity, -Infinity];
  for (const value of values) if (Number.isFinite(value)) [low, high] = [Math.min(low, value), Math.max(high, value)];
  return low <= high ? [low, high] : [0, 0];
}

function facesOf({ cells, corners, points, onCrack }: Frame, ofCracks: boolean): Faces {
  if (corners === 4) return outerFaces(ofCracks ? new Uint32Array() : cells, points.length / 3);
  const isWanted = (cell: number): boolean => (onCrack[cell] ?? false) === ofCracks;
  return {
    nodes: cells.filter((_, corner) => isWanted(Math.floor(corner / 3))),
    cells: new Uint32Array(cells.length / 3).map((_, cell) => cell).filter(isWanted),
  };
}

/** The nodes' values, followed by those at further corners, which are given as four numbers each like AddCorner's. */
function extended(nodal: Float32Array, components: number, corners: number[]): Float32Array {
  const all = new Float32Array(nodal.length + (components * corners.length) / 4);
  all.set(nodal);
  for (let first = 0, next = nodal.length; first < corners.length; first += 4) {
    const [from, to, share] = [corners[first + 1] ?? 0, corners[first + 2] ?? 0, corners[first + 3] ?? 0];
    for (let i = 0; i < components; i++)
      all[next++] = (1 - share) * (nodal[components * from + i] ?? 0) + share * (nodal[components * to + i] ?? 0);
  }
  return all;
}

/** A frame without the quantity is drawn as intact. Only the inside of a solid can be cut. */
export function shapeOf(frame: Frame, quantity: string, cut?: Cut): Shape {
  const nodeCount = frame.points.length / 3;
  const box = new Box3().setFromArray(frame.points);
  const [centre, size] = [box.getCenter(new Vector3()).toArray(), box.getSize(new Vector3())];
  const diagonal = size.length();
  const points = new Float32Array(frame.points.map((place, index) => (place - (centre[index % 3] ?? 0)) / diagonal));
  const displacement = new Float32Array(frame.fields.get("displacement")?.values ?? points.map(() => 0)).map((each) => each / diagonal);
  const { values, isOnCells } = evaluate(frame, quantity) ?? { values: new Float32Array(nodeCount).fill(1), isOnCells: false };
  const faces = facesOf(frame, false);

  // A value per cell needs corners that no other triangle shares, and so does the section. They follow the nodes.
  const corners: number[] = [];
  const add: AddCorner = (cell, from, to, share) => void corners.push(cell, from, to, share);
  if (isOnCells) faces.nodes.forEach((node, corner) => add(faces.cells[Math.floor(corner / 3)] ?? 0, node, node, 0));
  const clip = cut && frame.corners === 4
    ? { axis: cut.axis, place: ((cut.share - 0.5) * size.getComponent(cut.axis)) / diagonal } : undefined;
  if (clip) addSection(frame.cells, (node) => (points[3 * node + clip.axis] ?? 0) - clip.place, add);
  const shared = isOnCells ? new Uint32Array() : faces.nodes;
  const body = new Uint32Array(shared.length + corners.length / 4).map((_, index) => shared[index] ?? nodeCount + index - shared.length);
  const isGlass = frame.dimension === 3 && frame.corners === 3 && quantity === phaseField;
  return {
    dimension: frame.dimension, quantity, centre, diagonal, body, clip, isGlass,
    range: quantity === phaseField ? [0, 1] : rangeOf(values),
    largestDisplacement: displacement.reduce((most, each) => Math.max(most, Math.abs(each)), 0),
    points: extended(points, 3, corners),
    displacement: extended(displacement, 3, corners),
    values: !isOnCells ? extended(values, 1, corners) : new Float32Array(nodeCount + corners.length / 4)
      .map((_, index) => (index < nodeCount ? 0 : values[corners[4 * (index - nodeCount)] ?? 0] ?? 0)),
    crack: isGlass ? facesOf(frame, true).nodes : new Uint32Array(),
    edges: edgesOf(faces.nodes, nodeCount),
    outline: isGlass ? outlineOf(points, faces.nodes) : new Float32Array(),
  };
}
