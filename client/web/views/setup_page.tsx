// A new job: the editor, what the daemon finds in the case, and its preview.
import type { EditorView } from "@codemirror/view";
import type { RefObject, VNode } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { save } from "../export/save";
import { checkNow, checkTrouble, isChecked, isChecking, keepChecking, needsRequest, verdict } from "../model/checking";
import { attach, chosenTitle, detach, draft, drafts, edit, examples, loadExamples, openCase, revert, type Draft } from "../model/drafts";
import { Poll } from "../model/poll";
import { whyForbidden } from "../model/session";
import { isSubmitting, submit, submitProblem } from "../model/submitting";
import { counted, meshCommand, sizeText } from "../text";
import { Editor, goToLine } from "./editor";
import { Choice, FileButton, Problem, submitting, useTask } from "./parts";
import { PreviewCard } from "./preview";

/** The command line meshes such a file, and submits the mesh under its name. */
const isGeometry = (name: string): boolean => /\.(geo|geo_unrolled|step|stp|brep|iges|igs)$/i.test(name);

function checkStatus(): string {
  const found = verdict.value;
  if (checkTrouble.value) return checkTrouble.value;
  if (!found || !isChecked.value) return whyForbidden() || (needsRequest.value && !isChecking.value ? "Not checked, since its files are large." : "Checking…");
  const mistakes = found.findings.filter(({ severity }) => severity === "error").length;
  if (mistakes > 0 || !found.report) return counted(mistakes, "mistake");
  const { steps, starting_cells, refined_cells, memory_bytes } = found.report;
  return `No mistakes. ${counted(steps, "step")}; ${counted(starting_cells, "cell")} and about ${sizeText(memory_bytes)} at the start, ` +
    `${counted(refined_cells, "cell")} if all were fine.`;
}

function Findings({ view }: { view: RefObject<EditorView | null> }): VNode {
  return (
    <section id="findings" class="card">
      <p class="row"><strong id="check-status" role="status">{checkStatus()}</strong>
        {needsRequest.value && <button type="button" disabled={isChecking.value} onClick={() => void checkNow()}>Check</button>}</p>
      <ul>{verdict.value?.findings.map(({ severity, line, text }) => (
        <li class={severity === "error" ? "problem" : "warning"}>
          {line > 0 && <button type="button" class="plain" onClick={() => view.current && goToLine(view.current, line)}>Line {line}</button>} {text}
        </li>
      ))}</ul>
    </section>
  );
}

function Inputs({ shown }: { shown: Draft }): VNode {
  const task = useTask();
  return (
    <section id="inputs" class="card">
      <div class="row">
        <FileButton id="other-files" multiple onFiles={(files) => task.run("read", () => attach(files))}>Mesh and tables…</FileButton>
        {shown.files.map(({ name, size }) => (
          <span key={name} class="chip">{name} <span class="faint">{sizeText(size)}</span>
            <button type="button" class="plain" aria-label={`Remove ${name}`} onClick={() => detach(name)}>×</button></span>
        ))}
        {task.running && <span class="faint">Reading…</span>}
      </div>
      <Problem text={task.problem} />
      <small class="faint">A daemon does not run a .geo or STEP file. Mesh it first, with <code>{meshCommand}</code>.</small>
      {shown.files.filter((file) => isGeometry(file.name) && !shown.sources.some(({ name }) => name === file.name)).map(({ name }) => (
        <p key={name} class="warning">Here {name} is the mesh that was made of it. A new mesh.size or model.length does not change that mesh.</p>
      ))}
      <div class="row">
        <label class="wide">Overrides
          <textarea id="overrides" rows={2} spellcheck={false} placeholder="time.steps=400, one on each line" value={shown.overrides}
            onInput={(event) => edit({ overrides: event.currentTarget.value })} />
        </label>
        <label>Ranks <input id="ranks" class="number" type="number" min={1} placeholder="auto" value={shown.ranks}
          onInput={(event) => edit({ ranks: event.currentTarget.value })} /></label>
      </div>
    </section>
  );
}

export function SetupPage(): VNode {
  const [shown, view, task] = [draft.value, useRef<EditorView | null>(null), useTask()];
  useEffect(keepChecking, []);
  useEffect(() => {
    const untilLoaded = new Poll(loadExamples, () => 1000);
    return () => untilLoaded.stop();
  }, []);
  const own = drafts.value.map(({ title }) => title).filter((title) => !(title in examples.value)).sort();
  const isEdited = (title: string): boolean => drafts.value.some((each) => each.title === title && (each.text !== each.original || each.overrides !== ""));
  return (
    <main id="setup">
      <form onSubmit={submitting(() => void submit())}>
        <header>
          <h1>New job</h1>
          <Choice id="example" label="The case to start from" value={chosenTitle.value} options={[...own, ...Object.keys(examples.value)]}
            labelOf={(title) => (isEdited(title) ? `${title} (edited)` : title)} onChoice={(title) => (chosenTitle.value = title)} />
          <FileButton id="case-file" accept=".toml,.json" onFiles={([file]) => file && task.run("read", () => openCase(file))}>Open a case…</FileButton>
          <button type="button" disabled={!shown} onClick={() => shown && save(new Blob([shown.text]), shown.fileName)}>Save</button>
          <button id="revert" type="button" disabled={shown?.text === shown?.original} onClick={revert}>Revert</button>
        </header>
        {shown && <div id="workbench" key={shown.title}>
          <Editor view={view} text={shown.text} findings={verdict.value?.draft.text === shown.text ? verdict.value.findings : undefined}
            onText={(text) => text !== draft.value?.text && edit({ text })} />
          <Findings view={view} />
          <PreviewCard />
          <Inputs shown={shown} />
        </div>}
        <footer>
          <Problem id="submit-problem" text={submitProblem.value || task.problem} />
          <button id="submit" class="primary" disabled={!shown || isSubmitting.value || whyForbidden() !== ""} title={whyForbidden()}>
            {isSubmitting.value ? "Submitting…" : "Submit"}</button>
        </footer>
      </form>
    </main>
  );
}
