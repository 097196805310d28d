// A picture, a film or a report of what the page shows.
import { useSignal } from "@preact/signals";
import type { VNode } from "preact";
import { useEffect } from "preact/hooks";
import { sleep } from "../api/http";
import { jobPath, stateOf, type StoredCase } from "../api/messages";
import { encodeFilm } from "../export/film";
import { reportFile, type Report } from "../export/report";
import { save } from "../export/save";
import { paintStill } from "../export/still";
import { peakRow } from "../model/course";
import type { JobModel } from "../model/job";
import { ask } from "../model/session";
import { shownModels } from "../model/shown";
import { brief, settingsText, steeringText } from "../text";
import { differingKeys } from "./comparison";
import { axesOf } from "./curves";
import { areUpToDate, captionOf, type Pictures } from "./field_card";
import { progressText } from "./job_header";
import { originText } from "./job_list";
import { Problem, useTask } from "./parts";
import { warningsOf } from "./warnings";

const mostFrames = 360;

const shownOf = (pictures: Pictures): Parameters<typeof paintStill>[0] => [...pictures].filter(([, picture]) => picture.shown.value)
  .map(([model, picture]) => ({ picture, caption: `job ${model.id} · ${captionOf(model, picture)}` }));

function stillOf(pictures: Pictures): Promise<HTMLCanvasElement> {
  if (shownOf(pictures).length === 0) throw new Error("There is no picture yet.");
  return paintStill(shownOf(pictures));
}

/** Goes through the accepted steps, or through as many as make half a minute, for as long as `goesOn` says so. */
async function* framesOf(model: JobModel, pictures: Pictures, goesOn: (done: number, all: number) => boolean): AsyncGenerator<HTMLCanvasElement> {
  const { chosen, isPlaying } = model.viewer;
  const accepted = model.course.snapshots.flatMap(({ sweep }, index) => (sweep === 0 ? index : []));
  const stride = Math.ceil(accepted.length / mostFrames);
  const indices = accepted.filter((_, place) => (accepted.length - 1 - place) % stride === 0);
  const before = chosen.value;
  try {
    for (const [done, index] of indices.entries()) {
      do {
        if (!goesOn(done, indices.length)) return;
        [chosen.value, isPlaying.value] = [index, false];
        await sleep(10);
      } while (!areUpToDate(pictures, model));
      yield await stillOf(pictures);
    }
  } finally {
    chosen.value = before;
  }
}

function tableOf(main: JobModel): string[][] {
  const [{ x, y }, keys] = [axesOf(main), differingKeys(shownModels.value)];
  return [["Job", "Name", "State", `Peak ${y}`, `at ${x}`, "in step", ...keys], ...shownModels.value.map(({ job: { value: job }, course, settings }) => {
    const peak = peakRow(course.column(y));
    return [job.id, job.name, stateOf(job), ...[y, x, "step"].map((name) => brief(course.column(name)[peak] ?? NaN, 6)),
      ...keys.map((key) => settings.value?.get(key) ?? "")];
  })];
}

/** The plots, as they are on the page. */
function plotsOnPage(): Report["figures"] {
  return [...document.querySelectorAll("#result .plot")].map((plot) => ({
    caption: plot.querySelector(".chart")?.getAttribute("aria-label") ?? "",
    canvas: plot.querySelector("canvas") as HTMLCanvasElement,
    legend: [...plot.querySelectorAll<HTMLElement>("li[data-colour]")].map(({ dataset }) => ({ label: dataset.label ?? "", colour: dataset.colour ?? "" })),
  }));
}

async function reportOf(model: JobModel, pictures: Pictures): Promise<Report> {
  const source = await ask<StoredCase>(jobPath(model.id, "case"));
  const stills = shownOf(pictures).length === 0 ? [] : [{ caption: "", canvas: await stillOf(pictures), legend: [] }];
  const job = model.job.value;
  const steered = model.steering.value.filter(({ step }) => step !== "0").map(({ step, values }) => `Steered: ${steeringText(values)} from step ${step}`);
  const overrides = source.overrides.length > 0 ? [`Overrides: ${settingsText(source.overrides)}`] : [];
  return {
    title: job.name, table: tableOf(model), figures: [...stills, ...plotsOnPage()], caseText: source.text,
    facts: [`Job ${job.id} · ${originText(job)} · ${stateOf(job)} · ${progressText(job)}`, job.error, ...overrides, ...steered].filter(Boolean),
    warnings: shownModels.value.flatMap((each) => warningsOf(each).map((text) => (each === model ? text : `Job ${each.id}: ${text}`))),
  };
}

export function Exports({ model, pictures }: { model: JobModel; pictures: Pictures }): VNode {
  const [task, filming] = [useTask(), useSignal("")];
  useEffect(() => () => (filming.value = ""), []);
  const exporting = (ending: string, make: () => Promise<Blob | null | undefined>) => (): void => task.run(ending, async () => {
    const file = await make();
    if (file) save(file, `job-${model.id}.${ending}`);
  });
  const picture = async (): Promise<Blob | null> => {
    const canvas = await stillOf(pictures);
    return new Promise((resolve) => canvas.toBlob(resolve));
  };
  const film = async (): Promise<Blob | undefined> => {
    if (!model.course.snapshots.some(({ sweep }) => sweep === 0)) throw new Error("No step has ended yet.");
    filming.value = "Starting";
    const goesOn = (done: number, all: number): boolean => filming.value !== "" && Boolean(filming.value = `Frame ${done + 1} of ${all}`);
    try {
      const file = await encodeFilm(framesOf(model, pictures, goesOn));
      return filming.value ? file : undefined;
    } finally {
      filming.value = "";
    }
  };
  const isBusy = task.running !== "";
  return (
    <section id="exports" class="card row">
      <strong>Export</strong>
      <button id="export-picture" disabled={isBusy} onClick={exporting("png", picture)}>Picture</button>
      <button id="export-film" disabled={isBusy} onClick={exporting("webm", film)}>Film</button>
      <button id="export-report" disabled={isBusy} onClick={exporting("html", async () => reportFile(await reportOf(model, pictures)))}>Report</button>
      {filming.value && <><span class="faint">{filming.value}</span><button onClick={() => (filming.value = "")}>Stop</button></>}
      <Problem text={task.problem} />
    </section>
  );
}
