// What the page shows is in its address, so that a reload or a link comes back to it:
// #job=3&with=1,2 for a job and those compared with it, #study=NAME for a study, and #new for the editor.
import { signal } from "@preact/signals";

export interface Route {
  job: string;
  compared: string[];
  study: string;
  isEditing: boolean;
}

function routeOf(hash: string): Route {
  const parameters = new URLSearchParams(hash.slice(1));
  const job = parameters.get("job") ?? "";
  const compared = [...new Set(parameters.get("with")?.split(","))].filter((id) => id && id !== job);
  return { job, compared, study: parameters.get("study") ?? "", isEditing: parameters.has("new") };
}

export function addressOf({ job, compared = [], study, isEditing }: Partial<Route>): string {
  if (isEditing) return "#new";
  if (study) return `#study=${encodeURIComponent(study)}`;
  if (!job) return "#";
  const others = compared.filter((id) => id !== job).map(encodeURIComponent);
  return `#job=${encodeURIComponent(job)}${others.length > 0 ? `&with=${others.join(",")}` : ""}`;
}

export const route = signal(routeOf(location.hash));
addEventListener("hashchange", () => (route.value = routeOf(location.hash)));

export function goTo(place: Partial<Route>): void {
  route.value = routeOf(addressOf(place));
  location.hash = addressOf(place);
}

/** Adds a job to the comparison, or takes it out. The first of the others then takes the place of the main job. */
export function setCompared(id: string, isCompared: boolean): void {
  const others = [route.value.job, ...route.value.compared].filter((each) => each && each !== id);
  const [job, ...compared] = isCompared ? [...others, id] : others;
  goTo({ job, compared });
}
