import { batch, signal } from "@preact/signals";
import { isMissing, type RequestOptions } from "../api/http";
import { identityOf, isActive, jobPath, type CoursePage, type Job, type Steering } from "../api/messages";
import { Course } from "./course";
import { Orders } from "./orders";
import { Poll } from "./poll";
import { ask } from "./session";
import { Viewer } from "./viewer";

function flatten(tree: unknown, key: string): [string, string][] {
  const isLeaf = typeof tree !== "object" || tree === null ||
    (Array.isArray(tree) && tree.every((each) => typeof each !== "object"));
  if (isLeaf) return [[key, typeof tree === "string" ? tree : JSON.stringify(tree)]];
  return Object.entries(tree).flatMap(([name, branch]) => flatten(branch, key ? `${key}.${name}` : name));
}

/** One job: what is known of it, and all that the user has typed, ordered or chosen for it. Nothing passes to another. */
export class JobModel {
  readonly job;
  readonly isStopping = signal(false);
  readonly steering = signal<Steering[]>([]);
  /** The case with its defaults, by dotted key. It is known once the job has started. */
  readonly settings = signal<Map<string, string> | undefined>(undefined);
  readonly orders = new Orders(this);
  readonly viewer = new Viewer();
  /** Its id stands for no job now, or for another. */
  isGone = false;
  /** The course grows in place, so it is wrapped anew to tell its readers. */
  private readonly reported = signal({ course: new Course() });
  private isBehind = false;
  private settingsSought = "";

  constructor(job: Job, readonly refresh: () => void) {
    this.job = signal(job);
  }

  get id(): string {
    return this.job.peek().id;
  }

  get course(): Course {
    return this.reported.value.course;
  }

  /** Changes whenever the course has grown. */
  get revision(): object {
    return this.reported.value;
  }

  take(page: CoursePage): void {
    const isNews = page.sequence !== this.course.sequence || this.isBehind;
    this.course.add(page);
    this.isBehind = page.more;
    batch(() => {
      if (JSON.stringify(page.job) !== JSON.stringify(this.job.value)) this.job.value = page.job;
      if (JSON.stringify(page.steering) !== JSON.stringify(this.steering.value)) this.steering.value = page.steering;
      this.isStopping.value = page.stopping;
      if (isNews && !page.more) this.reported.value = { course: this.course };
    });
  }

  async seekSettings(options: RequestOptions): Promise<void> {
    const stage = `${this.job.value.state} ${this.job.value.step}`;
    if (this.settings.value || this.settingsSought === stage) return;
    try {
      const summary = await ask<{ case?: object }>(jobPath(this.id, "files", "summary.json"), options);
      if (summary.case) this.settings.value = new Map(flatten(summary.case, ""));
    } catch (error) {
      if (!isMissing(error) && !(error instanceof SyntaxError)) throw error;
    }
    this.settingsSought = stage;
  }
}

/** What an id stands for now. That changes if the job is deleted, or the daemon starts on another data folder. */
export class JobSlot {
  readonly model = signal<JobModel | undefined>(undefined);
  readonly isMissing = signal(false);
  readonly wasReplaced = signal(false);
  private poll?: Poll;

  constructor(readonly id: string) {}

  /** `listed` lets the job show before its first answer. */
  follow(listed?: Job): void {
    if (listed && !this.poll) this.modelFor(listed);
    this.poll ??= new Poll((options) => this.catchUp(options), () => {
      const job = this.model.value?.job.value;
      return job && isActive(job) ? 300 : 1500;
    });
  }

  leave(): void {
    this.poll?.stop();
    this.poll = undefined;
  }

  private replace(model: JobModel | undefined): void {
    const old = this.model.peek();
    if (old) old.isGone = true;
    this.model.value = model;
  }

  private modelFor(job: Job): JobModel {
    const known = this.model.peek();
    if (known && identityOf(known.job.peek()) === identityOf(job)) return known;
    const model = new JobModel(job, () => this.poll?.hurry());
    batch(() => {
      this.wasReplaced.value = known !== undefined && this.poll !== undefined;
      this.isMissing.value = false;
      this.replace(model);
    });
    return model;
  }

  private async catchUp(options: RequestOptions): Promise<void> {
    try {
      for (;;) {
        const after = this.model.value?.course.sequence ?? 0;
        const page = await ask<CoursePage>(`${jobPath(this.id, "course")}?after=${after}`, options);
        if (options.signal?.aborted) return;
        const model = this.modelFor(page.job);
        if (model.course.sequence !== after) continue; // this page goes on from another job's events
        model.take(page);
        if (!page.more) return await model.seekSettings(options);
      }
    } catch (error) {
      if (!isMissing(error)) throw error;
      batch(() => {
        this.isMissing.value = true;
        this.replace(undefined);
      });
    }
  }
}
