// The explorer loses nothing that it was given: files, settings, pins and addresses.

import assert from "node:assert/strict";
import { test } from "node:test";
import { enter, settled } from "./harness.js";
import { download, drop, inTab, refusal, shell, text, until } from "./tab.js";

/** @import { Page } from "puppeteer-core" */

const MINE = "3\n0 6 2\n6 0 9\n2 9 0\n0 4 7\n4 0 3\n7 3 0\n";
const MACHINE = '(format: 2, name: "my ring", processors: 3, latency: "7ms")';

/**
 * @param {Page} page
 * @param {string} name
 */
function value(page, name) {
  return page.$eval(`#set-${name}`, (field) => /** @type {HTMLInputElement} */ (field).value);
}

/**
 * The page's run, its command and its address are all that of `options`.
 * @param {Page} page
 * @param {string} options Of `meiko run`.
 * @param {string} query
 */
async function assertRuns(page, options, query) {
  assert.equal(await text(page, "#command"), `meiko run ${options}`);
  assert.equal(await page.evaluate(() => location.search), `?${query}`);
  const { nodes_bounded, messages } = JSON.parse(shell(`meiko run ${options} --json`));
  const shown = await Promise.all(["nodes_bounded", "messages"].map((key) => text(page, `#figure-${key} .ours`)));
  assert.deepEqual(shown, [nodes_bounded.toLocaleString("en"), messages.toLocaleString("en")]);
}

/**
 * @param {Page} page
 * @param {number} steps
 */
async function travel(page, steps) {
  await page.evaluate((steps) => {
    history.go(steps);
    return new Promise((resolve) => window.addEventListener("popstate", () => resolve(null), { once: true }));
  }, steps);
  await settled(page);
}

test("a machine file runs alone or with an instance, and a bad one gets the message of check", () =>
  inTab("instance=tree-fast", async (page) => {
    await drop(page, { "ring.ron": MACHINE });
    await assertRuns(page, "tree-fast --machine ring.ron", "instance=tree-fast&machine_file=ring.ron");
    assert.equal(await value(page, "latency"), "7ms");
    await drop(page, { "mine.dat": MINE, "other.ron": MACHINE.replace("7ms", "9ms") });
    await page.reload();
    await settled(page);
    assert.equal(
      await download(page, "#outcome-json", "run.json"),
      shell("meiko run mine.dat --machine other.ron --json"),
    );

    await drop(page, { "bad.ron": MACHINE.replace("latency", "latncy") });
    assert.match(refusal("bad.ron"), /^bad\.ron:1: unknown key/);
    assert.equal(await text(page, "#error-file"), refusal("bad.ron"));
    assert.equal(await value(page, "latency"), "9ms");
    await drop(page, { "study.ron": 'Study(instances: ["nug10"])' });
    assert.match(await text(page, "#error-file"), /this is a study/);
  }));

test("a bad file leaves mine where it was, even under the same name", () =>
  inTab("instance=tree-fast&processors=2", async (page) => {
    await drop(page, { "mine.dat": MINE });
    await drop(page, { "bad.dat": "2\n0 1\n1 x\n0 3\n3 0\n" });
    assert.match(await text(page, "#error-file"), /^bad\.dat:3/);
    await assertRuns(page, "mine.dat -p 2", "processors=2&file=mine.dat");
    const ending = await text(page, "#ending");
    await drop(page, { "mine.dat": "no numbers" });
    await page.reload();
    await settled(page);
    assert.equal(await text(page, "#ending"), ending);
  }));

test("a file that could be two problems is taken once its format is chosen", () =>
  inTab("instance=tree-fast&processors=2", async (page) => {
    await drop(page, { "either.txt": "2 2\n1 2\n2 1\n2 1\n1 2\n" });
    const message = await text(page, "#error-file");
    assert.match(message, /format taillard/);
    assert.doesNotMatch(message, /--|`/);
    await page.select("#set-format", "taillard");
    await settled(page);
    await assertRuns(page, "either.txt --format taillard -p 2", "processors=2&file=either.txt&format=taillard");
  }));

test("Back and Forward bring the settings and the files of their addresses", () =>
  inTab("instance=tree-fast", async (page) => {
    await enter(page, "latency", "20ms");
    await drop(page, { "first.dat": MINE });
    await drop(page, { "second.dat": MINE.replaceAll("9", "1") });
    await travel(page, -1);
    await assertRuns(page, "first.dat --latency 20ms", "latency=20ms&file=first.dat");
    await travel(page, -2);
    await assertRuns(page, "tree-fast", "instance=tree-fast");
    assert.equal(await value(page, "latency"), "100us");
    await travel(page, 1);
    await assertRuns(page, "tree-fast --latency 20ms", "instance=tree-fast&latency=20ms");

    await page.$eval("input#slide-processors", (slider) => {
      for (const stop of [5, 4, 3]) {
        slider.valueAsNumber = stop;
        slider.dispatchEvent(new Event("input"));
      }
    });
    await page.$eval("a.skip", (link) => link.click());
    await settled(page);
    await assertRuns(page, "tree-fast -p 4 --latency 20ms", "instance=tree-fast&latency=20ms&processors=4");
    await travel(page, -2);
    await assertRuns(page, "tree-fast --latency 20ms", "instance=tree-fast&latency=20ms");
  }));

test("another machine and a second pin say what they replace", () =>
  inTab("instance=tree-fast&latency=20ms&processors=4", async (page) => {
    await page.click("#pin");
    await page.select("#set-machine", "cluster");
    await settled(page);
    assert.match(await text(page, "#note-machine"), /replace your latency=20ms\. Back restores/);
    const changes =
      /^Changed since: machine meiko-cs1 → cluster \(with \d+ of its own values\), latency 20ms → [^,]+\.$/;
    assert.match(await text(page, "#differences"), changes);
    assert.equal(await text(page, "#pin"), "Pin this run instead");
    await page.click("#pin");
    assert.match(
      await text(page, "#pinned"),
      /of cluster.*replaces the pin of tree-fast, lazy-dfs, 4 processors of meiko/s,
    );
    await travel(page, -1);
    assert.equal(await value(page, "latency"), "20ms");
  }));

test("a pin of a run that ran out of memory says so", () =>
  inTab("instance=nug10&strategy=lazy-befs&memory=2KiB", async (page) => {
    const stoppedAfter = await text(page, "#figure-simulated_seconds .ours");
    await page.click("#pin");
    await enter(page, "memory", "1MiB");
    assert.equal(await text(page, "#figure-simulated_seconds .pinned"), `pinned: out of memory after ${stoppedAfter}`);
    assert.doesNotMatch(await text(page, "#figures"), /×/);
  }));

test("a run that is pinned before its speedup is there gets it", () =>
  inTab("instance=tree-fast", async (page) => {
    const early = await page.evaluate(() => {
      /** @param {string} instance */
      const choose = (instance) => {
        const field = /** @type {HTMLSelectElement} */ (document.querySelector("#set-instance"));
        field.value = instance;
        field.dispatchEvent(new Event("change"));
      };
      const pin = /** @type {HTMLButtonElement} */ (document.querySelector("#pin"));
      choose("nug12");
      return new Promise((resolve) => {
        const watcher = new MutationObserver(() => {
          if (pin.disabled) return;
          watcher.disconnect();
          resolve(document.querySelector("#figure-speedup .ours")?.textContent);
          pin.click();
          choose("tree-fast");
        });
        watcher.observe(pin, { attributeFilter: ["disabled"] });
      });
    });
    assert.equal(early, "…");
    await settled(page);
    const { speedup } = JSON.parse(shell("meiko explain nug12 --budget 0 --json"));
    await until(async () => (await text(page, "#figure-speedup .pinned")).includes(speedup.toPrecision(3)));
  }));

test("an edited file of the same name is a change", () =>
  inTab("instance=tree-fast", async (page) => {
    await drop(page, { "mine.dat": MINE, "ring.ron": MACHINE });
    await page.click("#pin");
    await drop(page, { "mine.dat": MINE.replaceAll("9", "1") });
    assert.equal(await text(page, "#differences"), "Changed since: the file changed.");
    await drop(page, { "mine.dat": MINE, "ring.ron": MACHINE.replace("7ms", "8ms") });
    assert.equal(await text(page, "#differences"), "Changed since: the machine file changed, latency 7ms → 8ms.");
  }));

test("an address with something foreign, or a name in another spelling, runs and keeps its slider", async () => {
  for (const [query, warning] of Object.entries({
    "utm_source=x&exchange-period=4": /utm_source=x, which is no setting/,
    "exchange-period=4&exchange-period=4": /^$/,
    "exchange_period=9&exchange-period=4&curve=wavy": /gives exchange_period twice.*curve=wavy/,
  })) {
    await inTab(`instance=tree-fast&${query}`, async (page) => {
      assert.match(await text(page, "#warnings"), warning);
      await assertRuns(page, "tree-fast --set exchange_period=4", "instance=tree-fast&exchange_period=4");
      await page.focus("#slide-exchange_period");
      await page.keyboard.press("ArrowRight");
      await settled(page);
      await assertRuns(page, "tree-fast --set exchange_period=8", "instance=tree-fast&exchange_period=8");
    });
  }
});

test("a machine that is chosen during an error shows its own values", () =>
  inTab("instance=tree-fast&seed=none", async (page) => {
    await page.select("#set-machine", "slow-ring");
    await settled(page);
    assert.match(await text(page, "#error-seed"), /none/);
    const shown = await Promise.all(["latency", "bandwidth", "seed"].map((name) => value(page, name)));
    assert.deepEqual(shown, ["10ms", "14kB/s", "none"]);
  }));
