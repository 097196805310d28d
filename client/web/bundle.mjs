// Bundles the dashboard, with its libraries and the example cases, into a folder: node bundle.mjs FOLDER
import { copyFileSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const outdir = process.argv[2];

// A browser never tries a failed import again, so nothing that the page needs is imported late.
rmSync(outdir, { recursive: true, force: true });
await build({
  entryPoints: ["main.tsx", "picture/stage_worker.ts", "picture/loader_worker.ts", "style.css"].map(here),
  entryNames: "[name]", outdir, bundle: true, minify: true, format: "esm", target: "es2022", logLevel: "warning",
});
for (const name of ["index.html", "icon.svg"]) copyFileSync(here(name), join(outdir, name));

const examples = readdirSync(here("../../examples")).filter((name) => name.endsWith(".toml"))
  .map((name) => [basename(name, ".toml"), readFileSync(here(`../../examples/${name}`), "utf8")]);
writeFileSync(join(outdir, "examples.json"), JSON.stringify(Object.fromEntries(examples)));

const licences = Object.entries(JSON.parse(readFileSync(here("../../package-lock.json"))).packages)
  .filter(([folder, { dev }]) => folder && !dev && !folder.includes("@types/"))
  .map(([folder]) => `${folder.replace("node_modules/", "")}\n\n${readFileSync(here(`../../${folder}/LICENSE`), "utf8")}`);
writeFileSync(join(outdir, "licences.txt"), licences.join("\n\n"));
