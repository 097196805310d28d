import { stateOf, type Job } from "./api";
import { byId, element, setText } from "./dom";
import { addressOf, currentRoute } from "./route";

const mostRows = 200;

/** Rows are kept and changed, since a click on one that is being replaced would be lost. */
class Row {
  private readonly title = element("span", { className: "title" });
  private readonly state = element("span", {});
  private readonly progress = element("progress", {});
  private readonly link = element("a", {}, this.title, this.state, this.progress);
  private readonly overlay = element("input", { type: "checkbox", title: "Overlay its curves" });
  readonly item = element("li", {}, this.link, this.overlay);

  constructor(id: string) {
    this.overlay.onchange = () => {
      const { job, overlaid } = currentRoute();
      const others = overlaid.filter((each) => each !== id);
      location.hash = addressOf({ job: job || id, overlaid: this.overlay.checked ? [...others, id] : others });
    };
  }

  show(job: Job): HTMLElement {
    const route = currentRoute();
    setText(this.title, `${job.id} · ${job.name}`);
    setText(this.state, stateOf(job));
    this.state.className = `state ${stateOf(job)}`;
    this.progress.value = job.time / job.end_time || 0;
    this.link.href = addressOf({ ...route, job: job.id });
    this.overlay.checked = route.overlaid.includes(job.id);
    this.item.classList.toggle("chosen", job.id === route.job);
    return this.item;
  }
}

const rows = new Map<string, Row>();

/** The newest first. */
export function showJobs(jobs: Job[]): void {
  const wanted = byId<HTMLInputElement>("filter").value.toLowerCase();
  const items = jobs.filter((job) => `${job.id} ${job.name} ${job.owner} ${stateOf(job)}`.toLowerCase().includes(wanted))
    .slice(-mostRows).reverse().map((job) => {
      const row = rows.get(job.id) ?? new Row(job.id);
      rows.set(job.id, row);
      return row.show(job);
    });
  const list = byId("jobs");
  if (items.length !== list.children.length || items.some((item, index) => item !== list.children[index]))
    list.replaceChildren(...items);
}
