// What the daemon's HTTP routes answer, as docs/dashboard.md describes. Protobuf's JSON gives 64-bit integers as strings.

export interface Setting {
  key: string;
  value: string;
}

export interface Job {
  id: string;
  name: string;
  state: string;
  owner: string;
  study: string;
  overrides: Setting[];
  create_time: string;
  ranks: number;
  step: string;
  time: number;
  end_time: number;
  unconverged_steps: string;
  checkpoint_step: string;
  parent_id: string;
  parent_step: string;
  error: string;
  warnings: string[];
  progress?: { step: string; sweep: number; change: number; wall_seconds: number };
}

/** Its step is "0" until the solver has taken it. */
export interface Steering {
  number: string;
  step: string;
  values: Record<string, number>;
}

export interface CoursePage {
  job: Job;
  stopping: boolean;
  sequence: number;
  more: boolean;
  columns: Record<string, (number | null)[]>;
  snapshots: [sequence: number, step: number, time: number, sweep: number][];
  warnings: string[];
  steering: Steering[];
}

export interface Caller {
  name: string;
  may_write: boolean;
  may_change_all: boolean;
}

/** A job, or a study: then it has its newest job, and the number of jobs in each state. */
export interface Entry {
  job: Job;
  study?: Record<string, number>;
}

export interface CataloguePage {
  caller: Caller;
  total: number;
  entries: Entry[];
}

export interface StoredCase {
  file_name: string;
  text: string;
  overrides: Setting[];
  files: Record<string, number>;
}

/** Each list holds points of three coordinates, flat. An arrow is a place and a vector. */
export interface Mark {
  kind: "group" | "support" | "load" | "condition" | "crack";
  label: string;
  points: number[];
  lines: number[];
  triangles: number[];
  arrows: number[];
}

export interface Preview {
  dimension: number;
  points: number[];
  triangles: number[];
  marks: Mark[];
}

export interface Check {
  mistakes: string;
  warnings: string[];
  report: { steps: number; starting_cells: number; refined_cells: number; memory_bytes: number } | null;
  preview: Preview | null;
}

export const stateOf = (job: Job): string => job.state.replace("JOB_STATE_", "").toLowerCase();
export const isActive = (job: Job): boolean => ["queued", "running"].includes(stateOf(job));
export const hasEnded = (job: Job): boolean => !isActive(job) && stateOf(job) !== "paused";

/** Another data folder has other jobs under the same ids. */
export const identityOf = (job: Job): string => `${job.id} ${job.create_time}`;

/** The route of a job, or of something in it. A part may be a path. */
export const jobPath = (id: string, ...parts: string[]): string =>
  ["api/jobs", encodeURIComponent(id), ...parts.flatMap((part) => part.split("/")).map(encodeURIComponent)].join("/");
