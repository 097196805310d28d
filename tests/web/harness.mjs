// A real daemon and a real browser.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";

/** Starts a program, and returns it with the first match of a pattern in what it prints. */
export async function startProgram(command, pattern, options = {}) {
  const child = spawn(command[0], command.slice(1), options);
  let said = "";
  const match = await new Promise((resolve, reject) => {
    const hear = (text) => pattern.test((said += text)) && resolve(said.match(pattern));
    child.stdout.on("data", hear);
    child.stderr.on("data", hear);
    child.on("exit", () => reject(new Error(said)));
  });
  return { child, match };
}

export class Daemon {
  folder = mkdtempSync(join(tmpdir(), "amrc-web-"));
  address = "127.0.0.1:0";

  async start(...flags) {
    const { child, match } = await startProgram(["amrcd", "--data", join(this.folder, "data"), "--cores", "2",
      "--listen", `unix:${this.folder}/socket`, "--http", this.address, ...flags], /serves HTTP on (\S+)[^]*listening/);
    [this.child, this.address] = [child, match[1]];
    this.url = `http://${this.address}/`;
  }

  async stop(signal = "SIGTERM") {
    if (this.child.kill(signal)) await once(this.child, "exit");
  }

  async remove() {
    await this.stop();
    rmSync(this.folder, { recursive: true });
  }

  /** Returns the job's id. */
  async submit(text, ...overrides) {
    const body = new FormData();
    body.append("case", new Blob([text]), "case.toml");
    overrides.forEach((each) => body.append("set", each));
    const job = await (await fetch(`${this.url}api/jobs`, { method: "POST", body })).json();
    if (!job.id) throw new Error(job.error);
    return job.id;
  }

  async get(path) {
    return (await fetch(`${this.url}api/jobs${path}`)).json();
  }
}

export function startBrowser() {
  const executablePath = process.env.CHROMIUM ??
    process.env.PATH.split(delimiter).map((folder) => join(folder, "chromium")).find(existsSync);
  return chromium.launch({ executablePath, args: ["--enable-unsafe-swiftshader", "--disable-quic", "--no-proxy-server"] });
}

/** How far right the picture has the colour of a crack, as a share of its width, and in how many pixels. */
export function drawnCrack(page) {
  return page.evaluate(() => {
    const canvas = document.getElementById("canvas");
    const copy = new OffscreenCanvas(canvas.width, canvas.height).getContext("2d");
    copy.drawImage(canvas, 0, 0);
    const { data } = copy.getImageData(0, 0, canvas.width, canvas.height);
    const found = { tip: 0, pixels: 0 };
    for (let first = 0; first < data.length; first += 4) {
      if (data[first] < data[first + 1] + 50) continue;
      found.tip = Math.max(found.tip, ((first / 4) % canvas.width) / canvas.width);
      found.pixels++;
    }
    return found;
  });
}

export async function eventually(holds) {
  for (const end = Date.now() + 90_000; !(await holds()); await new Promise((resolve) => setTimeout(resolve, 100)))
    if (Date.now() > end) throw new Error(`it never held: ${holds}`);
}
