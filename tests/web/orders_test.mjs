// What is done to a job reaches that job, once, and shows at once.
import assert from "node:assert/strict";
import { bar, endless } from "./cases.mjs";
import { browserTest, openJob, see, seeNo } from "./fixture.mjs";
import { eventually } from "./harness.mjs";

async function pausedJob(daemon, ...overrides) {
  const id = await daemon.submit(bar, ...endless, ...overrides);
  await daemon.post(`/${id}/pause`);
  return id;
}

browserTest("an order belongs to the job on which it was given, and destroys nothing unasked", async (page, daemon) => {
  const [a, b] = [await pausedJob(daemon, "name=A"), await pausedJob(daemon, "name=B")];
  await page.goto(`${daemon.url}#job=${a}`);
  await page.click("#open-steer");
  await page.fill("[name='adapt.theta']", "7");
  const late = {};
  await page.route("**/steer*", (route) => (late.route = route));
  await page.click("#steer button");
  await see(page, "#steer button", "Steering…");

  await page.route(`**/jobs/${b}/course*`, () => undefined); // B's own news never comes
  await openJob(page, b);
  await page.click("#cancel");
  await see(page, "dialog", `Cancel job ${b}, “B”?`);
  await page.keyboard.press("Escape");
  await seeNo(page, "dialog");
  await page.click("#open-steer");
  await eventually(() => late.route);
  await Promise.all([page.waitForResponse("**/steer*"), late.route.continue()]);
  assert.equal(await page.inputValue("[name='adapt.theta']"), "");
  assert.equal((await daemon.get(`/${b}`)).state, "JOB_STATE_PAUSED");
  await page.click("#cancel");
  await page.click("#confirm");
  await daemon.until(b, "cancelled");
  assert.equal((await daemon.get(`/${a}`)).state, "JOB_STATE_PAUSED");
  assert.equal(await page.locator("#problem").count(), 0);

  await openJob(page, a);
  await see(page, "#problem", new RegExp(`Cannot steer job ${a}.*theta`));
  assert.equal(await page.inputValue("[name='adapt.theta']"), "7");
  await page.click("#delete");
  await page.click("#confirm");
  await page.waitForSelector("#welcome");
  assert.deepEqual((await daemon.get("")).jobs.map(({ id }) => id), [b]);
});

browserTest("steering names its step, and a pause in a long step shows and holds nothing up", async (page, daemon) => {
  const running = await daemon.submit(bar, ...endless);
  await eventually(async () => (await daemon.get(`/${running}`)).step !== "0");
  daemon.freeze("solvers");
  const queued = await daemon.submit(bar, ["ranks", "2"]);
  const steer = async (text) => {
    await page.fill("[name='adapt.theta']", text);
    await page.click("#steer button");
  };
  await page.goto(`${daemon.url}#job=${queued}`);
  await page.click("#open-steer");
  await steer("0,25");
  await see(page, "#steering", "θ = 0.25 from step 1");
  await page.waitForSelector("[name='adapt.theta'][placeholder='0.25']");
  await daemon.post(`/${queued}/cancel`);

  await openJob(page, running);
  let [open, mostOpen] = [0, 0];
  page.on("request", (request) => request.url().includes("/pause") && (mostOpen = Math.max(mostOpen, ++open)));
  page.on("response", (response) => response.url().includes("/pause") && open--);
  await page.waitForSelector("#pause:enabled");
  const unfinished = page.waitForResponse((response) => response.status() === 202);
  await page.locator("#pause").evaluate((button) => Array.from({ length: 6 }, () => button.click()));
  await see(page, "#state", "pausing");
  await unfinished;
  await page.fill("#search", "cancelled");
  await eventually(async () => (await page.locator("#jobs li").count()) === 1);
  assert.equal(mostOpen, 1);
  daemon.thaw();
  await see(page, "#state", "paused");

  const { step } = await daemon.get(`/${running}`);
  await page.click("#open-steer");
  await steer("0.3");
  await see(page, "#steering", `θ = 0.3 from step ${Number(step) + 1}`);
  await page.click("#resume");
  await see(page, "#state", "running");
});

browserTest("a job is forked and cancelled by keyboard alone", async (page, daemon) => {
  const parent = await daemon.run(bar);
  await page.goto(daemon.url);
  const tabTo = async (selector) => {
    await page.waitForSelector(selector);
    for (let tabs = 0; !(await page.evaluate((each) => document.activeElement.matches(each), selector)); tabs++) {
      assert.ok(tabs < 100, `${selector} cannot be reached`);
      await page.keyboard.press("Tab");
    }
  };
  const press = (selector) => tabTo(selector).then(() => page.keyboard.press("Enter"));
  await press("#jobs a");
  await press("#open-fork");
  await tabTo("#fork textarea");
  await page.keyboard.type("time.end=100000\ntime.steps=1000000\noutput.every=0");
  await press("#fork button");
  await see(page, "#origin", `forked from job ${parent} at step 10`);
  await see(page, "#comparison", "time.end");
  await press("#cancel");
  await press("#confirm");
  await see(page, "#state", "cancelled");
  assert.equal((await daemon.get(`/${parent}`)).state, "JOB_STATE_SUCCEEDED");
});
