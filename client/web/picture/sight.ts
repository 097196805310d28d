// Where a shape lies for the camera, as it is drawn: deformed and clipped.
import { Box3, Vector3, type Matrix4 } from "three";
import { clipMargin } from "./materials";
import type { Shape } from "./shape";

/** A value, and its place in the undeformed body. */
export interface Reading {
  value: number;
  place: number[];
}

export function projected({ points, displacement }: Shape, magnification: number, matrix: Matrix4): Float32Array {
  const places = points.map((place, index) => place + magnification * (displacement[index] ?? 0));
  const point = new Vector3();
  for (let first = 0; first < places.length; first += 3) point.fromArray(places, first).applyMatrix4(matrix).toArray(places, first);
  return places;
}

export function boundsOf(places: Float32Array): { low: number[]; high: number[] } {
  const { min, max } = new Box3().setFromArray(places);
  return { low: min.toArray(), high: max.toArray() };
}

/** Of the nearest triangle over (x, y). `places` are the shape's, projected onto the screen. */
export function readingAt(shape: Shape, places: Float32Array, x: number, y: number): Reading | undefined {
  const { body, clip } = shape;
  let nearest: (Reading & { depth: number }) | undefined;
  for (let first = 0; first < body.length; first += 3) {
    const a = body[first] ?? 0, b = body[first + 1] ?? 0, c = body[first + 2] ?? 0;
    const ax = (places[3 * a] ?? 0) - x, bx = (places[3 * b] ?? 0) - x, cx = (places[3 * c] ?? 0) - x;
    const ay = (places[3 * a + 1] ?? 0) - y, by = (places[3 * b + 1] ?? 0) - y, cy = (places[3 * c + 1] ?? 0) - y;
    const areaA = bx * cy - by * cx, areaB = cx * ay - cy * ax, areaC = ax * by - ay * bx;
    const area = areaA + areaB + areaC;
    if (area === 0 || areaA * area < 0 || areaB * area < 0 || areaC * area < 0) continue;
    const interpolate = (values: Float32Array, stride: number, offset: number): number =>
      (areaA * (values[stride * a + offset] ?? 0) + areaB * (values[stride * b + offset] ?? 0) + areaC * (values[stride * c + offset] ?? 0)) / area;
    const depth = interpolate(places, 3, 2);
    if ((clip && interpolate(shape.points, 3, clip.axis) > clip.place + clipMargin) || (nearest && nearest.depth <= depth)) continue;
    const place = shape.centre.slice(0, shape.dimension).map((centre, axis) => centre + shape.diagonal * interpolate(shape.points, 3, axis));
    nearest = { value: interpolate(shape.values, 1, 0), place, depth };
  }
  return nearest;
}
