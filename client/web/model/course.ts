import type { CoursePage } from "../api/messages";

export interface SnapshotEntry {
  sequence: number;
  step: number;
  time: number;
  /** Above 0 within a step, where the fields are no solution yet. */
  sweep: number;
}

/** All that a job has reported so far. Step n is row n - 1 of each column, and NaN stands for no value. */
export class Course {
  readonly columns = new Map<string, number[]>();
  readonly snapshots: SnapshotEntry[] = [];
  readonly warnings = new Set<string>();
  sequence = 0;
  rows = 0;

  add(page: CoursePage): void {
    const added = page.columns.step?.length ?? 0;
    for (const name of new Set([...this.columns.keys(), ...Object.keys(page.columns)])) {
      const column = this.columns.get(name) ?? new Array<number>(this.rows).fill(NaN);
      const values = page.columns[name] ?? [];
      for (let row = 0; row < added; row++) column.push(values[row] ?? NaN);
      this.columns.set(name, column);
    }
    this.rows += added;
    for (const [sequence, step, time, sweep] of page.snapshots) this.snapshots.push({ sequence, step, time, sweep });
    for (const warning of page.warnings) this.warnings.add(warning);
    this.sequence = page.sequence;
  }

  column(name: string): number[] {
    return this.columns.get(name) ?? [];
  }

  /** The largest force, or in a case without one J or the elastic energy. */
  mainMeasure(): string {
    const forces = [...this.columns.keys()].filter((name) => name.startsWith("reaction_"))
      .map((name) => ({ name, size: Math.abs(peakOf(this.column(name))) || 0 }));
    return forces.sort((a, b) => b.size - a.size)[0]?.name ?? (this.columns.has("j_integral") ? "j_integral" : "elastic_energy");
  }

  /** For a force, a gauge or else the displacement of its own boundary, if the job has them. Otherwise the time. */
  abscissaOf(measure: string): string {
    if (!measure.startsWith("reaction_")) return "time";
    const own = measure.replace("reaction_", "displacement_");
    const gauges = [...this.columns.keys()].filter((name) => name.startsWith("gauge_"));
    return [...gauges, own].find((name) => peakOf(this.column(name))) ?? "time"; // a fixed support does not move
  }

  /** The index of the snapshot nearest in time, or -1. An accepted step wins over its sweeps. */
  snapshotNear(time: number): number {
    let [nearest, least] = [-1, Infinity];
    this.snapshots.forEach((snapshot, index) => {
      if (Math.abs(snapshot.time - time) <= least) [nearest, least] = [index, Math.abs(snapshot.time - time)];
    });
    return nearest;
  }
}

/** The first row of the largest size, or -1. */
export function peakRow(values: number[]): number {
  let peak = -1, largest = -1;
  for (let row = 0; row < values.length; row++) {
    const size = Math.abs(values[row] ?? NaN);
    if (!(size > largest)) continue;
    peak = row;
    largest = size;
  }
  return peak;
}

/** With its sign. */
export const peakOf = (values: number[]): number => values[peakRow(values)] ?? NaN;
