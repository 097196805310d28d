import { batch, signal } from "@preact/signals";
import { releaseProxy, transfer, type Remote } from "comlink";
import { sleep } from "../api/http";
import type { Preview } from "../api/messages";
import { token } from "../model/session";
import { Camera } from "./camera";
import type { Loader, SnapshotRequest } from "./loader_worker";
import type { ColouredMark } from "./marks";
import { buffersOf, type ShapeFacts } from "./shape";
import type { Reading } from "./sight";
import type { Stage, Style } from "./stage_worker";
import { remoteClasses } from "./workers";

export type Subject = (SnapshotRequest & { time: number }) | { preview: Preview; marks: ColouredMark[] };

export interface Shown extends ShapeFacts {
  subject: Subject;
  quantities: string[];
}

interface Parts {
  camera: Camera;
  loader: Remote<Loader>;
  stage: Remote<Stage>;
}

/** A canvas that shows what it was last asked for. It loads one shape at a time, and skips some rather than fall behind. */
export class Picture {
  readonly shown = signal<Shown | undefined>(undefined);
  /** Why what is shown is not what was asked for. */
  readonly note = signal("");
  readonly reading = signal<Reading | undefined>(undefined);
  readonly style = signal<Style>({ withMesh: true, magnification: 0 });
  private parts?: Parts;
  private wanted?: Subject;
  private pointer?: [number, number];
  private isLoading = false;
  private isReading = false;
  private isClosed = false;

  async open(canvas: HTMLCanvasElement): Promise<void> {
    const classes = await remoteClasses();
    const offscreen = canvas.transferControlToOffscreen();
    const [loader, stage] = [await new classes.Loader(), await new classes.Stage(transfer(offscreen, [offscreen]))];
    this.parts = { loader, stage, camera: new Camera(canvas, () => void this.redraw(), () => void this.keepFitted()) };
    await this.load();
  }

  close(): void {
    this.isClosed = true;
    void this.load();
  }

  show(subject: Subject): void {
    this.wanted = subject;
    void this.load();
  }

  restyle(style: Style): void {
    const isReshaped = style.magnification !== this.style.peek().magnification;
    this.style.value = style;
    void (isReshaped ? this.keepFitted() : this.redraw());
  }

  /** Shows all of the body as it is drawn. */
  async fit(): Promise<void> {
    if (!this.parts) return;
    const { camera, stage } = this.parts;
    const { placement } = camera.view();
    const bounds = await stage.bounds(placement, this.style.peek().magnification);
    if (bounds) camera.fit(bounds.low, bounds.high, placement);
    await this.redraw();
  }

  /** Reads the value at a place on the canvas, which runs from -1 to 1, or with none stops reading. */
  async point(pointer: [number, number] | undefined): Promise<void> {
    this.pointer = pointer;
    if (this.isReading || !this.parts) return;
    this.isReading = true;
    this.reading.value = pointer && await this.parts.stage.read(...pointer);
    this.isReading = false;
    if (this.pointer !== pointer) await this.point(this.pointer);
  }

  async capture(): Promise<ImageBitmap> {
    if (!this.parts || !this.shown.value) throw new Error("There is no picture yet.");
    return this.parts.stage.capture();
  }

  private async redraw(): Promise<void> {
    await this.parts?.stage.look(this.parts.camera.view(), this.style.peek());
  }

  private keepFitted(): Promise<void> {
    return this.parts?.camera.isMoved ? this.redraw() : this.fit();
  }

  private async load(): Promise<void> {
    const { parts } = this;
    if (this.isLoading || !parts) return;
    this.isLoading = true;
    while (!this.isClosed && this.wanted && this.wanted !== this.shown.peek()?.subject) {
      const subject = this.wanted;
      try {
        await this.draw(subject, parts);
      } catch (error) {
        const { name, message } = error as Error;
        this.note.value = name === "NoAnswer" ? "Waiting for the daemon…" : `This cannot be drawn: ${message}`;
        const retryAt = performance.now() + (name === "NoAnswer" ? 1000 : 10_000);
        while (this.wanted === subject && !this.isClosed && performance.now() < retryAt) await sleep(100);
      }
    }
    this.isLoading = false;
    if (!this.isClosed) return;
    this.parts = undefined;
    parts.camera.dispose();
    await parts.stage.dispose();
    parts.loader[releaseProxy]();
  }

  private async draw(subject: Subject, { camera, loader, stage }: Parts): Promise<void> {
    const isPreview = "preview" in subject;
    const { shape, quantities, note } = await (isPreview ? loader.preview(subject.preview) : loader.load(subject, token.peek()));
    const { dimension, quantity, range, largestDisplacement } = shape;
    const isFirst = this.shown.peek()?.dimension !== dimension;
    const canDraw = await stage.take(transfer(shape, buffersOf(shape)), isPreview ? subject.marks : [], devicePixelRatio);
    if (isFirst) camera.face(dimension);
    await (isFirst ? this.fit() : isPreview ? this.keepFitted() : this.redraw());
    batch(() => {
      this.shown.value = { subject, quantities, dimension, quantity, range, largestDisplacement };
      this.note.value = canDraw ? note : "The picture needs WebGL 2, which this browser does not offer.";
    });
    await this.point(this.pointer);
  }
}
