// The picture of the phase field, with its time slider. At the slider's right end, it follows the job.
import { currentToken } from "./api";
import { brief, byId, setText } from "./dom";
import { colourScale } from "./materials";
import type { JobRecord } from "./record";
import { FieldScene } from "./scene";
import type { Shape } from "./shape";
import type { ShapeRequest } from "./shape_worker";
import { answerOf, startWorker } from "./workers";

export class FieldView {
  private readonly worker = startWorker("shape_worker.js");
  private readonly canvas = byId<HTMLCanvasElement>("canvas");
  private readonly slider = byId<HTMLInputElement>("slider");
  private scene?: FieldScene;
  private record?: JobRecord;
  private shown?: { sequence: string; shape: Shape };
  private isLoading = false;

  constructor() {
    byId("colours").style.background = `linear-gradient(to top, ${colourScale.join()})`;
    this.slider.oninput = () => void this.load();
    for (const id of ["show-mesh", "deform", "magnify"])
      byId(id).oninput = () => {
        this.restyle();
        this.scene?.redraw();
      };
    byId("fit").onclick = () => this.scene?.fit();
  }

  show(record: JobRecord): void {
    const follows = record !== this.record || this.slider.value === this.slider.max;
    if (record !== this.record) {
      [this.record, this.shown] = [record, undefined];
      this.canvas.style.visibility = "hidden";
      setText(byId("shown"), "");
      setText(byId("stage-note"), "No fields yet");
    }
    this.slider.max = String(Math.max(record.snapshots.length - 1, 0));
    if (follows) this.slider.value = this.slider.max;
    void this.load();
  }

  /** One snapshot is on its way at a time, so a slow browser skips some instead of falling behind. */
  private async load(): Promise<void> {
    const record = this.record;
    const wanted = record?.snapshots[this.slider.valueAsNumber];
    if (!record || !wanted || this.isLoading || document.hidden || wanted.sequence === this.shown?.sequence) return;
    this.isLoading = true;
    const worker = await this.worker;
    worker.postMessage({ job: record.job.id, sequence: wanted.sequence, token: currentToken() } satisfies ShapeRequest);
    const shape = await answerOf<Shape | string>(worker);
    this.scene ??= new FieldScene(this.canvas, await startWorker("scene_worker.js"));
    if (typeof shape !== "string" && record === this.record) await this.draw(wanted.sequence, shape);
    this.isLoading = false;
    if (typeof shape === "string") return setText(byId("stage-note"), shape);
    if (record === this.record && this.shown) {
      const cells = Number(record.steps[Number(wanted.step) - 1]?.cells ?? 0).toLocaleString("en");
      const detail = wanted.sweep > 0 ? `sweep ${wanted.sweep}, not converged` : `${cells} cells`;
      setText(byId("shown"), `step ${wanted.step} · t = ${brief(wanted.time)} · ${detail}`);
    }
    return this.load();
  }

  private async draw(sequence: string, shape: Shape): Promise<void> {
    const isFirst = this.shown === undefined;
    this.shown = { sequence, shape };
    this.restyle();
    const isDrawn = await this.scene?.show(shape, isFirst);
    if (!this.shown) return; // another job has been chosen meanwhile
    setText(byId("stage-note"), isDrawn ? "" : "The picture needs WebGL 2, which this browser does not offer");
    this.canvas.style.visibility = "";
  }

  /** Unless a magnification is given, the largest displacement is drawn as 3 % of the body, or as it is if larger. */
  private restyle(): void {
    const field = byId<HTMLInputElement>("magnify");
    const automatic = Number(Math.max(1, 0.03 / (this.shown?.shape.largestDisplacement || 1)).toPrecision(1));
    field.placeholder = brief(automatic);
    this.scene?.setStyle(byId<HTMLInputElement>("show-mesh").checked,
      byId<HTMLInputElement>("deform").checked ? Number(field.value) || automatic : 0);
  }
}
