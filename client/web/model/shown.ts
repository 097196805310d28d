// The jobs that the address names. Only these are followed.
import { computed, effect, untracked } from "@preact/signals";
import { listed } from "./catalogue";
import { JobSlot } from "./job";
import { route } from "./route";

const palette = ["#1f66c1", "#d9531e", "#1b9160", "#8a4fc4", "#b38600", "#c2337f", "#0e9bb0", "#7a4b2a", "#6c8a12", "#46566b"];
const goldenAngle = 137.508;

/** No two indices have the same. */
export const colourAt = (index: number): string => palette[index] ?? `hsl(${(index * goldenAngle) % 360} 65% 42%)`;

const slots = new Map<string, JobSlot>();
const colourIndices = new Map<string, number>();
let previousIds: string[] = [];

/** A job keeps its colour. One that joins a comparison in which its colour is taken gets the next that is free. */
function assignColours(ids: string[]): void {
  const taken = new Set(ids.filter((id) => previousIds.includes(id)).map((id) => colourIndices.get(id)));
  for (const id of ids.filter((each) => !previousIds.includes(each)).sort((a, b) => Number(a) - Number(b))) {
    const wanted = colourIndices.get(id) ?? Math.abs(Number(id) - 1 || 0) % palette.length;
    let index = taken.has(wanted) ? 0 : wanted;
    while (taken.has(index)) index++;
    taken.add(index);
    colourIndices.set(id, index);
  }
  previousIds = ids;
}

export const colourOf = (id: string): string => colourAt(colourIndices.get(id) ?? 0);

/** The main job first. */
export const shownSlots = computed(() => {
  const ids = route.value.job ? [route.value.job, ...route.value.compared] : [];
  assignColours(ids);
  return ids.map((id) => {
    const slot = slots.get(id) ?? new JobSlot(id);
    slots.set(id, slot);
    return slot;
  });
});

export const shownModels = computed(() => shownSlots.value.flatMap((slot) => slot.model.value ?? []));

effect(() => {
  const shown = shownSlots.value;
  untracked(() => {
    for (const slot of slots.values())
      if (shown.includes(slot)) slot.follow(listed.value?.entries.find(({ job }) => job.id === slot.id)?.job);
      else slot.leave();
  });
});
