// Curves on a canvas. uPlot gives the axes and the box that zooms. The curves are drawn here, since each has its own x,
// and that may run back and forth, as the displacement of a load cycle does.
import uPlot from "uplot";
import type { Zoom } from "../model/viewer";
import { brief } from "../text";

export interface Curve {
  label: string;
  colour: string;
  dash?: number[];
  /** As dots, with or without the line between them. */
  dots?: "joined" | "alone";
  x: number[];
  y: number[];
}

/** A labelled ring at a point, a dot there if it has no label, or an upright line if it has no y. */
export interface Note {
  x: number;
  y?: number;
  label?: string;
  colour: string;
}

export interface ChartData {
  curves: Curve[];
  notes: Note[];
  zoom: Zoom;
  /** For an axis of names, which stand at 0, 1 and so on. */
  xNames?: string[];
}

/** A curve's point at the cursor, with its distance in pixels. */
export interface Hit {
  row: number;
  distance: number;
}

const fontSize = 12;
const font = (scale = 1): string => `${fontSize * scale}px system-ui, sans-serif`;

/** Of the curves' points along an axis, among those whose x lies between `from` and `to`. */
function spanOf(curves: Curve[], axis: "x" | "y", from = -Infinity, to = Infinity): [number, number] {
  let low = Infinity, high = -Infinity;
  for (const { x, [axis]: values } of curves)
    for (let row = 0; row < values.length; row++) {
      const value = values[row] ?? NaN, place = x[row] ?? NaN;
      if (!(place >= from && place <= to)) continue;
      if (value < low) low = value;
      if (value > high) high = value;
    }
  return [low, high];
}

function padded([low, high]: [number, number], below: number, above: number): [number, number] {
  if (low > high) return [0, 1];
  const size = Math.max(Math.abs(low), Math.abs(high));
  if (high - low <= 1e-9 * size) return [low - (0.1 * size || 1), high + (0.1 * size || 1)];
  return [low - below * (high - low), high + above * (high - low)];
}

/** With as many digits as it takes to tell them apart. */
function tickLabels(ticks: number[]): string[] {
  for (let digits = 4; ; digits++) {
    const labels = ticks.map((tick) => brief(tick, digits));
    if (digits === 15 || new Set(labels).size === labels.length) return labels;
  }
}

export class Chart {
  private readonly plot: uPlot;
  private data: ChartData = { curves: [], notes: [], zoom: {} };
  private ranges = { x: [0, 1] as [number, number], y: [0, 1] as [number, number] };

  constructor(box: HTMLElement, onZoom: (zoom: Zoom) => void) {
    const axis: uPlot.Axis = { stroke: "#56657a", font: font(), grid: { stroke: "#edf0f4", width: 1 }, ticks: { show: false } };
    const ruler = document.createElement("canvas").getContext("2d") as CanvasRenderingContext2D;
    ruler.font = font();
    this.plot = new uPlot({
      width: box.clientWidth, height: box.clientHeight, legend: { show: false }, padding: [8, 20, 0, 0],
      scales: { x: { time: false, range: () => this.ranges.x }, y: { range: () => this.ranges.y } },
      axes: [
        { ...axis, size: 24, space: 70,
          values: (_plot, ticks) => (this.data.xNames ? ticks.map((tick) => this.data.xNames?.[tick] ?? "") : tickLabels(ticks)) },
        { ...axis, values: (_plot, ticks) => tickLabels(ticks),
          size: (_plot, labels) => 14 + Math.max(20, ...(labels ?? []).map((label) => ruler.measureText(label).width)) },
      ],
      series: [{}, { paths: () => null, points: { show: false } }],
      cursor: { y: false, points: { show: false }, drag: { setScale: false, x: true, y: true, uni: 20, dist: 5 }, bind: { dblclick: () => null } },
      hooks: { draw: [() => this.draw()], setSelect: [() => this.zoomToSelection(onZoom)] },
    }, [[0, 1], [0, 1]], box);
  }

  get canvas(): HTMLCanvasElement {
    return this.plot.ctx.canvas;
  }

  destroy(): void {
    this.plot.destroy();
  }

  resize(width: number, height: number): void {
    if (width === this.plot.width && height === this.plot.height) return;
    this.plot.setSize({ width, height });
  }

  show(data: ChartData): void {
    this.data = data;
    const { curves, zoom } = data;
    const margin = curves.some(({ dots }) => dots) ? 0.04 : 0;
    const x = zoom.x ?? padded(spanOf(curves, "x"), margin, margin);
    this.ranges = { x, y: zoom.y ?? padded(spanOf(curves, "y", ...x), 0.05, 0.1) };
    this.plot.setData([this.ranges.x, this.ranges.y]);
  }

  /** Per curve, unless it does not reach the cursor: the point nearest in x or, where the curve doubles back, nearest. */
  hitsAt({ clientX, clientY }: MouseEvent): (Hit | undefined)[] {
    const area = this.plot.over.getBoundingClientRect();
    const [toX, toY] = [this.scale("x", area.left - clientX, area.width), this.scale("y", area.bottom - clientY, -area.height)];
    const reach = 4;
    return this.data.curves.map((curve) => {
      const { x, y, dots } = curve;
      const [low, high] = spanOf([curve], "x");
      if (!(toX(low) <= reach && toX(high) >= -reach)) return undefined;
      const runs = (sign: number): boolean => x.every((each, row) => sign * (each - (x[row - 1] ?? each)) >= 0);
      const weight = !dots && (runs(1) || runs(-1)) ? 1e-9 : 1;
      let [nearest, least] = [-1, Infinity];
      x.forEach((each, row) => {
        const square = toX(each) ** 2 + weight * toY(y[row] ?? NaN) ** 2;
        if (square < least) [nearest, least] = [row, square];
      });
      return nearest < 0 ? undefined : { row: nearest, distance: Math.hypot(toX(x[nearest] ?? NaN), toY(y[nearest] ?? NaN)) };
    });
  }

  private scale(axis: "x" | "y", start: number, length: number): (value: number) => number {
    const [low, high] = this.ranges[axis];
    return (value) => start + (length * (value - low)) / (high - low);
  }

  private zoomToSelection(onZoom: (zoom: Zoom) => void): void {
    const { plot } = this;
    const { left, top, width, height } = plot.select;
    if (width === 0 || height === 0) return;
    const isWholeHeight = height > plot.over.clientHeight - 2;
    onZoom({
      x: [plot.posToVal(left, "x"), plot.posToVal(left + width, "x")],
      y: isWholeHeight ? this.data.zoom.y : [plot.posToVal(top + height, "y"), plot.posToVal(top, "y")],
    });
    plot.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
  }

  private draw(): void {
    const { ctx, bbox } = this.plot;
    const [toX, toY, pixel] = [this.scale("x", bbox.left, bbox.width), this.scale("y", bbox.top + bbox.height, -bbox.height), devicePixelRatio];
    const circle = (x: number, y: number, radius: number): Path2D => {
      const path = new Path2D();
      path.arc(x, y, radius * pixel, 0, 2 * Math.PI);
      return path;
    };
    ctx.save();
    ctx.beginPath();
    ctx.rect(bbox.left - 5 * pixel, bbox.top, bbox.width + 10 * pixel, bbox.height);
    ctx.clip();
    Object.assign(ctx, { lineWidth: 1.6 * pixel, lineJoin: "round", font: font(pixel), textAlign: "left", textBaseline: "top" });
    for (const curve of this.data.curves) {
      ctx.strokeStyle = ctx.fillStyle = curve.colour;
      ctx.setLineDash(curve.dash?.map((length) => length * pixel) ?? []);
      if (curve.dots !== "alone") ctx.stroke(pathOf(curve, toX, toY));
      if (curve.dots || curve.x.length === 1) curve.x.forEach((x, row) => ctx.fill(circle(toX(x), toY(curve.y[row] ?? NaN), 3.5)));
    }
    ctx.setLineDash([]);
    this.data.notes.forEach(({ x, y, label, colour }, index) => {
      const [left, top] = [toX(x), y === undefined ? bbox.top + ((index % 4) + 1) * 14 * pixel : toY(y)];
      if (!(left >= bbox.left - 1 && left <= bbox.left + bbox.width + 1)) return;
      ctx.strokeStyle = ctx.fillStyle = colour;
      if (y === undefined) ctx.fillRect(left, bbox.top, 1, bbox.height);
      else if (label === undefined) ctx.fill(circle(left, top, 3.5));
      else ctx.stroke(circle(left, top, 5));
      const width = ctx.measureText(label ?? "").width + 7 * pixel;
      ctx.fillText(label ?? "", left - width > bbox.left ? left - width : left + 7 * pixel, Math.max(bbox.top, top - 14 * pixel));
    });
    ctx.restore();
  }
}

/** Of points that follow each other within one column of pixels, only the ends and the extremes are drawn. */
function pathOf({ x, y }: Curve, toX: (value: number) => number, toY: (value: number) => number): Path2D {
  const path = new Path2D();
  for (let row = 0; row < x.length;) {
    const [left, first] = [toX(x[row] ?? NaN), toY(y[row] ?? NaN)];
    let low = first, high = first, last = first;
    for (row++; row < x.length && Math.abs(toX(x[row] ?? NaN) - left) < 0.5; row++) {
      last = toY(y[row] ?? NaN);
      if (last < low) low = last;
      if (last > high) high = last;
    }
    for (const top of low === high ? [first] : [first, low, high, last]) path.lineTo(left, top);
  }
  return path;
}
