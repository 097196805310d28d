// What runs is what the editor shows.
import assert from "node:assert/strict";
import { utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { bar, block, notched } from "./cases.mjs";
import { assertNear, browserTest, download, phone, see, seeNo, textFile, typeCase } from "./fixture.mjs";
import { drawn, eventually } from "./harness.mjs";

const [support, load, crack] = [[0x1f, 0x66, 0xc1], [0xd9, 0x53, 0x1e], [0x8c, 0x12, 0x30]];

browserTest("a case is typed, mended, previewed, run, compared with a variant and exported", async (page, daemon) => {
  await page.goto(daemon.url);
  await page.click("#new-job");
  await typeCase(page, notched.replace('on = "bottom"', 'on = "botom"'));
  await see(page, "#findings", /Line 26.*Did you mean "bottom"/);
  await see(page, ".cm-lintRange-error", "botom");
  await see(page, "#preview", /Groups.*bottom/);
  await page.click("#findings >> text=Line 26");
  await page.keyboard.press("Shift+Home");
  await page.keyboard.press("Backspace");
  await page.keyboard.type('on = "bottom"');
  await see(page, "#check-status", "No mistakes. 8 steps");
  await seeNo(page, ".cm-lintRange-error");
  await eventually(async () => (await drawn(page, support)).pixels > 300);
  const [held, pulled, cut] = [await drawn(page, support), await drawn(page, load), await drawn(page, crack)];
  assert.ok(held.top > 0.85 && pulled.bottom < 0.15 && pulled.bottom - pulled.top > 0.04, JSON.stringify({ held, pulled }));
  assert.ok(cut.top > 0.45 && cut.bottom < 0.55 && cut.right < 0.5);

  await page.click("#submit");
  await see(page, "#state", "succeeded");
  await page.click("#edit-again");
  await page.fill("#overrides", "material.toughness=0.5\nname=<b>tough</b>");
  await page.click("#submit");
  await see(page, "#comparison", /material.0.toughness.*0\.5.*0\.01/);
  await see(page, ".shown", "job 2 · step 8 ");
  await see(page, ".shown", "job 1 · step 8 ");
  await eventually(async () => (await drawn(page, "crack", 1)).right > (await drawn(page, "crack", 0)).right + 0.2);

  assert.equal((await download(page, "#export-picture")).toString("latin1", 1, 4), "PNG");
  const [report, film] = [await download(page, "#export-report"), await download(page, "#export-film")];
  const reader = await page.context().newPage();
  await reader.setContent(report.toString());
  const history = await daemon.get("/2/course");
  const peak = Number(Math.max(...history.columns.reaction_top_y).toPrecision(6));
  assert.ok((await reader.textContent("table")).includes(`2<b>tough</b>succeeded${peak}`));
  assert.equal(await reader.textContent("pre"), notched);
  assert.equal(await reader.evaluate(() => [...document.images].filter((image) => image.naturalWidth > 100).length), 5);
  const seconds = await reader.evaluate((bytes) => new Promise((resolve, reject) => {
    const video = Object.assign(document.createElement("video"), { src: `data:video/webm;base64,${bytes}`, onerror: reject });
    video.onloadeddata = () => resolve(video.duration);
  }), film.toString("base64"));
  assert.equal(Math.round(12 * seconds), 8);
  await reader.close();
});

browserTest("a file that is mended on the disk is noticed, and runs", async (page, daemon) => {
  const path = join(daemon.folder, "mine.toml");
  const tabled = `table = [{ name = "load", file = "data/load.csv" }]${bar.replace("0.01 * t", "load(t)")}`;
  writeFileSync(path, tabled.replace("young", "yung"));
  utimesSync(path, 1e9, 1e9);
  await page.goto(`${daemon.url}#new`);
  await page.setInputFiles("#case-file", path);
  await see(page, ".cm-content", "yung");
  await page.click("#submit");
  await see(page, "#submit-problem", 'Did you mean "young"');
  writeFileSync(path, tabled);
  await page.click("#submit");
  await see(page, "#submit-problem", "mine.toml has changed on your disk");
  await page.setInputFiles("#case-file", path);
  await page.fill("#overrides", "time.stps=3");
  await see(page, "#findings", /Overrides: time.stps/);
  await page.fill("#overrides", "");
  await see(page, "#findings", /load.csv.*Attach it under “Mesh and tables”/);
  await page.setInputFiles("#other-files", textFile("load.csv", "0,0\n1,0.02"));
  await see(page, "#check-status", "No mistakes");
  await page.click("#submit");
  await see(page, "#state", "succeeded");
  assert.equal(await page.textContent("#name"), "mine");

  await page.reload(); // so the table can only come back from the daemon
  await page.click("#edit-again");
  await see(page, "#check-status", "No mistakes");
  await typeCase(page, bar.replace(/mesh = .*/, 'mesh.file = "part.geo"'));
  await see(page, "#findings", /part.geo.*Attach it/);
  await page.setInputFiles("#other-files", textFile("part.geo", "Point(1) = {0, 0, 0};"));
  await see(page, "#findings", /does not mesh geometry.*amrc mesh FILE --out/);
});

browserTest("each case keeps its own edits, and a lost answer makes no second job", async (page, daemon) => {
  await page.goto(`${daemon.url}#new`);
  await page.route("**/api/check", (route) => route.abort());
  await page.setInputFiles("#case-file", textFile("upload.toml", bar));
  await see(page, ".cm-content", "0.01 * t");
  await page.fill("#overrides", "name=stale");
  await page.selectOption("#example", "sent");
  await typeCase(page, bar.replace("steps = 10", "steps = 3"));
  await page.selectOption("#example", "rod");
  await page.click("#home");
  await page.reload();
  await page.click("#new-job");
  await page.selectOption("#example", "sent");
  await see(page, ".cm-content", "steps = 3");

  // The daemon takes the job, and its answer is lost on the way.
  await page.evaluate(() => {
    const real = fetch;
    window.fetch = async (path, options) => {
      const response = await real(path, options);
      if (path !== "api/jobs") return response;
      window.fetch = real;
      throw new TypeError("Failed to fetch");
    };
  });
  await page.click("#submit");
  await see(page, "#submit-problem", "will not make a second job");
  await page.click("#submit");
  await see(page, "#state", "succeeded");
  assert.deepEqual((await daemon.get("")).jobs.map(({ name, step }) => [name, step]), [["sent", "3"]]);

  await page.click("#new-job");
  await page.click("#revert");
  await page.click("text=Go back");
  await page.click("#submit");
  await see(page, "#origin", "Job 2");
});

browserTest("on a phone the form fits, with Submit in sight", async (page, daemon) => {
  await page.goto(daemon.url);
  await page.tap("#new-job");
  await typeCase(page, "no case");
  await page.tap("#submit");
  await page.waitForSelector("#submit-problem");
  for (const selector of ["#submit", "#submit-problem", "#editor"]) {
    const { x, y, width, height } = await page.locator(selector).boundingBox();
    assert.ok(x >= 0 && y >= 0 && x + width <= phone.viewport.width && y + height <= phone.viewport.height, selector);
  }
}, phone);

browserTest("a solid's preview has its surface, its pressure and its disc", async (_page, daemon) => {
  const body = new FormData();
  body.append("case", new Blob([`${block}\ncrack = [{ centre = [0.7, 0.3, 0.15], normal = [0, 2, 0], radius = 0.1 }]`
    .replace('uy = "0.05 * t"', 'pressure = "4 * t * (1 - t)"')]), "case.toml");
  const { mistakes, preview } = await (await fetch(`${daemon.url}api/check`, { method: "POST", body })).json();
  assert.equal(mistakes, "");
  const [pressed, disc] = ["load", "crack"].map((kind) => preview.marks.find((mark) => mark.kind === kind));
  assert.equal(pressed.label, "top: pressure");
  assert.deepEqual(pressed.arrows.slice(3, 6).map((each) => Math.round(1e6 * each) + 0), [0, -1e6, 0]); // at t = 0.5
  assert.ok(pressed.triangles.length > 0 && pressed.triangles.every((each, index) => index % 3 !== 1 || each === 1));
  assert.ok(disc.lines.length > 30);
  for (let first = 0; first < disc.lines.length; first += 3) {
    assertNear(Math.hypot(disc.lines[first] - 0.7, disc.lines[first + 2] - 0.15), 0.1, 1e-12);
    assertNear(disc.lines[first + 1], 0.3, 1e-12);
  }
  assert.equal(preview.points.length / 3 - preview.triangles.length / 6, 2, "Euler's number of a closed surface");
  assert.deepEqual((await daemon.get("")).jobs, []);
});
