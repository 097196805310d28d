// Fetches and prepares snapshots on a thread of its own, so that a large mesh does not hold up the page.
import { request, useToken } from "./api";
import { buffersOf, shapeOf, type Shape } from "./shape";
import { decodeSnapshot, type Snapshot } from "./snapshot";

export interface ShapeRequest {
  job: string;
  sequence: string;
  token: string;
}

let last: { job: string; snapshot: Snapshot } | undefined;

async function load({ job, sequence, token }: ShapeRequest): Promise<Shape> {
  useToken(token);
  const known = last?.job === job ? last.snapshot : undefined;
  const response = await request(`/${job}/snapshots/${sequence}${known ? `?mesh=${known.meshNumber}` : ""}`);
  const snapshot = decodeSnapshot(await response.arrayBuffer());
  if (known && snapshot.cells.length === 0) Object.assign(snapshot, { points: known.points, cells: known.cells });
  last = { job, snapshot };
  return shapeOf(snapshot);
}

/** Answers with a shape, or with the reason why there is none. */
onmessage = ({ data }: MessageEvent<ShapeRequest>): void => {
  load(data).then(
    (shape) => postMessage(shape, { transfer: buffersOf(shape) }),
    (error: Error) => postMessage(error.message));
};
postMessage("ready");
