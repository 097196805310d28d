// The daemon checks the draft whenever the user stops typing.
import { batch, computed, signal } from "@preact/signals";
import { NoAnswer, Refusal, sleep } from "../api/http";
import type { Check, Preview } from "../api/messages";
import { inPageTerms, linesOf } from "../text";
import { bytesOf, draft, formOf, uploadSeconds, type Draft } from "./drafts";
import { ask, whyForbidden } from "./session";

export interface Finding {
  severity: "error" | "warning";
  /** Of the case, or 0 if it is about something else. */
  line: number;
  text: string;
}

export interface Verdict {
  draft: Draft;
  findings: Finding[];
  report: Check["report"];
}

/** Files are sent with each check, so a draft with more than this is checked only on request. */
const mostAutomaticBytes = 20e6;
const typingMilliseconds = 400;

const lastVerdict = signal<Verdict | undefined>(undefined);
const lastPreview = signal<{ title: string; preview: Preview } | undefined>(undefined);
export const isChecking = signal(false);
export const checkTrouble = signal("");

/** These may be of an earlier state of the draft, but never of another draft. */
export const verdict = computed(() => (lastVerdict.value?.draft.title === draft.value?.title ? lastVerdict.value : undefined));
export const preview = computed(() => (lastPreview.value?.title === draft.value?.title ? lastPreview.value?.preview : undefined));

export const isChecked = computed(() => draft.value !== undefined && verdict.value?.draft === draft.value);
export const needsRequest = computed(() => draft.value !== undefined && bytesOf(draft.value) > mostAutomaticBytes);

/** The daemon writes "FILE:LINE: key: problem. Remedy." */
function findingOf(message: string, severity: Finding["severity"], fileName: string): Finding {
  const place = message.startsWith(`${fileName}:`) ? /^(?:(\d+):)? (.*)/s.exec(message.slice(fileName.length + 1)) : null;
  return { severity, line: Number(place?.[1] ?? 0), text: inPageTerms(place?.[2] ?? message) };
}

export async function checkNow(): Promise<void> {
  const checked = draft.value;
  if (!checked || isChecking.value) return;
  isChecking.value = true;
  const found = await ask<Check>("api/check", { body: formOf(checked), patienceSeconds: 120 + uploadSeconds(checked) })
    .catch((error: Error): Check | Error => error instanceof Refusal && error.status !== 401
      ? { mistakes: error.message, warnings: [], report: null, preview: null } : error);
  batch(() => {
    isChecking.value = false;
    checkTrouble.value = found instanceof Error ? `Not checked: ${found instanceof NoAnswer ? "no answer came" : found.message}` : "";
    if (found instanceof Error) return;
    const findings = [...linesOf(found.mistakes).map((each) => findingOf(each, "error", checked.fileName)),
      ...found.warnings.map((each) => findingOf(each, "warning", checked.fileName))];
    lastVerdict.value = { draft: checked, findings, report: found.report };
    if (found.preview) lastPreview.value = { title: checked.title, preview: found.preview };
  });
}

/** One check at a time, since each is a process on the daemon's machine. Returns the function that stops it. */
export function keepChecking(): () => void {
  let isStopped = false;
  void (async () => {
    while (!isStopped) {
      const before = draft.peek();
      await sleep(checkTrouble.peek() ? 5 * typingMilliseconds : typingMilliseconds);
      if (!isStopped && draft.value === before && !isChecked.value && !needsRequest.value && !whyForbidden()) await checkNow();
    }
  })();
  return () => (isStopped = true);
}
