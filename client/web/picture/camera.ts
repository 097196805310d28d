import { MOUSE, OrthographicCamera, TOUCH, Vector3 } from "three";
import { OrbitControls } from "three/addons/controls/OrbitControls.js";
import type { View } from "./stage_worker";

/**
 * Dragging turns a solid and moves a plane, and the wheel, a pinch, + and - zoom.
 * OrbitControls misplaces a pinch by as much as the document is scrolled, so style.css lets only the panes scroll.
 */
export class Camera {
  /** Whether the user has moved it since the body was fitted. */
  isMoved = false;
  private readonly camera = new OrthographicCamera(-1, 1, 1, -1, -1000, 1000);
  private readonly controls: OrbitControls;
  private readonly resizes: ResizeObserver;

  constructor(private readonly canvas: HTMLCanvasElement, onChange: () => void, onResize: () => void) {
    this.controls = new OrbitControls(this.camera, canvas);
    this.controls.zoomToCursor = true;
    this.controls.listenToKeyEvents(canvas);
    this.controls.addEventListener("start", () => (this.isMoved = true));
    this.controls.addEventListener("change", onChange);
    canvas.addEventListener("keydown", ({ key, ctrlKey, metaKey }) => {
      const factor = ctrlKey || metaKey ? undefined : { "+": 1.25, "=": 1.25, "-": 0.8 }[key];
      this.isMoved ||= factor !== undefined || key.startsWith("Arrow");
      if (!factor) return;
      this.camera.zoom *= factor;
      onChange();
    });
    this.resizes = new ResizeObserver(onResize);
    this.resizes.observe(canvas);
  }

  dispose(): void {
    this.controls.dispose();
    this.resizes.disconnect();
  }

  /** Looks straight at a plane, and at a solid from above a corner. */
  face(dimension: number): void {
    const isSolid = dimension === 3;
    this.camera.position.set(isSolid ? 4 : 0, isSolid ? 2.8 : 0, 7);
    this.controls.target.set(0, 0, 0);
    this.controls.enableRotate = isSolid;
    this.controls.mouseButtons.LEFT = isSolid ? MOUSE.ROTATE : MOUSE.PAN;
    this.controls.touches.ONE = isSolid ? TOUCH.ROTATE : TOUCH.PAN;
    this.controls.update();
  }

  /** Fills the canvas with a box, which is given in the frame of the camera at `placement`. */
  fit(low: number[], high: number[], placement: number[]): void {
    const [from, to] = [new Vector3().fromArray(low), new Vector3().fromArray(high)];
    const centre = from.clone().lerp(to, 0.5).applyMatrix4(this.camera.matrix.clone().fromArray(placement));
    this.camera.position.add(centre).sub(this.controls.target);
    this.controls.target.copy(centre);
    this.camera.zoom = 1.9 * Math.min(1 / (to.y - from.y), this.aspect() / (to.x - from.x));
    this.controls.update();
    this.isMoved = false;
  }

  view(): View {
    Object.assign(this.camera, { left: -this.aspect(), right: this.aspect() }).updateProjectionMatrix();
    this.camera.updateMatrix();
    return {
      width: Math.floor(this.canvas.clientWidth * devicePixelRatio), height: Math.floor(this.canvas.clientHeight * devicePixelRatio),
      placement: this.camera.matrix.toArray(), projection: this.camera.projectionMatrix.toArray(),
    };
  }

  private aspect(): number {
    return (this.canvas.clientWidth || 1) / (this.canvas.clientHeight || 1);
  }
}
