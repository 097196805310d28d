// The groups, supports, loads and cracks of a preview.
import {
  BufferGeometry, DoubleSide, Float32BufferAttribute, Mesh, MeshBasicMaterial, Points, PointsMaterial, Vector3,
} from "three";
import { LineMaterial } from "three/addons/lines/LineMaterial.js";
import { LineSegments2 } from "three/addons/lines/LineSegments2.js";
import { LineSegmentsGeometry } from "three/addons/lines/LineSegmentsGeometry.js";
import type { Mark } from "../api/messages";
import type { Shape } from "./shape";

export type ColouredMark = Mark & { colour: string };

/** Of the longest arrow of a mark, as a share of the body's diagonal. */
export const arrowLength = 0.05;

/** The ends of the strokes of each arrow, which starts at its place. */
function strokesOf(arrows: number[], length: number): number[] {
  const vectors = Array.from({ length: arrows.length / 6 }, (_, arrow) => new Vector3().fromArray(arrows, 6 * arrow + 3));
  const longest = Math.max(...vectors.map((vector) => vector.length()));
  return vectors.flatMap((vector, arrow) => {
    const tail = new Vector3().fromArray(arrows, 6 * arrow);
    const tip = tail.clone().add(vector.multiplyScalar(length / longest));
    const across = vector.x || vector.y ? new Vector3(-vector.y, vector.x, 0) : new Vector3(1, 0, 0);
    const barb = (side: number): Vector3 => tip.clone().addScaledVector(vector, -0.3).add(across.clone().setLength(0.15 * vector.length()).multiplyScalar(side));
    return [tail, tip, tip, barb(1), tip, barb(-1)].flatMap((end) => end.toArray());
  });
}

/** Marks show through the body. */
export function objectsOf(mark: ColouredMark, { centre, diagonal }: Shape, pixelRatio: number): (Mesh | Points)[] {
  const placed = (points: number[]): number[] => points.map((each, index) => (each - (centre[index % 3] ?? 0)) / diagonal);
  const geometry = (points: number[]): BufferGeometry =>
    new BufferGeometry().setAttribute("position", new Float32BufferAttribute(placed(points), 3));
  const pointSize = mark.points.length > 3 * 50 ? 2 : 10; // a whole region of nodes must not hide the body
  const common = { color: mark.colour, depthTest: false, transparent: true };
  const lines = (ends: number[], width: number): Mesh[] => ends.length === 0 ? [] :
    [new LineSegments2(new LineSegmentsGeometry().setPositions(placed(ends)), new LineMaterial({ ...common, linewidth: width * pixelRatio }))];
  return [
    new Mesh(geometry(mark.triangles), new MeshBasicMaterial({ ...common, opacity: 0.35, side: DoubleSide, forceSinglePass: true })),
    ...lines(mark.lines, 4),
    ...lines(strokesOf(mark.arrows, arrowLength * diagonal), 1.5),
    new Points(geometry(mark.points), new PointsMaterial({ ...common, size: pointSize * pixelRatio, sizeAttenuation: false })),
  ];
}
