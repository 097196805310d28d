import { BufferTarget, CanvasSource, Output, QUALITY_HIGH, WebMOutputFormat, getFirstEncodableVideoCodec } from "mediabunny";

const framesPerSecond = 12;

/** A WebM film of the frames, at the size of the first. Nothing if there are none. */
export async function encodeFilm(frames: AsyncIterable<HTMLCanvasElement>): Promise<Blob | undefined> {
  const codec = await getFirstEncodableVideoCodec(["vp8", "vp9", "av1"]);
  if (!codec) throw new Error("This browser cannot make a film here. It must have WebCodecs, and reach the page by https or on localhost.");
  const output = new Output({ format: new WebMOutputFormat(), target: new BufferTarget() });
  let film: { canvas: HTMLCanvasElement; source: CanvasSource } | undefined;
  let count = 0;
  for await (const frame of frames) {
    if (!film) {
      film = { canvas: frame, source: new CanvasSource(frame, { codec, bitrate: QUALITY_HIGH }) };
      output.addVideoTrack(film.source, { frameRate: framesPerSecond });
      await output.start();
    }
    const pen = film.canvas.getContext("2d");
    pen?.resetTransform();
    pen?.drawImage(frame, 0, 0, film.canvas.width, film.canvas.height);
    await film.source.add(count++ / framesPerSecond, 1 / framesPerSecond);
  }
  if (!film) return undefined;
  await output.finalize();
  return new Blob([output.target.buffer ?? ""], { type: "video/webm" });
}
