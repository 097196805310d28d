// The log and the downloads. Each is fetched only while its panel is open.
import { call, request, type Job } from "./api";
import { brief, byId, element, setText } from "./dom";

const shown = new Map<string, string>();

async function download(job: Job, path: string): Promise<void> {
  const response = await request(`/${job.id}/files/${path.split("/").map(encodeURIComponent).join("/")}`);
  const href = URL.createObjectURL(await response.blob());
  element("a", { href, download: path.split("/").at(-1) }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

function fileItem(job: Job, path: string, bytes: number): HTMLElement {
  const size = element("span", {}, `${brief(bytes / 1e3)} kB`);
  const onclick = (): void => void download(job, path).catch((error: Error) => setText(size, error.message));
  return element("li", {}, element("button", { onclick }, path), size);
}

export async function showResults(job: Job): Promise<void> {
  const version = `${job.id} ${job.state} ${job.step}`;
  const due = ["log", "files"].filter((id) => byId<HTMLDetailsElement>(id).open && shown.get(id) !== version);
  if (due.length === 0) return;
  const files = await call<Record<string, number>>(`/${job.id}/files`);
  if (due.includes("log"))
    setText(byId("log-text"), files["worker.log"] ? await (await request(`/${job.id}/files/worker.log`)).text() : "");
  if (due.includes("files"))
    byId("file-list").replaceChildren(...Object.entries(files)
      .sort(([a], [b]) => Number(a.includes("/")) - Number(b.includes("/")))
      .map(([path, bytes]) => fileItem(job, path, bytes)));
  due.forEach((id) => shown.set(id, version));
}
