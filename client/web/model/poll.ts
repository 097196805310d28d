// The page asks for news rather than holding a stream open: a browser has six connections to a host for all its tabs.
import { computed, signal } from "@preact/signals";
import { NoAnswer, type RequestOptions } from "../api/http";
import { inPageTerms } from "../text";
import { token } from "./session";

const noticeMilliseconds = 3000;
const hiddenMilliseconds = 10_000;

const troubles = signal(new Map<Poll, Error>());

/** Empty while all polls are answered. */
export const connectionTrouble = computed(() => {
  const [first] = troubles.value.values();
  return first ? `${inPageTerms(first)} What is shown may be out of date.` : "";
});

/** Repeats a task, one run at a time, from now until it is stopped. The task passes its options to each request. */
export class Poll {
  private readonly stopped = new AbortController();
  private wake = (): void => undefined;

  constructor(private readonly task: (options: RequestOptions) => Promise<void>, private readonly pause: () => number) {
    document.addEventListener("visibilitychange", () => this.hurry(), { signal: this.stopped.signal });
    this.stopped.signal.addEventListener("abort", token.subscribe(() => this.hurry()));
    queueMicrotask(() => void this.repeat());
  }

  /** Has the next run start without a pause. */
  hurry(): void {
    this.wake();
  }

  stop(): void {
    this.stopped.abort();
    this.report(undefined);
  }

  private async repeat(): Promise<void> {
    while (!this.stopped.signal.aborted) {
      const woken = new Promise<void>((resolve) => (this.wake = resolve));
      await this.run();
      await Promise.race([woken, new Promise((done) => setTimeout(done, document.hidden ? hiddenMilliseconds : this.pause()))]);
    }
  }

  private async run(): Promise<void> {
    let timer = 0;
    const onData = (): void => {
      clearTimeout(timer);
      timer = setTimeout(() => this.report(new NoAnswer()), noticeMilliseconds);
    };
    onData();
    this.report(await this.task({ signal: this.stopped.signal, onData }).then(() => undefined, (error: Error) => error));
    clearTimeout(timer);
  }

  private report(error: Error | undefined): void {
    const trouble = this.stopped.signal.aborted ? undefined : error;
    if (troubles.peek().get(this)?.message === trouble?.message) return;
    const next = new Map(troubles.peek());
    if (trouble) next.set(this, trouble);
    else next.delete(this);
    troubles.value = next;
  }
}
