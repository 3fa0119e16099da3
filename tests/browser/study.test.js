// What a study needs of the explorer: remedies, trees, bands, large machines, pins, a phone and a proxy.

import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer, request } from "node:http";
import { test } from "node:test";
import { enter, settled, startServer } from "./harness.js";
import { assertShows, download, inTab, shell, text, upload, written } from "./tab.js";

/** @import { Page } from "puppeteer-core" */

/** @type {[string, import("puppeteer-core").Viewport][]} */
const SCREENS = [
  ["a desktop", { width: 1400, height: 1000 }],
  ["a phone", { width: 360, height: 740, deviceScaleFactor: 2 }],
];

/**
 * What a chart on the page shows, in pixels of the screen.
 * @param {Page} page
 * @param {string} name
 */
function chart(page, name) {
  return page.$eval(`img#${name}-chart`, async (image) => {
    // A change of size is seen within a frame, and the new drawing is laid out in the next.
    const frame = () => new Promise(requestAnimationFrame);
    await frame().then(frame);
    await image.decode();
    await frame();
    const source = await Reflect.get(window, "blobs").get(image.src).text();
    const drawn = new DOMParser().parseFromString(source, "image/svg+xml");
    const scale = image.width / Number(drawn.documentElement.getAttribute("viewBox")?.split(" ")[2]);
    /** @param {Element} element @param {string} name */
    const size = (element, name) => scale * Number(element.getAttribute(name));
    /** @param {Element} element */
    const box = (element) => ({
      left: size(element, "x"),
      right: size(element, "x") + size(element, "width"),
      top: size(element, "y"),
    });
    const texts = [...drawn.querySelectorAll("text")];
    const outlines = [...drawn.querySelectorAll("polygon")].map((shape) => {
      const points = (shape.getAttribute("points") ?? "").trim().split(" ");
      const [xs = [], ys = []] = [0, 1].map((part) => points.map((point) => scale * Number(point.split(",")[part])));
      return { left: Math.min(...xs), right: Math.max(...xs), top: Math.min(...ys) };
    });
    return {
      words: texts.map((text) => ({ text: text.textContent.trim(), size: size(text, "font-size"), ...box(text) })),
      shapes: [...[...drawn.querySelectorAll("rect")].map(box), ...outlines],
      scrolls: image.width > (image.parentElement?.clientWidth ?? 0) + 1,
    };
  });
}

/**
 * Clicks where no bar at the foot of a phone's screen is in the way.
 * @param {Page} page
 * @param {string} selector
 */
async function press(page, selector) {
  await page.$eval(selector, (element) => element.scrollIntoView({ block: "center" }));
  await page.click(selector);
  await settled(page);
}

/** @param {Page} page */
async function reload(page) {
  await page.reload();
  await settled(page);
}

/** @param {string} csv */
function rows(csv) {
  return csv.trim().split("\n").sort();
}

for (const [screen, viewport] of SCREENS) {
  test(`on ${screen}, the trees and the band are the command line's, and a click applies a remedy`, () =>
    inTab("instance=nug10&latency=20ms", async (page) => {
      await page.setViewport(viewport);
      const { remedies } = JSON.parse(shell("meiko explain nug10 --latency 20ms --json --out explained"));
      shell("meiko sweep nug10 --latency 20ms -p 16 --ensemble 20 --out drawn");
      assert.equal(await download(page, "#tree-svg", "tree.svg"), written("explained/tree.svg"));
      assert.equal(await download(page, "#traffic-svg", "machine.svg"), written("explained/machine.svg"));
      const shown = (await text(page, "#figure-speedup .band")).match(/[\d.]+/g)?.map(Number);
      const [header = [], ...runs] = written("drawn/results.csv")
        .trim()
        .split("\n")
        .map((line) => line.split(","));
      const drawn = runs.filter((run) => Number(run[header.indexOf("draw")]) > 0);
      const speedups = drawn.map((run) => Number(run[header.indexOf("speedup")])).sort((a, b) => a - b);
      assert.equal(speedups.length, 20);
      // Of 20 values, the 5th percentile is 0.95 of the way from the first to the second.
      const [first = 0, second = 0, nineteenth = 0, last = 0] = [...speedups.slice(0, 2), ...speedups.slice(-2)];
      const [low, high] = [0.05 * first + 0.95 * second, 0.95 * nineteenth + 0.05 * last];
      assert.deepEqual(shown, [Number(low.toPrecision(3)), Number(high.toPrecision(3))]);
      const caption = await text(page, "#band");
      assert.match(caption, /20 draws, which varied .*noise/);
      assert.doesNotMatch(caption, /latency/);

      assert.equal((await page.$$("#remedy-list button")).length, remedies.length);
      const [change] = Object.entries(remedies[1].set).map((pair) => pair.join("="));
      await page.$$eval("#remedy-list details", (all) => all.map((details) => details.setAttribute("open", "")));
      await press(page, `#remedy-list button[aria-label="Apply ${change}"]`);
      assert.equal(JSON.parse(await download(page, "#outcome-json", "run.json")).fingerprint, remedies[1].fingerprint);
      const address = new URL(page.url()).searchParams;
      for (const [name, value] of Object.entries(remedies[1].set)) assert.equal(address.get(name), value);
    }));

  test(`on ${screen}, the curve goes by scheme and gets bands, and the address keeps both`, () =>
    inTab("instance=tree-fast&processors=4", async (page) => {
      await page.setViewport(viewport);
      const sweep = "meiko sweep tree-fast -p 1,2,4,8,16 --set scheme=ring,master-slave,shared-pool,stealing";
      await page.select("#curve-by", "scheme");
      await settled(page);
      shell(`${sweep} --out schemes`);
      assert.deepEqual(rows(await download(page, "#curve-csv", "results.csv")), rows(written("schemes/results.csv")));
      assert.equal(await text(page, "#curve-caption"), "");
      await press(page, "#curve-bands");
      await reload(page);
      shell(`${sweep} --ensemble 20 --out banded`);
      assert.deepEqual(rows(await download(page, "#curve-csv", "results.csv")), rows(written("banded/results.csv")));
      assert.match(await text(page, "#curve-caption"), /20 draws, which varied .*noise/);
      assert.ok((await chart(page, "curve")).words.some(({ text }) => text === "stealing"));
      assert.ok(await page.$("#curve-bands:checked"));
    }));

  test(`on ${screen}, a pinned timeline is on the present one's scale, also after a reload`, () =>
    inTab("instance=nug10&processors=2", async (page) => {
      await page.setViewport(viewport);
      const assertOneScale = async (/** @type {string} */ present, /** @type {string} */ pinned) => {
        const { words, shapes } = await chart(page, "timeline");
        // The time axis has a 0 too, further down.
        words.sort((a, b) => a.top - b.top);
        const length = (/** @type {string} */ label) => {
          const [row, next] = [label, label.replace("0", "1")].map((name) => words.find(({ text }) => text === name));
          assert.ok(row && next, label);
          const own = shapes.filter(({ top }) => top <= row.top && top > row.top - (next.top - row.top) / 2);
          return Math.max(...own.map(({ right }) => right)) - Math.min(...own.map(({ left }) => left));
        };
        const [ours = 0, theirs = 0] = [present, pinned].map(
          (options) => JSON.parse(shell(`meiko run ${options} --json`)).simulated_seconds,
        );
        const [drawn, exact] = [length("0") / length("pin 0"), ours / theirs];
        assert.ok(Math.abs(drawn / exact - 1) < 0.05, `the lengths are as ${drawn}, and the times as ${exact}`);
      };
      await page.click("#pin");
      await enter(page, "processors", "4");
      await assertOneScale("nug10 -p 4", "nug10 -p 2");
      await page.click("#pin");
      await enter(page, "processors", "2");
      const figures = await text(page, "#figures");
      await reload(page);
      await assertOneScale("nug10 -p 2", "nug10 -p 4");
      assert.equal(await text(page, "#figures"), figures);
      assert.match(await text(page, "#differences"), /processors 4 → 2/);
      await press(page, "#unpin");
      await reload(page);
      assert.equal(await text(page, "#pinned"), "");
    }));
}

test("on a phone, no chart's text is small and the page does not scroll sideways", async () => {
  for (const instance of ["nug10", "tree-slow"]) {
    await inTab(`instance=${instance}`, async (page) => {
      await page.setViewport({ width: 360, height: 740 });
      await page.click("#pin");
      await enter(page, "latency", "20ms");
      await press(page, "#account summary");
      for (const name of ["timeline", "curve", "tree"]) {
        const { words, scrolls } = await chart(page, name);
        const sizes = words.map(({ size }) => size).sort((a, b) => a - b);
        const [least = 0, median = 0] = [sizes[0], sizes[sizes.length >> 1]];
        assert.ok(least >= 8.5 && (name === "tree" || median >= 11), `${instance}'s ${name}: ${least}, ${median}`);
        assert.ok(!scrolls || (instance === "tree-slow" && name === "tree"), `${instance}'s ${name} scrolls`);
      }
      assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= window.innerWidth));
    });
  }
});

test("the cluster runs with its 480 cores, and the slider goes to 4,096", () =>
  inTab("instance=tree-fast", async (page) => {
    await page.select("#set-machine", "cluster");
    await settled(page);
    assert.match(await text(page, "#title"), /480 processors of cluster/);
    assert.deepEqual(
      await download(page, "#outcome-json", "run.json"),
      shell("meiko run tree-fast --machine cluster --json"),
    );
    await page.focus("#slide-processors");
    await page.keyboard.press("End");
    await settled(page);
    assert.match(await text(page, "#title"), /4,?096 processors/);
    assert.equal(await text(page, "#notice"), "");
    const { fingerprint } = JSON.parse(shell("meiko run tree-fast --machine cluster -p 4096 --json"));
    assert.ok((await download(page, "#curve-csv", "results.csv")).includes(fingerprint));
    const groups = await page.$$eval("#ring-chart title", (titles) => titles.map((title) => title.textContent));
    assert.deepEqual([groups.length, groups.at(-1)?.split(":")[0]], [256, "processors 4080–4095"]);
  }));

test("numbers above 2^53 keep every digit, and a pin keeps its own file", () =>
  inTab("instance=tree-fast&processors=2&noise=1%25&latency=10000000s&seed=18446744073709551615", async (page) => {
    await upload(page, "large.dat", "2\n0 1\n1 0\n0 9007199254740993\n0 0\n");
    await settled(page);
    assert.match(await text(page, "#ending"), /9007199254740993/);
    const json = await download(page, "#outcome-json", "run.json");
    assert.equal(json, shell(`${await text(page, "#command")} --json`));
    assert.match(json, /"simulated_nanoseconds": \d{17}.*"seed": "?18446744073709551615/s);
    await page.click("#pin");
    await page.click("#more summary");
    await enter(page, "seed", "18446744073709551614");
    await reload(page);
    assert.match(await text(page, "#differences"), /seed 18446744073709551615 → 18446744073709551614\./);

    await upload(page, "other.dat", "2\n0 1\n1 0\n0 3\n3 0\n");
    await reload(page);
    assert.match(await text(page, "#ending"), /best value 6$/);
    assert.match(await text(page, "#pinned-title"), /^large.*9007199254740993/);
    assert.ok((await chart(page, "timeline")).words.some(({ text }) => text === "pin 1"));
  }));

test("a browser that stores nothing still pins, and says that a reload loses it", () =>
  inTab("instance=tree-fast", async (page) => {
    await page.evaluate(() => {
      Storage.prototype.setItem = () => {
        throw new DOMException("full", "QuotaExceededError");
      };
    });
    await upload(page, "two.dat", "2\n0 1\n1 0\n0 3\n3 0\n");
    await settled(page);
    await page.click("#pin");
    for (const note of ["#note-file", "#pin-note"]) assert.match(await text(page, note), /a reload loses it/);
  }));

test("the page works under a path of a reverse proxy whose name is allowed", async (context) => {
  let target = "";
  const proxy = createServer((asked, answer) => {
    const { method, headers, url = "" } = asked;
    const passed = request(target + url.replace("/meiko/", ""), { method, headers }, (given) =>
      given.pipe(answer.writeHead(given.statusCode ?? 502, given.headers)),
    );
    asked.pipe(passed.on("error", () => answer.destroy()));
  }).listen(0, "127.0.0.1");
  await once(proxy, "listening");
  // Browsers themselves take every name under localhost for loopback.
  const name = `lab.localhost:${/** @type {import("node:net").AddressInfo} */ (proxy.address()).port}`;
  const behind = await startServer("--allow-host", name);
  context.after(() => {
    proxy.close().closeAllConnections();
    behind.stop();
  });
  target = behind.address;
  await inTab("instance=nug10", (page) => assertShows(page, "nug10"), `http://${name}/meiko/`);
});
