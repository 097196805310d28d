import { render, type VNode } from "preact";

export interface Report {
  title: string;
  facts: string[];
  warnings: string[];
  /** Its first row is its head. */
  table: string[][];
  figures: { caption: string; canvas: HTMLCanvasElement; legend: { label: string; colour: string }[] }[];
  caseText: string;
}

const style = `body { max-width: 60em; margin: 2em auto; padding: 0 1em; font: 15px/1.5 system-ui, sans-serif; color: #1d2b3f }
  img { max-width: 100% } figure { display: inline-block; margin: 1em 1em 0 0; vertical-align: top }
  td, th { padding: 2px 1em 2px 0; text-align: left } pre { padding: 1em; background: #f2f5f8; white-space: pre-wrap }`;

function Body({ title, facts, warnings, table: [head, ...rows], figures, caseText }: Report): VNode {
  return <>
    <h1>{title}</h1>
    {facts.map((text) => <p>{text}</p>)}
    {warnings.length > 0 && <><h2>Warnings</h2><ul>{warnings.map((text) => <li>{text}</li>)}</ul></>}
    <h2>Results</h2>
    <table><tr>{head?.map((text) => <th>{text}</th>)}</tr>{rows.map((row) => <tr>{row.map((text) => <td>{text}</td>)}</tr>)}</table>
    {figures.map(({ caption, canvas, legend }) => (
      <figure>
        <img src={canvas.toDataURL()} alt={caption} width={canvas.width / devicePixelRatio} />
        <figcaption>{caption}{legend.map(({ label, colour }) => <span style={{ color: colour }}> · {label}</span>)}</figcaption>
      </figure>
    ))}
    <h2>Case</h2>
    <pre>{caseText}</pre>
  </>;
}

/** One file that needs nothing else. It is built as a tree, so that the user's text stays text. */
export function reportFile(report: Report): Blob {
  const [title, body] = [document.createElement("title"), document.createElement("body")];
  title.textContent = report.title;
  render(<Body {...report} />, body);
  return new Blob([`<!doctype html><html lang="en"><meta charset="utf-8">${title.outerHTML}<style>${style}</style>${body.outerHTML}</html>`],
    { type: "text/html" });
}
