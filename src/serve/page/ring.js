// The processors in a ring, with their pools at any moment of a recording.

import { byId, download, SVG_TYPE, setText, svg } from "./dom.js";

/** @import { Activity, Events, Recording } from "./api.js" */

const SIZE = 360;
const RADIUS = 100;
const LONGEST_BAR = 40;
/** Beyond this many processors, numbers would overlap. */
const MOST_LABELLED = 24;
const PLAY_MILLISECONDS = 8000;
const INK = "#1d2329";
const GREY = "#6e7780";

export class Ring {
  #activities;
  #slider = /** @type {HTMLInputElement} */ (byId("moment"));
  /** @type {Recording | null} */
  #recording = null;
  /** @type {string[]} */
  #times = [];
  /** The moment as a share of the run, which stays when the run changes. */
  #share = 0.5;
  /** @type {number | undefined} */
  #timer;

  /** @param {Activity[]} activities */
  constructor(activities) {
    this.#activities = activities;
    this.#slider.addEventListener("input", () => {
      this.#pause();
      this.#goTo(this.#slider.valueAsNumber);
    });
    byId("play").addEventListener("click", () => (this.#timer === undefined ? this.#play() : this.#pause()));
    byId("ring-svg").addEventListener("click", () => {
      const drawn = byId("ring-chart").firstElementChild;
      if (drawn) download("ring.svg", new XMLSerializer().serializeToString(drawn), SVG_TYPE);
    });
  }

  /**
   * @param {Events["comparison"]} comparison
   * @param {boolean} isShared Whether all processors have one pool.
   */
  show({ recording, times, placement }, isShared) {
    this.#times = times;
    // The ring is in the order of the ranks, and links are between the machine's processors.
    const rank = (/** @type {number} */ id) => (placement.length > 0 ? placement.indexOf(id) : id);
    const links = recording.links.map((link) => ({ ...link, from: rank(link.from), to: rank(link.to) }));
    this.#recording = { ...recording, links };
    this.#slider.max = String(this.#last());
    const group = recording.pools[0]?.processors.end ?? 1;
    const own = group > 1 ? `Each bar is the nodes in the pools of ${group} neighbours.` : "Bars are nodes in a pool.";
    const bars = isShared ? "The shared pool stands at processor 0." : own;
    setText("ring-key", `${bars} Colours are the timeline's. Darker links carried more over the whole run.`);
    this.#draw(Math.round(this.#share * this.#last()));
  }

  #last() {
    return (this.#recording?.moments.length ?? 1) - 1;
  }

  #play() {
    if (this.#slider.valueAsNumber === this.#last()) this.#goTo(0);
    const step = () =>
      this.#slider.valueAsNumber < this.#last() ? this.#goTo(this.#slider.valueAsNumber + 1) : this.#pause();
    this.#timer = window.setInterval(step, PLAY_MILLISECONDS / this.#last());
    setText("play", "Pause");
  }

  #pause() {
    window.clearInterval(this.#timer);
    this.#timer = undefined;
    setText("play", "Play");
  }

  /** @param {number} moment */
  #goTo(moment) {
    this.#share = moment / Math.max(1, this.#last());
    this.#draw(moment);
  }

  /** @param {number} moment */
  #draw(moment) {
    if (!this.#recording) return;
    const { pools } = this.#recording;
    const sizes = pools.map(({ nodes }) => nodes[moment] ?? 0);
    const largest = Math.max(1, ...pools.map(({ nodes }) => Math.max(...nodes)));
    const time = this.#times[moment] ?? "";
    const stored = `${sizes.reduce((sum, size) => sum + size, 0).toLocaleString("en")} stored`;
    const count = pools.at(-1)?.processors.end ?? 1;
    const processors = pools.map(({ processors }, index) =>
      processor(processors, count, sizes[index] ?? 0, largest, this.#activity(processors.start, moment)),
    );
    const middle = SIZE / 2;
    const frame = { viewBox: `${-middle} ${-middle} ${SIZE} ${SIZE}`, width: SIZE, height: SIZE };
    const type = { "font-family": "'DejaVu Sans', Verdana, sans-serif", "text-anchor": "middle", fill: INK };
    const label = `Pools at ${time}: ${sizes.join(", ")}`;
    byId("ring-chart").replaceChildren(
      svg(
        "svg",
        { ...frame, ...type, role: "img", "aria-label": label },
        svg("rect", { x: -middle, y: -middle, width: SIZE, height: SIZE, fill: "#fff" }),
        svg("circle", { r: RADIUS, fill: "none", stroke: "#e2e6ea" }),
        ...links(this.#recording, count),
        svg("circle", { r: 50, fill: "#fff", opacity: 0.9 }),
        svg("text", { "font-size": 17, "font-weight": "bold" }, time),
        svg("text", { y: 17, "font-size": 13, fill: GREY }, stored),
        ...processors,
      ),
    );
    this.#slider.valueAsNumber = moment;
    this.#slider.setAttribute("aria-valuetext", `${time}, ${stored}`);
  }

  /**
   * What a processor did most around a moment.
   * @param {number} id
   * @param {number} moment
   */
  #activity(id, moment) {
    if (!this.#recording) return undefined;
    const { moments, slices, timeline } = this.#recording;
    const slice = Math.min(slices - 1, Math.floor((slices * (moments[moment] ?? 0)) / (moments.at(-1) || 1)));
    const shares =
      timeline.find(({ processors }) => id < processors.end)?.per_mille.map((row) => row[slice] ?? 0) ?? [];
    return this.#activities[shares.indexOf(Math.max(...shares))];
  }
}

/**
 * A point on the ray of processor `id` of `count`. Processor 0 is at the top.
 * @param {number} id
 * @param {number} count
 * @param {number} radius
 */
function place(id, count, radius) {
  const angle = (2 * Math.PI * id) / count;
  return { x: (radius * Math.sin(angle)).toFixed(1), y: (-radius * Math.cos(angle)).toFixed(1) };
}

/**
 * @param {Recording} recording
 * @param {number} count Of processors.
 */
function links({ links }, count) {
  const most = links[0]?.bytes || 1;
  return links.map(({ from, to, bytes }) => {
    const [start, end] = [place(from, count, RADIUS), place(to, count, RADIUS)];
    const opacity = (0.06 + (0.6 * bytes) / most).toFixed(2);
    return svg("line", { x1: start.x, y1: start.y, x2: end.x, y2: end.y, stroke: GREY, "stroke-width": 1.3, opacity });
  });
}

/**
 * @param {{start: number, end: number}} processors One, or on a large machine some neighbours.
 * @param {number} count
 * @param {number} size Of its pool.
 * @param {number} largest Of any pool in the run.
 * @param {Activity | undefined} activity
 */
function processor({ start: id, end: next }, count, size, largest, activity) {
  const radius = Math.min(11, (0.85 * Math.PI * RADIUS * (next - id)) / count);
  const name = next - id > 1 ? `processors ${id}–${next - 1}` : `processor ${id}`;
  const [foot, length] = [RADIUS + radius + 2, (LONGEST_BAR * size) / largest];
  const [centre, start, end] = [place(id, count, RADIUS), place(id, count, foot), place(id, count, foot + length)];
  const bar = { x1: start.x, y1: start.y, x2: end.x, y2: end.y, stroke: "#009e73", "stroke-width": 1.4 * radius };
  const group = svg(
    "g",
    {},
    svg("title", {}, `${name}: ${size.toLocaleString("en")} stored, ${activity?.name}`),
    svg("line", bar),
    svg("circle", { cx: centre.x, cy: centre.y, r: radius.toFixed(1), fill: activity?.colour ?? GREY }),
  );
  if (count <= MOST_LABELLED) {
    const text = { dy: "0.35em", "font-size": 12 };
    const short = size.toLocaleString("en", { notation: "compact" });
    group.append(
      svg("text", { ...centre, ...text, fill: isDark(activity?.colour ?? GREY) ? "#fff" : INK }, String(id)),
      svg("text", { ...place(id, count, foot + length + 13), ...text }, short),
    );
  }
  return group;
}

/** @param {string} colour As `#rrggbb`. Its green tells most of its lightness. */
function isDark(colour) {
  return Number.parseInt(colour.slice(3, 5), 16) < 120;
}
