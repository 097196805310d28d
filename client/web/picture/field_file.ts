// Reads the VTU files that the solver writes: one piece each, with raw appended arrays. Unlike a snapshot, they hold
// every field, and the inside of a solid. It is no reader of VTU files in general, and a worker has no XML parser.
import type { Field, Frame } from "./frame";

const arrayTypes = {
  Float32: Float32Array, Float64: Float64Array, Int32: Int32Array, Int64: BigInt64Array, UInt8: Uint8Array,
};

export const headerBytes = 16_384;

/** One letter per byte, so that a place in the text is one in the file. */
export const headerOf = (bytes: ArrayBuffer): string => new TextDecoder("latin1").decode(bytes.slice(0, headerBytes));

const attribute = (tag: string, name: string): string => new RegExp(`\\s${name}="([^"]*)"`).exec(tag)?.[1] ?? "";

/** The opening tags of the arrays in a section, of a piece or of a list of pieces. */
const arraysIn = (header: string, section: string): string[] =>
  new RegExp(`<P?${section}[ >][^]*?</P?${section}>`).exec(header)?.[0].match(/<P?DataArray[^>]*>/g) ?? [];

/** The names of the fields, with their numbers of components. */
export const fieldsIn = (header: string): [string, number][] => ["PointData", "CellData"].flatMap((section) =>
  arraysIn(header, section).map((tag): [string, number] => [attribute(tag, "Name"), Number(attribute(tag, "NumberOfComponents") || 1)]));

/** Of a PVTU file. */
export const piecesIn = (list: string): string[] => (list.match(/<Piece [^>]*>/g) ?? []).map((tag) => attribute(tag, "Source"));

function readArray(bytes: ArrayBuffer, header: string, tag = ""): ArrayLike<number> {
  const appended = /<AppendedData encoding="raw">\s*_/.exec(header);
  const type = arrayTypes[attribute(tag, "type") as keyof typeof arrayTypes];
  if (!appended || !type || attribute(header, "compressor") || attribute(header, "header_type") !== "UInt64")
    throw new Error("This step's field file has a form that the page cannot read.");
  const start = appended.index + appended[0].length + Number(attribute(tag, "offset")) + 8;
  const end = start > bytes.byteLength ? Infinity : start + Number(new DataView(bytes).getBigUint64(start - 8, true));
  if (end > bytes.byteLength) throw new Error("This step's field file is cut short.");
  const values = new type(bytes.slice(start, end));
  return values instanceof BigInt64Array ? Float64Array.from(values, Number) : values;
}

function joined(parts: ArrayLike<number>[]): Float64Array {
  const whole = new Float64Array(parts.reduce((length, part) => length + part.length, 0));
  parts.reduce((offset, part) => (whole.set(part, offset), offset + part.length), 0);
  return whole;
}

/** Nodes that several pieces share stay apart. */
export function decodeFieldFile(pieces: ArrayBuffer[], dimension: number): Frame {
  const headers = pieces.map(headerOf);
  const read = (section: string, index: number): ArrayLike<number>[] => headers.map((header, piece) =>
    readArray(pieces[piece] as ArrayBuffer, header, arraysIn(header, section)[index]));
  const points = read("Points", 0);
  let firstNode = 0;
  const cells = read("Cells", 0).map((nodes, piece) => {
    const renumbered = new Float64Array(nodes).map((node) => node + firstNode);
    firstNode += (points[piece]?.length ?? 0) / 3;
    return renumbered;
  });
  const fields = new Map<string, Field>();
  const nodalFields = arraysIn(headers[0] ?? "", "PointData").length;
  fieldsIn(headers[0] ?? "").forEach(([name, components], index) => {
    const isOnCells = index >= nodalFields;
    fields.set(name, { components, isOnCells, values: joined(isOnCells ? read("CellData", index - nodalFields) : read("PointData", index)) });
  });
  return { dimension, points: joined(points), cells: new Uint32Array(joined(cells)), corners: dimension + 1, onCrack: [], fields };
}
