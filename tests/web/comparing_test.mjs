// Jobs can be found, and told apart.
import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { bar, endless } from "./cases.mjs";
import { browserTest, download, placeIn, see } from "./fixture.mjs";
import { eventually } from "./harness.mjs";

const coloursOnPage = (page) => page.locator("#plot-main li[data-colour]")
  .evaluateAll((items) => Object.fromEntries(items.map(({ dataset }) => [dataset.label, dataset.colour])));

browserTest("a study is one entry, with a table, a plot and jobs that differ", async (page, daemon) => {
  writeFileSync(join(daemon.folder, "bar.toml"), bar);
  writeFileSync(join(daemon.folder, "stiffness.toml"), 'case = "bar.toml"\nset.time.steps = 2\ngrid.material.young = [300, 100, 200]');
  await promisify(execFile)("amrc", ["study", "stiffness.toml", "--out", "out", "--server", daemon.socket], { cwd: daemon.folder });
  await page.goto(daemon.url);
  await see(page, "#jobs", /stiffness #.*3 succeeded/);
  assert.equal(await page.locator("#jobs li").count(), 1);
  await page.click("#jobs a");
  await see(page, "#study-table tbody tr:last-child", /^3200succeeded2/);
  assert.match((await download(page, "#save-table")).toString(), /^job,material.young,state,peak reaction_top_y.*\n1,300,succeeded,3[,.]/);
  await page.mouse.move(...await placeIn(page, "#plot-study .u-over", 0.5, 0.5));
  await see(page, "#plot-study .legend", "material.young 200peak reaction_top_y 2");

  for (const id of [1, 2, 3]) await page.getByLabel(`Compare job ${id}`).check();
  await page.click("#compare");
  await see(page, "#comparison", /material.0.young.*300.*100.*200/);
  const colours = await coloursOnPage(page);
  assert.equal(new Set(Object.values(colours)).size, 3);
  await page.getByLabel("Stop comparing job 1").click();
  await page.click("#comparison tr:last-child a");
  await see(page, "#origin", "Job 3");
  assert.deepEqual(await coloursOnPage(page), { "job 2": colours["job 2"], "job 3": colours["job 3"] });
});

browserTest("every job is reached by paging and search, and no two compared ones share a colour", async (page, daemon) => {
  const blocker = await daemon.submit(bar, ...endless, ["ranks", "2"]);
  await eventually(async () => (await daemon.get(`/${blocker}`)).step !== "0");
  daemon.freeze("solvers"); // so that the others stay in the queue
  for (let young = 2; young <= 52; young++) await daemon.submit(bar, `material.young=${young}`);
  await page.goto(daemon.url);
  await see(page, "nav .pager", "1 to 50 of 52");
  await page.getByLabel("Next page").click();
  await see(page, "#jobs li:last-child", /^1 · caserunning/);
  await page.fill("#search", "Queued YOUNG=37");
  await see(page, "#jobs", /^37 · case.*young=37$/);
  await page.fill("#search", "no such job");
  await see(page, "#jobs", "No job matches");
  for (const query of ["skip=-1", "size=many"]) assert.equal((await fetch(`${daemon.url}api/catalogue?${query}`)).status, 400);
  assert.match((await daemon.post("/2/pause?wait=0")).error, /wait must be/);

  await page.goto(`${daemon.url}#job=2&with=${Array.from({ length: 12 }, (_, index) => index + 11)}`);
  await see(page, "#comparison tr:last-child", "material.young=22");
  const colours = await page.locator("#comparison .swatch").evaluateAll((swatches) => swatches.map(({ style }) => style.background));
  assert.equal(new Set(colours).size, 13);
});
