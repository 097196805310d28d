import { computed, signal } from "@preact/signals";
import { isMissing, type RequestOptions } from "../api/http";
import { hasEnded, identityOf, jobPath, type CataloguePage, type CoursePage, type Job } from "../api/messages";
import { Course, peakOf } from "./course";
import { Poll } from "./poll";
import { ask } from "./session";
import type { Zoom } from "./viewer";

/** The peak and the last value of each column, by names such as "peak reaction_top_y". */
interface Results {
  values: Map<string, number>;
  mainResult: string;
  stage: string;
  /** Kept until the job has ended. */
  course?: Course;
}

/** The last override of a key is the one that holds. */
export const valueOf = (job: Job, key: string): string => job.overrides.findLast((each) => each.key === key)?.value ?? "";

export class Study {
  /** Oldest first. */
  readonly jobs = signal<Job[] | undefined>(undefined);
  readonly variedKeys = computed(() => {
    const jobs = this.jobs.value ?? [];
    return [...new Set(jobs.flatMap((job) => job.overrides.map(({ key }) => key)))]
      .filter((key) => new Set(jobs.map((job) => valueOf(job, key))).size > 1);
  });
  readonly axes = signal<{ key?: string; result?: string }>({});
  readonly zoom = signal<Zoom>({});
  readonly ticked = signal<string[]>([]);
  readonly skip = signal(0);
  private readonly results = signal({ byJob: new Map<string, Results>() });

  constructor(readonly name: string) {}

  resultsOf(job: Job): Results | undefined {
    return this.results.value.byJob.get(identityOf(job));
  }

  /** Returns the function that stops it. */
  follow(): () => void {
    const results = new Poll((options) => this.collect(options), () => 3000);
    const list = new Poll((options) => this.list(options).then(() => results.hurry()),
      () => 2000 + 3 * (this.jobs.value?.length ?? 0));
    return () => [list, results].forEach((poll) => poll.stop());
  }

  private async list(options: RequestOptions): Promise<void> {
    const size = 1000;
    const jobs = new Map<string, Job>(); // a job that is submitted meanwhile shifts the pages
    for (let skip = 0, total = 1; skip < total; skip += size) {
      const page = await ask<CataloguePage>(`api/catalogue?size=${size}&skip=${skip}&study=${encodeURIComponent(this.name)}`, options);
      for (const { job } of page.entries) jobs.set(job.id, job);
      total = page.total;
    }
    this.jobs.value = [...jobs.values()].reverse();
  }

  private async collect(options: RequestOptions): Promise<void> {
    const { byJob } = this.results.value;
    let [toldAt, isUntold] = [performance.now(), false];
    for (const job of this.jobs.value ?? []) {
      const [known, stage] = [byJob.get(identityOf(job)), `${job.state} ${job.step}`];
      if (job.step === "0" || known?.stage === stage) continue;
      const course = known?.course ?? new Course();
      try {
        for (let more = true; more;) {
          const page = await ask<CoursePage>(`${jobPath(job.id, "course")}?after=${course.sequence}`, options);
          course.add(page);
          more = page.more;
        }
      } catch (error) {
        if (!isMissing(error)) throw error;
      }
      const values = new Map([...course.columns].flatMap(([name, column]): [string, number][] =>
        [[`peak ${name}`, peakOf(column)], [`last ${name}`, column.at(-1) ?? NaN]]));
      byJob.set(identityOf(job), { values, stage, mainResult: `peak ${course.mainMeasure()}`, course: hasEnded(job) ? undefined : course });
      isUntold = performance.now() < toldAt + 500;
      if (!isUntold) [this.results.value, toldAt] = [{ byJob }, performance.now()];
    }
    if (isUntold) this.results.value = { byJob };
  }
}

const studies = new Map<string, Study>();

export function studyNamed(name: string): Study {
  const study = studies.get(name) ?? new Study(name);
  studies.set(name, study);
  return study;
}
