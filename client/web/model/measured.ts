// A measured curve, from a testing machine's export.
import { decodeText, linesOf } from "../text";

export interface MeasuredCurve {
  name: string;
  headings: string[];
  columns: number[][];
  /** A column for each axis, and the factor that takes it to the job's units. */
  x: { column: number; factor: string };
  y: { column: number; factor: string };
}

/** Takes the rows of numbers, below any header. With semicolons, tabs or spaces between them, a comma is decimal. */
export async function readMeasured(file: File): Promise<MeasuredCurve> {
  const lines = linesOf(await decodeText(file));
  for (const separator of [";", "\t", /\s+/, ","]) {
    const cells = lines.map((line) => line.replace(/[;,]+$/, "").split(separator).map((cell) => cell.trim().replace(/^"|"$/g, "")));
    const numbers = cells.map((row) => row.map((cell) => (/^$|,$/.test(cell) ? NaN : Number(cell.replace(",", ".")))));
    const isData = (row: number[]): boolean => row.filter(Number.isFinite).length >= 2;
    const rows = numbers.filter(isData);
    const width = rows.at(-1)?.length;
    const data = rows.filter((row) => row.length === width);
    if (!width || data.length < 2) continue;
    const first = numbers.indexOf(data[0] ?? []);
    const titles = cells.slice(Math.max(0, first - 2), first).filter((row) => row.length === width); // names, and units
    const indices = Array.from({ length: width }, (_, column) => column);
    return {
      name: file.name,
      headings: indices.map((column) => titles.map((row) => row[column]).join(" ") || `column ${column + 1}`),
      columns: indices.map((column) => data.map((row) => row[column] ?? NaN)),
      x: { column: width - 2, factor: "1" },
      y: { column: width - 1, factor: "1" },
    };
  }
  throw new Error(`${file.name} has no two columns of numbers. Export it as CSV.`);
}
