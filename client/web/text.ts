// Numbers, times and the daemon's messages, as the page writes and reads them.
import type { Setting } from "./api/messages";

/** Empty for what is not a number. */
export function brief(value: number, digits = 4): string {
  if (!Number.isFinite(value)) return "";
  const size = Math.abs(value);
  const rounded = Number(value.toPrecision(size >= 1e4 && size < 1e6 ? Math.max(digits, 6) : digits));
  return size !== 0 && (size < 1e-3 || size >= 1e6) ? rounded.toExponential().replace("e+", "e") : String(rounded);
}

export const counted = (count: number, thing: string): string =>
  `${count.toLocaleString("en")} ${thing}${count === 1 ? "" : "s"}`;

export function sizeText(bytes: number): string {
  const power = Math.min(3, Math.floor(Math.log10(Math.max(bytes, 1)) / 3));
  return `${brief(bytes / 1000 ** power, 3)} ${["B", "kB", "MB", "GB"][power]}`;
}

const dates = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "short" });
export const dateText = (time: string): string => dates.format(new Date(time));

/** Takes a decimal comma too. NaN for other text, and for "1,000", which could mean either. */
export function parseNumber(text: string): number {
  const plain = text.trim();
  return plain === "" || /^[-+]?[1-9]\d{0,2},\d{3}$/.test(plain) ? NaN : Number(plain.replace(",", "."));
}

export const settingsText = (settings: Setting[], separator = ", "): string =>
  settings.map(({ key, value }) => `${key}=${value}`).join(separator);

export const linesOf = (text: string): string[] => text.split("\n").map((line) => line.trim()).filter(Boolean);

const symbols: Record<string, string> = { "adapt.theta": "θ", "adapt.radius": "r" };
export const steeringText = (values: Record<string, number>): string =>
  Object.entries(values).map(([key, value]) => `${symbols[key] ?? key} = ${brief(value)}`).join(", ");

export const meshCommand = "amrc mesh FILE --out mesh.msh";

/** The daemon words its remedies for the command line. */
const rewordings: [RegExp, string][] = [
  [/\S[^\n]*? \(--set\)/g, "Overrides"],
  [/Give its path from the case file's folder/g, "Attach it under “Mesh and tables”"],
  [/Submit it with amrc, which meshes it first, or upload a mesh/g, `Mesh it with “${meshCommand}”, and attach the result`],
  [/ See amrc list\./g, ""],
];

/** Takes the daemon's text, or an error. */
export const inPageTerms = (message: unknown): string => rewordings.reduce(
  (text, [pattern, words]) => text.replace(pattern, words), message instanceof Error ? message.message : String(message));

/** Of a file that a user has written, on any system. */
export async function decodeText(file: Blob): Promise<string> {
  const bytes = new Uint8Array(await file.arrayBuffer());
  const encoding = { "255,254": "utf-16le", "254,255": "utf-16be" }[bytes.subarray(0, 2).join()] ?? "utf-8";
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes).replace(/\r\n?/g, "\n");
  } catch {
    return new TextDecoder("windows-1252").decode(bytes).replace(/\r\n?/g, "\n");
  }
}
