// What the page shows is in its address, as #job=3&with=1,2, so that a reload or a link comes back to it.

export interface Route {
  job: string;
  overlaid: string[];
}

export function currentRoute(): Route {
  const parameters = new URLSearchParams(location.hash.slice(1));
  return { job: parameters.get("job") ?? "", overlaid: parameters.get("with")?.split(",") ?? [] };
}

export function addressOf({ job, overlaid }: Route): string {
  return `#job=${job}${overlaid.length > 0 ? `&with=${overlaid.join(",")}` : ""}`;
}
