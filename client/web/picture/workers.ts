// All pictures share two workers, which start when the first one needs them.
import { wrap, type Remote } from "comlink";
import { sleep } from "../api/http";
import type { Loader } from "./loader_worker";
import type { Stage } from "./stage_worker";

/** A worker first says that it is ready. Its script is fetched again if that fails or hangs, with growing patience. */
async function start(script: string): Promise<Worker> {
  for (let seconds = 20; ; seconds *= 2) {
    const worker = new Worker(script, { type: "module" });
    const isReady = await new Promise<boolean>((resolve) => {
      worker.onmessage = () => resolve(true);
      worker.onerror = () => resolve(false);
      setTimeout(() => resolve(false), 1000 * Math.min(seconds, 600));
    });
    if (isReady) return worker;
    worker.terminate();
    await sleep(1000);
  }
}

let workers: Promise<{ Loader: Remote<typeof Loader>; Stage: Remote<typeof Stage> }> | undefined;

export function remoteClasses(): NonNullable<typeof workers> {
  return (workers ??= Promise.all([start("loader_worker.js"), start("stage_worker.js")])
    .then(([loader, stage]) => ({ Loader: wrap<typeof Loader>(loader), Stage: wrap<typeof Stage>(stage) })));
}
