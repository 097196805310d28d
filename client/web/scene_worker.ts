// Draws on a thread of its own, so that a slow graphics card, or none, does not hold up the page.
import {
  BufferAttribute, BufferGeometry, Camera, LineBasicMaterial, LineSegments, Mesh, Scene, WebGLRenderer,
} from "three";
import { magnification, materials } from "./materials";
import type { Shape } from "./shape";

export interface View {
  /** In the screen's own pixels. */
  width: number;
  height: number;
  placement: number[];
  projection: number[];
  withMesh: boolean;
  magnified: number;
}

/** The canvas comes first. A shape is answered by whether it could be drawn. */
export type SceneRequest = { canvas: OffscreenCanvas } | { view: View; shape?: Shape };

const parts = { body: new Mesh(), crack: new Mesh(undefined, materials.crack), edges: new LineSegments() };
const outline = new LineSegments(undefined, new LineBasicMaterial({ color: "#46566b" }));
const scene = new Scene().add(...Object.values(parts), outline);
scene.children.forEach((child) => (child.frustumCulled = false));
let renderer: WebGLRenderer | undefined;
let view: View | undefined;
let isDue = false;

function start(canvas: OffscreenCanvas): void {
  try {
    renderer = new WebGLRenderer({ canvas, antialias: true });
  } catch {
    return;
  }
  renderer.setClearColor("white");
  renderer.sortObjects = false;
  canvas.addEventListener("webglcontextrestored", redraw);
}

function take(shape: Shape): void {
  const attributes = {
    position: new BufferAttribute(shape.points, 3),
    displacement: new BufferAttribute(shape.displacement, 3),
    phaseField: new BufferAttribute(shape.phaseField, 1),
  };
  for (const part of ["body", "crack", "edges"] as const) {
    parts[part].geometry.dispose();
    parts[part].geometry = Object.assign(new BufferGeometry(), { attributes }).setIndex(new BufferAttribute(shape[part], 1));
  }
  outline.geometry.dispose();
  outline.geometry = new BufferGeometry().setAttribute("position", new BufferAttribute(shape.outline, 3));
  parts.body.material = shape.dimension === 3 ? materials.skin : materials.plane;
  parts.edges.material = shape.dimension === 3 ? materials.skinEdges : materials.planeEdges;
}

function redraw(): void {
  if (isDue) return;
  isDue = true;
  requestAnimationFrame(() => {
    isDue = false;
    if (!renderer || !view || view.height === 0) return;
    if (renderer.domElement.width !== view.width || renderer.domElement.height !== view.height)
      renderer.setDrawingBufferSize(view.width, view.height, 1);
    const camera = new Camera();
    camera.matrix.fromArray(view.placement).decompose(camera.position, camera.quaternion, camera.scale);
    camera.projectionMatrix.fromArray(view.projection);
    parts.edges.visible = view.withMesh;
    magnification.value = view.magnified;
    renderer.render(scene, camera);
  });
}

onmessage = ({ data }: MessageEvent<SceneRequest>): void => {
  if ("canvas" in data) return start(data.canvas);
  view = data.view;
  redraw();
  if (!data.shape) return;
  take(data.shape);
  requestAnimationFrame(() => setTimeout(() => postMessage(renderer !== undefined)));
};
postMessage("ready");
