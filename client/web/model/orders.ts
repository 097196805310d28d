import { signal } from "@preact/signals";
import { NoAnswer, newRequestId, sleep } from "../api/http";
import { jobPath, type Job, type Setting } from "../api/messages";
import { inPageTerms, linesOf, parseNumber } from "../text";
import { refreshCatalogue } from "./catalogue";
import { confirmation } from "./confirmation";
import type { JobModel } from "./job";
import { goTo, route, setCompared } from "./route";
import { ask, send } from "./session";

export type Order = "pause" | "resume" | "cancel" | "delete" | "steer" | "fork";

function settingOf(line: string): Setting {
  const equals = line.indexOf("=");
  if (equals < 1) throw new Error(`“${line}” is not a setting. Write KEY=VALUE.`);
  return { key: line.slice(0, equals).trim(), value: line.slice(equals + 1).trim() };
}

/** What the user does to one job. Each kind of order is on its way at most once. */
export class Orders {
  readonly pending = signal<Order[]>([]);
  readonly problem = signal("");
  readonly openForm = signal<"steer" | "fork" | undefined>(undefined);
  readonly typedSteering = signal<Record<string, string>>({});
  readonly typedOverrides = signal("");
  /** By the body of a request whose answer has not come, so that a second try is known for one. */
  private readonly requestIds = new Map<string, string>();

  constructor(private readonly model: JobModel) {}

  pause(): void {
    void this.run("pause", () => this.insist("pause", {}));
  }

  resume(): void {
    void this.run("resume", () => this.insist("resume", {}));
  }

  cancel(): void {
    this.confirm("Cancel", "It stops, and keeps its steps. What it has done since its last checkpoint may have to be done again.",
      () => this.run("cancel", () => this.insist("cancel", {})));
  }

  delete(): void {
    this.confirm("Delete", "Its results and checkpoints are removed for good.", () => this.run("delete", async () => {
      await send(jobPath(this.model.id), { method: "DELETE", patienceSeconds: 60 });
      setCompared(this.model.id, false);
    }));
  }

  steer(): void {
    const typed = this.typedSteering.value;
    const settings = Object.entries(typed).filter(([, text]) => text.trim())
      .map(([key, text]) => ({ key, value: Number.isNaN(parseNumber(text)) ? text.trim() : String(parseNumber(text)) }));
    void this.run("steer", async () => {
      if (settings.length === 0) throw new Error("Type a new value first.");
      await this.once({ settings }, (body) => this.insist("steer", body));
      if (this.typedSteering.value === typed) this.typedSteering.value = {};
    });
  }

  /** A running job takes a checkpoint first, which may take as long as a sweep. */
  fork(): void {
    void this.run("fork", async () => {
      const overrides = linesOf(this.typedOverrides.value).map(settingOf);
      const fork = await this.once({ overrides }, (body) => ask<Job>(jobPath(this.model.id, "fork"), { body, patienceSeconds: 600 }));
      this.openForm.value = undefined;
      if (route.value.job === this.model.id) goTo({ job: fork.id, compared: [this.model.id, ...route.value.compared] });
    });
  }

  private confirm(verb: string, consequence: string, act: () => Promise<void>): void {
    const { id, name } = this.model.job.value;
    confirmation.value = {
      question: `${verb} job ${id}, “${name}”?`, consequence, verb: `${verb} job ${id}`,
      act: () => void act(),
    };
  }

  private async once<T>(body: object, post: (body: object) => Promise<T>): Promise<T> {
    const key = JSON.stringify(body);
    const requestId = this.requestIds.get(key) ?? newRequestId();
    this.requestIds.set(key, requestId);
    const result = await post({ ...body, request_id: requestId });
    this.requestIds.delete(key);
    return result;
  }

  /** An order takes effect after the sweep or the step, which may be hours away. No connection waits for that long. */
  private async insist(order: Order, body: object): Promise<void> {
    while (!this.model.isGone && (await send(`${jobPath(this.model.id, order)}?wait=2`, { body })).status === 202) await sleep(500);
  }

  private async run(order: Order, work: () => Promise<void>): Promise<void> {
    if (this.model.isGone || this.pending.value.includes(order)) return;
    this.pending.value = [...this.pending.value, order];
    this.problem.value = "";
    try {
      await work();
    } catch (error) {
      const isOvertaken = order === "pause" && this.pending.value.includes("cancel");
      if (!isOvertaken) this.problem.value = error instanceof NoAnswer
        ? `No answer came to the order to ${order} job ${this.model.id}. It is safe to give it again.`
        : `Cannot ${order} job ${this.model.id}: ${inPageTerms(error)}`;
    }
    this.pending.value = this.pending.value.filter((each) => each !== order);
    this.model.refresh();
    refreshCatalogue();
  }
}
