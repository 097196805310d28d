import { signal } from "@preact/signals";
import { NoAnswer, newRequestId } from "../api/http";
import type { Job } from "../api/messages";
import { decodeText, inPageTerms } from "../text";
import { refreshCatalogue } from "./catalogue";
import { draft, drafts, formOf, keep, uploadSeconds, type Draft } from "./drafts";
import { goTo, route } from "./route";
import { ask } from "./session";

export const isSubmitting = signal(false);
/** Until the draft is changed. */
export const submitProblem = signal("");
draft.subscribe(() => (submitProblem.value = ""));

/** Some browsers refuse to read a file that has changed, and others read what it holds now. */
async function hasChanged(source: File, { files, original }: Draft): Promise<boolean> {
  const copy = files.find(({ name }) => name === source.name);
  try {
    if (!copy) return (await decodeText(source)) !== original;
    const [now, before] = [new Uint8Array(await source.arrayBuffer()), new Uint8Array(await copy.arrayBuffer())];
    return now.length !== before.length || now.some((byte, index) => byte !== before[index]);
  } catch {
    return true;
  }
}

/** A page cannot read a file again by itself. So it says, once, that what it shows is no longer what is on the disk. */
async function requireFresh(sent: Draft): Promise<void> {
  const stale: File[] = [];
  for (const source of sent.sources) if (await hasChanged(source, sent)) stale.push(source);
  if (stale.length === 0) return;
  keep({ ...sent, sources: sent.sources.filter((source) => !stale.includes(source)) });
  throw new Error(`${stale.map(({ name }) => name).join(", ")} has changed on your disk. Choose it again to take the change, ` +
    "or press Submit again to run what is shown.");
}

export async function submit(): Promise<void> {
  const sent = draft.value;
  if (!sent || isSubmitting.value) return;
  [isSubmitting.value, submitProblem.value] = [true, ""];
  try {
    keep(sent); // with its request id, for a second try after a reload
    await requireFresh(sent);
    const job = await ask<Job>("api/jobs", { body: formOf(sent), patienceSeconds: 30 + uploadSeconds(sent) });
    if (drafts.value.includes(sent)) keep({ ...sent, requestId: newRequestId() });
    refreshCatalogue();
    if (route.value.isEditing) goTo({ job: job.id, compared: sent.parent ? [sent.parent.id] : [] });
  } catch (error) {
    submitProblem.value = error instanceof NoAnswer
      ? "No answer came. Press Submit again: it will not make a second job." : inPageTerms(error);
  }
  isSubmitting.value = false;
}
