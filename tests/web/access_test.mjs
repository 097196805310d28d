// Tokens, TLS, limits and other sites.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readdirSync, writeFileSync } from "node:fs";
import { createServer, get } from "node:http";
import { join } from "node:path";
import { bar, notched } from "./cases.mjs";
import { browserTest, see, seeNo, textFile } from "./fixture.mjs";
import { drawn, eventually, startProgram } from "./harness.mjs";

browserTest("over TLS, a token is tried before it is kept, and allows only what its role does", async (page, daemon) => {
  const [reader, writer, other] = [daemon.addToken("rita", "read"), daemon.addToken("walt", "write"), daemon.addToken("otto", "write")];
  const [certificate, key] = [join(daemon.folder, "certificate.pem"), join(daemon.folder, "key.pem")];
  execFileSync("openssl", ["req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes", "-subj", "/CN=localhost",
    "-addext", "subjectAltName=IP:127.0.0.1,DNS:localhost", "-out", certificate, "-keyout", key], { stdio: "ignore" });
  await daemon.stop();
  daemon.socket = "127.0.0.1:0";
  await daemon.start(...daemon.tokenFlags, "--tls-cert", certificate, "--tls-key", key, "--max-upload", "100kB");
  const useToken = async (token) => {
    await page.fill("#token", token);
    await page.click("text=Use it");
  };
  await page.goto(`${daemon.url.replace("http:", "https:")}#new`);
  await useToken("amrc_wrong");
  await see(page, "dialog .problem", "does not know this token");
  assert.doesNotMatch(await page.textContent("body"), /AMRC_TOKEN/);
  await useToken(writer);
  await seeNo(page, "dialog");
  await page.click("#change-token");
  await useToken("amrc_wrong");
  await page.waitForSelector("dialog .problem");
  await page.keyboard.press("Escape");
  await page.reload();
  await see(page, "#caller", "walt");

  await page.setInputFiles("#case-file", textFile("mine.toml", `table = [{ name = "load", file = "load.csv" }]${bar.replace("0.01 * t", "load(t)")}`));
  await see(page, ".cm-content", "load(t)");
  await page.setInputFiles("#other-files", textFile("load.csv", "0,0\n".repeat(50_000)));
  await see(page, "#findings", "--max-upload");
  await page.click("#submit");
  await see(page, "#submit-problem", "--max-upload");
  await page.setInputFiles("#other-files", textFile("load.csv", "0,0\n1,0.001"));
  await see(page, "#check-status", "No mistakes");
  await page.click("#submit");
  await see(page, "#state", "succeeded");
  await see(page, ".shown", "step 10 ");
  await see(page, "#origin", "walt");
  await eventually(() => readdirSync(join(daemon.data, "staging")).length === 0);

  const enabled = () => page.locator(".actions button:enabled, #new-job:enabled").allTextContents();
  assert.deepEqual(await enabled(), ["New job", "Edit and run again", "Fork", "Delete"]);
  for (const [token, name, buttons] of [[other, "otto", ["New job", "Edit and run again", "Fork"]], [reader, "rita · may only read", []]]) {
    await page.click("#change-token");
    await useToken(token);
    await see(page, "#caller", name);
    assert.deepEqual(await enabled(), buttons);
  }
  const statusOf = (path, token, isForm) => page.evaluate(async ([address, bearer, hasBody]) => {
    const body = new FormData();
    body.append("case", new Blob(["x"]), "case.toml");
    return (await fetch(address, { headers: { Authorization: `Bearer ${bearer}` }, ...hasBody && { method: "POST", body } })).status;
  }, [path, token, isForm]);
  for (const path of ["api/jobs", "api/check"]) assert.equal(await statusOf(path, reader, true), 403);
  for (const path of ["", "/1", "/1/events", "/1/course", "/1/case", "/1/case/load.csv", "/1/snapshots/1", "/1/files", "/1/files/history.csv"])
    assert.equal(await statusOf(`api/jobs${path}`, "x"), 401);
  assert.equal(await statusOf("api/catalogue", "x"), 401);
}, { ignoreHTTPSErrors: true });

browserTest("another site's page cannot drive the daemon", async (page, daemon) => {
  const site = createServer((_request, response) => response.end("<p>another site</p>")).listen(0, "127.0.0.1").unref();
  await once(site, "listening");
  await page.goto(`http://127.0.0.1:${site.address().port}/`);
  await page.evaluate(async ([url, text]) => {
    const body = new FormData();
    body.append("case", new Blob([text]), "case.toml");
    await fetch(`${url}api/jobs`, { method: "POST", body, mode: "no-cors" });
  }, [daemon.url, bar]);
  assert.deepEqual((await daemon.get("")).jobs, []);
  const [renamed] = await once(get(`${daemon.url}api/jobs`, { headers: { Host: "rebound.example" } }), "response");
  assert.equal(renamed.resume().statusCode, 403);
  const id = await daemon.submit(bar);
  const stored = encodeURIComponent(join(daemon.data, "jobs", id, "input", "case.json"));
  for (const path of ["files/..%2Finput%2Fcase.json", `files/${stored}`, "case/..%2Fcase.json", `case/${stored}`])
    assert.equal((await fetch(`${daemon.url}api/jobs/${id}/${path}`)).status, 404);
});

browserTest("amrc run --open serves its job", async (page, { folder }) => {
  writeFileSync(join(folder, "plate.toml"), notched);
  writeFileSync(join(folder, "xdg-open"), "#!/bin/sh\n", { mode: 0o755 });
  const { child, match } = await startProgram(["amrc", "run", "plate.toml", "--out", "out", "--open"],
    /dashboard: (\S+)[^]*Ctrl-C/, { cwd: folder, env: { ...process.env, PATH: `${folder}:${process.env.PATH}` } });
  try {
    await page.goto(match[1]);
    await eventually(async () => (await drawn(page)).pixels > 3000);
    assert.doesNotMatch(page.url(), /token/);
  } finally {
    child.kill("SIGINT");
  }
  assert.deepEqual(await once(child, "exit"), [0, null]);
}, {});
