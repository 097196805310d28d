// How quickly the dashboard answers, with a large mesh and with many tabs, beside a small mesh in one tab.
//
//   PATH=$PWD/build/bin:$PATH node tests/benchmarks/dashboard.mjs
import { Daemon, eventually, startBrowser } from "../web/harness.mjs";

const plate = `
  mesh = { shape = "rectangle", from = [0, 0], to = [1, 1], size = 0.02 }
  model = { plane = "stress", fracture = "none" }
  material = [{ young = 100, poisson = 0.2 }]
  boundary = [{ name = "top", on = "top", uy = "0.01 * t" }, { on = "bottom", ux = 0, uy = 0 }]
  time = { end = 1, steps = 6 }
  output.every = 1`;

const daemon = new Daemon();
await daemon.start();
const browser = await startBrowser();
const context = await browser.newContext({ viewport: { width: 1300, height: 800 } });

async function open(id) {
  const page = await context.newPage();
  page.setDefaultTimeout(120_000);
  await page.goto(`${daemon.url}#job=${id}`);
  await page.locator("#shown", { hasText: "step 6 " }).waitFor();
  return page;
}

/** Goes through the snapshots and zooms, while a timer notes the longest time for which the page is held up. */
async function measure(name, page) {
  await page.evaluate(() => {
    let last = performance.now();
    window.longest = 0;
    setInterval(() => ([window.longest, last] = [Math.max(window.longest, performance.now() - last), performance.now()]), 10);
  });
  const start = performance.now();
  for (let index = 0; index < 5; index++) {
    await page.fill("#slider", String(index));
    await page.locator("#shown", { hasText: `step ${index + 1} ` }).waitFor();
    await page.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve))));
  }
  const perSnapshot = (performance.now() - start) / 5;
  await page.mouse.move(700, 250);
  for (let turn = 0; turn < 5; turn++) await page.mouse.wheel(0, -500);
  const longest = await page.evaluate(() => window.longest);
  const cells = (await page.textContent("#shown")).split("· ").at(-1);
  console.log(`| ${name}, ${cells} | ${perSnapshot.toFixed(0)} | ${longest.toFixed(0)} | ${longest < 200 ? "pass" : "**FAIL**"} |`);
  if (longest >= 200) process.exitCode = 1;
  await page.close();
}

try {
  const [small, large] = [await daemon.submit(plate), await daemon.submit(plate, "mesh.size=0.002")];
  await eventually(async () => (await daemon.get(`/${large}`)).state.endsWith("SUCCEEDED"));
  console.log("| Case | To show a snapshot, ms | Longest stall, ms | Under 200 ms |\n|---|---|---|---|");
  await measure("One tab", await open(small));
  await measure("One tab", await open(large));
  for (let tab = 1; tab < 20; tab++) await open(small);
  await measure("20 tabs", await open(small));
  await measure("20 tabs", await open(large));
} finally {
  await browser.close();
  await daemon.remove();
}
