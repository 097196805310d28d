// The mesh of a draft, with its groups, supports, loads and cracks.
import { useSignal } from "@preact/signals";
import type { VNode } from "preact";
import { useLayoutEffect, useMemo } from "preact/hooks";
import type { Mark } from "../api/messages";
import { preview } from "../model/checking";
import { colourAt } from "../model/shown";
import { Picture } from "../picture/picture";
import { Swatch } from "./parts";
import { PictureBox } from "./picture_box";

const kinds = {
  support: { title: "Supports", colour: "#1f66c1" },
  load: { title: "Loads", colour: "#d9531e" },
  condition: { title: "Other conditions", colour: "#1b9160" },
  crack: { title: "Cracks", colour: "#8c1230" },
  group: { title: "Groups", colour: undefined },
};

const drawingOrder = ["condition", "support", "load", "crack", "group"];

const keyOf = ({ kind, label }: Mark): string => `${kind} ${label}`;

export function PreviewCard(): VNode {
  const [picture, drawn, toggled] = [useMemo(() => new Picture(), []), preview.value, useSignal<Record<string, boolean>>({})];
  const marks = drawn?.marks.map((mark, index) => ({ ...mark, colour: kinds[mark.kind].colour ?? colourAt(index + 3) })) ?? [];
  // Groups would hide the conditions that lie on them, so they start unticked unless there is nothing else.
  const isTicked = (mark: Mark): boolean => toggled.value[keyOf(mark)] ?? (mark.kind !== "group" || marks.every(({ kind }) => kind === "group"));
  useLayoutEffect(() => {
    const ticked = drawingOrder.flatMap((kind) => marks.filter((mark) => mark.kind === kind && isTicked(mark)));
    if (drawn) picture.show({ preview: { ...drawn, marks: [] }, marks: ticked });
  }, [drawn, toggled.value]);
  return (
    <section id="preview" class="card">
      <PictureBox picture={picture} emptyNote={drawn ? "Loading…" : "The mesh appears here once it can be made."} />
      {Object.entries(kinds).filter(([kind]) => marks.some((mark) => mark.kind === kind)).map(([kind, { title }]) => (
        <p key={kind} class="row marks"><span class="faint">{title}</span>
          {marks.filter((mark) => mark.kind === kind).map((mark) => (
            <label><input type="checkbox" checked={isTicked(mark)}
              onChange={(event) => (toggled.value = { ...toggled.value, [keyOf(mark)]: event.currentTarget.checked })} />
              <Swatch colour={mark.colour} />{mark.label}</label>
          ))}
        </p>
      ))}
    </section>
  );
}
