/** Resolves with the worker's next message. */
export function answerOf<T>(worker: Worker): Promise<T> {
  return new Promise((resolve) => {
    worker.onmessage = ({ data }: MessageEvent<T>) => resolve(data);
  });
}

/** A worker first says that it is ready. Its script is fetched again for as long as the daemon is away. */
export async function startWorker(script: string): Promise<Worker> {
  for (;;) {
    const worker = new Worker(script, { type: "module" });
    const failed = new Promise<false>((resolve) => (worker.onerror = () => resolve(false)));
    if (await Promise.race([answerOf<"ready">(worker), failed])) return worker;
    worker.terminate();
    await new Promise((resolve) => setTimeout(resolve, 1000));
  }
}
