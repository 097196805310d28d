import type { VNode } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { labelOf } from "../picture/frame";
import type { Picture } from "../picture/picture";
import { brief } from "../text";

/** A coordinate that only rounding has made is written as 0. */
function placeText(place: number[]): string {
  const size = Math.max(...place.map(Math.abs));
  return place.map((each) => brief(Math.abs(each) < 1e-6 * size ? 0 : each)).join(", ");
}

function Readout({ picture }: { picture: Picture }): VNode | null {
  const [reading, shown] = [picture.reading.value, picture.shown.value];
  if (!reading || !shown) return null;
  const value = "preview" in shown.subject ? "" : `${labelOf(shown.quantity)} = ${brief(reading.value)} at `;
  return <p class="readout">{value}({placeText(reading.place)})</p>;
}

/** Holds a picture's canvas, from when it appears until it goes. `emptyNote` stands in for a shape. */
export function PictureBox({ picture, emptyNote }: { picture: Picture; emptyNote: string }): VNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  useLayoutEffect(() => {
    void picture.open(canvas.current as HTMLCanvasElement);
    return () => picture.close();
  }, []);
  const point = ({ offsetX, offsetY, buttons, type }: PointerEvent): void => {
    const { clientWidth, clientHeight } = canvas.current as HTMLCanvasElement;
    const isDragging = buttons !== 0 && type === "pointermove";
    void picture.point(isDragging ? undefined : [(2 * offsetX) / clientWidth - 1, 1 - (2 * offsetY) / clientHeight]);
  };
  const note = picture.note.value || (picture.shown.value ? "" : emptyNote);
  return (
    <div class="stage">
      <canvas ref={canvas} tabIndex={0} aria-label="The body. Arrow keys move it, and + and - zoom"
        onPointerMove={point} onPointerDown={point} onPointerLeave={({ pointerType }) => pointerType === "mouse" && void picture.point(undefined)} />
      {note && <p class="stage-note" role="status">{note}</p>}
      <Readout picture={picture} />
    </div>
  );
}
