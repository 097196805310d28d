// A real daemon and a real browser.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, readFileSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { chromium, firefox } from "playwright-core";

export const sleep = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

export async function eventually(holds) {
  for (const end = Date.now() + 90_000; !(await holds()); await sleep(50))
    if (Date.now() > end) throw new Error(`it never held: ${holds}`);
}

/** Starts a program, and returns it with the first match of a pattern in what it prints. */
export async function startProgram(command, pattern, options = {}) {
  const child = spawn(command[0], command.slice(1), options);
  let [said, match] = ["", null];
  await new Promise((resolve, reject) => {
    const hear = (text) => (match ??= pattern.exec((said += text))) && resolve();
    child.stdout.on("data", hear);
    child.stderr.on("data", hear);
    child.on("exit", () => reject(new Error(said)));
  });
  return { child, match };
}

function descendantsOf(pid) {
  const parentOf = (each) => {
    try {
      return Number(/PPid:\s*(\d+)/.exec(readFileSync(`/proc/${each}/status`, "utf8"))[1]);
    } catch {
      return 0; // it has ended meanwhile
    }
  };
  return readdirSync("/proc").map(Number).filter((each) => each && parentOf(each) === pid).flatMap((child) => [child, ...descendantsOf(child)]);
}

export class Daemon {
  folder = mkdtempSync(join(tmpdir(), "amrc-web-"));
  data = join(this.folder, "data");
  socket = `unix:${this.folder}/socket`;
  address = "127.0.0.1:0";
  frozen = [];

  async start(...flags) {
    const { child, match } = await startProgram(["amrcd", "--data", this.data, "--cores", "2", "--listen", this.socket,
      "--http", this.address, ...flags], /serves HTTP on (\S+)[^]*listening/);
    [this.child, this.address] = [child, match[1]];
    this.url = `http://${this.address}/`;
  }

  async stop(signal = "SIGTERM") {
    this.thaw();
    if (this.child.kill(signal)) await once(this.child, "exit");
  }

  async remove() {
    await this.stop();
    rmSync(this.folder, { recursive: true });
  }

  /** Holds up the daemon itself, or its solvers. A solver that is held up is in a step as long as one likes. */
  freeze(what) {
    this.frozen = what === "daemon" ? [this.child.pid] : descendantsOf(this.child.pid);
    this.frozen.forEach((pid) => process.kill(pid, "SIGSTOP"));
  }

  thaw() {
    this.frozen.splice(0).filter((pid) => existsSync(`/proc/${pid}`)).forEach((pid) => process.kill(pid, "SIGCONT"));
  }

  /** Returns a new token. `tokenFlags` then start a daemon that wants one. */
  addToken(name, role) {
    this.tokenFlags = ["--tokens", join(this.folder, "tokens")];
    return execFileSync("amrcd", [...this.tokenFlags, "token", "add", name, "--role", role], { encoding: "utf8" }).trim();
  }

  /** Returns the job's id. Besides overrides, it takes pairs of another field of the form and its value. */
  async submit(text, ...overrides) {
    const body = new FormData();
    body.append("case", new Blob([text]), "case.toml");
    overrides.forEach((each) => body.append(...Array.isArray(each) ? each : ["set", each]));
    const job = await (await fetch(`${this.url}api/jobs`, { method: "POST", body })).json();
    if (!job.id) throw new Error(job.error);
    return job.id;
  }

  /** Returns the job's id once it has succeeded. */
  async run(text, ...overrides) {
    const id = await this.submit(text, ...overrides);
    await this.until(id, "succeeded");
    return id;
  }

  until(id, state) {
    return eventually(async () => {
      const job = await this.get(`/${id}`);
      if (job.error) throw new Error(job.error);
      return job.state.endsWith(state.toUpperCase());
    });
  }

  async get(path) {
    return (await fetch(`${this.url}api/jobs${path}`)).json();
  }

  async post(path) {
    return (await fetch(`${this.url}api/jobs${path}`, { method: "POST", body: "{}" })).json();
  }
}

const onPath = (name) => process.env.PATH.split(delimiter).map((folder) => join(folder, name)).find(existsSync);

export function startBrowser() {
  return chromium.launch({
    executablePath: process.env.CHROMIUM ?? onPath("chromium"), args: ["--enable-unsafe-swiftshader", "--disable-quic", "--no-proxy-server"],
  });
}

/** The system's own Firefox, which Playwright drives by WebDriver BiDi. It looks up no names. */
export function startFirefox() {
  return firefox.launch({
    channel: "moz-firefox", executablePath: process.env.FIREFOX ?? onPath("firefox-esr") ?? onPath("firefox"),
    firefoxUserPrefs: { "network.proxy.type": 0, "network.dns.disabled": true },
  });
}

/**
 * How many pixels of a picture have a colour, and the box around them in shares of the canvas. The colour is "crack",
 * "body" (anything but white), or three numbers.
 */
export function drawn(page, colour = "crack", picture = 0) {
  return page.locator(".stage canvas").nth(picture).evaluate((canvas, wanted) => {
    const copy = new OffscreenCanvas(canvas.width, canvas.height).getContext("2d");
    copy.drawImage(canvas, 0, 0);
    const { data } = copy.getImageData(0, 0, canvas.width, canvas.height);
    const matches = { crack: (r, g) => r >= g + 50, body: (r, g, b) => r + g + b < 750 }[wanted] ??
      ((r, g, b) => Math.hypot(r - wanted[0], g - wanted[1], b - wanted[2]) < 40);
    const found = { pixels: 0, left: 1, right: 0, top: 1, bottom: 0 };
    for (let first = 0; first < data.length; first += 4) {
      if (data[first + 3] === 0 || !matches(data[first], data[first + 1], data[first + 2])) continue;
      const [x, y] = [((first / 4) % canvas.width) / canvas.width, Math.floor(first / 4 / canvas.width) / canvas.height];
      found.left = Math.min(found.left, x);
      found.right = Math.max(found.right, x);
      found.top = Math.min(found.top, y);
      found.bottom = Math.max(found.bottom, y);
      found.pixels++;
    }
    return found;
  }, colour);
}
