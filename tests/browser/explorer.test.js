// The explorer as a user meets it, in a real browser and against the command line's figures.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { get } from "node:http";
import { test } from "node:test";
import { enter, settled, startServer } from "./harness.js";
import {
  assertShows,
  download,
  drop,
  inTab,
  refusal,
  running,
  server,
  shell,
  text,
  until,
  upload,
  written,
} from "./tab.js";

/** @import { Page } from "puppeteer-core" */

/** 2^60 leaves, and bounds that cut off next to nothing. */
const ENDLESS_TREE = "Tree(format: 1, random: (depth: 60, branching: (2, 2), increment: (1000, 1001)))";

test("a changed latency gives the command line's figures, and the address keeps it", () =>
  inTab("", async (page) => {
    await assertShows(page, "nug12");
    assert.match(await text(page, "#paper"), /Table 2/);
    const before = await text(page, "#figure-simulated_seconds .ours");
    await page.click("#pin");
    await enter(page, "latency", "20ms");
    await assertShows(page, "nug12 --latency 20ms");
    assert.notEqual(await text(page, "#figure-simulated_seconds .ours"), before);
    assert.ok((await text(page, "#figure-simulated_seconds .pinned")).includes(before));
    assert.match(await text(page, "#differences"), /latency \S+ → 20ms/);
    assert.equal(await page.$("dd.paper"), null);
    await page.reload();
    await settled(page);
    await assertShows(page, "nug12 --latency 20ms");
  }));

test("the controls follow the model, but keep what was set", () =>
  inTab("instance=nug10&model=1&latency=1ms", async (page) => {
    /** @param {string} name */
    const value = (name) => page.$eval(`select#set-${name}`, (field) => field.value);
    const values = () => Promise.all(["model", "exchange", "first_split", "levelling"].map(value));
    assert.deepEqual(await values(), ["1", "overlap", "halving", "both"]);
    await assertShows(page, "nug10 --model 1 --latency 1ms");
    assert.match(await text(page, "#title"), /model 1$/);
    await page.select("#set-first_split", "deal");
    await settled(page);
    await page.click("#pin");
    await page.select("#set-model", "2");
    await settled(page);
    assert.deepEqual(await values(), ["2", "pairwise", "deal", "both"]);
    await assertShows(page, "nug10 --model 2 --latency 1ms --set first_split=deal");
    assert.match(await text(page, "#differences"), /model 1 → 2.*exchange overlap → pairwise/);
    assert.doesNotMatch(await text(page, "#differences"), /undefined|first_split|levelling/);
    await page.select("#set-model", "3");
    await settled(page);
    await assertShows(page, "nug10 --latency 1ms --set first_split=deal");
    assert.match(await text(page, "#differences"), /model 1 → 3.*launch_time/);
    assert.doesNotMatch(await text(page, "#differences"), /undefined|first_split/);
  }));

test("a setting that cannot act is named until it acts or is handed back", () =>
  inTab("instance=nug10&scheme=master-slave&exchange_period=8&ties=oldest&strategy=lazy-dfs", async (page) => {
    assert.match(await text(page, "#warnings"), /exchange_period has no effect.*master-slave.*ties has no effect/);
    assert.match(await text(page, "#note-exchange_period"), /has no effect/);
    await assertShows(
      page,
      "nug10 --strategy lazy-dfs --set scheme=master-slave --set exchange_period=8 --set ties=oldest",
    );
    await page.select("#set-scheme", "ring");
    await page.select("#set-ties", JSON.parse(shell("meiko run nug10 --json")).spec.ties);
    await settled(page);
    assert.deepEqual([await text(page, "#warnings"), await text(page, "#note-exchange_period")], ["", ""]);
  }));

test("the account stands while the reruns go on, and says so if they are stopped", () =>
  inTab("instance=nug10", async (page) => {
    await page.select("#set-instance", "nug15");
    await page.waitForFunction(
      () => {
        const isRerunning = document.querySelector("#reruns")?.textContent.includes("no verdict yet");
        if (isRerunning) document.querySelector("button#stop")?.dispatchEvent(new Event("click"));
        return isRerunning;
      },
      { polling: "mutation", timeout: 120_000 },
    );
    assert.match(await text(page, "#reruns"), /the reruns were stopped/);
    assert.match(await text(page, "#explanation:not(.stale) #findings"), /16 processors/);
  }));

test("too little memory shows out-of-memory, and a bad value its cause", () =>
  inTab("instance=nug10&strategy=lazy-befs", async (page) => {
    await enter(page, "memory", "1KiB");
    const outcome = JSON.parse(shell("meiko run nug10 --strategy lazy-befs --memory 1KiB --json"));
    assert.equal(outcome.status, "out-of-memory");
    assert.match(await text(page, "#ending"), new RegExp(`^Out of memory on processor ${outcome.full_processor}:`));
    assert.equal(await text(page, "#figure-speedup .ours"), "–");
    await enter(page, "memory", "lots");
    assert.match(await text(page, "#error-memory"), /lots/);
    assert.equal(await text(page, "#figures"), "");
    await page.click("#reset");
    await settled(page);
    assert.equal(await text(page, "#error-memory"), "");
    await assertShows(page, "nug10");
  }));

test("a bad upload shows its cause, an oversized one is refused, and a good one runs", () =>
  inTab("instance=nug10&processors=2", async (page) => {
    await upload(page, "bad.dat", "2\n0 1\n1 x\n0 3\n3 0\n");
    assert.match(refusal("bad.dat"), /^bad\.dat:3/);
    assert.equal(await text(page, "#error-file"), refusal("bad.dat"));
    await upload(page, "big.dat", "1 ".repeat(2 << 20));
    assert.match(await text(page, "#error-file"), /larger than the explorer's 1 MiB/);

    const name = "it's <img src=x> $(a).txt";
    await upload(page, name, "instance one\n2 2\n0 3 1 2\n1 4 0 1\ninstance <b>two\n2 2\n0 5 1 2\n1 4 0 7\n");
    await settled(page);
    await page.select("#set-pick", "2");
    await settled(page);
    assert.match(await text(page, "#title"), /^<b>two, /);
    assert.equal(await page.$eval("select#set-instance", (field) => field.selectedOptions[0]?.textContent), name);
    assert.equal(await page.$('b, img[src="x"]'), null);
    await assertShows(page, `"${name.replace("$", "\\$")}:2" -p 2`);
    await page.reload();
    await settled(page);
    assert.match(await text(page, "#title"), /^<b>two, /);
    await inTab(new URL(page.url()).search.slice(1), async (other) => {
      assert.match(await text(other, "#error-file"), /give it's .* again/);
    });
  }));

test("a dropped file runs, and the paper's figures follow its numbers", () =>
  inTab("processors=1", async (page) => {
    const numbers = readFileSync(new URL("../../instances/nug10.dat", import.meta.url), "utf8");
    await drop(page, { "mine.dat": numbers });
    await assertShows(page, "mine.dat -p 1");
    assert.equal(await text(page, "#figure-nodes_bounded .paper"), "paper: 650");
    assert.match(await text(page, "#note-file"), /^mine.dat: read as a QAP/);
  }));

test("fifty quick changes leave one run alive, and the last one's result", () =>
  inTab("instance=nug10", async (page) => {
    /** @param {boolean} waits Whether each change is a run on the server before the next comes. */
    const changeFiftyTimes = (waits) =>
      page.$eval(
        "input#slide-latency",
        async (slider, waits) => {
          for (let change = 0; change < 50; change++) {
            const command = () => document.querySelector("#command")?.textContent;
            const before = command();
            slider.valueAsNumber = 1 + (change % 13);
            slider.dispatchEvent(new Event("input"));
            do await new Promise((resume) => setTimeout(resume, change % 7));
            while (waits && command() === before);
          }
          return slider.getAttribute("aria-valuetext");
        },
        waits,
      );
    await upload(page, "endless.ron", ENDLESS_TREE);
    await changeFiftyTimes(true);
    await until(async () => (await running()) === 1);
    await until(async () => /nodes bounded in [1-9]/.test(await text(page, "#progress")));
    assert.equal(await running(), 1);

    await page.select("#set-instance", "nug10");
    const latency = await changeFiftyTimes(false);
    await settled(page);
    await until(async () => (await running()) === 0);
    await assertShows(page, `nug10 --latency ${latency}`);
  }));

test("a run outlasts another tab's changes, and ends with Stop or with its own tab", async () => {
  await inTab("instance=nug10", async (page) => {
    await upload(page, "endless.ron", ENDLESS_TREE);
    await inTab("instance=nug10", (other) => enter(other, "processors", "4"));
    await page.bringToFront();
    await until(async () => (await running()) === 1);
    await page.locator("#stop").click();
    await until(async () => (await running()) === 0);
    assert.equal(await text(page, "#ending"), "Stopped");
    await page.keyboard.press("Enter");
    await until(async () => (await running()) === 1);
  });
  await until(async () => (await running()) === 0);
});

test("a foreign Host header is refused, and the server goes on serving", async () => {
  const status = new Promise((resolve) =>
    get(server.address, { headers: { host: "other.example" } }, (answer) => resolve(answer.resume().statusCode)),
  );
  assert.equal(await status, 403);
  await inTab("instance=nug10", (page) => assertShows(page, "nug10"));
});

test("a capped run says so, and cannot be pinned or downloaded", async (context) => {
  const capped = await startServer("--host-nodes", "1000");
  context.after(capped.stop);
  /** @param {Page} page */
  const look = async (page) => {
    assert.match(await text(page, "#notice"), /cap of 1,000 nodes.*not the result of the command/);
    assert.match(await text(page, "#figure-nodes_bounded"), /cut short/);
    assert.equal(await page.$("dd.paper, #pin:enabled, #outcome-json:not([hidden]), #timeline:not([hidden])"), null);
  };
  await inTab("instance=nug16b&tests=pure&processors=1", look, capped.address);
});

test("the downloads are what the command line writes", () =>
  inTab("instance=nug10", async (page) => {
    const outcome = JSON.parse(shell("meiko run nug10 --json --trace cli.json"));
    shell("meiko explain nug10 --out explained 2>&1");
    assert.deepEqual(JSON.parse(await download(page, "#outcome-json", "run.json")), outcome);
    assert.equal(await download(page, "#trace", "trace.json"), written("cli.json"));
    assert.equal(await download(page, "#timeline-svg", "timeline.svg"), written("explained/timeline.svg"));
    assert.ok((await download(page, "#curve-csv", "results.csv")).includes(outcome.fingerprint));
    assert.match(await download(page, "#curve-svg", "speedup.svg"), /eager-befs/);
    assert.match(await download(page, "#ring-svg", "ring.svg"), /^<svg xmlns=.*processor 15: /);
  }));

test("the keyboard moves the sliders and the ring, in a window that is narrow", () =>
  inTab("instance=nug10", async (page) => {
    await page.setViewport({ width: 360, height: 740 });
    /** @param {string} id */
    const tabTo = async (id) => {
      for (let presses = 0; !(await page.$(`#${id}:focus`)); presses++) {
        assert.ok(presses < 40, `Tab never reached #${id}`);
        await page.keyboard.press("Tab");
      }
    };
    await tabTo("slide-processors");
    await page.keyboard.press("ArrowLeft");
    await settled(page);
    await assertShows(page, "nug10 -p 15");
    assert.match(await text(page, "#glance"), /Simulated time .* Speedup /);

    /** @type {{nodes: number[]}[]} */
    const pools = JSON.parse(shell("meiko explain nug10 -p 15 --json")).run.recording.pools;
    await tabTo("moment");
    await page.keyboard.press("ArrowLeft");
    const moment = await page.$eval("input#moment", (slider) => slider.valueAsNumber);
    const label = await page.$eval("#ring-chart svg", (ring) => ring.getAttribute("aria-label"));
    assert.equal(label?.split(": ")[1], pools.map(({ nodes }) => nodes[moment]).join(", "));
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth <= window.innerWidth), true);
  }));
