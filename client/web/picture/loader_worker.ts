// Fetches and prepares shapes on a thread of its own, so that a large mesh does not hold up the page.
import { expose, transfer } from "comlink";
import { isMissing, request } from "../api/http";
import { jobPath, type Preview } from "../api/messages";
import { decodeFieldFile, fieldsIn, headerBytes, headerOf, piecesIn } from "./field_file";
import { phaseField, quantitiesOf, type Cut, type Frame } from "./frame";
import { buffersOf, shapeOf, type Shape } from "./shape";
import { decodeSnapshot, type Snapshot } from "./snapshot";

export interface SnapshotRequest {
  job: string;
  sequence: number;
  step: number;
  sweep: number;
  quantity: string;
  cut?: Cut;
}

export interface Loaded {
  shape: Shape;
  /** All that can be drawn of this job. */
  quantities: string[];
  /** Why the shape is not the one that was asked for, or empty. */
  note: string;
}

/** Serves one picture, and so one job. */
export class Loader {
  private token = "";
  private snapshot?: Snapshot & { sequence: number };
  private volume?: Frame & { step: number };
  private fileFields?: [string, number][];

  preview({ dimension, points, triangles }: Preview): Loaded {
    const mesh = { dimension, points: new Float64Array(points), cells: new Uint32Array(triangles) };
    const shape = shapeOf({ ...mesh, corners: 3, onCrack: [], fields: new Map() }, phaseField);
    return transfer({ shape, quantities: [], note: "" }, buffersOf(shape));
  }

  async load(wanted: SnapshotRequest, token: string): Promise<Loaded> {
    this.token = token;
    const snapshot = await this.snapshotOf(wanted);
    const quantitiesIn = (fields: [string, number][]): string[] =>
      fields.flatMap(([name, components]) => quantitiesOf(name, components, snapshot.dimension));
    const own = quantitiesIn([...snapshot.fields].map(([name, { components }]) => [name, components]));
    if (!this.fileFields && wanted.sweep === 0) {
      const file = await this.fieldFile(wanted, headerBytes);
      this.fileFields = file && fieldsIn(headerOf(file.bytes));
    }
    const quantities = [...new Set([...own, ...quantitiesIn(this.fileFields ?? [])])];
    const cut = snapshot.dimension === 3 ? wanted.cut : undefined;
    const needsFile = cut !== undefined || !own.includes(wanted.quantity);
    const volume = needsFile && quantities.includes(wanted.quantity) ? await this.volumeOf(wanted, snapshot.dimension) : undefined;
    const shape = shapeOf(volume ?? snapshot, volume || own.includes(wanted.quantity) ? wanted.quantity : phaseField, cut);
    const lack = wanted.sweep > 0 ? "Within a step there are only v and the displacement, and no section." : "This step has no such field.";
    return transfer({ shape, quantities, note: needsFile && !volume ? lack : "" }, buffersOf(shape));
  }

  private async bytesOf(path: string, enoughBytes?: number): Promise<ArrayBuffer> {
    return (await request(path, { token: this.token, enoughBytes })).body.arrayBuffer();
  }

  private async snapshotOf({ job, sequence }: SnapshotRequest): Promise<Snapshot> {
    const known = this.snapshot;
    if (known?.sequence === sequence) return known;
    const bytes = await this.bytesOf(`${jobPath(job, "snapshots", String(sequence))}${known ? `?mesh=${known.meshNumber}` : ""}`);
    this.snapshot = { ...decodeSnapshot(bytes, known), sequence };
    return this.snapshot;
  }

  /** A run on several ranks writes a list of pieces. */
  private async fieldFile({ job, step }: SnapshotRequest, enoughBytes?: number): Promise<{ bytes: ArrayBuffer; isList: boolean } | undefined> {
    for (const ending of ["vtu", "pvtu"]) {
      try {
        const path = jobPath(job, "files/fields", `step_${String(step).padStart(6, "0")}.${ending}`);
        return { bytes: await this.bytesOf(path, enoughBytes), isList: ending === "pvtu" };
      } catch (error) {
        if (!isMissing(error)) throw error;
      }
    }
    return undefined;
  }

  private async volumeOf(wanted: SnapshotRequest, dimension: number): Promise<Frame | undefined> {
    if (wanted.sweep > 0) return undefined;
    if (this.volume?.step === wanted.step) return this.volume;
    const file = await this.fieldFile(wanted);
    if (!file) return undefined;
    const pieces = file.isList ? [] : [file.bytes];
    for (const name of file.isList ? piecesIn(new TextDecoder().decode(file.bytes)) : [])
      pieces.push(await this.bytesOf(jobPath(wanted.job, "files/fields", name)));
    this.volume = { ...decodeFieldFile(pieces, dimension), step: wanted.step };
    return this.volume;
  }
}

expose(Loader);
postMessage("ready");
