// Reads the message Snapshot of proto/amrc/v1/events.proto.
import { PbfReader } from "pbf";

export interface Snapshot {
  dimension: number;
  meshNumber: number;
  points: number[];
  cells: number[];
  phaseField: number[];
  displacement: number[];
  onCrack: boolean[];
}

export function decodeSnapshot(bytes: ArrayBuffer): Snapshot {
  const empty: Snapshot = { dimension: 2, meshNumber: 0, points: [], cells: [], phaseField: [], displacement: [], onCrack: [] };
  return new PbfReader(bytes).readFields((field, snapshot, reader) => {
    if (field === 4) snapshot.dimension = reader.readVarint();
    if (field === 5) snapshot.meshNumber = reader.readVarint();
    if (field === 6) reader.readPackedDouble(snapshot.points);
    if (field === 7) reader.readPackedVarint(snapshot.cells);
    if (field === 8) reader.readPackedFloat(snapshot.phaseField);
    if (field === 9) reader.readPackedFloat(snapshot.displacement);
    if (field === 11) reader.readPackedBoolean(snapshot.onCrack);
  }, empty);
}
