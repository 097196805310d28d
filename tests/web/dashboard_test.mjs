import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { createServer, get } from "node:http";
import { join } from "node:path";
import { test } from "node:test";
import { Daemon, drawnCrack, eventually, startBrowser, startProgram } from "./harness.mjs";

const block = `
  mesh = { shape = "box", from = [0, 0, 0], to = [1, 1, 0.3], notches = [{ from = [0, 0.5], to = [0.4, 0.5] }] }
  model = { length = 0.1, fracture = "at1", seed_tips = false }
  material = [{ young = 100, poisson = 0.2, toughness = 0.01 }]
  boundary = [{ name = "top", on = "top", uy = "0.05 * t" }, { on = "bottom", ux = 0, uy = 0, uz = 0 }]
  time = { end = 1, steps = 10 }
  adapt.mode = "off"
  output.every = 1`;

/** No test may leave an error in the page, or load anything from elsewhere. */
function browserTest(name, body) {
  test(name, async (context) => {
    const daemon = new Daemon();
    await daemon.start();
    const browser = await startBrowser();
    context.after(() => Promise.all([browser.close(), daemon.remove()]));
    const page = await browser.newPage({ viewport: { width: 1300, height: 800 } });
    page.setDefaultTimeout(90_000);
    const troubles = [];
    page.on("pageerror", (error) => troubles.push(error.message));
    page.on("console", (message) => /Content Security|THREE.*Error/.test(message.text()) && troubles.push(message.text()));
    page.on("request", (request) => /^(blob:)?https?:..127.0.0.1:/.test(request.url()) || troubles.push(request.url()));
    await body(page, daemon);
    assert.deepEqual(troubles, []);
  });
}

const untilState = (page, state) => page.locator("#state", { hasText: state }).waitFor();

browserTest("an example is submitted, advances, is steered, and outlives a reload and a restart", async (page, daemon) => {
  await page.goto(daemon.url);
  await page.click("#new-job");
  await page.selectOption("#example", "surfing");
  await page.fill("#overrides", "time.stps=3");
  await page.click("#submit-go");
  await page.locator("#submit-problem", { hasText: "steps" }).waitFor();
  // The tip stops half-way, and the job goes on.
  await page.fill("#case-text", (await page.inputValue("#case-text")).replaceAll("speed * t", "speed * min(t, 0.7)"));
  await page.fill("#overrides", "time.end=5000\ntime.steps=1000000\noutput.every=20");
  await page.click("#submit-go");
  await eventually(async () => (await drawnCrack(page)).pixels > 0);

  await page.fill("#steer [name=theta]", "7");
  await page.click("#steer button");
  await page.locator("#problem", { hasText: "theta" }).waitFor();
  await page.fill("#steer [name=theta]", "0.25");
  await page.click("#steer button");
  await page.locator("#plot-cells[title^='θ = 0.25']").waitFor();
  await eventually(async () => (await drawnCrack(page)).tip > 0.45);

  await page.reload();
  await page.locator("#steer [placeholder='0.25']").waitFor();
  await fetch(`${daemon.url}api/jobs/1/checkpoint`, { method: "POST", body: "{}" });
  await daemon.stop("SIGKILL");
  await page.locator("#connection", { hasText: "Reconnecting" }).waitFor();
  await daemon.start();
  const { step } = await daemon.get("/1");
  await eventually(async () => Number((await page.textContent("#shown")).split(" ")[1]) > Number(step));
  assert.equal(await page.textContent("#connection"), "");

  for (const [button, state] of [["pause", "paused"], ["resume", "running"], ["cancel", "cancelled"]]) {
    await page.click(`#${button}`);
    await untilState(page, state);
  }
  const last = await drawnCrack(page);
  await page.fill("#slider", "2");
  await page.locator("#shown", { hasText: "step 60 " }).waitFor();
  await eventually(async () => (await drawnCrack(page)).tip < last.tip - 0.1);
  const { pixels } = await drawnCrack(page);
  await page.locator("#canvas").hover({ position: { x: 250, y: 185 } });
  await page.mouse.wheel(0, -1500);
  await eventually(async () => (await drawnCrack(page)).pixels > 2 * pixels);
});

browserTest("a solid's crack is drawn, a name in HTML is text, and jobs are overlaid", async (page, daemon) => {
  const name = "<img src=x onerror=alert(1)><b>x</b>";
  const first = await daemon.submit(block, `name=${name}`);
  const second = await daemon.submit(block, "material.toughness=0.02");
  await page.goto(`${daemon.url}#job=${first}`);
  await page.locator("#shown", { hasText: "step 10 " }).waitFor();
  await eventually(async () => (await drawnCrack(page)).pixels > 5000);
  await page.fill("#slider", "0");
  await eventually(async () => (await drawnCrack(page)).pixels === 0);
  assert.equal(await page.textContent("#name"), name);
  assert.ok((await page.textContent("#jobs")).includes(name));
  assert.equal(await page.locator("main img, #jobs img, b").count(), 0);

  await page.locator("#jobs input").first().check();
  await page.locator("#plot-measure", { hasText: `${second} reaction_top_y` }).waitFor();
  await page.click("#log summary");
  await page.locator("#log-text", { hasText: "succeeded after 10 steps" }).waitFor();
  await page.click("#files summary");
  const [download] = await Promise.all([page.waitForEvent("download"), page.click("text=history.csv")]);
  assert.equal(readFileSync(await download.path(), "utf8").trim().split("\n").length, 11);
});

browserTest("an upload needs a token that may write, and keeps to the limit", async (page, daemon) => {
  const tokens = ["--tokens", join(daemon.folder, "tokens")];
  const add = (role) => execFileSync("amrcd", [...tokens, "token", "add", role, "--role", role], { encoding: "utf8" }).trim();
  const [reader, writer] = [add("read"), add("write")];
  await daemon.stop();
  await daemon.start(...tokens, "--max-upload", "100kB");
  for (const path of ["", "/1", "/1/events", "/1/snapshots/1", "/1/files", "/1/files/history.csv"])
    assert.equal((await fetch(`${daemon.url}api/jobs${path}`, { headers: { Authorization: "Bearer x" } })).status, 401);

  const file = (name, text) => ({ name, mimeType: "text/plain", buffer: Buffer.from(text) });
  const upload = async (token, table) => {
    await page.fill("#token", token);
    await page.click("#token-form button");
    await page.click("#new-job");
    await page.setInputFiles("#case-file", file("mine.toml",
      `table = [{ name = "load", file = "load.csv" }]${block.replace("0.05 * t", "load(t)")}`));
    await page.setInputFiles("#other-files", file("load.csv", table));
    await page.click("#submit-go");
  };
  const refused = async (reason) => {
    await page.locator("#submit-problem", { hasText: reason }).waitFor();
    await page.click("#submit-close");
    await page.click("#change-token");
  };
  await page.goto(daemon.url);
  await upload(reader, "0,0\n1,0.001");
  await refused("only read");
  await upload(writer, "0,0\n".repeat(50_000));
  await refused("--max-upload");
  await upload(writer, "0,0\n1,0.001");
  await untilState(page, "succeeded");
  assert.equal(await page.textContent("#name"), "mine");
});

browserTest("another site's page cannot drive the daemon", async (page, daemon) => {
  const site = createServer((_request, response) => response.end("<p>another site</p>")).listen(0, "127.0.0.1").unref();
  await once(site, "listening");
  await page.goto(`http://127.0.0.1:${site.address().port}/`);
  await page.evaluate(async ([url, text]) => {
    const body = new FormData();
    body.append("case", new Blob([text]), "case.toml");
    await fetch(`${url}api/jobs`, { method: "POST", body, mode: "no-cors" });
  }, [daemon.url, block]);
  assert.deepEqual((await daemon.get("")).jobs, []);
  const [renamed] = await once(get(`${daemon.url}api/jobs`, { headers: { Host: "rebound.example" } }), "response");
  assert.equal(renamed.resume().statusCode, 403);
  const id = await daemon.submit(block);
  assert.equal((await fetch(`${daemon.url}api/jobs/${id}/files/..%2Finput%2Fcase.json`)).status, 404);
});

browserTest("amrc run --open serves its job", async (page, { folder }) => {
  writeFileSync(join(folder, "block.toml"), block);
  writeFileSync(join(folder, "xdg-open"), "#!/bin/sh\n", { mode: 0o755 });
  const { child, match } = await startProgram(["amrc", "run", "block.toml", "--out", "out", "--open"],
    /dashboard: (\S+)[^]*Ctrl-C/, { cwd: folder, env: { ...process.env, PATH: `${folder}:${process.env.PATH}` } });
  try {
    await page.goto(match[1]);
    await eventually(async () => (await drawnCrack(page)).pixels > 5000);
    assert.doesNotMatch(page.url(), /token/);
  } finally {
    child.kill("SIGINT");
  }
  assert.deepEqual(await once(child, "exit"), [0, null]);
});
