// Turns a snapshot into what the graphics card takes.
import { BufferAttribute, BufferGeometry, EdgesGeometry, Vector3 } from "three";
import type { Snapshot } from "./snapshot";

/** Lengths are in units of the body's diagonal, from its centre. */
export interface Shape {
  dimension: number;
  size: [number, number, number];
  points: Float32Array;
  displacement: Float32Array;
  largestDisplacement: number;
  phaseField: Float32Array;
  /** Triangles: of the mesh, or of a solid's surface. */
  body: Uint32Array;
  crack: Uint32Array;
  edges: Uint32Array;
  /** The ends of a solid's sharp edges. */
  outline: Float32Array;
}

/** For handing a shape to another thread. */
export const buffersOf = (shape: Shape): Transferable[] =>
  Object.values(shape).filter(ArrayBuffer.isView).map((each) => each.buffer);

function inSpace(values: number[], dimension: number): Float64Array {
  const vectors = new Float64Array((values.length / dimension) * 3);
  values.forEach((value, index) => (vectors[Math.floor(index / dimension) * 3 + (index % dimension)] = value));
  return vectors;
}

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

export function shapeOf(snapshot: Snapshot): Shape {
  const { dimension, cells, onCrack } = snapshot;
  const places = inSpace(snapshot.points, dimension);
  const [low, high, point] = [new Vector3().setScalar(Infinity), new Vector3().setScalar(-Infinity), new Vector3()];
  for (let first = 0; first < places.length; first += 3) {
    low.min(point.fromArray(places, first));
    high.max(point);
  }
  const unit = low.distanceTo(high);
  const centre = low.clone().lerp(high, 0.5);
  const points = new Float32Array(places.map((place, index) => (place - centre.getComponent(index % 3)) / unit));
  const displacement = new Float32Array(inSpace(snapshot.displacement, dimension).map((each) => each / unit));
  const triangles = (cracked: boolean): Uint32Array =>
    new Uint32Array(cells).filter((_, corner) => (onCrack[Math.floor(corner / 3)] ?? false) === cracked);
  const body = triangles(false);
  return {
    dimension, points, displacement, body,
    size: high.sub(low).divideScalar(unit).toArray(),
    largestDisplacement: displacement.reduce((most, each) => Math.max(most, Math.abs(each)), 0),
    phaseField: new Float32Array(snapshot.phaseField),
    crack: triangles(true),
    edges: edgesOf(body, points.length / 3),
    outline: dimension === 3 ? outlineOf(points, body) : new Float32Array(),
  };
}
