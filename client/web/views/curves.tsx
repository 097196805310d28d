// The plots of a job, and of those compared with it.
import type { VNode } from "preact";
import { peakRow } from "../model/course";
import type { JobModel } from "../model/job";
import { readMeasured, type MeasuredCurve } from "../model/measured";
import { colourAt, colourOf, shownModels } from "../model/shown";
import type { Zoom } from "../model/viewer";
import { brief, parseNumber, steeringText } from "../text";
import type { Curve, Note } from "./chart";
import { Choice, FileButton, NumberInput, Problem, useTask } from "./parts";
import { Plot } from "./plot";

const dashes = [[], [6, 4], [2, 3]];
const wholeView: Zoom = {};

export function axesOf({ course, viewer }: JobModel): { x: string; y: string } {
  const y = viewer.axes.value.y ?? course.mainMeasure();
  return { x: viewer.axes.value.x ?? course.abscissaOf(y), y };
}

/** The steering, and the step that the picture shows. */
function notesOf(model: JobModel, x: string, y: string, colour: string, isMain: boolean): Note[] {
  const { course, steering, viewer } = model;
  const at = (column: string, step: number): number => course.column(column)[step - 1] ?? NaN;
  const shownStep = isMain ? course.snapshots[viewer.chosen.value ?? -1]?.step : undefined;
  return [
    ...steering.value.filter(({ step }) => step !== "0")
      .map(({ step, values }) => ({ x: at(x, Math.max(1, Number(step) - 1)), label: steeringText(values), colour })),
    ...shownStep ? [{ x: at(x, shownStep), y: at(y, shownStep), colour }] : [],
  ];
}

interface JobsPlotProps {
  id: string;
  model: JobModel;
  x: string;
  /** The columns, by their labels. */
  ys: Record<string, string>;
  marksPeak?: boolean;
  extra?: Curve;
}

/** One job's columns differ in colour. Several jobs differ in colour, and their columns in dashes. */
function JobsPlot({ id, model, x, ys, marksPeak, extra }: JobsPlotProps): VNode {
  const models = shownModels.value;
  const isAlone = models.length === 1;
  const drawn = models.flatMap((each) => Object.entries(ys).filter(([, y]) => each.course.columns.has(y) && each.course.columns.has(x))
    .map(([label, y], kind) => ({
      owner: each, column: y, kind,
      label: isAlone ? label : `job ${each.id}${Object.keys(ys).length > 1 ? ` ${label}` : ""}`,
      colour: isAlone && !marksPeak ? colourAt(kind) : colourOf(each.id),
      dash: isAlone ? [] : dashes[kind], x: each.course.column(x), y: each.course.column(y),
    })));
  const notes = drawn.filter(({ kind }) => kind === 0).flatMap((curve) => {
    const peak = marksPeak ? peakRow(curve.y) : -1;
    const label = curve.owner === model ? `peak ${brief(curve.y[peak] ?? NaN)}` : "";
    return [...notesOf(curve.owner, x, curve.column, curve.colour, curve.owner === model),
      ...peak < 0 ? [] : [{ x: curve.x[peak] ?? NaN, y: curve.y[peak], label, colour: curve.colour }]];
  });
  const { zooms, chosen, isPlaying } = model.viewer;
  const zoomKey = [id, x, ...Object.values(ys)].join();
  const goToStep = (curve: number, row: number): void => {
    const time = drawn[curve]?.owner.course.column("time")[row];
    if (time !== undefined && model.course.snapshots.length > 0) [chosen.value, isPlaying.value] = [model.course.snapshotNear(time), false];
  };
  return <Plot id={id} xLabel={x} curves={extra ? [...drawn, extra] : drawn} notes={notes} zoom={zooms.value[zoomKey] ?? wholeView}
    onZoom={(zoom) => (zooms.value = { ...zooms.value, [zoomKey]: zoom })} onPick={goToStep} />;
}

function curveOf({ name, columns, x, y }: MeasuredCurve): Curve {
  const scaled = ({ column, factor }: MeasuredCurve["x"]): number[] => {
    const number = parseNumber(factor);
    return columns[column]?.map((value) => value * number) ?? [];
  };
  return { label: name, colour: "#1d2b3f", dash: [3, 3], x: scaled(x), y: scaled(y) };
}

function MeasuredTools({ model: { viewer: { measured } } }: { model: JobModel }): VNode {
  const [curve, task] = [measured.value, useTask()];
  return (
    <div class="row">
      <FileButton id="measured-file" onFiles={([file]) => file && task.run("read", async () => (measured.value = await readMeasured(file)))}>
        Measured curve…</FileButton>
      {curve && <button onClick={() => (measured.value = undefined)}>Remove</button>}
      {curve && (["y", "x"] as const).map((axis) => (
        <span key={axis} class="row">{axis}
          <Choice label={`The measured ${axis}`} value={String(curve[axis].column)} options={Object.keys(curve.headings)}
            labelOf={(column) => curve.headings[Number(column)] ?? ""}
            onChoice={(column) => (measured.value = { ...curve, [axis]: { ...curve[axis], column: Number(column) } })} />
          × <NumberInput label={`The factor on the measured ${axis}`} text={curve[axis].factor}
            onText={(factor) => (measured.value = { ...curve, [axis]: { ...curve[axis], factor } })} />
        </span>
      ))}
      <Problem text={task.problem} />
    </div>
  );
}

export function MainPlot({ model }: { model: JobModel }): VNode {
  const { axes, measured } = model.viewer;
  const { x, y } = axesOf(model);
  const columns = [...new Set([...model.course.columns.keys(), x, y])];
  return (
    <figure id="main-plot" class="card">
      <figcaption class="row">
        <Choice id="y-column" label="The upright axis" value={y} options={columns} onChoice={(name) => (axes.value = { ...axes.value, y: name })} />
        against
        <Choice id="x-column" label="The level axis" value={x} options={columns} onChoice={(name) => (axes.value = { ...axes.value, x: name })} />
      </figcaption>
      <JobsPlot id="plot-main" model={model} x={x} ys={{ [y]: y }} marksPeak extra={measured.value && curveOf(measured.value)} />
      <MeasuredTools model={model} />
    </figure>
  );
}

const smallPlots = {
  Energies: { elastic: "elastic_energy", fracture: "fracture_energy", kinetic: "kinetic_energy", plastic: "plastic_work" },
  Cells: { cells: "cells" },
  Sweeps: { sweeps: "iterations" },
};

export function SmallPlots({ model }: { model: JobModel }): VNode {
  return (
    <div id="small-plots">
      {Object.entries(smallPlots).map(([title, ys]) => (
        <figure key={title} class="card">
          <figcaption>{title}</figcaption>
          <JobsPlot id={`plot-${title.toLowerCase()}`} model={model} x="time" ys={ys} />
        </figure>
      ))}
    </div>
  );
}
