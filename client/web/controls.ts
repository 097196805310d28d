// The head of a job's page: its state, and what can be done to it.
import { call, isActive, stateOf, type Job } from "./api";
import { brief, byId, setText, showProblem } from "./dom";
import type { JobRecord } from "./record";

interface Summary {
  case?: { adapt?: Record<string, unknown> };
}

export class Controls {
  private job?: Job;
  private refusal = "";
  private summary: Summary = {};
  private readonly fields = [...byId("steer").querySelectorAll("input")];

  constructor(private readonly changed: () => void) {
    for (const action of ["pause", "resume", "cancel"]) byId(action).onclick = () => void this.order(action, {});
    byId("steer").onsubmit = (event) => {
      event.preventDefault();
      const settings = this.fields.filter((field) => field.value.trim())
        .map((field) => ({ key: field.name, value: field.value.trim() }));
      void this.order("steer", { settings });
    };
  }

  private async order(action: string, body: object): Promise<void> {
    try {
      await call(`/${this.job?.id}/${action}`, body);
      this.refusal = "";
      if (action === "steer") this.fields.forEach((field) => (field.value = ""));
    } catch (error) {
      this.refusal = `Cannot ${action} it: ${(error as Error).message}`;
    }
    this.changed();
  }

  async show({ job, steering }: JobRecord): Promise<void> {
    if (job.id !== this.job?.id) [this.refusal, this.summary] = ["", {}];
    this.job = job;
    const state = stateOf(job);
    document.title = `${job.name} · AMRC`;
    setText(byId("name"), job.name);
    setText(byId("state"), state);
    byId("state").className = `state ${state}`;
    const facts = `step ${job.step} · t = ${brief(job.time)} of ${brief(job.end_time)} · ${job.ranks} rank(s)`;
    const { progress } = job;
    const next = progress && `step ${progress.step} at sweep ${progress.sweep}, v changes by ${brief(progress.change)}`;
    setText(byId("facts"), next ? `${facts} · ${next}` : facts);
    const unconverged = job.unconverged_steps === "0" ? "" : `${job.unconverged_steps} step(s) did not converge`;
    showProblem(byId("problem"), [this.refusal, job.error, unconverged, ...job.warnings].filter(Boolean).join("\n"));
    byId<HTMLButtonElement>("pause").disabled = !isActive(job);
    byId<HTMLButtonElement>("resume").disabled = isActive(job) || state === "succeeded";
    for (const button of document.querySelectorAll<HTMLButtonElement>("#cancel, #steer button"))
      button.disabled = !isActive(job) && state !== "paused";

    if (!this.summary.case && job.step !== "0")
      this.summary = await call<Summary>(`/${job.id}/files/summary.json`).catch(() => ({}));
    for (const field of this.fields) {
      const steered = steering.flatMap(({ values }) => values[`adapt.${field.name}`] ?? []).at(-1);
      field.placeholder = String(steered ?? this.summary.case?.adapt?.[field.name] ?? "");
    }
  }
}
