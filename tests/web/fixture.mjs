// What the browser tests share: one browser, and a fresh daemon and page for each test.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, test } from "node:test";
import { Daemon, startBrowser } from "./harness.mjs";

export const phone = { viewport: { width: 390, height: 700 }, hasTouch: true, isMobile: true };

const viewport = { width: 1200, height: 800 };
const chromium = await startBrowser();
// A context costs seconds. Each daemon has another port, so pages share no storage.
const sharedContext = await chromium.newContext({ viewport });
await sharedContext.newPage(); // keeps its window open
after(() => chromium.close());

/**
 * No test may leave an error in the page, or load anything from elsewhere. With options it gets a context of its own: they
 * are Playwright's, and `launch` for another browser.
 */
export function browserTest(name, body, own) {
  const { launch, ...options } = own ?? {};
  test(name, async (context) => {
    const daemon = new Daemon();
    await daemon.start();
    context.after(() => daemon.remove());
    const browser = launch ? await launch() : chromium;
    const page = await (own ? browser.newPage({ viewport, ...options }) : sharedContext.newPage());
    page.setDefaultTimeout(90_000);
    const troubles = [];
    page.on("pageerror", (error) => troubles.push(error.message));
    page.on("console", (message) => /Content.Security|THREE.*Error(?! creating WebGL context)/.test(message.text()) && troubles.push(message.text()));
    page.on("request", (request) => /^(data:|(blob:)?https?:..127.0.0.1:)/.test(request.url()) || troubles.push(request.url()));
    try {
      await body(page, daemon);
    } finally {
      await (launch ? browser : page).close();
    }
    assert.deepEqual(troubles, []);
  });
}

/** Waits until something that the selector finds has the text. */
export const see = (page, selector, text) => page.locator(selector, { hasText: text }).first().waitFor();
export const seeNo = (page, selector) => page.locator(selector).waitFor({ state: "detached" });

export const openJob = (page, id) => page.click(`#jobs a[href^="#job=${id}"]`);

/** Replaces the text in the editor. */
export async function typeCase(page, text) {
  await page.click(".cm-content");
  await page.keyboard.press("ControlOrMeta+a");
  await page.keyboard.press("Backspace");
  await page.keyboard.insertText(text);
}

export const textFile = (name, text) => ({ name, mimeType: "text/plain", buffer: Buffer.from(text) });

/** The bytes that a click downloads. */
export async function download(page, selector) {
  const [file] = await Promise.all([page.waitForEvent("download"), page.click(selector)]);
  return readFileSync(await file.path());
}

/** A point at shares of an element's width and height, once that is in sight. */
export async function placeIn(page, selector, across, down) {
  await page.locator(selector).first().scrollIntoViewIfNeeded();
  const { x, y, width, height } = await page.locator(selector).first().boundingBox();
  return [x + across * width, y + down * height];
}

export function assertNear(actual, expected, tolerance) {
  assert.ok(Math.abs(actual - expected) <= tolerance, `${actual} is not within ${tolerance} of ${expected}`);
}
