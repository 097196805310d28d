import { call, type Job } from "./api";
import { byId, element, showProblem } from "./dom";
import { addressOf, currentRoute } from "./route";

const dialog = byId<HTMLDialogElement>("submit-dialog");
const example = byId<HTMLSelectElement>("example");
const caseText = byId<HTMLTextAreaElement>("case-text");
const caseFile = byId<HTMLInputElement>("case-file");

async function offerExamples(): Promise<void> {
  const examples = (await (await fetch("examples.json")).json()) as Record<string, string>;
  example.replaceChildren(...Object.keys(examples).map((name) => element("option", { selected: name === "surfing" }, name)));
  caseText.value = examples[example.value] ?? "";
  example.onchange = () => {
    caseText.value = examples[example.value] ?? "";
    caseText.hidden = false;
    caseFile.value = "";
  };
}

async function submit(): Promise<void> {
  const form = new FormData();
  form.append("case", caseFile.files?.[0] ?? new File([caseText.value], `${example.value}.toml`));
  form.append("ranks", byId<HTMLInputElement>("ranks").value);
  for (const line of byId<HTMLTextAreaElement>("overrides").value.split("\n"))
    if (line.trim()) form.append("set", line.trim());
  for (const file of byId<HTMLInputElement>("other-files").files ?? []) form.append("file", file);
  location.hash = addressOf({ ...currentRoute(), job: (await call<Job>("", form)).id });
  dialog.close();
}

export function setUpSubmitting(): void {
  const problem = byId("submit-problem");
  const go = byId<HTMLButtonElement>("submit-go");
  byId("new-job").onclick = () => {
    showProblem(problem, "");
    dialog.showModal();
    if (example.length === 0) offerExamples().catch((error) => showProblem(problem, error));
  };
  byId("submit-close").onclick = () => dialog.close();
  caseFile.onchange = () => (caseText.hidden = caseFile.value !== "");
  byId("submit").onsubmit = (event) => {
    event.preventDefault();
    go.disabled = true;
    submit().catch((error) => showProblem(problem, error)).finally(() => (go.disabled = false));
  };
}
