// How quickly the dashboard answers: with a large mesh, with many tabs, with many jobs, and with a long one.
//
//   PATH=$PWD/build/bin:$PATH node tests/benchmarks/dashboard.mjs [meshes] [steps] [jobs]
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { bar } from "../web/cases.mjs";
import { Daemon, sleep, startBrowser } from "../web/harness.mjs";

const plate = bar.replace("size = 0.25", "size = 0.02").replace("steps = 10", "steps = 6");
const [longestStall, longestOpening] = [200, 2000];

const daemon = new Daemon();
await daemon.start();
const browser = await startBrowser();
const context = await browser.newContext({ viewport: { width: 1300, height: 800 } });
context.setDefaultTimeout(120_000);

const see = (page, selector, text) => page.locator(selector, { hasText: text }).first().waitFor();

async function open(id) {
  const page = await context.newPage();
  await page.goto(`${daemon.url}#job=${id}`);
  await see(page, ".shown", "step 6 ");
  return page;
}

/** Times some work, while a timer notes the longest time for which the page is held up. */
async function measure(name, page, work, { repeats = 1, limit = Infinity } = {}) {
  await page.evaluate(() => {
    let last = performance.now();
    window.longest = 0;
    clearInterval(window.timer);
    window.timer = setInterval(() => ([window.longest, last] = [Math.max(window.longest, performance.now() - last), performance.now()]), 10);
  });
  const start = performance.now();
  for (let index = 0; index < repeats; index++) await work(index);
  const time = (performance.now() - start) / repeats;
  await sleep(100);
  const longest = await page.evaluate(() => window.longest);
  const passes = longest < longestStall && time < limit;
  console.log(`| ${name} | ${time.toFixed(0)} | ${longest.toFixed(0)} | ${passes ? "pass" : "**FAIL**"} |`);
  if (!passes) process.exitCode = 1;
}

async function measureSnapshots(name, id) {
  const page = await open(id);
  await measure(`${name}: a snapshot of ${(await page.textContent(".shown")).split("· ").at(-1)}, and a zoom`, page, async (index) => {
    await page.fill("#slider", String(index));
    await see(page, ".shown", `step ${index + 1} `);
    await page.mouse.move(600, 300);
    await page.mouse.wheel(0, -500);
  }, { repeats: 5 });
  await page.close();
}

async function meshes() {
  const [small, large] = [await daemon.run(plate), await daemon.run(plate, "mesh.size=0.002")];
  for (const id of [small, large]) await measureSnapshots("One tab", id);
  const tabs = [];
  while (tabs.length < 19) tabs.push(await open(small));
  for (const id of [small, large]) await measureSnapshots("20 tabs", id);
  for (const tab of tabs) await tab.close();
}

async function steps() {
  const id = await daemon.submit(plate, "mesh.size=0.5", "time.steps=100000", "output.every=1000");
  while (!(await daemon.get(`/${id}`)).finish_time) await sleep(1000);
  const page = await context.newPage();
  await page.goto(daemon.url);
  await see(page, "#jobs", "succeeded");
  await measure("Opening a job of 100,000 steps, with its curves and its picture", page, async () => {
    await page.click(`#jobs a[href="#job=${id}"]`);
    await see(page, "#plot-main", "reaction_top_y");
    await see(page, ".shown", "step 100000 ");
  }, { limit: longestOpening });
  const { x, y } = await page.locator("#plot-main").boundingBox();
  await measure("Reading its curve at the cursor", page, (index) => page.mouse.move(x + 80 + 10 * index, y + 100), { repeats: 20 });
  await page.close();
}

/** Submitting so many would take minutes, so the record of one is copied. In Protobuf, a later id and name win. */
const copyJob = `
import sqlite3, sys
field = lambda number, text: bytes([number << 3 | 2, len(text)]) + text.encode()
with sqlite3.connect(sys.argv[1]) as database:
    last, state, job = database.execute("SELECT id, state, job FROM jobs ORDER BY id DESC").fetchone()
    database.executemany("INSERT INTO jobs (id, state, job) VALUES (?, ?, ?)", [
        (number, state, job + field(1, str(number)) + field(2, f"plate-{index}."))
        for index, number in enumerate(range(last + 1, last + 10001))])`;

/** One of them runs, so that the list keeps changing. */
async function jobs() {
  await daemon.run(plate, "mesh.size=0.5");
  await daemon.stop();
  execFileSync("python3", ["-c", copyJob, join(daemon.data, "jobs.sqlite")]);
  await daemon.start();
  await daemon.submit(plate, "time.steps=1000000", "output.every=0");
  const page = await context.newPage();
  const start = performance.now();
  await page.goto(daemon.url);
  await see(page, "nav .pager", "1 to 50 of 10,0");
  console.log(`| Loading the page with 10,000 jobs | ${(performance.now() - start).toFixed(0)} | | |`);
  await measure("Their next page", page, async (index) => {
    await page.getByLabel("Next page").click();
    await see(page, "nav .pager", `${50 * index + 51} to`);
  }, { repeats: 5, limit: longestOpening });
  await measure("A search among them", page, async (index) => {
    await page.fill("#search", `plate-${index}.`);
    await see(page, "#jobs", `plate-${index}.`);
  }, { repeats: 5, limit: longestOpening });
}

try {
  console.log(`| Work | Time, ms | Longest stall, ms | Stall under ${longestStall} ms, opening under ${longestOpening} |\n|---|---|---|---|`);
  for (const part of [meshes, steps, jobs]) if (process.argv.length === 2 || process.argv.includes(part.name)) await part();
} finally {
  await browser.close();
  await daemon.remove();
}
