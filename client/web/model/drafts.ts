// The cases in the editor. Each example, opened file and earlier job has a draft of its own, with its own overrides and
// files, so that choosing another loses nothing and carries nothing over.
import { batch, computed, effect, signal } from "@preact/signals";
import { newRequestId } from "../api/http";
import { identityOf, jobPath, type Job, type StoredCase } from "../api/messages";
import { decodeText, linesOf, settingsText } from "../text";
import { confirmation } from "./confirmation";
import { goTo } from "./route";
import { ask, send } from "./session";

/** It never changes: an edit makes a new one. */
export interface Draft {
  /** In the list of cases. */
  title: string;
  fileName: string;
  text: string;
  /** The text before any edit. */
  original: string;
  overrides: string;
  ranks: string;
  /** Copies, since a browser cannot send a file that has changed since it was chosen. */
  files: File[];
  /** The user's own files, from which the text and the copies were read. */
  sources: File[];
  /** The job that it is a variant of. */
  parent?: { id: string; identity: string };
  /** New with each edit, so that the same draft makes one job however often it is sent. */
  requestId: string;
}

const storageKey = "amrc-drafts";
const stored = JSON.parse(sessionStorage.getItem(storageKey) ?? "{}") as { title?: string; drafts?: Draft[] };

export const examples = signal<Record<string, string>>({});
export const drafts = signal(stored.drafts ?? []);
export const chosenTitle = signal(stored.title ?? "surfing");

const newDraft = (title: string, fileName: string, text: string): Draft =>
  ({ title, fileName, text, original: text, overrides: "", ranks: "", files: [], sources: [], requestId: newRequestId() });

const draftTitled = (title: string): Draft | undefined => drafts.value.find((each) => each.title === title);

const chosenExample = computed(() => {
  const text = examples.value[chosenTitle.value];
  return text === undefined ? undefined : newDraft(chosenTitle.value, `${chosenTitle.value}.toml`, text);
});

/** Undefined while the examples are on their way. */
export const draft = computed(() => draftTitled(chosenTitle.value) ?? chosenExample.value);

effect(() => {
  const kept = drafts.value.map((each) => ({ ...each, files: [], sources: [] }));
  try {
    sessionStorage.setItem(storageKey, JSON.stringify({ title: chosenTitle.value, drafts: kept }));
  } catch {
    sessionStorage.removeItem(storageKey); // the storage is full, and a reload must not bring back older text
  }
});

export function keep(next: Draft): void {
  drafts.value = [...drafts.value.filter(({ title }) => title !== next.title), next];
}

function choose(next: Draft): void {
  batch(() => {
    keep(next);
    chosenTitle.value = next.title;
  });
}

export function edit(change: Partial<Draft>, edited = draft.value): void {
  if (edited) keep({ ...edited, ...change, requestId: newRequestId() });
}

export async function loadExamples(): Promise<void> {
  if (Object.keys(examples.peek()).length === 0) examples.value = await ask("examples.json");
}

function overwriting(old: Draft | undefined, act: () => void): void {
  if (!old || old.text === old.original) return act();
  confirmation.value = { question: `Discard your edits of ${old.fileName}?`, consequence: "They were made only in this page.", verb: "Discard them", act };
}

export function revert(): void {
  overwriting(draft.value, () => edit({ text: draft.value?.original }));
}

const except = (files: File[], names: string[]): File[] => files.filter(({ name }) => !names.includes(name));

/** A file that is opened again keeps its draft's overrides and files. */
export async function openCase(file: File): Promise<void> {
  const text = await decodeText(file);
  const title = `file ${file.name}`;
  const old = draftTitled(title);
  const base = old ?? newDraft(title, file.name, text);
  overwriting(old?.text === text ? undefined : old, () =>
    choose({ ...base, text, original: text, sources: [...except(base.sources, [file.name]), file], requestId: newRequestId() }));
}

export async function attach(chosen: File[]): Promise<void> {
  const before = draft.value;
  const copies = await Promise.all(chosen.map(async (file) => new File([await file.arrayBuffer()], file.name)));
  const owner = before && (draftTitled(before.title) ?? before);
  const names = chosen.map(({ name }) => name);
  if (owner) edit({ files: [...except(owner.files, names), ...copies], sources: [...except(owner.sources, names), ...chosen] }, owner);
}

export function detach(name: string): void {
  if (draft.value) edit({ files: except(draft.value.files, [name]), sources: except(draft.value.sources, [name]) });
}

/** Opens the editor on a job's case, with its overrides and files. Edits that were made to it earlier are still there. */
export async function editAgain(job: Job): Promise<void> {
  const source = await ask<StoredCase>(jobPath(job.id, "case"));
  const files: File[] = [];
  for (const name of Object.keys(source.files)) files.push(new File([(await send(jobPath(job.id, "case", name))).body], name));
  const title = `job ${job.id}, ${job.name}`;
  const old = draftTitled(title);
  choose(old?.parent?.identity === identityOf(job) ? { ...old, files: old.files.length > 0 ? old.files : files } : {
    ...newDraft(title, source.file_name.replace(/.*\//, ""), source.text.replace(/\r\n?/g, "\n")),
    files, overrides: settingsText(source.overrides, "\n"), ranks: String(job.ranks), parent: { id: job.id, identity: identityOf(job) },
  });
  goTo({ isEditing: true });
}

export function formOf({ text, fileName, ranks, requestId, overrides, files }: Draft): FormData {
  const form = new FormData();
  form.append("case", new File([text], fileName));
  if (ranks) form.append("ranks", ranks);
  form.append("request_id", requestId);
  for (const line of linesOf(overrides)) form.append("set", line);
  for (const file of files) form.append("file", file);
  return form;
}

export const bytesOf = ({ files }: Draft): number => files.reduce((sum, { size }) => sum + size, 0);

/** A browser does not tell how far an upload has got, so a slow line is allowed for. */
export const uploadSeconds = (sent: Draft): number => bytesOf(sent) / 20e3;
