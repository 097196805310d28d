import { phaseField } from "./frame";

/** Five colours, from the lowest value to the highest. */
export const scaleOf = (quantity: string): string[] => quantity === phaseField
  ? ["#4a0c2b", "#b5232f", "#ee7b30", "#fbd07a", "#eaf0f6"]
  : ["#440154", "#3b528b", "#21918c", "#5ec962", "#fde725"];
