// The explorer leads with an answer, and no two of its parts disagree.

import assert from "node:assert/strict";
import { test } from "node:test";
import { enter, settled } from "./harness.js";
import { download, drop, inTab, shell, text, texts, until } from "./tab.js";

/** @import { Page } from "puppeteer-core" */

/**
 * @param {Page} page
 * @param {string} selector
 */
function isInView(page, selector) {
  return page.$eval(selector, (element) => {
    const { top, bottom } = element.getBoundingClientRect();
    return element.checkVisibility() && top >= 0 && bottom <= window.innerHeight;
  });
}

test("on the shared pool, each verdict says whether it is in time or in rounds", () =>
  inTab("instance=nug10&processors=2", async (page) => {
    await page.select("#set-scheme", "shared-pool");
    await settled(page);
    const { anomaly, rounds } = JSON.parse(shell(`${(await text(page, "#command")).replace("run", "explain")} --json`));
    assert.deepEqual([anomaly, rounds.anomaly], ["none", "acceleration"]);
    assert.equal(await text(page, "#anomaly"), "no anomaly in time");
    assert.equal(
      await text(page, "#anomaly-in-rounds"),
      `acceleration anomaly in rounds (${rounds.speedup.toPrecision(3)})`,
    );
    assert.match(
      await text(page, "#findings p"),
      /in rounds, which is an acceleration anomaly\. In time it is [\d.]+\.$/,
    );
  }));

test("out of memory, the page says why and how much suffices, and Apply gives that", () =>
  inTab("instance=nug10&strategy=lazy-befs&memory=4KiB", async (page) => {
    assert.match(await text(page, "#findings"), /ran out of memory.*memory=4KiB.*holds up to/);
    const [size = "", depthFirst] = await texts(page, "#remedy-list code");
    assert.match(size, /^memory=\d+KiB$/);
    assert.equal(depthFirst, "when_full=depth-first");
    await page.click("#remedy-list button");
    await settled(page);
    assert.match(await text(page, "#ending"), /^Optimal/);
    assert.equal(await text(page, "#command"), `meiko run nug10 --${size.replace("=", " ")} --strategy lazy-befs`);
  }));

test("a tree that was made for an anomaly shows it with one click", () =>
  inTab("instance=nug10&processors=2&ties=path", async (page) => {
    assert.equal(await text(page, "#example"), "");
    for (const [tree, anomaly] of Object.entries({
      slow: "detrimental",
      fast: "acceleration",
      uneven: "detrimental",
    })) {
      await page.select("#set-instance", `tree-${tree}`);
      await page.$eval("button#reset", (button) => button.click());
      await settled(page);
      await page.click("#show-example");
      await settled(page);
      assert.match(await text(page, "#anomaly-in-rounds"), new RegExp(`^${anomaly} anomaly in rounds`));
      assert.equal(await text(page, "#example"), "");
    }
    const { answer } = JSON.parse(shell("meiko explain tree-uneven -p 5 --against 4 --preset theorems --json"));
    assert.equal((await texts(page, "#findings p"))[0], answer[0]);
    assert.equal(await text(page, "#figure-speedup dt"), "Speedup over 4 in time");
  }));

test("a curve is held back until it is whole, and then names its settings and its shading", () =>
  inTab("instance=tree-fast&latency=20ms&bands=on", async (page) => {
    assert.match(
      await download(page, "#curve-svg", "speedup.svg"),
      /latency 20 ms.*5th to 95th percentile of 20 draws/s,
    );
    await page.select("#set-instance", "nug12");
    const whileRunning = await page.waitForFunction(
      () => {
        if (!document.querySelector("#curve:not(.stale) #curve-progress")?.textContent) return null;
        const links = document.querySelectorAll("#curve h3 a:not([hidden])").length;
        document.querySelector("button#stop")?.dispatchEvent(new Event("click"));
        return [links];
      },
      { polling: "mutation", timeout: 120_000 },
    );
    assert.deepEqual(await whileRunning.jsonValue(), [0]);
    assert.match(await text(page, "#curve-progress"), /^\d+ of \d+ runs; only a whole curve can be saved/);
    assert.equal(await page.$("#curve h3 a:not([hidden])"), null);
  }));

test("the first page's band holds its figure or says why not, and Apply keeps the comparison in view", () =>
  inTab("", async (page) => {
    const [low = 0, high = 0] = (await text(page, "#figure-speedup .band")).match(/[\d.]+/g)?.map(Number) ?? [];
    const speedup = Number(await text(page, "#figure-speedup .ours"));
    const why = /lies outside the band: it is none of the 20 draws, of which \d+ are slower.*noise=0/;
    assert.equal(why.test(await text(page, "#band")), speedup < low || speedup > high);

    await page.setViewport({ width: 1280, height: 800 });
    assert.ok(await isInView(page, "#findings"));
    const before = await text(page, "#figure-simulated_seconds .ours");
    await page.$eval("#remedy-list button", (button) => button.scrollIntoView());
    assert.equal(await isInView(page, "#figures"), false);
    await page.click("#remedy-list button");
    await page.waitForSelector("#result:not(.stale) #figure-speedup .pinned");
    assert.ok((await text(page, "#figure-simulated_seconds .pinned")).startsWith(`pinned: ${before} (now`));
    for (const part of ["#differences", "#figures"]) assert.ok(await isInView(page, part), part);
  }));

test("at a phone's width, Tab goes in the order shown", () =>
  inTab("instance=nug10&latency=20ms&processors=4", async (page) => {
    await page.setViewport({ width: 360, height: 740 });
    await page.focus("#set-instance");
    let last = { name: "", top: 0, left: 0 };
    for (let presses = 0; last.name !== "account"; presses++) {
      await page.keyboard.press("Tab");
      const now = await page.evaluate(() => {
        const focused = /** @type {Element} */ (document.activeElement);
        const { top, bottom, left } = focused.getBoundingClientRect();
        return { name: focused.closest("[id]")?.id ?? "", top: top + scrollY, bottom: bottom + scrollY, left };
      });
      const isLater = now.top > last.top || (now.bottom > last.top && now.left > last.left);
      assert.ok(isLater && presses < 80, `${now.name} comes after ${last.name}, and is shown before it`);
      last = now;
    }
  }));

test("a threshold is the command line's, and goes when the settings that it rests on do", () =>
  inTab("instance=nug10&processors=4", async (page) => {
    /** @param {string} condition */
    const find = async (condition) => {
      await page.$eval(
        "input#threshold-keep",
        (field, condition) => Object.assign(field, { value: condition }).focus(),
        condition,
      );
      await page.keyboard.press("Enter");
      await until(async () =>
        Boolean((await text(page, "#threshold-sentence")) || (await text(page, "#threshold-error"))),
      );
    };
    await find("speed>=2");
    assert.match(await text(page, "#threshold-error"), /^unknown figure speed; did you mean speedup\?$/);
    await find("speedup>=2");
    const { thresholds, scans } = JSON.parse(
      shell("meiko threshold nug10 -p 4 --vary latency --keep 'speedup>=2' --json"),
    );
    assert.equal(await text(page, "#threshold-sentence"), scans[0].sentence);
    await page.click("#threshold-sides button");
    await settled(page);
    assert.equal(await text(page, "#command"), thresholds[0].holds_command);
    assert.equal(await text(page, "#threshold-sentence"), scans[0].sentence);
    await enter(page, "processors", "5");
    assert.equal(await text(page, "#threshold-answer"), "");
  }));

test("no message has backticks or options, and processors have one limit", async () => {
  /** @param {Page} page */
  const assertPlain = async (page) => {
    const words = await page.evaluate(() => {
      const copy = /** @type {Element} */ (document.body.cloneNode(true));
      for (const commands of copy.querySelectorAll("#command, #tables")) commands.remove();
      return [
        copy.textContent,
        ...[...copy.querySelectorAll("[title]")].map((part) => part.getAttribute("title")),
      ].join();
    });
    assert.doesNotMatch(words, /`|--[a-z]|65,?536/);
  };
  await inTab("instance=nug10&strategy=lazy-befs&memory=2KiB&processors=4", async (page) => {
    await assertPlain(page);
    await page.click("#more summary");
    for (const [name = "", value = ""] of [
      ["max_nodes", "3"],
      ["memory", "lots"],
      ["memory", "1MiB"],
      ["wiring", "complete"],
      ["processors", "16"],
    ]) {
      await enter(page, name, value);
      await assertPlain(page);
    }
    for (const count of ["0", "70000"]) {
      await enter(page, "processors", count);
      assert.equal(await text(page, "#error-processors"), "the explorer takes from 1 to 4,096");
    }
    await drop(page, { "bad.ron": "(format: 2, latncy: 1)" });
    await assertPlain(page);
  });
});
