// The page says so when the daemon, the network or a job is not there, and recovers by itself.
import assert from "node:assert/strict";
import { once } from "node:events";
import { connect, createServer } from "node:net";
import { join } from "node:path";
import { bar, endless, notched } from "./cases.mjs";
import { browserTest, see, seeNo } from "./fixture.mjs";
import { drawn, eventually, sleep } from "./harness.mjs";

browserTest("a job that does not exist is called so, also after a start on other data", async (page, daemon) => {
  const id = await daemon.run(bar, "name=old");
  await daemon.run(bar);
  await page.goto(`${daemon.url}#job=99`);
  await see(page, "main", "Job 99 does not exist");
  await page.goto(`${daemon.url}#job=99&with=${id}`);
  await see(page, "#jobs", "old");
  assert.equal(await page.textContent("main"), "Job 99 does not exist.");
  await page.goto(`${daemon.url}#job=${id}&with=2`);
  await see(page, ".shown", "job 2 · step 10 ");

  await page.context().setOffline(true);
  await daemon.stop();
  daemon.data = join(daemon.folder, "other");
  await daemon.start();
  await daemon.run(bar, "name=new", "time.steps=30", "material.young=50");
  await page.context().setOffline(false);
  await see(page, "#replaced", "does not exist any more");
  await see(page, "#comparison", "Job 2 does not exist");
  await see(page, ".shown", "step 30 ");
  assert.equal(await page.getAttribute("#slider", "max"), "29");
  await see(page, "#comparison tbody tr", /new.*0\.5$/); // the old job's force was 1
}, {});

browserTest("a silent daemon is noticed, and so is its return; a killed one goes on", async (page, daemon) => {
  const id = await daemon.submit(bar, ...endless);
  await page.goto(`${daemon.url}#job=${id}`);
  await see(page, ".shown", "step");
  await page.waitForFunction(() => Number(document.getElementById("slider").max) > 0);
  daemon.freeze("daemon");
  await see(page, "#connection", "does not answer");
  await see(page, "#state", "last seen running");
  daemon.thaw();
  await seeNo(page, "#connection");

  await daemon.post(`/${id}/checkpoint`);
  await daemon.stop("SIGKILL");
  await page.fill("#slider", "0");
  await page.selectOption("#quantity", "stress yy");
  await see(page, ".stage-note", "Waiting for the daemon");
  await daemon.start();
  await seeNo(page, ".stage-note");
  await seeNo(page, "#connection");
  const { step } = await daemon.get(`/${id}`);
  await eventually(async () => Number((await page.textContent("#facts")).split(" ")[1]) > Number(step));
});

browserTest("a request that hangs is given up, and sent again", async (page, daemon) => {
  const id = await daemon.submit(bar, ...endless);
  await daemon.post(`/${id}/pause`);
  await page.clock.install();
  await page.route("**/course*", () => undefined, { times: 1 });
  await Promise.all([page.waitForRequest("**/course*"), page.goto(`${daemon.url}#job=${id}`)]);
  await page.clock.fastForward(4000);
  await see(page, "#connection", "does not answer");
  await page.clock.fastForward(7000);
  await see(page, "#state", "paused");
  await seeNo(page, "#connection");

  await page.click("#open-steer");
  await page.fill("[name='adapt.radius']", "4");
  let arrived = false;
  await page.route("**/steer*", (route) => route.fetch().then(() => (arrived = true)), { times: 1 });
  await page.click("#steer button");
  await eventually(() => arrived);
  await page.clock.fastForward(11_000);
  await see(page, "#problem", "safe to give it again");
  await page.click("#steer button");
  await eventually(async () => (await page.inputValue("[name='adapt.radius']")) === "");
  assert.equal((await daemon.get(`/${id}/course`)).steering.length, 1);
}, {});

/** Passes the daemon's answers on late, and in small pieces. */
async function slowLine(daemon) {
  const [host, port] = daemon.address.split(":");
  const line = createServer(async (browser) => {
    const server = connect(port, host);
    browser.on("error", () => server.destroy()).pipe(server);
    try {
      await sleep(250);
      for await (const data of server)
        for (let first = 0; first < data.length; first += 8000) await sleep(8).then(() => browser.write(data.subarray(first, first + 8000)));
      browser.end();
    } catch {
      browser.destroy();
    }
  }).listen(0, "127.0.0.1").unref();
  await once(line, "listening");
  return `http://127.0.0.1:${line.address().port}/`;
}

browserTest("on a slow network the picture skips steps, and ends at the one chosen", async (page, daemon) => {
  const id = await daemon.run(notched);
  await page.goto(`${await slowLine(daemon)}#job=${id}`);
  await see(page, ".shown", "step 8 ");
  const broken = await drawn(page);
  let loads = 0;
  page.on("request", (request) => request.url().includes("/snapshots/") && loads++);
  await page.locator("#slider").evaluate(async (slider) => {
    for (const index of [6, 5, 4, 3, 2, 1, 0]) {
      Object.assign(slider, { value: index }).dispatchEvent(new Event("input"));
      await new Promise((resolve) => setTimeout(resolve));
    }
  });
  await see(page, ".shown", "step 1 ");
  assert.ok(loads > 0 && loads < 7, `${loads} snapshots were loaded`);
  await eventually(async () => (await drawn(page)).right < broken.right - 0.2);
});
