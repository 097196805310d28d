import type { VNode } from "preact";
import { stateOf, type Job } from "../api/messages";
import { listed, pageSize, query } from "../model/catalogue";
import { addressOf, goTo, route, setCompared } from "../model/route";
import { caller, isAskingForToken, whyForbidden } from "../model/session";
import { colourOf, shownModels } from "../model/shown";
import { dateText, settingsText } from "../text";
import { Pager, StateBadge, Swatch } from "./parts";

export const originText = (job: Job): string => [job.owner, dateText(job.create_time)].filter(Boolean).join(" · ");

function JobRow({ listedJob }: { listedJob: Job }): VNode {
  const model = shownModels.value.find(({ id }) => id === listedJob.id);
  const job = model?.job.value ?? listedJob;
  const { job: chosen, compared } = route.value;
  const overrides = settingsText(job.overrides);
  return (
    <li class={job.id === chosen ? "chosen" : ""}>
      <a href={addressOf({ job: job.id, compared: compared.includes(job.id) ? [chosen, ...compared] : compared })}
        aria-current={job.id === chosen ? "page" : undefined}>
        <span class="title">{model && compared.length > 0 && <Swatch colour={colourOf(job.id)} />}{job.id} · {job.name}</span>
        <StateBadge state={stateOf(job)} />
        <small>{originText(job)}</small>
        {overrides && <small title={overrides}>{overrides}</small>}
        <progress value={job.time / job.end_time || 0} aria-hidden />
      </a>
      <input type="checkbox" aria-label={`Compare job ${job.id}`} title="Compare it" checked={job.id === chosen || compared.includes(job.id)}
        onChange={(event) => setCompared(job.id, event.currentTarget.checked)} />
    </li>
  );
}

function StudyRow({ newest, states }: { newest: Job; states: Record<string, number> }): VNode {
  return (
    <li class={newest.study === route.value.study ? "chosen" : ""}>
      <a href={addressOf({ study: newest.study })}>
        <span class="title">{newest.study}</span>
        <StateBadge state="study" />
        <small>{originText(newest)}</small>
        <small>{Object.entries(states).map(([state, count]) => `${count} ${state}`).join(", ")}</small>
      </a>
    </li>
  );
}

export function JobList(): VNode {
  const [page, user] = [listed.value, caller.value];
  return (
    <nav>
      <header>
        <a id="home" href="#"><img src="icon.svg" alt="" width="28" height="28" /><strong>AMRC</strong><span>‹ Jobs</span></a>
        <button id="new-job" class="primary" disabled={whyForbidden() !== ""} title={whyForbidden()}
          onClick={() => goTo({ isEditing: true })}>New job</button>
      </header>
      <input id="search" type="search" placeholder="Search" title="By id, name, owner, state, study or override" aria-label="Search the jobs"
        value={query.value.search} onInput={(event) => (query.value = { search: event.currentTarget.value, skip: 0 })} />
      <ul id="jobs">
        {page?.entries.map(({ job, study }) => study
          ? <StudyRow key={`study ${job.study}`} newest={job} states={study} /> : <JobRow key={job.id} listedJob={job} />)}
        {page?.total === 0 && <li class="faint">{query.value.search ? "No job matches." : "There are no jobs yet."}</li>}
      </ul>
      {page && <Pager skip={page.skip} size={pageSize} total={page.total} onSkip={(skip) => (query.value = { ...query.value, skip })} />}
      <footer>
        <span id="caller" class="faint">{user?.name}{user?.may_write === false && " · may only read"}</span>
        <button id="change-token" onClick={() => (isAskingForToken.value = true)}>Token</button>
      </footer>
    </nav>
  );
}
