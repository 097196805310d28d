import { useSignal } from "@preact/signals";
import type { VNode } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { Zoom } from "../model/viewer";
import { brief } from "../text";
import { Chart, type ChartData, type Hit } from "./chart";
import { Swatch } from "./parts";

interface PlotProps extends ChartData {
  id: string;
  xLabel: string;
  onZoom: (zoom: Zoom) => void;
  /** Of the point nearest to a click. */
  onPick: (curve: number, row: number) => void;
}

/** Dragging zooms. The legend has each curve's value at the cursor. */
export function Plot(props: PlotProps): VNode {
  const { id, curves, zoom, xLabel, xNames, onZoom, onPick } = props;
  const [box, chart, latest] = [useRef<HTMLDivElement>(null), useRef<Chart | undefined>(undefined), useRef(props)];
  latest.current = props;
  useLayoutEffect(() => {
    const area = box.current as HTMLDivElement;
    const made = (chart.current = new Chart(area, (next) => latest.current.onZoom(next)));
    const resizes = new ResizeObserver(() => made.resize(area.clientWidth, area.clientHeight));
    resizes.observe(area);
    return () => [resizes.disconnect(), made.destroy()];
  }, []);
  useLayoutEffect(() => chart.current?.show(props), [props.curves, props.notes, zoom]);

  const [cursor, pressedAt] = [useSignal<MouseEvent | undefined>(undefined), useRef(0)];
  const nearestOf = (hits: (Hit | undefined)[]): number => hits.reduce(
    (best, hit, curve) => (hit && hit.distance < (hits[best]?.distance ?? Infinity) ? curve : best), -1);
  const pick = (event: MouseEvent): void => {
    const hits = chart.current?.hitsAt(event) ?? [];
    const [curve, wasDragged] = [nearestOf(hits), Math.abs(event.clientX + event.clientY - pressedAt.current) > 4];
    if (curve >= 0 && !wasDragged) onPick(curve, hits[curve]?.row ?? 0);
  };
  const hits = (cursor.value && chart.current?.hitsAt(cursor.value)) ?? [];
  const x = curves[nearestOf(hits)]?.x[hits[nearestOf(hits)]?.row ?? -1] ?? NaN;
  return (
    <div id={id} class="plot">
      <div class="chart" role="img" aria-label={`${curves.map(({ label }) => label).join(", ")} against ${xLabel}`}
        onPointerMove={(event) => (cursor.value = event)} onPointerLeave={() => (cursor.value = undefined)}
        onPointerDown={(event) => (pressedAt.current = event.clientX + event.clientY)} onClick={pick} onDblClick={() => onZoom({})}>
        <div ref={box} />
      </div>
      {zoom.x && <button class="unzoom" onClick={() => onZoom({})}>Show all</button>}
      <ul class="legend">
        <li>{xLabel} <output aria-live="off">{xNames?.[x] ?? brief(x)}</output></li>
        {curves.map(({ label, colour, dash, y }, curve) => (
          <li key={label} data-label={label} data-colour={colour}>
            <Swatch colour={dash?.length ? `repeating-linear-gradient(90deg, ${colour} 0 ${dash[0]}px, white 0 ${(dash[0] ?? 0) + 2}px)` : colour} />
            {label} <output aria-live="off">{brief(y[hits[curve]?.row ?? -1] ?? NaN)}</output></li>
        ))}
      </ul>
    </div>
  );
}
