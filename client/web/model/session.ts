// Who the user is to the daemon.
import { signal } from "@preact/signals";
import { Refusal, jsonOf, request, type Answer, type RequestOptions } from "../api/http";
import type { Caller, CataloguePage, Job } from "../api/messages";
import { addressOf, route } from "./route";

const storageKey = "amrc-token";

export const token = signal(localStorage.getItem(storageKey) ?? "");
/** Unknown until the daemon has taken the token. */
export const caller = signal<Caller | undefined>(undefined);
export const needsToken = signal(false);
export const isAskingForToken = signal(false);

function keepToken(value: string): void {
  localStorage.setItem(storageKey, value);
  token.value = value;
}

/** `amrc run --open` gives one there. */
function takeTokenFromAddress(): void {
  const given = new URLSearchParams(location.hash.slice(1)).get("token");
  if (!given) return;
  keepToken(given);
  history.replaceState(null, "", addressOf(route.value));
}

takeTokenFromAddress();
addEventListener("hashchange", takeTokenFromAddress);
addEventListener("storage", () => (token.value = localStorage.getItem(storageKey) ?? ""));

/** Keeps the token only if the daemon takes it, and throws otherwise. */
export async function tryToken(typed: string): Promise<void> {
  const candidate = typed.replace(/[^!-~]/g, "");
  try {
    caller.value = (await jsonOf<CataloguePage>(await request("api/catalogue?size=1", { token: candidate }))).caller;
  } catch (error) {
    if (!(error instanceof Refusal && error.status === 401)) throw error;
    throw new Error("The daemon does not know this token. Ask its administrator for one.");
  }
  needsToken.value = false;
  keepToken(candidate);
}

export function forgetToken(): void {
  keepToken("");
}

/** A request with the user's token. The first that is refused for it opens the dialog. */
export async function send(path: string, options: RequestOptions = {}): Promise<Answer> {
  const used = token.peek();
  try {
    return await request(path, { ...options, token: used });
  } catch (error) {
    if (!(error instanceof Refusal && error.status === 401)) throw error;
    if (used === token.peek() && !needsToken.peek()) {
      caller.value = undefined;
      needsToken.value = isAskingForToken.value = true;
    }
    throw new Refusal(401, "The daemon wants a valid token. Press Token to give one.");
  }
}

export const ask = async <T>(path: string, options?: RequestOptions): Promise<T> => jsonOf<T>(await send(path, options));

/** Empty if the user may make new jobs, or change the given one. */
export function whyForbidden(job?: Job): string {
  const user = caller.value;
  if (!user) return needsToken.value ? "Give a token first" : "Waiting for the daemon";
  if (!user.may_write) return "Your token may only read";
  return !job || user.may_change_all || user.name === job.owner ? "" : "Only its owner may change this job";
}
