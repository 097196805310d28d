// The log and the downloads. Each is fetched only while its panel is open.
import { useSignal } from "@preact/signals";
import type { VNode } from "preact";
import { useEffect, useLayoutEffect, useRef } from "preact/hooks";
import type { RequestOptions } from "../api/http";
import { isActive, jobPath } from "../api/messages";
import { save } from "../export/save";
import type { JobModel } from "../model/job";
import { Poll } from "../model/poll";
import { ask, send } from "../model/session";
import { sizeText } from "../text";
import { Pager, Problem, useTask } from "./parts";

type Sizes = Record<string, number>;

const logName = "worker.log";
const firstLogBytes = 100_000;
const filesOnPage = 120;

/** Runs a task now, and again whenever the job may have written more. */
function useResults(model: JobModel, task: (options: RequestOptions) => Promise<void>): void {
  useEffect(() => {
    let seen: unknown;
    const poll = new Poll(async (options) => {
      const job = model.job.value;
      if (job !== seen || isActive(job)) await task(options);
      seen = job;
    }, () => 1000);
    return () => poll.stop();
  }, []);
}

/** New text is added in pieces of its own, so that a selection in the old survives. */
export function Log({ model }: { model: JobModel }): VNode {
  const [pieces, box] = [useSignal<string[]>([]), useRef<HTMLPreElement>(null)];
  const read = useRef({ bytes: 0, decoder: new TextDecoder(), isAtEnd: true }).current;
  useResults(model, async (options) => {
    if (read.bytes === 0) {
      const size = (await ask<Sizes>(jobPath(model.id, "files"), options))[logName];
      if (!size) return;
      read.bytes = Math.max(0, size - firstLogBytes);
      if (read.bytes > 0) pieces.value = ["… The start of the log is under Downloads.\n"];
    }
    const firstByte = Math.max(0, read.bytes - 1); // a range must hold a byte
    const added = await (await send(jobPath(model.id, "files", logName), { ...options, firstByte })).body.slice(read.bytes - firstByte).arrayBuffer();
    read.bytes += added.byteLength;
    const { scrollTop = 0, clientHeight = 0, scrollHeight = 0 } = box.current ?? {};
    read.isAtEnd = scrollTop + clientHeight > scrollHeight - 5 && getSelection()?.isCollapsed !== false;
    if (added.byteLength > 0) pieces.value = [...pieces.value, read.decoder.decode(added, { stream: true })];
  });
  useLayoutEffect(() => void (read.isAtEnd && box.current?.scrollTo(0, box.current.scrollHeight)), [pieces.value]);
  return <pre id="log-text" ref={box} tabIndex={0}>{pieces.value}</pre>;
}

export function Downloads({ model }: { model: JobModel }): VNode {
  const [files, skip, task] = [useSignal<[string, number][]>([]), useSignal(0), useTask()];
  useResults(model, async (options) => {
    files.value = Object.entries(await ask<Sizes>(jobPath(model.id, "files"), options))
      .sort(([a], [b]) => Number(a.includes("/")) - Number(b.includes("/")));
  });
  const download = (path: string): void => task.run(path, async () =>
    save((await send(jobPath(model.id, "files", path))).body, path.replace(/.*\//, "")));
  return <>
    <Problem text={task.problem} />
    <ul id="file-list">
      {files.value.slice(skip.value, skip.value + filesOnPage).map(([path, bytes]) => (
        <li key={path}><button class="plain" onClick={() => download(path)}>{path}</button>
          <span class="faint">{task.running === path ? "downloading…" : sizeText(bytes)}</span></li>
      ))}
    </ul>
    <Pager skip={skip.value} size={filesOnPage} total={files.value.length} onSkip={(next) => (skip.value = next)} />
  </>;
}
