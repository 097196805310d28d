// The four plots, for one job and those overlaid on it.
import type { Step } from "./api";
import { brief, byId, element } from "./dom";
import { Plot, type Curve, type Mark } from "./plot";
import type { JobRecord } from "./record";

const colours = ["#1f66c1", "#d9531e", "#1b9160", "#8a4fc4", "#b38600", "#c2337f", "#46566b"];
const dashes = [[], [6, 4], [2, 3]];
const symbols: Record<string, string> = { "adapt.theta": "θ", "adapt.radius": "r" };

type Quantities = Record<string, (step: Step) => number | undefined>;

const colourOf = (index: number): string => colours[index % colours.length] as string;

/** One job's quantities differ in colour. Several jobs differ in colour, and their quantities in dashes. */
function curvesOf(records: JobRecord[], quantities: Quantities): Curve[] {
  const alone = records.length === 1;
  return records.flatMap(({ job, steps }, index) => Object.entries(quantities).flatMap(([name, value], kind) =>
    steps[0] === undefined || value(steps[0]) === undefined ? [] : {
      label: alone ? name : `${job.id} ${name}`,
      colour: colourOf(alone ? kind : index),
      dash: alone ? [] : dashes[kind] ?? [],
      times: steps.map((step) => step.time),
      values: steps.map((step) => Number(value(step))),
    }));
}

function marksOf({ steering, steps }: JobRecord, index: number): Mark[] {
  return steering.map(({ step, values }) => ({
    time: steps[step - 2]?.time ?? steps[0]?.time ?? 0,
    label: Object.entries(values).map(([key, value]) => `${symbols[key] ?? key} = ${brief(value)}`).join(", "),
    colour: colourOf(index),
  }));
}

/** The largest force, or without one J. */
function mainMeasure(names: string[], steps: Step[]): string {
  const peak = (name: string): number => steps.reduce((most, step) => Math.max(most, Math.abs(step.measures[name] ?? 0)), 0);
  return names.filter((name) => name.startsWith("reaction_")).sort((a, b) => peak(b) - peak(a))[0] ?? names[0] ?? "";
}

export class Curves {
  private readonly choice = byId<HTMLSelectElement>("measure");
  private readonly plots = ["measure", "energies", "cells", "iterations"].map((name) => new Plot(byId(`plot-${name}`)));
  private records: JobRecord[] = [];
  private chosen = "";

  constructor() {
    this.choice.onchange = () => {
      this.chosen = this.choice.value;
      this.show(this.records);
    };
  }

  show(records: JobRecord[]): void {
    this.records = records;
    const steps = records[0]?.steps ?? [];
    const names = Object.keys(steps[0]?.measures ?? {}).sort();
    if (names.join() !== [...this.choice.options].map((option) => option.value).join())
      this.choice.replaceChildren(...names.map((value) => element("option", { value }, value)));
    const measure = names.includes(this.chosen) ? this.chosen : mainMeasure(names, steps);
    if (this.choice.value !== measure) this.choice.value = measure;

    const quantities: Quantities[] = [
      { [measure]: (step) => step.measures[measure] },
      {
        elastic: (step) => step.elastic_energy,
        fracture: (step) => step.fracture_energy,
        kinetic: (step) => step.measures.kinetic_energy,
      },
      { cells: (step) => Number(step.cells) },
      { sweeps: (step) => step.iterations },
    ];
    quantities.forEach((each, index) => this.plots[index]?.show(curvesOf(records, each), records.flatMap(marksOf)));
  }
}
