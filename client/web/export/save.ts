/** Hands a file to the browser, as a download. */
export function save(content: Blob, name: string): void {
  const href = URL.createObjectURL(content);
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Text that a spreadsheet would take for a formula starts with a quote, as in study.csv. */
export function csvOf(rows: string[][]): Blob {
  const field = (text: string): string => {
    const inert = /^[-=+@\t\r]/.test(text) && Number.isNaN(Number(text)) ? `'${text}` : text;
    return /[",\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
  };
  return new Blob(rows.map((row) => `${row.map(field).join()}\n`), { type: "text/csv" });
}
