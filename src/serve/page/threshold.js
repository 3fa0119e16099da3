// Asks at which value of one setting a condition starts or stops holding.

import { amended, ask } from "./api.js";
import { byId, html, setMessage, setText } from "./dom.js";
import { showPicture } from "./pictures.js";

/** @import { Catalog, Events, Question } from "./api.js" */

export class ThresholdCard {
  #question;
  #apply;
  #vary = /** @type {HTMLSelectElement} */ (byId("threshold-vary"));
  #keep = /** @type {HTMLInputElement} */ (byId("threshold-keep"));
  #asking = new AbortController();
  /** All that the answer on the card depends on. */
  #asked = "";

  /**
   * @param {Catalog} catalog
   * @param {() => Question} question
   * @param {(set: [string, string][]) => void} apply
   */
  constructor(catalog, question, apply) {
    this.#question = question;
    this.#apply = apply;
    this.#vary.append(...catalog.keys.filter((key) => key.is_numeric).map(({ name }) => html("option", {}, name)));
    this.#vary.value = "latency";
    byId("threshold-form").addEventListener("input", () => this.update());
    byId("threshold-form").addEventListener("submit", (event) => {
      event.preventDefault();
      this.#find();
    });
  }

  /** Takes the answer away if it is no longer that of the page's settings. */
  update() {
    if (this.#asked !== this.#dependsOn()) this.clear();
  }

  clear() {
    this.#asking.abort();
    this.#asked = "";
    setText("threshold-note", "");
    setText("threshold-error", "");
    byId("threshold-answer").hidden = byId("threshold-svg").hidden = true;
  }

  #dependsOn() {
    const blank = { [this.#vary.value]: "", curve: "", bands: "" };
    const { query, ...files } = amended(this.#question(), blank);
    return JSON.stringify([query.split("&").sort(), files, this.#vary.value, this.#keep.value]);
  }

  async #find() {
    this.clear();
    this.#asking = new AbortController();
    this.#asked = this.#dependsOn();
    const vary = this.#vary.value;
    setText("threshold-note", "searching…");
    const question = amended(this.#question(), { vary, keep: this.#keep.value });
    for await (const event of ask("threshold", question, this.#asking.signal)) {
      if (event.kind === "threshold") this.#show(event, vary);
      if (event.kind === "error") setMessage(byId("threshold-error"), event.message.replace(/^(keep|vary): /, ""));
      if (event.kind === "done") setText("threshold-error", event.capped);
      setText("threshold-note", event.kind === "progress" ? `searching for ${event.seconds} s…` : "");
    }
  }

  /**
   * @param {Events["threshold"]} answer
   * @param {string} vary
   */
  #show({ sentence, brackets, picture }, vary) {
    /** @param {{value: string, command: string}} side @param {number} index */
    const row = ({ value, command }, index) => {
      const button = html("button", { type: "button", "aria-label": `Apply ${vary}=${value}` }, "Apply");
      button.addEventListener("click", () => this.#apply([[vary, value]]));
      const words = html("div", {}, html("code", {}, command), html("p", { class: "hint" }, index ? "fails" : "holds"));
      return html("div", { class: "remedy" }, words, button);
    };
    setText("threshold-sentence", sentence);
    byId("threshold-sides").replaceChildren(...brackets.flatMap((sides) => sides.map(row)));
    byId("threshold-answer").hidden = byId("threshold-svg").hidden = false;
    showPicture("threshold", picture);
  }
}
