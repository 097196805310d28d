import { MOUSE, OrthographicCamera, TOUCH } from "three";
import { OrbitControls } from "three/addons/controls/OrbitControls.js";
import type { SceneRequest } from "./scene_worker";
import { buffersOf, type Shape } from "./shape";
import { answerOf } from "./workers";

/** The camera on a shape, which a worker draws whenever something has changed. */
export class FieldScene {
  private readonly camera = new OrthographicCamera(-1, 1, 1, -1, 0, 20);
  private readonly controls: OrbitControls;
  private style = { withMesh: true, magnified: 0 };
  private frame: Pick<Shape, "size" | "dimension"> = { size: [1, 1, 1], dimension: 2 };

  constructor(private readonly canvas: HTMLCanvasElement, private readonly worker: Worker) {
    const offscreen = canvas.transferControlToOffscreen();
    this.worker.postMessage({ canvas: offscreen } satisfies SceneRequest, [offscreen]);
    this.controls = new OrbitControls(this.camera, canvas);
    this.controls.zoomToCursor = true;
    this.controls.addEventListener("change", () => this.redraw());
    new ResizeObserver(() => this.redraw()).observe(canvas);
  }

  /** Takes the shape's arrays away. False if the browser has no WebGL. */
  show(shape: Shape, refit: boolean): Promise<boolean> {
    this.frame = shape;
    if (refit) this.fit();
    this.redraw(shape);
    return answerOf(this.worker);
  }

  setStyle(withMesh: boolean, magnified: number): void {
    this.style = { withMesh, magnified };
  }

  /** Shows the whole body. Dragging turns a solid, and moves a plane. */
  fit(): void {
    const [width, height] = this.frame.size;
    const isSolid = this.frame.dimension === 3;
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

  redraw(shape?: Shape): void {
    const [width, height] = [this.canvas.clientWidth * devicePixelRatio, this.canvas.clientHeight * devicePixelRatio];
    Object.assign(this.camera, { left: -width / (height || 1), right: width / (height || 1) }).updateProjectionMatrix();
    this.camera.updateMatrix();
    const view = {
      ...this.style, width: Math.floor(width), height: Math.floor(height),
      placement: this.camera.matrix.toArray(), projection: this.camera.projectionMatrix.toArray(),
    };
    this.worker.postMessage({ view, shape } satisfies SceneRequest, shape ? buffersOf(shape) : []);
  }
}
