// Near matches, side by side, and the user's verdict on each.

import { $, make } from "./dom.js";
import * as tabs from "./tabs.js";

const AT_A_TIME = 25;
const TITLES = { doi: "DOI", pmid: "PMID", record: "Place" };
const VERDICTS = [["The same item", true], ["Different items", false], ["Not decided", null]];

let serial = 0;

const bare = (text) => text.toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");
const disagree = (first, second) => first && second && bare(first) !== bare(second);

export class Pairs {
  constructor(changed) {
    Object.assign(this, { changed, byKey: new Map(), shown: AT_A_TIME, unsaved: false });
  }

  verdicts() {
    const decided = [...this.byKey.values()].filter((pair) => pair.same !== null);
    return Object.fromEntries(decided.map((pair) => [pair.key, pair.same]));
  }

  /** Take the verdicts of a saved sheet. Returns how many contradict earlier ones, which are kept. */
  adopt(pairs) {
    const opposed = (pair) => this.byKey.get(pair.key)?.same === !pair.same;
    const agreed = pairs.filter((pair) => !opposed(pair));
    for (const pair of agreed) this.byKey.set(pair.key, pair);
    return pairs.length - agreed.length;
  }

  /** A decided pair stays where it is, so that its verdict can be changed. */
  update(open) {
    const keys = new Set(open.map((pair) => pair.key));
    for (const [key, pair] of this.byKey) if (pair.same === null && !keys.has(key)) this.byKey.delete(key);
    for (const pair of open) if (!this.byKey.has(pair.key)) this.byKey.set(pair.key, pair);
  }

  clear() {
    this.byKey.clear();
    this.unsaved = false;
  }

  draw() {
    const cards = [...this.byKey.values()].slice(0, this.shown).map((pair) => (pair.card ??= this.card(pair)));
    // Moving a card would take the keyboard's focus from it.
    for (const card of [...$("pairs").children]) if (!cards.includes(card)) card.remove();
    cards.forEach((card, place) => {
      card.querySelector("caption span").textContent = `Pair ${place + 1} of ${this.byKey.size}`;
      if (!card.isConnected) $("pairs").insertBefore(card, $("pairs").children[place] ?? null);
    });
    $("more").hidden = this.byKey.size <= this.shown;
    $("more").onclick = () => {
      const first = this.shown;
      this.shown += AT_A_TIME;
      this.draw();
      $("pairs").children[first].querySelector(":checked").focus();
    };
    tabs.offer("near", this.byKey.size > 0, [...this.byKey.values()].filter((pair) => pair.same === null).length);
  }

  card(pair) {
    const name = `pair-${++serial}`;
    const rows = pair.rows.map(([field, ...texts]) =>
      make(
        "tr",
        { className: field !== "record" && disagree(...texts) ? "differs" : "" },
        make("th", { scope: "row" }, TITLES[field] ?? field[0].toUpperCase() + field.slice(1)),
        ...texts.map((text) => make("td", { dir: "auto" }, text)),
      ),
    );
    const caption = make("caption", { id: name }, make("span"), `: ${pair.reason}`);
    const choices = VERDICTS.map(([title, same]) => {
      const radio = make("input", { type: "radio", name, checked: pair.same === same });
      radio.onchange = () => {
        pair.same = same;
        this.unsaved = true;
        this.changed();
      };
      return make("label", {}, radio, title);
    });
    const group = make("div", { className: "verdict", role: "radiogroup" }, ...choices);
    group.setAttribute("aria-labelledby", name);
    return make("li", {}, make("table", {}, caption, make("tbody", {}, ...rows)), group);
  }
}
