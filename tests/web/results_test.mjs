// The picture, the curves, the log and the downloads.
import assert from "node:assert/strict";
import { bar, block, endless, notched } from "./cases.mjs";
import { assertNear, browserTest, download, phone, placeIn, see, seeNo, textFile } from "./fixture.mjs";
import { drawn, eventually, startFirefox } from "./harness.mjs";

/** The value and the coordinates under the cursor, once the readout names the quantity. */
async function readAt(page, quantity, across, down) {
  await page.mouse.move(0, 0);
  await seeNo(page, ".readout");
  await page.mouse.move(...await placeIn(page, ".stage canvas", across, down));
  await see(page, ".readout", `${quantity} =`);
  return (await page.textContent(".readout")).match(/-?\d[\d.e-]*/g).map(Number);
}

/** The legend's numbers with the cursor at a share of the main plot's width. */
async function legendAt(page, across) {
  await page.mouse.move(0, 0);
  await eventually(async () => (await page.textContent("#plot-main output")) === "");
  await page.mouse.move(...await placeIn(page, "#plot-main .u-over", across, 0.5));
  await see(page, "#plot-main output", /\d/);
  return page.locator("#plot-main output").allTextContents();
}

browserTest("a zoom, a selection and a click on a download hold while the job runs", async (page, daemon) => {
  const id = await daemon.submit(bar, ...endless);
  await page.goto(`${daemon.url}#job=${id}`);
  await see(page, ".shown", "step");
  const grows = async (selector) => {
    const before = await page.textContent(selector);
    await eventually(async () => (await page.textContent(selector)) !== before);
  };
  await page.mouse.move(...await placeIn(page, "#plot-main .u-over", 0.2, 0.5));
  await page.mouse.down();
  await page.mouse.move(...await placeIn(page, "#plot-main .u-over", 0.6, 0.5), { steps: 2 });
  await page.mouse.up();
  await page.waitForSelector("#plot-main .unzoom");
  const zoomed = await legendAt(page, 0.9);

  await page.click("#log summary");
  await see(page, "#log-text", "step");
  const selected = await page.locator("#log-text").evaluate((log) => {
    getSelection().setBaseAndExtent(log.lastChild, 2, log.lastChild, 12);
    return String(getSelection());
  });
  await grows("#log-text");
  assert.equal(await page.evaluate(() => String(getSelection())), selected);
  assert.equal(selected.length, 10);

  await page.click("#files summary");
  await page.mouse.move(...await placeIn(page, "#file-list >> text=history.csv", 0.5, 0.5));
  await page.mouse.down();
  await grows("#file-list");
  const [file] = await Promise.all([page.waitForEvent("download"), page.mouse.up()]);
  assert.equal(file.suggestedFilename(), "history.csv");
  assert.deepEqual(await legendAt(page, 0.9), zoomed);
});

browserTest("curves end where their jobs do, keep their signs, and lead to a step", async (page, daemon) => {
  const pushed = ["boundary.top.uy=-0.01*t", "material.young=4e8", 'probe=[{name="top",at=[0.5,1]}]'];
  const [long, short] = [await daemon.run(bar, ...pushed), await daemon.run(bar, ...pushed, "time.end=0.5", "time.steps=5")];
  await page.addInitScript(() => {
    const { fillText } = CanvasRenderingContext2D.prototype;
    window.written = {};
    CanvasRenderingContext2D.prototype.fillText = function (text, x, ...rest) {
      if (this.canvas.closest("#plot-main")) window.written[text] = x - this.measureText(text).actualBoundingBoxLeft;
      return fillText.call(this, text, x, ...rest);
    };
  });
  await page.goto(`${daemon.url}#job=${long}&with=${short}`);
  await page.selectOption("#beside", "");
  await page.selectOption("#x-column", "time");
  await see(page, "#plot-main .legend", `job ${short}`);
  assert.deepEqual(await legendAt(page, 2 / 9), ["0.3", "-1.2e6", "-1.2e6"]);
  assert.deepEqual(await legendAt(page, 7 / 9), ["0.8", "-3.2e6", ""]);
  const written = await page.evaluate(() => window.written);
  assert.ok(written["-4e6"] >= 0 && written["peak -4e6"] >= 0, JSON.stringify(written));

  await page.mouse.click(...await placeIn(page, "#plot-main .u-over", 6 / 9, 0.5));
  await see(page, ".shown", "step 7 ");
  await page.selectOption("#x-column", "probe_top_uy");
  await page.setInputFiles("#measured-file", textFile("test.csv", "Specimen;A\nWeg;Kraft\nmm;kN\n-0,001;-500\n-0,01;-3900,5\n"));
  await page.getByLabel("The factor on the measured y").fill("1000");
  await see(page, "#main-plot", "Kraft kN");
  assert.deepEqual(await legendAt(page, 0.002), ["-0.01", "-4e6", "", "-3.901e6"]);
  await page.click("#play");
  await see(page, ".shown", "step 10 ");
  await see(page, "#play", "Play");
});

browserTest("a force is plotted against a gauge or its boundary's displacement, and a long step shows its sweep", async (page, daemon) => {
  const [plain, gauged] = [await daemon.run(bar), await daemon.run(`${bar}\ngauge = [{ name = "half", from = [0.5, 0], to = [0.5, 0.5] }]`)];
  for (const [id, column, last] of [[plain, "displacement_top_y", "0.01"], [gauged, "gauge_half", "0.005"]]) {
    await page.goto(`${daemon.url}#job=${id}`);
    await see(page, "#plot-main .legend", new RegExp(`${column}.*reaction_top_y`));
    assert.deepEqual(await legendAt(page, 0.99), [last, "1"]);
  }
  // No step of a small case is sure to last long enough, so the report of one is added to the daemon's answer.
  await page.route("**/course*", async (route) => {
    const json = await (await route.fetch()).json();
    Object.assign(json.job, { state: "JOB_STATE_RUNNING", progress: { step: "11", sweep: 40, change: 0.25 } });
    await route.fulfill({ json });
  });
  await see(page, "#progress", "step 11 is at sweep 40, where v changes by 0.25");
  await page.unrouteAll({ behavior: "ignoreErrors" });
});

async function readsFieldsOfBar(page, daemon) {
  const id = await daemon.run(bar, ["ranks", "2"]);
  await page.goto(`${daemon.url}#job=${id}`);
  await see(page, ".shown", "step 10 ");
  await page.selectOption("#quantity", "displacement y");
  const [moved, , y] = await readAt(page, "displacement y", 0.5, 0.25);
  assertNear(y, 0.5 + 0.25 / 0.95, 0.01);
  assertNear(moved, 0.01 * y, 1e-5);
  for (const [part, stress] of [["yy", 1], ["least principal", 0], ["von Mises", 1]]) {
    await page.selectOption("#quantity", `stress ${part}`);
    for (const down of [0.1, 0.9]) assertNear((await readAt(page, `stress ${part}`, 0.5, down))[0], stress, 1e-3);
  }
}

browserTest("fields have their values under the cursor, and a deformed body keeps its factor and fits", async (page, daemon) => {
  await readsFieldsOfBar(page, daemon);
  await page.check("#deform");
  const factor = await page.inputValue("#magnify");
  await page.fill("#slider", "0");
  await see(page, ".shown", "step 1 ");
  assert.equal(await page.inputValue("#magnify"), factor);
  await page.fill("#slider", "9");
  await see(page, ".shown", "step 10 ");

  await page.locator(".stage canvas").press("+");
  await page.fill("#magnify", "150,0");
  await eventually(async () => (await drawn(page, "body")).top === 0);
  await page.click("#fit");
  await eventually(async () => (await drawn(page, "body")).top > 0.01);
  const [body, { width, height }] = [await drawn(page, "body"), await page.locator(".stage canvas").boundingBox()];
  assert.ok(body.bottom < 0.99);
  assertNear(((body.bottom - body.top) * height) / ((body.right - body.left) * width), 2.5, 0.05);
  await page.fill("#magnify", "1x");
  await see(page, "#field", "not a number");
});

browserTest("a solid's crack has the colour of a crack, a plane cuts it, and warnings are no failures", async (page, daemon) => {
  const id = await daemon.run(block);
  await page.goto(`${daemon.url}#job=${id}`);
  await see(page, ".shown", "step 10 ");
  await eventually(async () => (await drawn(page)).pixels > 3000);
  const halfBroken = await drawn(page, [0xee, 0x7b, 0x30]);
  assert.ok(halfBroken.pixels < (await drawn(page)).pixels / 50);

  await see(page, "#warnings", /do not resolve this length. Aim at/); // from the check
  await see(page, "#warnings", /Use more steps/); // from the run
  assert.equal(await page.locator(".problem").count(), 0);

  await page.fill("#slider", "0");
  await page.selectOption("#cut-axis", "2");
  await page.fill("#cut-place", "40");
  await page.selectOption("#quantity", "displacement y");
  await eventually(async () => (await readAt(page, "displacement y", 0.5, 0.4))[3] === 0.12);
  const [moved] = await readAt(page, "displacement y", 0.5, 0.4);
  assert.ok(moved > 0.0025 && moved < 0.005, "above the notch, it moves by more than half of the top's 0.005");
});

browserTest("a pinch on a scrolled page zooms about the fingers", async (page, daemon) => {
  const id = await daemon.run(bar);
  await page.goto(`${daemon.url}#job=${id}`);
  await see(page, ".shown", "step 10 ");
  await page.locator("#field").evaluate((card) => card.scrollIntoView());
  assert.ok((await page.locator("#name").boundingBox()).y < 0, "the page is scrolled");
  const before = await readAt(page, "phase field v", 0.6, 0.3);
  const aside = await readAt(page, "phase field v", 0.5, 0.3);
  const [x, y] = await placeIn(page, ".stage canvas", 0.6, 0.3);
  const session = await page.context().newCDPSession(page);
  const touch = (type, gap) => session.send("Input.dispatchTouchEvent",
    { type, touchPoints: gap ? [{ x: x - gap, y, id: 0 }, { x: x + gap, y, id: 1 }] : [] });
  await touch("touchStart", 20);
  for (let gap = 24; gap <= 60; gap += 4) await touch("touchMove", gap);
  await touch("touchEnd");
  await eventually(async () => Math.abs((await readAt(page, "phase field v", 0.5, 0.3))[1] - before[1]) < (before[1] - aside[1]) / 2);
  const after = await readAt(page, "phase field v", 0.6, 0.3);
  for (const axis of [1, 2]) assertNear(after[axis], before[axis], 0.03);
}, phone);

browserTest("a name in HTML is text, and results are downloaded", async (page, daemon) => {
  const name = "<img src=x onerror=alert(1)><b>x</b>";
  const id = await daemon.run(bar, `name=${name}`);
  await page.goto(`${daemon.url}#job=${id}`);
  await page.click("#log summary");
  await see(page, "#log-text", "succeeded after 10 steps");
  await see(page, "#jobs", name);
  assert.equal(await page.textContent("#name"), name);
  assert.equal(await page.locator("main img, #jobs img, b").count(), 0);
  await page.click("#files summary");
  assert.equal((await download(page, "text=history.csv")).toString().trim().split("\n").length, 11);
});

browserTest("in Firefox a case is checked, run and plotted", async (page, daemon) => {
  await page.goto(`${daemon.url}#new`);
  await page.click(".cm-content");
  await page.keyboard.press("Control+a");
  await page.keyboard.insertText(notched.replace("young", "yung"));
  await see(page, ".cm-lintRange-error", "yung");
  await page.keyboard.press("Control+a");
  await page.keyboard.insertText(notched);
  await see(page, "#check-status", "No mistakes");
  await page.click("#submit");
  await see(page, "#state", "succeeded");
  await see(page, ".shown", "step 8 ");
  await page.selectOption("#quantity", "displacement y");
  assertNear((await readAt(page, "displacement y", 0.5, 0.1))[0], 0.03, 1e-3);
  assert.notEqual((await legendAt(page, 0.5))[1], "");
  // Without a display, Firefox may have no WebGL. Then the page must say so.
  if (await page.evaluate(() => new OffscreenCanvas(1, 1).getContext("webgl2") === null)) await see(page, ".stage-note", "needs WebGL 2");
  else assert.equal(await page.locator(".stage-note").count(), 0);
}, { launch: startFirefox });
