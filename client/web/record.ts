import { call, isActive, type Job, type JobEvent, type Step } from "./api";

/** All that a job has reported so far. */
export class JobRecord {
  readonly steps: Step[] = [];
  readonly steering: { step: number; values: Record<string, number> }[] = [];
  readonly snapshots: { sequence: string; step: string; time: number; sweep: number }[] = [];
  private sequence = "0";

  constructor(public job: Job) {}

  /** Fetches the new events, if there can be any beside what the list says. True if there were some. */
  async catchUp(listed: Job): Promise<boolean> {
    const before = this.sequence;
    let more = before === "0" || isActive(this.job) || listed.state !== this.job.state || listed.step !== this.job.step;
    while (more) {
      const page = await call<{ job: Job; more: boolean; events: JobEvent[] }>(
        `/${listed.id}/events?after=${this.sequence}`);
      page.events.forEach((event) => this.add(event));
      this.job = page.job;
      more = page.more;
    }
    return this.sequence !== before;
  }

  private add({ sequence, step, steering, snapshot }: JobEvent): void {
    this.sequence = sequence;
    if (step) this.steps.push(step);
    if (steering) this.steering.push({ step: Number(steering.step), values: steering.values });
    if (snapshot) this.snapshots.push({ sequence, step: snapshot.step, time: snapshot.time, sweep: snapshot.sweep });
  }
}
