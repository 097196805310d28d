// One page of the list of jobs and studies, newest first.
import { batch, signal } from "@preact/signals";
import type { CataloguePage } from "../api/messages";
import { Poll } from "./poll";
import { ask, caller, needsToken, token } from "./session";

export const pageSize = 50;

export const query = signal({ search: "", skip: 0 });
export const listed = signal<(CataloguePage & { skip: number }) | undefined>(undefined);

const poll = new Poll(async (options) => {
  const [{ search, skip }, usedToken] = [query.value, token.value];
  const page = await ask<CataloguePage>(`api/catalogue?size=${pageSize}&skip=${skip}&search=${encodeURIComponent(search)}`, options);
  if (usedToken !== token.value) return;
  batch(() => {
    if (JSON.stringify(page.caller) !== JSON.stringify(caller.value)) caller.value = page.caller;
    needsToken.value = false;
    listed.value = { ...page, skip };
    if (skip > 0 && skip >= page.total && query.value.skip === skip) query.value = { search, skip: 0 };
  });
}, () => 2000);

export const refreshCatalogue = (): void => poll.hurry();
query.subscribe(refreshCatalogue);
