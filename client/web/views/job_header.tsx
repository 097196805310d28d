// The head of a job's page: its state, and what can be done to it.
import type { VNode } from "preact";
import { hasEnded, isActive, stateOf, type Job } from "../api/messages";
import { editAgain } from "../model/drafts";
import type { JobModel } from "../model/job";
import type { Order } from "../model/orders";
import { connectionTrouble } from "../model/poll";
import { addressOf } from "../model/route";
import { whyForbidden } from "../model/session";
import { brief, counted, inPageTerms, settingsText, steeringText } from "../text";
import { originText } from "./job_list";
import { Problem, StateBadge, submitting, useTask } from "./parts";

const steerable = {
  "adapt.theta": "Threshold θ", "adapt.radius": "Radius r", "solver.tolerance": "Tolerance", "time.step": "Time step",
  "output.every": "Fields every",
};

const pendingStates: [Order, string][] = [["delete", "deleting"], ["cancel", "cancelling"], ["pause", "pausing"], ["resume", "resuming"]];

export const progressText = (job: Job): string =>
  `step ${job.step} · t = ${brief(job.time)} of ${brief(job.end_time)} · ${counted(job.ranks, "rank")}`;

function Facts({ model }: { model: JobModel }): VNode {
  const job = model.job.value;
  const { progress } = job;
  const tolerance = model.steering.value.findLast(({ values }) => "solver.tolerance" in values)?.values["solver.tolerance"] ??
    Number(model.settings.value?.get("solver.tolerance"));
  return <>
    <p id="facts" class="faint">
      <span>{progressText(job)}</span>
      {progress && !hasEnded(job) && <span id="progress"> · step {progress.step} is at sweep {progress.sweep}, where v changes
        by {brief(progress.change, 2)}{tolerance > 0 && ` (it ends below ${brief(tolerance)})`}</span>}
    </p>
    <p id="origin" class="faint">
      Job {job.id} · {originText(job)}
      {job.study && <> · of the study <a href={addressOf({ study: job.study })}>{job.study}</a></>}
      {job.parent_id && <> · forked from <a href={addressOf({ job: job.parent_id })}>job {job.parent_id}</a> at step {job.parent_step}</>}
      {job.overrides.length > 0 && ` · ${settingsText(job.overrides)}`}
    </p>
  </>;
}

function SteerForm({ model }: { model: JobModel }): VNode {
  const { orders } = model;
  const isPending = orders.pending.value.includes("steer");
  return (
    <form id="steer" class="card row" onSubmit={submitting(() => orders.steer())}>
      {Object.entries(steerable).map(([key, label]) => (
        <label key={key} title={key}>{label}{" "}
          <input class="number" name={key} inputmode="decimal" value={orders.typedSteering.value[key] ?? ""}
            placeholder={String(model.steering.value.findLast(({ values }) => key in values)?.values[key] ?? model.settings.value?.get(key) ?? "")}
            onInput={(event) => (orders.typedSteering.value = { ...orders.typedSteering.value, [key]: event.currentTarget.value })} />
        </label>
      ))}
      <button class="primary" disabled={isPending}>{isPending ? "Steering…" : "Steer"}</button>
    </form>
  );
}

function ForkForm({ model: { orders, job } }: { model: JobModel }): VNode {
  const isPending = orders.pending.value.includes("fork");
  const start = stateOf(job.value) === "running" ? "a checkpoint that it takes now" : `its checkpoint at step ${job.value.checkpoint_step}`;
  return (
    <form id="fork" class="card row" onSubmit={submitting(() => orders.fork())}>
      <label class="wide">A new job goes on from {start}, with these overrides:
        <textarea rows={2} placeholder="time.end=2, one on each line" spellcheck={false} value={orders.typedOverrides.value}
          onInput={(event) => (orders.typedOverrides.value = event.currentTarget.value)} />
      </label>
      <button class="primary" disabled={isPending}>{isPending ? "Forking…" : "Fork"}</button>
    </form>
  );
}

function SteeringList({ model }: { model: JobModel }): VNode | null {
  const ended = hasEnded(model.job.value);
  const texts = model.steering.value.filter(({ step }) => step !== "0" || !ended)
    .map(({ step, values }) => `${steeringText(values)} ${step === "0" ? "once this step has ended" : `from step ${step}`}`);
  return texts.length === 0 ? null
    : <p id="steering" class="faint" role="status">Steered: {texts.length > 5 && "…; "}{texts.slice(-5).join("; ")}</p>;
}

export function JobHeader({ model }: { model: JobModel }): VNode {
  const { orders } = model;
  const [job, pending, form, opening] = [model.job.value, orders.pending.value, orders.openForm.value, useTask()];
  const state = stateOf(job);
  const change = pendingStates.find(([order]) => pending.includes(order))?.[1] ?? (model.isStopping.value && state === "running" ? "stopping" : "");
  const button = (id: string, label: string, isPossible: boolean, act: () => void, forbidden = whyForbidden(job)): VNode => (
    <button id={id} disabled={!isPossible || forbidden !== ""} title={forbidden} onClick={act}
      aria-expanded={id.startsWith("open-") ? id === `open-${form}` : undefined}>{label}</button>
  );
  const toggle = (name: typeof form) => (): void => void (orders.openForm.value = form === name ? undefined : name);
  return <>
    <header>
      <h1 id="name">{job.name}</h1>
      <StateBadge id="state" state={change ? "pending" : state}
        label={change || (connectionTrouble.value && isActive(job) ? `last seen ${state}` : state)} />
      <div class="row actions">
        {button("pause", "Pause", isActive(job) && !change, () => orders.pause())}
        {button("resume", "Resume", !isActive(job) && state !== "succeeded" && !change, () => orders.resume())}
        {button("cancel", "Cancel", !hasEnded(job) && !pending.includes("cancel"), () => orders.cancel())}
        {button("open-steer", "Steer", !hasEnded(job), toggle("steer"))}
        {button("edit-again", opening.running ? "Opening…" : "Edit and run again", !opening.running,
          () => opening.run("open", () => editAgain(job)), whyForbidden())}
        {button("open-fork", "Fork", true, toggle("fork"), whyForbidden())}
        {button("delete", "Delete", state !== "running" && !change, () => orders.delete())}
      </div>
    </header>
    <div>
      <Facts model={model} />
      <SteeringList model={model} />
    </div>
    {form === "steer" && !hasEnded(job) && <SteerForm model={model} />}
    {form === "fork" && <ForkForm model={model} />}
    <Problem id="problem" text={orders.problem.value || opening.problem} />
    {job.error && <p id="failure" class="problem" role="alert">{inPageTerms(job.error)}</p>}
  </>;
}
