import { scaleOf } from "../picture/colours";
import { labelOf } from "../picture/frame";
import type { Picture } from "../picture/picture";
import { brief } from "../text";

/** The pictures side by side as they are shown, each above its caption and its scale. The sides are even, as films need. */
export async function paintStill(panels: { picture: Picture; caption: string }[]): Promise<HTMLCanvasElement> {
  const images = await Promise.all(panels.map(({ picture }) => picture.capture()));
  const line = 20 * devicePixelRatio;
  const even = (length: number): number => 2 * Math.ceil(length / 2);
  const canvas = Object.assign(document.createElement("canvas"), {
    width: even(images.reduce((sum, { width }) => sum + width, 0)),
    height: even(Math.max(...images.map(({ height }) => height)) + 3.5 * line),
  });
  const pen = canvas.getContext("2d") as CanvasRenderingContext2D;
  pen.fillStyle = "white";
  pen.fillRect(0, 0, canvas.width, canvas.height);
  pen.font = `${0.65 * line}px system-ui, sans-serif`;
  panels.forEach(({ picture, caption }, index) => {
    const [image, shown, style] = [images[index] as ImageBitmap, picture.shown.value, picture.style.value];
    if (!shown) return;
    const [left, right, top] = [line, image.width - line, image.height];
    const write = (text: string, align: CanvasTextAlign, x: number, lines: number): void => {
      Object.assign(pen, { fillStyle: "#1d2b3f", textAlign: align }).fillText(text, x, top + lines * line, right - left);
    };
    pen.drawImage(image, 0, 0);
    write(style.magnification ? `${caption} · deformed × ${brief(style.magnification)}` : caption, "left", left, 0.8);
    const gradient = pen.createLinearGradient(left, 0, right, 0);
    scaleOf(shown.quantity).forEach((colour, stop, all) => gradient.addColorStop(stop / (all.length - 1), colour));
    Object.assign(pen, { fillStyle: gradient }).fillRect(left, top + 1.4 * line, right - left, 0.6 * line);
    write(brief(style.low ?? shown.range[0]), "left", left, 2.8);
    write(labelOf(shown.quantity), "center", image.width / 2, 2.8);
    write(brief(style.high ?? shown.range[1]), "right", right, 2.8);
    pen.translate(image.width, 0);
    image.close();
  });
  return canvas;
}
