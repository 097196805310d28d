// Reads the message Snapshot of proto/amrc/v1/events.proto.
import { PbfReader } from "pbf";
import { phaseField, type Frame } from "./frame";

export type Snapshot = Frame & { meshNumber: number };

function inSpace(values: number[], dimension: number): Float64Array {
  const vectors = new Float64Array((values.length / dimension) * 3);
  values.forEach((value, index) => (vectors[Math.floor(index / dimension) * 3 + (index % dimension)] = value));
  return vectors;
}

/** A snapshot that comes without its mesh has that of `earlier`. */
export function decodeSnapshot(bytes: ArrayBuffer, earlier?: Snapshot): Snapshot {
  const list = (): number[] => [];
  const empty = { dimension: 2, meshNumber: 0, points: list(), cells: list(), v: list(), u: list(), onCrack: [] as boolean[] };
  const { dimension, meshNumber, points, cells, v, u, onCrack } = new PbfReader(bytes).readFields((field, message, reader) => {
    if (field === 4) message.dimension = reader.readVarint();
    if (field === 5) message.meshNumber = reader.readVarint();
    if (field === 6) reader.readPackedDouble(message.points);
    if (field === 7) reader.readPackedVarint(message.cells);
    if (field === 8) reader.readPackedFloat(message.v);
    if (field === 9) reader.readPackedFloat(message.u);
    if (field === 11) reader.readPackedBoolean(message.onCrack);
  }, empty);
  const mesh = earlier && cells.length === 0 ? earlier : { points: inSpace(points, dimension), cells: new Uint32Array(cells) };
  return {
    dimension, meshNumber, onCrack, corners: 3, points: mesh.points, cells: mesh.cells,
    fields: new Map([
      [phaseField, { components: 1, isOnCells: false, values: v }],
      ["displacement", { components: 3, isOnCells: false, values: inSpace(u, dimension) }],
    ]),
  };
}
