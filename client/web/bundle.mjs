// Bundles the dashboard, with its libraries and the example cases, into a folder: node bundle.mjs FOLDER
import { copyFileSync, readFileSync, readdirSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const outdir = process.argv[2];

await build({
  entryPoints: [here("main.ts"), here("scene_worker.ts"), here("shape_worker.ts"), here("style.css")],
  outdir, bundle: true, minify: true, format: "esm", target: "es2022", logLevel: "warning",
});
for (const name of ["index.html", "icon.svg"]) copyFileSync(here(name), join(outdir, name));

const examples = readdirSync(here("../../examples")).filter((name) => name.endsWith(".toml"))
  .map((name) => [basename(name, ".toml"), readFileSync(here(`../../examples/${name}`), "utf8")]);
writeFileSync(join(outdir, "examples.json"), JSON.stringify(Object.fromEntries(examples)));

const licences = Object.keys(JSON.parse(readFileSync(here("../../package.json"))).dependencies)
  .map((name) => `${name}\n\n${readFileSync(here(`../../node_modules/${name}/LICENSE`), "utf8")}`);
writeFileSync(join(outdir, "licences.txt"), licences.join("\n\n"));
