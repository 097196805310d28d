import { signal } from "@preact/signals";
import { route } from "./route";

export interface Confirmation {
  question: string;
  consequence: string;
  /** The label of the button that does it. */
  verb: string;
  act: () => void;
}

/** What the user is being asked about, before something is destroyed. It lapses when the page shows something else. */
export const confirmation = signal<Confirmation | undefined>(undefined);
route.subscribe(() => (confirmation.value = undefined));
