// The jobs of a study: a table, and any result against a varied key.
import type { VNode } from "preact";
import { useEffect } from "preact/hooks";
import { stateOf, type Job } from "../api/messages";
import { csvOf, save } from "../export/save";
import { addressOf, goTo } from "../model/route";
import { colourAt } from "../model/shown";
import { valueOf, type Study } from "../model/study";
import { brief, counted, inPageTerms } from "../text";
import type { Curve } from "./chart";
import { originText } from "./job_list";
import { Choice, Pager, StateBadge } from "./parts";
import { Plot } from "./plot";

const rowsOnPage = 100;
const mostCurves = 10;

/** Only jobs that have succeeded, since the results of others are not final. A curve joins jobs that differ only in `key`. */
function curvesOf(study: Study, jobs: Job[], key: string, result: string): { curves: (Curve & { jobs: Job[] })[]; xNames?: string[] } {
  const texts = [...new Set(jobs.map((job) => valueOf(job, key)))];
  const xNames = texts.every((text) => text !== "" && Number.isFinite(Number(text))) ? undefined : texts;
  const xOf = (job: Job): number => xNames?.indexOf(valueOf(job, key)) ?? Number(valueOf(job, key));
  const done = jobs.filter((job) => stateOf(job) === "succeeded" && study.resultsOf(job)?.stage === `${job.state} ${job.step}`)
    .sort((a, b) => xOf(a) - xOf(b));
  const labelOf = (job: Job): string =>
    study.variedKeys.value.filter((other) => other !== key).map((other) => `${other}=${valueOf(job, other)}`).join(", ") || result;
  const labels = [...new Set(jobs.map(labelOf))];
  const groups = labels.length > mostCurves ? [{ label: result, jobs: done }] : labels.map((label) => ({ label, jobs: done.filter((job) => labelOf(job) === label) }));
  return {
    xNames,
    curves: groups.map((group, index) => ({
      ...group, colour: colourAt(index), dots: labels.length > mostCurves || xNames ? "alone" : "joined",
      x: group.jobs.map(xOf), y: group.jobs.map((job) => study.resultsOf(job)?.values.get(result) ?? NaN),
    })),
  };
}

function StudyTable({ study, jobs, results }: { study: Study; jobs: Job[]; results: string[] }): VNode {
  const [keys, { ticked, skip }] = [study.variedKeys.value, study];
  const resultOf = (job: Job, name: string): number => study.resultsOf(job)?.values.get(name) ?? NaN;
  const saveTable = (): void => save(csvOf([["job", ...keys, "state", ...results], ...jobs.map((job) =>
    [job.id, ...keys.map((key) => valueOf(job, key)), stateOf(job), ...results.map((name) => brief(resultOf(job, name), 12))])]), "study.csv");
  const tick = (id: string, isTicked: boolean): void => void (ticked.value = [...ticked.value.filter((each) => each !== id), ...isTicked ? [id] : []]);
  return (
    <section class="card">
      <div class="row">
        <button id="compare" disabled={ticked.value.length < 2} onClick={() => goTo({ job: ticked.value[0], compared: ticked.value })}>Compare the ticked jobs</button>
        <button id="save-table" onClick={saveTable}>Save as CSV</button>
        <Pager skip={skip.value} size={rowsOnPage} total={jobs.length} onSkip={(next) => (skip.value = next)} />
      </div>
      <div class="scrolls"><table id="study-table">
        <thead><tr><th /><th>Job</th>{[...keys, "State", ...results].map((title) => <th>{title}</th>)}</tr></thead>
        <tbody>{jobs.slice(skip.value, skip.value + rowsOnPage).map((job) => (
          <tr key={job.id}>
            <td><input type="checkbox" aria-label={`Compare job ${job.id}`} checked={ticked.value.includes(job.id)}
              onChange={(event) => tick(job.id, event.currentTarget.checked)} /></td>
            <th><a href={addressOf({ job: job.id })}>{job.id}</a></th>
            {keys.map((key) => <td class="setting" title={valueOf(job, key)}>{valueOf(job, key)}</td>)}
            <td title={inPageTerms(job.error)}><StateBadge state={stateOf(job)} />
              {job.unconverged_steps !== "0" && <small class="bad"> {counted(Number(job.unconverged_steps), "step")} not converged</small>}</td>
            {results.map((name) => <td>{brief(resultOf(job, name))}</td>)}
          </tr>
        ))}</tbody>
      </table></div>
    </section>
  );
}

export function StudyPage({ study }: { study: Study }): VNode {
  useEffect(() => study.follow(), []);
  const [jobs, keys, { axes, zoom }] = [study.jobs.value, study.variedKeys.value, study];
  if (!jobs?.[0]) return <main id="absent"><p role="status">{jobs ? `The study “${study.name}” does not exist.` : "Looking for the study…"}</p></main>;
  const sample = jobs.map((job) => study.resultsOf(job)).find(Boolean);
  const [key, result] = [axes.value.key ?? keys[0] ?? "", axes.value.result ?? sample?.mainResult ?? ""];
  const plotted = curvesOf(study, jobs, key, result);
  const choose = (change: typeof axes.value): void => void ([axes.value, zoom.value] = [{ ...axes.value, ...change }, {}]);
  return (
    <main id="study">
      <header><h1 id="name">{study.name}</h1><span class="faint">{counted(jobs.length, "job")} of {jobs[0].name} · {originText(jobs[0])}</span></header>
      {sample && key && <figure id="study-plot" class="card">
        <figcaption class="row">
          <Choice id="study-result" label="The result" value={result} options={[...sample.values.keys()]} onChoice={(name) => choose({ result: name })} />
          against <Choice id="varied" label="The varied key" value={key} options={keys} onChoice={(name) => choose({ key: name })} />
        </figcaption>
        <Plot id="plot-study" xLabel={key} {...plotted} notes={[]} zoom={zoom.value} onZoom={(next) => (zoom.value = next)}
          onPick={(curve, row) => goTo({ job: plotted.curves[curve]?.jobs[row]?.id })} />
      </figure>}
      <StudyTable study={study} jobs={jobs}
        results={sample ? [...new Set([result, sample.mainResult, "last fracture_energy", "peak cells", "last wall_seconds"])] : []} />
    </main>
  );
}
