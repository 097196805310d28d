import {
  BufferAttribute, BufferGeometry, LineBasicMaterial, LineSegments, MOUSE, Mesh, OrthographicCamera, Scene, TOUCH,
  WebGLRenderer,
} from "three";
import { OrbitControls } from "three/addons/controls/OrbitControls.js";
import { magnification, materials } from "./materials";
import type { Shape } from "./shape";

/** Draws a shape, and only when something has changed. Throws if the browser has no WebGL. */
export class FieldScene {
  private readonly renderer: WebGLRenderer;
  private readonly controls: OrbitControls;
  private readonly camera = new OrthographicCamera(-1, 1, 1, -1, 0, 20);
  private readonly body = new Mesh();
  private readonly crack = new Mesh(undefined, materials.crack);
  private readonly edges = new LineSegments();
  private readonly outline = new LineSegments(undefined, new LineBasicMaterial({ color: "#46566b" }));
  private readonly scene = new Scene().add(this.body, this.crack, this.edges, this.outline);
  private shape?: Shape;
  private isDue = false;

  constructor(private readonly canvas: HTMLCanvasElement) {
    // The kept buffer lets the browser's "Save image" work.
    this.renderer = new WebGLRenderer({ canvas, antialias: true, preserveDrawingBuffer: true });
    this.renderer.setClearColor("white");
    this.renderer.sortObjects = false;
    this.scene.children.forEach((child) => (child.frustumCulled = false));
    this.controls = new OrbitControls(this.camera, canvas);
    this.controls.zoomToCursor = true;
    this.controls.addEventListener("change", () => this.redraw());
    canvas.addEventListener("webglcontextrestored", () => this.redraw());
    new ResizeObserver(() => this.redraw()).observe(canvas);
  }

  show(shape: Shape): void {
    this.shape = shape;
    const attributes = {
      position: new BufferAttribute(shape.points, 3),
      displacement: new BufferAttribute(shape.displacement, 3),
      phaseField: new BufferAttribute(shape.phaseField, 1),
    };
    for (const part of ["body", "crack", "edges"] as const) {
      this[part].geometry.dispose();
      this[part].geometry = Object.assign(new BufferGeometry(), { attributes }).setIndex(new BufferAttribute(shape[part], 1));
    }
    this.outline.geometry.dispose();
    this.outline.geometry = new BufferGeometry().setAttribute("position", new BufferAttribute(shape.outline, 3));
    this.body.material = shape.dimension === 3 ? materials.skin : materials.plane;
    this.edges.material = shape.dimension === 3 ? materials.skinEdges : materials.planeEdges;
    this.redraw();
  }

  setStyle(withMesh: boolean, magnified: number): void {
    this.edges.visible = withMesh;
    magnification.value = magnified;
    this.redraw();
  }

  /** Shows the whole body. Dragging turns a solid, and moves a plane. */
  fit(): void {
    const [width, height] = this.shape?.size ?? [1, 1];
    const isSolid = this.shape?.dimension === 3;
    const aspect = this.canvas.clientWidth / this.canvas.clientHeight;
    this.camera.position.set(isSolid ? 4 : 0, isSolid ? 2.8 : 0, 7);
    this.camera.zoom = isSolid ? 2 * Math.min(1, aspect) : 1.9 * Math.min(1 / height, aspect / width);
    this.controls.target.set(0, 0, 0);
    this.controls.enableRotate = isSolid;
    this.controls.mouseButtons.LEFT = isSolid ? MOUSE.ROTATE : MOUSE.PAN;
    this.controls.touches.ONE = isSolid ? TOUCH.ROTATE : TOUCH.PAN;
    this.controls.update();
    this.redraw();
  }

  private redraw(): void {
    if (this.isDue) return;
    this.isDue = true;
    requestAnimationFrame(() => {
      this.isDue = false;
      const { clientWidth: width, clientHeight: height } = this.canvas;
      if (height === 0) return;
      if (this.canvas.width !== Math.floor(width * devicePixelRatio) || this.canvas.height !== Math.floor(height * devicePixelRatio))
        this.renderer.setDrawingBufferSize(width, height, devicePixelRatio);
      Object.assign(this.camera, { left: -width / height, right: width / height }).updateProjectionMatrix();
      this.renderer.render(this.scene, this.camera);
    });
  }
}
