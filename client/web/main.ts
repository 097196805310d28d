// The page asks for news rather than holding a stream open: a browser has six connections to a host for all its tabs.
import { Refusal, isActive, listJobs, type Job } from "./api";
import { Controls } from "./controls";
import { Curves } from "./curves";
import { byId, setText } from "./dom";
import { FieldView } from "./field_view";
import { showJobs } from "./job_list";
import { JobRecord } from "./record";
import { showResults } from "./results";
import { currentRoute } from "./route";
import { setUpSubmitting } from "./submit";
import { askForToken, loadToken, setUpToken } from "./token";

const listMilliseconds = 2000;

let jobs: Job[] = [];
let listedAt = -Infinity;
let records: JobRecord[] = [];
let plotted: JobRecord[] = [];
let wake = (): void => undefined;

function refreshNow(): void {
  listedAt = -Infinity;
  wake();
}

const controls = new Controls(refreshNow);
const curves = new Curves();
const field = new FieldView();

async function refresh(): Promise<void> {
  loadToken();
  if (performance.now() > listedAt + listMilliseconds) {
    listedAt = performance.now();
    jobs = await listJobs();
  }
  const route = currentRoute();
  const wanted = [...new Set([route.job, ...route.overlaid])].flatMap((id) => jobs.find((job) => job.id === id) ?? []);
  records = wanted.map((job) => records.find((record) => record.job.id === job.id) ?? new JobRecord(job));
  const news = await Promise.all(wanted.map((job, index) => records[index]?.catchUp(job)));
  jobs = jobs.map((job) => records.find((record) => record.job.id === job.id)?.job ?? job);
  showJobs(jobs);

  const [first] = records;
  byId("job").hidden = first === undefined;
  byId("welcome").hidden = first !== undefined;
  if (first === undefined) return;
  field.show(first);
  if (news.includes(true) || plotted.length !== records.length || plotted.some((each, index) => each !== records[index]))
    curves.show((plotted = records));
  await controls.show(first);
  await showResults(first.job);
}

async function follow(): Promise<never> {
  for (;;) {
    const woken = new Promise<void>((resolve) => (wake = resolve));
    try {
      await refresh();
      setText(byId("connection"), "");
    } catch (error) {
      listedAt = -Infinity;
      plotted = [];
      setText(byId("connection"), error instanceof Refusal ? error.message : "Reconnecting…");
      if (error instanceof Refusal && error.status === 401) askForToken();
    }
    const pause = document.hidden ? 10_000 : records.some(({ job }) => isActive(job)) ? 300 : 1000;
    await Promise.race([woken, new Promise((resolve) => setTimeout(resolve, pause))]);
  }
}

setUpSubmitting();
setUpToken(refreshNow);
byId("filter").oninput = () => showJobs(jobs);
byId("log").ontoggle = byId("files").ontoggle = window.onhashchange = document.onvisibilitychange = refreshNow;
void follow();
