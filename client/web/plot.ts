import uPlot from "uplot";
import { brief } from "./dom";

export interface Curve {
  label: string;
  colour: string;
  dash: number[];
  times: number[];
  values: number[];
}

export interface Mark {
  time: number;
  label: string;
  colour: string;
}

const height = 190;
const axis: uPlot.Axis = {
  stroke: "#66758a", grid: { stroke: "#edf0f4", width: 1 }, ticks: { show: false },
  values: (_plot, splits) => splits.map(brief),
};

/** Curves over time, with upright marks. Dragging zooms, and a double click goes back. */
export class Plot {
  private plot?: uPlot;
  private layout = "";
  private marks: Mark[] = [];

  constructor(private readonly box: HTMLElement) {
    new ResizeObserver(() => this.plot?.setSize({ width: box.clientWidth, height })).observe(box);
  }

  show(curves: Curve[], marks: Mark[]): void {
    this.marks = marks;
    this.box.title = marks.map((mark) => `${mark.label} from t = ${brief(mark.time)}`).join("\n");
    const data = curves.length > 0 ? uPlot.join(curves.map((curve) => [curve.times, curve.values])) : [[]];
    const layout = JSON.stringify(curves.map((curve) => [curve.label, curve.colour]));
    if (this.plot && layout === this.layout) return this.plot.setData(data as uPlot.AlignedData);
    this.layout = layout;
    this.plot?.destroy();
    const value = (_plot: uPlot, each: number | null): string => (each == null ? "" : brief(each));
    this.plot = new uPlot({
      width: this.box.clientWidth, height,
      scales: { x: { time: false } },
      axes: [{ ...axis, size: 24, space: 60 }, { ...axis, size: 56 }],
      cursor: { sync: { key: "time" }, y: false },
      series: [{ label: "t", value }, ...curves.map(({ label, colour, dash }) =>
        ({ label, stroke: colour, dash, width: 1.6, spanGaps: true, points: { show: false }, value }))],
      hooks: { draw: [(plot) => this.drawMarks(plot)] },
    }, data as uPlot.AlignedData, this.box);
  }

  private drawMarks(plot: uPlot): void {
    const { ctx, bbox } = plot;
    ctx.save();
    Object.assign(ctx, { font: `${11 * devicePixelRatio}px sans-serif`, textAlign: "right", textBaseline: "top" });
    this.marks.forEach(({ time, label, colour }, index) => {
      const x = plot.valToPos(time, "x", true);
      if (x < bbox.left || x > bbox.left + bbox.width + 1) return;
      ctx.fillStyle = colour;
      ctx.fillRect(x, bbox.top, 1, bbox.height);
      ctx.fillText(label, Math.max(x - 3, ctx.measureText(label).width), bbox.top + (index % 4) * 13 * devicePixelRatio);
    });
    ctx.restore();
  }
}
