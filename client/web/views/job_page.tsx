import type { VNode } from "preact";
import { useMemo } from "preact/hooks";
import { identityOf } from "../api/messages";
import type { JobModel, JobSlot } from "../model/job";
import { route } from "../model/route";
import { Comparison } from "./comparison";
import { MainPlot, SmallPlots } from "./curves";
import { Exports } from "./exports";
import { FieldCard, type Pictures } from "./field_card";
import { JobHeader } from "./job_header";
import { Panel } from "./parts";
import { Downloads, Log } from "./results";
import { Warnings } from "./warnings";

function JobView({ model, wasReplaced }: { model: JobModel; wasReplaced: boolean }): VNode {
  const pictures = useMemo<Pictures>(() => new Map(), []);
  return (
    <main id="job">
      {wasReplaced && <p id="replaced" class="warning" role="alert">
        The job that was shown does not exist any more. The daemon has other data now, and this is its job {model.id}.</p>}
      <JobHeader model={model} />
      <Warnings model={model} />
      <Comparison />
      <div id="result" class={route.value.compared.length > 0 && model.viewer.beside.value !== "" ? "is-double" : ""}>
        <FieldCard model={model} pictures={pictures} />
        <MainPlot model={model} />
        <SmallPlots model={model} />
      </div>
      <Exports model={model} pictures={pictures} />
      <Panel id="log" title="Log"><Log model={model} /></Panel>
      <Panel id="files" title="Downloads"><Downloads model={model} /></Panel>
    </main>
  );
}

export function JobPage({ slot }: { slot: JobSlot }): VNode {
  const model = slot.model.value;
  if (model) return <JobView key={identityOf(model.job.peek())} model={model} wasReplaced={slot.wasReplaced.value} />;
  return (
    <main id="absent">
      <p role="status">{slot.isMissing.value ? `Job ${slot.id} does not exist.` : `Looking for job ${slot.id}…`}</p>
    </main>
  );
}
