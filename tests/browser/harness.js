// A server on a free loopback port, and a browser to look at it.

import { spawn } from "node:child_process";
import { createInterface } from "node:readline";
import puppeteer from "puppeteer-core";

/** @import { Page } from "puppeteer-core" */

export const MEIKO = process.env.MEIKO ?? "meiko";

/** @param {string[]} options */
export async function startServer(...options) {
  const server = spawn(MEIKO, ["serve", "--port", "0", ...options], { stdio: ["ignore", "pipe", "ignore"] });
  const stop = () => server.kill();
  process.once("exit", stop);
  for await (const address of createInterface(server.stdout)) return { address, stop };
  throw new Error("meiko serve printed no address");
}

const IS_FIREFOX = process.env.BROWSER_KIND === "firefox";

/** @param {string} [downloads] The folder for what pages save. */
export function startBrowser(downloads) {
  const executablePath = process.env.BROWSER_PATH;
  if (IS_FIREFOX) {
    const extraPrefsFirefox = {
      "browser.download.folderList": 2,
      "browser.download.dir": downloads ?? "",
      // The panel of downloads would take the keyboard from the next test's tab.
      "browser.download.alwaysOpenPanel": false,
      "browser.download.panel.shown": true,
    };
    return puppeteer.launch({ browser: "firefox", executablePath, extraPrefsFirefox, timeout: 120_000 });
  }
  const quiet = ["gpu", "quic", "background-networking", "component-update", "sync"].map((part) => `--disable-${part}`);
  // Chromium's sandbox refuses to run as root.
  const sandbox = process.getuid?.() === 0 ? ["--no-sandbox"] : [];
  const args = [...quiet, "--no-first-run", ...sandbox];
  const downloadBehavior = downloads ? { policy: /** @type {const} */ ("allow"), downloadPath: downloads } : undefined;
  return puppeteer.launch({ executablePath, args, downloadBehavior, pipe: true, timeout: 120_000 });
}

/** @param {Page} page Until the last of its answer has come. */
export async function settled(page) {
  await page.waitForSelector('#results[data-state="over"]:not([aria-busy])', { timeout: 120_000 });
}

/**
 * Types a value in place of a setting's, and presses Enter.
 * @param {Page} page
 * @param {string} name
 * @param {string} value
 */
export async function enter(page, name, value) {
  await page.$eval(`input#set-${name}`, (field) => {
    field.focus();
    field.select();
  });
  await page.keyboard.type(`${value}\n`);
  await settled(page);
}
