// A tab on the explorer, and the command line to compare it with. Each test file gets its own server and browser.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { MEIKO, settled, startBrowser, startServer } from "./harness.js";

/** @import { Page } from "puppeteer-core" */

/** @type {Record<string, number>} */
const UNITS = { ns: 1e-9, µs: 1e-6, ms: 1e-3, s: 1, B: 1, KiB: 1024, MiB: 1024 ** 2 };

export const folder = mkdtempSync(join(tmpdir(), "meiko-browser-"));
export const server = await startServer();
const browser = await startBrowser(folder);
after(async () => {
  server.stop();
  await browser.close();
  rmSync(folder, { recursive: true });
});

/**
 * Uses a new tab, which must throw nothing, break no policy and ask nothing of any other server.
 * @param {string} query
 * @param {(page: Page) => Promise<void>} use
 */
export async function inTab(query, use, address = server.address) {
  const page = await browser.newPage();
  /** @type {string[]} */
  const faults = [];
  page.on("pageerror", (error) => faults.push(String(error)));
  page.on("console", (line) => line.text().includes("Content Security Policy") && faults.push(line.text()));
  // Firefox loads a font for its own controls.
  const allowed = [`${new URL(address).origin}/`, "data:font/"];
  page.on("request", (request) => {
    if (!allowed.some((start) => request.url().replace("blob:", "").startsWith(start))) faults.push(request.url());
  });
  try {
    // The page's policy lets nothing fetch a chart that it shows.
    await page.evaluateOnNewDocument(() => {
      const [blobs, create] = [new Map(), URL.createObjectURL];
      Object.assign(window, { blobs });
      URL.createObjectURL = (blob) => {
        const url = create(blob);
        blobs.set(url, blob);
        return url;
      };
    });
    await page.setViewport({ width: 1400, height: 1000 });
    await page.goto(`${address}?${query}`);
    await settled(page);
    await use(page);
    assert.deepEqual(faults, []);
  } finally {
    await page.close();
  }
}

/** @param {string} line A shell's command, in which `meiko` is the binary under test. */
export function shell(line) {
  return execFileSync("sh", ["-c", `meiko() { "$0" "$@"; }; ${line}`, MEIKO], {
    cwd: folder,
    encoding: "utf8",
    stdio: "pipe",
    maxBuffer: 64 << 20,
  });
}

/**
 * The text that can be seen in an element. It is found and read in one step, since an event may replace it between two.
 * @param {Page} page
 * @param {string} selector
 */
export function text(page, selector) {
  return page.evaluate((selector) => {
    const element = document.querySelector(selector);
    if (!element) throw new Error(`the page has no ${selector}`);
    return element.checkVisibility() ? element.textContent : "";
  }, selector);
}

/** @param {() => Promise<boolean> | boolean} holds */
export async function until(holds) {
  for (const deadline = Date.now() + 60_000; !(await holds()); await sleep(50)) {
    assert.ok(Date.now() < deadline, `it never held that ${holds}`);
  }
}

/** @returns {Promise<number>} */
export async function running() {
  return (await (await fetch(`${server.address}api/status`)).json()).running;
}

/**
 * Gives the page a file through its picker, and waits until it has been taken or refused.
 * @param {Page} page
 * @param {string} name
 * @param {string} content
 */
export async function upload(page, name, content) {
  writeFileSync(join(folder, name), content);
  await page.$eval("#results", (results) => {
    const checked = new Promise((resolve) => {
      new MutationObserver(() => results.hasAttribute("aria-busy") || resolve(null)).observe(results, {
        attributeFilter: ["aria-busy"],
      });
    });
    Object.assign(window, { checked });
  });
  await (await page.$("input#set-file"))?.uploadFile(join(folder, name));
  await page.evaluate(() => Reflect.get(window, "checked"));
}

/**
 * Drops files on the page, and waits for its answer. The command line gets them too.
 * @param {Page} page
 * @param {Record<string, string>} files
 */
export async function drop(page, files) {
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  await page.evaluate((files) => {
    const dataTransfer = new DataTransfer();
    for (const [name, content] of Object.entries(files)) dataTransfer.items.add(new File([content], name));
    // Firefox empties the transfer of an event that a script has made.
    const event = Object.assign(new Event("drop", { bubbles: true, cancelable: true }), { dataTransfer });
    document.body.dispatchEvent(event);
  }, files);
  await settled(page);
}

/** @param {string} file What `meiko check` has against it, as the page sets that. */
export function refusal(file) {
  return shell(`meiko check ${file} 2>&1 || true`).replace("error: ", "").replaceAll("`", "").trim();
}

/**
 * @param {Page} page
 * @param {string} selector
 */
export function texts(page, selector) {
  return page.evaluate(
    (selector) => Array.from(document.querySelectorAll(selector), (item) => item.textContent.replaceAll("\u00a0", " ")),
    selector,
  );
}

/**
 * Counts must be equal, and the rest right in each of the three digits shown.
 * @param {Page} page
 * @param {string} options Of `meiko run`.
 */
export async function assertShows(page, options) {
  const outcome = JSON.parse(shell(`meiko run ${options} --json`));
  const { speedup, anomaly, answer, sentences } = JSON.parse(shell(`meiko explain ${options} --json`));
  /** @param {string} key */
  const shown = async (key) => {
    const [number, unit = "s"] = (await text(page, `#figure-${key} .ours`)).replaceAll(",", "").split(" ");
    return Number(number) * (UNITS[unit] ?? Number.NaN);
  };
  for (const key of ["nodes_bounded", "critical_nodes", "messages"]) assert.equal(await shown(key), outcome[key], key);
  const { simulated_seconds, peak_memory_bytes } = outcome;
  for (const [key, value] of Object.entries({ simulated_seconds, peak_memory_bytes, speedup })) {
    assert.ok(Math.abs((await shown(key)) / value - 1) <= 0.005, `${key} is ${value}, not ${await shown(key)}`);
  }
  assert.equal(await text(page, "#anomaly"), `${anomaly === "none" ? "no" : anomaly} anomaly`);
  const findings = await texts(page, "#findings p");
  const remedies = await texts(page, "#remedies:not([hidden]) #remedy-list > .remedy code");
  assert.deepEqual(findings, answer.slice(0, answer.length - remedies.length));
  for (const [place, change] of remedies.entries()) assert.ok(answer[findings.length + place].includes(change), change);
  assert.deepEqual(await texts(page, "#sentences li"), sentences);
  assert.deepEqual(JSON.parse(shell(`${await text(page, "#command")} --json`)), outcome);
  assert.equal(await page.$(".stale:not([hidden])"), null);
}

/**
 * Clicks a link, and gives the text of the file that it saves.
 * @param {Page} page
 * @param {string} id
 * @param {string} name
 */
export async function download(page, id, name) {
  rmSync(join(folder, name), { force: true });
  await page.$eval(id, (link) => link.scrollIntoView({ block: "center" }));
  await page.click(id);
  await until(() => existsSync(join(folder, name)) && written(name).length > 0);
  return written(name);
}

/** @param {string} name Of a file in the tests' folder. */
export function written(name) {
  return readFileSync(join(folder, name), "utf8");
}
