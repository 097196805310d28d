import type { VNode } from "preact";
import type { JobModel } from "../model/job";
import { counted, inPageTerms } from "../text";

const mostWarnings = 30;

export function warningsOf(model: JobModel): string[] {
  const job = model.job.value;
  const unconverged = job.unconverged_steps === "0" ? [] : [`${counted(Number(job.unconverged_steps), "step")} did not converge.`];
  const all = [...new Set([...unconverged, ...job.warnings, ...model.course.warnings])];
  const rest = all.length > mostWarnings ? [`The log has ${all.length - mostWarnings} more.`] : [];
  return [...all.slice(0, mostWarnings).map(inPageTerms), ...rest];
}

export function Warnings({ model }: { model: JobModel }): VNode | null {
  const warnings = warningsOf(model);
  return warnings.length === 0 ? null : (
    <details id="warnings" class="warning" open>
      <summary>{warnings.length === 1 ? "A warning" : "Warnings"}</summary>
      <ul>{warnings.map((text) => <li key={text}>{text}</li>)}</ul>
    </details>
  );
}
