import { signal } from "@preact/signals";
import { phaseField, type Cut } from "../picture/frame";
import type { MeasuredCurve } from "./measured";

export interface Zoom {
  x?: [number, number];
  y?: [number, number];
}

/** How the user looks at one job. Numbers are kept as they were typed. */
export class Viewer {
  /** A snapshot's index. Without one, the picture follows the job. */
  readonly chosen = signal<number | undefined>(undefined);
  readonly isPlaying = signal(false);
  readonly field = signal(phaseField);
  readonly limits = signal({ low: "", high: "" });
  readonly withMesh = signal(true);
  readonly isDeformed = signal(false);
  readonly magnification = signal("");
  readonly cut = signal<Cut | undefined>(undefined);
  /** The compared job whose picture is shown too: its id, "" for none, or by default the first. */
  readonly beside = signal<string | undefined>(undefined);
  /** The columns of the main plot, where the user has chosen them. */
  readonly axes = signal<{ x?: string; y?: string }>({});
  /** By the columns of a plot. */
  readonly zooms = signal<Record<string, Zoom>>({});
  readonly measured = signal<MeasuredCurve | undefined>(undefined);
}
