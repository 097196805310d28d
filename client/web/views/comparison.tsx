import type { VNode } from "preact";
import { stateOf } from "../api/messages";
import { peakOf } from "../model/course";
import type { JobModel } from "../model/job";
import { addressOf, route, setCompared } from "../model/route";
import { colourOf, shownModels, shownSlots } from "../model/shown";
import { brief, settingsText } from "../text";
import { axesOf } from "./curves";
import { originText } from "./job_list";
import { StateBadge, Swatch } from "./parts";

/** The keys in which the jobs' cases differ, among those jobs that have started. */
export function differingKeys(models: JobModel[]): string[] {
  const cases = models.flatMap(({ settings }) => settings.value ?? []);
  return [...new Set(cases.flatMap((settings) => [...settings.keys()]))]
    .filter((key) => key !== "name" && new Set(cases.map((settings) => settings.get(key))).size > 1);
}

export function Comparison(): VNode | null {
  const [slots, models] = [shownSlots.value, shownModels.value];
  if (slots.length < 2 || !models[0]) return null;
  const [keys, measure] = [differingKeys(models), axesOf(models[0]).y];
  const cellsOf = (model: JobModel): VNode => {
    const [job, settings] = [model.job.value, model.settings.value];
    return <>
      <td><a href={addressOf({ job: job.id, compared: [route.value.job, ...route.value.compared] })}>{job.name}</a></td>
      <td><StateBadge state={stateOf(job)} /></td>
      <td>{originText(job)}</td>
      <td>{brief(peakOf(model.course.column(measure)))}</td>
      {settings ? keys.map((key) => <td key={key} class="setting" title={settings.get(key)}>{settings.get(key) ?? "not set"}</td>)
        : <td colSpan={keys.length}>{settingsText(job.overrides)}</td>}
    </>;
  };
  return (
    <section id="comparison" class="card scrolls">
      <table>
        <thead><tr><th /><th>Job</th><th>Name</th><th>State</th><th>Submitted</th><th>Peak {measure}</th>
          {keys.map((key) => <th key={key}>{key}</th>)}</tr></thead>
        <tbody>{slots.map(({ id, model, isMissing }) => (
          <tr key={id}>
            <td><button class="plain" aria-label={`Stop comparing job ${id}`} onClick={() => setCompared(id, false)}>×</button></td>
            <th><Swatch colour={colourOf(id)} />{id}</th>
            {model.value ? cellsOf(model.value) : <td colSpan={4}>{isMissing.value ? `Job ${id} does not exist.` : "…"}</td>}
          </tr>
        ))}</tbody>
      </table>
    </section>
  );
}
