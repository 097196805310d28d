// Small parts that all views share. Text reaches the page only as text nodes, never as markup.
import { useSignal } from "@preact/signals";
import type { ComponentChildren, VNode } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { inPageTerms, parseNumber } from "../text";

/** An error, brought into sight when it appears. */
export function Problem({ id, text }: { id?: string; text: string }): VNode | null {
  const box = useRef<HTMLParagraphElement>(null);
  useLayoutEffect(() => void box.current?.scrollIntoView({ block: "nearest" }), [text]);
  return text ? <p id={id} ref={box} class="problem" role="alert">{text}</p> : null;
}

export function StateBadge({ id, state, label = state }: { id?: string; state: string; label?: string }): VNode {
  return <span id={id} class={`state ${state}`}>{label}</span>;
}

export function Swatch({ colour }: { colour: string }): VNode {
  return <i class="swatch" style={{ background: colour }} />;
}

/** Open for as long as it is rendered. */
export function Dialog({ title, onClose, children }: { title: string; onClose: () => void; children: ComponentChildren }): VNode {
  const dialog = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => {
    const [opener, opened] = [document.activeElement as HTMLElement | null, dialog.current];
    opened?.showModal();
    return () => {
      opened?.close();
      opener?.focus();
    };
  }, []);
  return <dialog ref={dialog} aria-label={title} onClose={onClose}><h2>{title}</h2>{children}</dialog>;
}

/** Its content exists, and so is fetched, only while it is open. */
export function Panel({ id, title, children }: { id: string; title: string; children: ComponentChildren }): VNode {
  const isOpen = useSignal(false);
  return (
    <details id={id} class="card" onToggle={(event) => (isOpen.value = event.currentTarget.open)}>
      <summary>{title}</summary>{isOpen.value && children}
    </details>
  );
}

interface NumberInputProps {
  id?: string;
  label: string;
  text: string;
  placeholder?: string;
  onText: (text: string) => void;
}

export function NumberInput({ id, label, text, placeholder, onText }: NumberInputProps): VNode {
  const isBad = text.trim() !== "" && !Number.isFinite(parseNumber(text));
  return <>
    <input id={id} class="number" aria-label={label} title={label} aria-invalid={isBad} value={text} placeholder={placeholder}
      onInput={(event) => onText(event.currentTarget.value)} />
    {isBad && <small class="bad" role="alert">not a number</small>}
  </>;
}

interface ChoiceProps {
  id?: string;
  label: string;
  value: string;
  options: string[];
  labelOf?: (option: string) => string;
  onChoice: (option: string) => void;
}

export function Choice({ id, label, value, options, labelOf = String, onChoice }: ChoiceProps): VNode {
  // A browser closes an open list whose options are touched, so equal ones are left alone.
  const kept = useRef<{ key: string; items: VNode[] }>({ key: "", items: [] });
  const labelled = options.map((option) => [option, labelOf(option)]);
  if (kept.current.key !== JSON.stringify(labelled))
    kept.current = { key: JSON.stringify(labelled), items: labelled.map(([option, text]) => <option key={option} value={option}>{text}</option>) };
  return (
    <select id={id} aria-label={label} title={label} value={value} onChange={(event) => onChoice(event.currentTarget.value)}>
      {kept.current.items}
    </select>
  );
}

interface FileButtonProps {
  id: string;
  accept?: string;
  multiple?: boolean;
  onFiles: (files: File[]) => void;
  children: ComponentChildren;
}

/** It forgets its choice, so that the same file can be chosen again. */
export function FileButton({ id, accept, multiple, onFiles, children }: FileButtonProps): VNode {
  return (
    <label class="button">{children}
      <input id={id} class="unseen" type="file" accept={accept} multiple={multiple} onChange={({ currentTarget }) => {
        const files = [...currentTarget.files ?? []];
        currentTarget.value = "";
        if (files.length > 0) onFiles(files);
      }} />
    </label>
  );
}

interface PagerProps {
  skip: number;
  size: number;
  total: number;
  onSkip: (skip: number) => void;
}

export function Pager({ skip, size, total, onSkip }: PagerProps): VNode | null {
  return total <= size ? null : (
    <p class="pager">
      <button aria-label="Previous page" disabled={skip === 0} onClick={() => onSkip(Math.max(0, skip - size))}>‹</button>
      <span>{skip + 1} to {Math.min(total, skip + size)} of {total.toLocaleString("en")}</span>
      <button aria-label="Next page" disabled={skip + size >= total} onClick={() => onSkip(skip + size)}>›</button>
    </p>
  );
}

export interface Task {
  /** The name of what is running, or empty. */
  running: string;
  problem: string;
  run: (name: string, work: () => Promise<unknown>) => void;
}

/** For what a view does by itself, such as a download. */
export function useTask(): Task {
  const [running, problem] = [useSignal(""), useSignal("")];
  return {
    running: running.value,
    problem: problem.value,
    run: (name, work) => {
      [running.value, problem.value] = [name, ""];
      void work().catch((error) => (problem.value = inPageTerms(error))).finally(() => running.value === name && (running.value = ""));
    },
  };
}

export const submitting = (act: () => void) => (event: Event): void => {
  event.preventDefault();
  act();
};
