// The picture of a job, with its time slider. At the slider's right end, it follows the job.
import { useSignalEffect } from "@preact/signals";
import type { VNode } from "preact";
import { useLayoutEffect, useMemo } from "preact/hooks";
import { identityOf } from "../api/messages";
import type { SnapshotEntry } from "../model/course";
import type { JobModel } from "../model/job";
import { colourOf, shownModels } from "../model/shown";
import type { Viewer } from "../model/viewer";
import { scaleOf } from "../picture/colours";
import { labelOf, phaseField } from "../picture/frame";
import { Picture } from "../picture/picture";
import { brief, counted, parseNumber } from "../text";
import { Choice, NumberInput, Swatch } from "./parts";
import { PictureBox } from "./picture_box";

/** Those on the page, by their jobs. */
export type Pictures = Map<JobModel, Picture>;

const playMilliseconds = 80;

const finite = (text: string): number | undefined => (Number.isFinite(parseNumber(text)) ? parseNumber(text) : undefined);

const chosenIndex = ({ viewer, course }: JobModel): number => viewer.chosen.value ?? course.snapshots.length - 1;

/** A compared job shows the time that is nearest to the main job's, or its newest while the picture follows. */
function snapshotOf(model: JobModel, main: JobModel): SnapshotEntry | undefined {
  const own = main.course.snapshots[chosenIndex(main)];
  if (model === main) return own;
  const { course } = model;
  return own && main.viewer.chosen.value !== undefined ? course.snapshots[course.snapshotNear(own.time)] : course.snapshots.at(-1);
}

/** Whether all pictures show what is chosen. */
export const areUpToDate = (pictures: Pictures, main: JobModel): boolean => [...pictures].every(([model, picture]) => {
  const subject = picture.shown.value?.subject;
  return (subject && "sequence" in subject ? subject.sequence : undefined) === snapshotOf(model, main)?.sequence;
});

export function captionOf(model: JobModel, picture: Picture): string {
  const subject = picture.shown.value?.subject;
  if (!subject || "preview" in subject) return "";
  const detail = subject.sweep > 0 ? `sweep ${subject.sweep}, not converged` : counted(model.course.column("cells")[subject.step - 1] ?? 0, "cell");
  return `step ${subject.step} · t = ${brief(subject.time)} · ${detail}`;
}

function Scale({ picture, viewer: { limits } }: { picture: Picture; viewer: Viewer }): VNode {
  const { quantity, range } = picture.shown.value ?? { quantity: phaseField, range: [0, 1] };
  const limit = (end: "low" | "high", label: string, value = NaN): VNode =>
    <NumberInput label={label} text={limits.value[end]} placeholder={brief(value, 3)} onText={(text) => (limits.value = { ...limits.value, [end]: text })} />;
  return (
    <div class="scale">
      {quantity === phaseField ? <span>0 broken</span> : limit("low", "The least value of the colours", range[0])}
      <div class="colours" title={labelOf(quantity)} style={{ background: `linear-gradient(to right, ${scaleOf(quantity).join()})` }} />
      {quantity === phaseField ? <span>1 intact</span> : limit("high", "The greatest value of the colours", range[1])}
    </div>
  );
}

function JobPicture({ model, main, picture }: { model: JobModel; main: JobModel; picture: Picture }): VNode {
  const { viewer } = main;
  const [snapshot, quantity, cut] = [snapshotOf(model, main), viewer.field.value, viewer.cut.value];
  useLayoutEffect(() => snapshot && picture.show({ ...snapshot, job: model.id, quantity, cut }), [snapshot, quantity, cut]);
  useSignalEffect(() => {
    const limits = picture.shown.value?.quantity === phaseField ? {} : { low: finite(viewer.limits.value.low), high: finite(viewer.limits.value.high) };
    picture.restyle({ ...limits, withMesh: viewer.withMesh.value, magnification: viewer.isDeformed.value ? finite(viewer.magnification.value) ?? 1 : 0 });
  });
  return (
    <div class="picture">
      <PictureBox picture={picture} emptyNote={snapshot ? "Loading…" : "No fields yet"} />
      <div class="row under">
        <span class="shown faint">{shownModels.value.length > 1 && <><Swatch colour={colourOf(model.id)} />job {model.id} · </>}{captionOf(model, picture)}</span>
        <Scale picture={picture} viewer={viewer} />
      </div>
    </div>
  );
}

function TimeTools({ model, pictures }: { model: JobModel; pictures: Pictures }): VNode {
  const { chosen, isPlaying } = model.viewer;
  const last = model.course.snapshots.length - 1;
  const choose = (index: number): void => void (chosen.value = index >= model.course.snapshots.length - 1 ? undefined : index);
  useSignalEffect(() => {
    if (!isPlaying.value || !areUpToDate(pictures, model)) return;
    const timer = setTimeout(() => (chosen.value === undefined ? (isPlaying.value = false) : choose(chosen.value + 1)), playMilliseconds);
    return () => clearTimeout(timer);
  });
  const togglePlay = (): void => {
    if (!isPlaying.value && chosenIndex(model) === last) choose(0);
    isPlaying.value = !isPlaying.value;
  };
  return (
    <div class="row">
      <button id="play" disabled={last < 1} onClick={togglePlay}>{isPlaying.value ? "Stop" : "Play"}</button>
      <input id="slider" type="range" aria-label="Time" min={0} max={Math.max(last, 0)} value={Math.max(chosenIndex(model), 0)}
        onInput={(event) => [(isPlaying.value = false), choose(event.currentTarget.valueAsNumber)]} />
    </div>
  );
}

function CutTools({ viewer: { cut } }: { viewer: Viewer }): VNode {
  const now = cut.value;
  return <>
    <Choice id="cut-axis" label="The cutting plane" value={String(now?.axis ?? "")} options={["", "0", "1", "2"]}
      labelOf={(axis) => (axis ? `Cut across ${"xyz"[Number(axis)]}` : "Not cut")}
      onChoice={(axis) => (cut.value = axis ? { axis: Number(axis), share: now?.share ?? 0.5 } : undefined)} />
    {now && <input id="cut-place" type="range" aria-label="Where the plane cuts" min={1} max={99} value={Math.round(100 * now.share)}
      onInput={(event) => (cut.value = { ...now, share: event.currentTarget.valueAsNumber / 100 })} />}
  </>;
}

export function FieldCard({ model, pictures }: { model: JobModel; pictures: Pictures }): VNode {
  const { viewer } = model;
  const others = shownModels.value.filter((each) => each !== model);
  const beside = viewer.beside.value === "" ? undefined : others.find(({ id }) => id === viewer.beside.value) ?? others[0];
  const [own, other] = [useMemo(() => new Picture(), []), useMemo(() => new Picture(), [beside])];
  pictures.clear();
  pictures.set(model, own);
  if (beside) pictures.set(beside, other);
  const shown = own.shown.value;

  /** The factor is set once, to draw the largest displacement as 3 % of the body, and then stays as the step changes. */
  const deform = (isOn: boolean): void => {
    const automatic = Math.max(1, 0.03 / (shown?.largestDisplacement || 1));
    if (isOn && !viewer.magnification.value) viewer.magnification.value = brief(Number(automatic.toPrecision(1)));
    viewer.isDeformed.value = isOn;
  };
  return (
    <section id="field" class="card">
      <div class="row">
        <Choice id="quantity" label="The field" value={viewer.field.value} labelOf={labelOf}
          options={[...new Set([...shown?.quantities ?? [], viewer.field.value])]}
          onChoice={(quantity) => ([viewer.field.value, viewer.limits.value] = [quantity, { low: "", high: "" }])} />
        <label><input id="show-mesh" type="checkbox" checked={viewer.withMesh.value}
          onChange={(event) => (viewer.withMesh.value = event.currentTarget.checked)} /> Mesh</label>
        <label><input id="deform" type="checkbox" checked={viewer.isDeformed.value} onChange={(event) => deform(event.currentTarget.checked)} /> Deformed</label>
        {viewer.isDeformed.value && <span class="row">× <NumberInput id="magnify" label="Magnification" placeholder="1"
          text={viewer.magnification.value} onText={(text) => (viewer.magnification.value = text)} /></span>}
        {shown?.dimension === 3 && <CutTools viewer={viewer} />}
        {others.length > 0 && <Choice id="beside" label="The job beside it" value={beside?.id ?? ""} options={["", ...others.map(({ id }) => id)]}
          labelOf={(id) => (id ? `Beside job ${id}` : "Alone")} onChoice={(id) => (viewer.beside.value = id)} />}
        <button id="fit" onClick={() => pictures.forEach((picture) => void picture.fit())}>Fit</button>
      </div>
      <div class="pictures">
        {[...pictures].map(([each, picture]) => <JobPicture key={identityOf(each.job.peek())} model={each} main={model} picture={picture} />)}
      </div>
      <TimeTools model={model} pictures={pictures} />
    </section>
  );
}
