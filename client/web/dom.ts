// Text reaches the page only as text nodes, never as markup.

export function byId<T extends HTMLElement = HTMLElement>(id: string): T {
  return document.getElementById(id) as T;
}

export function element<K extends keyof HTMLElementTagNameMap>(
  tag: K, properties: Partial<HTMLElementTagNameMap[K]>, ...children: (Node | string)[]
): HTMLElementTagNameMap[K] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** Leaves equal text alone, so that a selection in it survives. */
export function setText(target: HTMLElement, text: string): void {
  if (target.textContent !== text) target.textContent = text;
}

/** Hides the box if there is nothing to say. */
export function showProblem(box: HTMLElement, problem: unknown): void {
  setText(box, problem instanceof Error ? problem.message : String(problem));
  box.hidden = box.textContent === "";
}

export function brief(value: number): string {
  const size = Math.abs(value);
  const rounded = Number(value.toPrecision(size >= 1e4 && size < 1e7 ? 7 : 4));
  return size !== 0 && (size < 1e-3 || size >= 1e7) ? rounded.toExponential() : String(rounded);
}
