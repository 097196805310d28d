// Draws on a thread of its own, so that a slow graphics card, or none, does not hold up the page.
import { expose, transfer } from "comlink";
import {
  BufferAttribute, BufferGeometry, Camera, LineBasicMaterial, LineSegments, Matrix4, Mesh, Scene, WebGLRenderer,
  type Material, type Points,
} from "three";
import { arrowLength, objectsOf, type ColouredMark } from "./marks";
import { Materials } from "./materials";
import type { Shape } from "./shape";
import { boundsOf, projected, readingAt, type Reading } from "./sight";

export interface View {
  /** In the screen's own pixels. */
  width: number;
  height: number;
  placement: number[];
  projection: number[];
}

export interface Style {
  withMesh: boolean;
  magnification: number;
  /** The ends of the colour scale, where they are not the shape's own. */
  low?: number;
  high?: number;
}

/** One canvas. */
export class Stage {
  private readonly materials = new Materials();
  private readonly parts = { body: new Mesh(), crack: new Mesh(undefined, this.materials.crack), edges: new LineSegments() };
  private readonly outline = new LineSegments(undefined, new LineBasicMaterial({ color: "#46566b" }));
  private readonly renderer?: WebGLRenderer;
  private marks: (Mesh | Points)[] = [];
  private shape?: Shape;
  private view?: View;
  private style: Style = { withMesh: true, magnification: 0 };
  private frame?: Promise<void>;
  private onScreen?: Float32Array;

  constructor(canvas: OffscreenCanvas) {
    try {
      this.renderer = new WebGLRenderer({ canvas, antialias: true });
    } catch {
      return; // `show` says so
    }
    this.renderer.setClearColor("white");
    this.renderer.sortObjects = false;
    canvas.addEventListener("webglcontextrestored", () => void this.redraw());
  }

  /** The shape is drawn with the next view. False if the browser has no WebGL. */
  take(shape: Shape, marks: ColouredMark[], pixelRatio: number): boolean {
    const { parts, materials } = this;
    const attributes = {
      position: new BufferAttribute(shape.points, 3),
      displacement: new BufferAttribute(shape.displacement, 3),
      value: new BufferAttribute(shape.values, 1),
    };
    for (const old of [...Object.values(parts), this.outline, ...this.marks]) old.geometry.dispose();
    for (const old of this.marks) (old.material as Material).dispose();
    for (const part of ["body", "crack", "edges"] as const)
      parts[part].geometry = Object.assign(new BufferGeometry(), { attributes }).setIndex(new BufferAttribute(shape[part], 1));
    this.outline.geometry = new BufferGeometry().setAttribute("position", new BufferAttribute(shape.outline, 3));
    parts.body.material = shape.isGlass ? materials.glass : shape.dimension === 3 ? materials.solid : materials.plane;
    parts.edges.material = shape.isGlass ? materials.glassEdges : materials.edges;
    this.marks = marks.flatMap((mark) => objectsOf(mark, shape, pixelRatio));
    [this.shape, this.onScreen] = [shape, undefined];
    return this.renderer !== undefined;
  }

  /** Resolves once it has been drawn. */
  look(view: View, style: Style): Promise<void> {
    [this.view, this.style, this.onScreen] = [view, style, undefined];
    return this.redraw();
  }

  /** Of all that is drawn, in the frame of a camera with this placement. */
  bounds(placement: number[], magnification: number): { low: number[]; high: number[] } | undefined {
    if (!this.shape) return undefined;
    const { low, high } = boundsOf(projected(this.shape, magnification, new Matrix4().fromArray(placement).invert()));
    const margin = this.marks.length > 0 ? arrowLength : 0;
    return { low: low.map((each) => each - margin), high: high.map((each) => each + margin) };
  }

  /** The screen runs from -1 to 1. */
  read(x: number, y: number): Reading | undefined {
    if (!this.shape || !this.view) return undefined;
    const toScreen = new Matrix4().fromArray(this.view.projection).multiply(new Matrix4().fromArray(this.view.placement).invert());
    this.onScreen ??= projected(this.shape, this.style.magnification, toScreen);
    return readingAt(this.shape, this.onScreen, x, y);
  }

  async capture(): Promise<ImageBitmap> {
    if (!this.renderer) throw new Error("There is no picture.");
    this.render();
    const image = await createImageBitmap(this.renderer.domElement);
    return transfer(image, [image]);
  }

  dispose(): void {
    this.shape = undefined;
    this.renderer?.dispose();
    this.renderer?.forceContextLoss();
  }

  private redraw(): Promise<void> {
    return (this.frame ??= new Promise((resolve) => requestAnimationFrame(() => {
      this.frame = undefined;
      this.render();
      setTimeout(resolve);
    })));
  }

  private render(): void {
    const { renderer, view, shape, style } = this;
    if (!renderer || !view || !shape || view.height === 0) return;
    if (renderer.domElement.width !== view.width || renderer.domElement.height !== view.height)
      renderer.setDrawingBufferSize(view.width, view.height, 1);
    const camera = new Camera();
    camera.matrix.fromArray(view.placement).decompose(camera.position, camera.quaternion, camera.scale);
    camera.projectionMatrix.fromArray(view.projection);
    this.parts.edges.visible = style.withMesh;
    this.materials.prepare(shape, [style.low ?? shape.range[0], style.high ?? shape.range[1]], style.magnification);
    const scene = new Scene().add(...Object.values(this.parts), this.outline, ...this.marks);
    scene.children.forEach((child) => (child.frustumCulled = false));
    renderer.render(scene, camera);
  }
}

expose(Stage);
postMessage("ready");
