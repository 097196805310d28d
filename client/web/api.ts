// The daemon's HTTP routes, which docs/dashboard.md describes. JSON gives 64-bit integers as strings.

export interface Job {
  id: string;
  name: string;
  state: string;
  owner: string;
  ranks: number;
  step: string;
  time: number;
  end_time: number;
  unconverged_steps: string;
  error: string;
  warnings: string[];
  progress?: { step: string; sweep: number; change: number };
}

export interface Step {
  step: string;
  time: number;
  cells: string;
  iterations: number;
  elastic_energy: number;
  fracture_energy: number;
  measures: Record<string, number>;
}

export interface JobEvent {
  sequence: string;
  step?: Step;
  steering?: { step: string; values: Record<string, number> };
  snapshot?: { step: string; time: number; sweep: number };
}

/** The daemon has answered, and said no. */
export class Refusal extends Error {
  constructor(readonly status: number, message: string) {
    super(message);
  }
}

let token = "";

export function useToken(value: string): void {
  token = value.replace(/[^!-~]/g, "");
}

export function currentToken(): string {
  return token;
}

export function stateOf(job: Job): string {
  return job.state.replace("JOB_STATE_", "").toLowerCase();
}

export function isActive(job: Job): boolean {
  return ["queued", "running"].includes(stateOf(job));
}

/** A GET, or with a body a POST. */
export async function request(path: string, body?: object): Promise<Response> {
  const response = await fetch(`api/jobs${path}`, {
    method: body ? "POST" : "GET",
    headers: token ? { Authorization: `Bearer ${token}` } : {},
    body: body instanceof FormData ? body : JSON.stringify(body),
  });
  if (response.ok) return response;
  const answer = (await response.json().catch(() => ({}))) as { error?: string };
  throw new Refusal(response.status, answer.error ?? response.statusText);
}

export async function call<T>(path: string, body?: object): Promise<T> {
  return (await (await request(path, body)).json()) as T;
}

export async function listJobs(): Promise<Job[]> {
  const jobs: Job[] = [];
  let next = "";
  do {
    const page = await call<{ jobs: Job[]; next_page_token: string }>(`?page_token=${encodeURIComponent(next)}`);
    jobs.push(...page.jobs);
    next = page.next_page_token;
  } while (next);
  return jobs;
}
