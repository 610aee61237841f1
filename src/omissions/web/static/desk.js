// All that the user has given for one kind of data: the counts or files, the fields and the verdicts.

import { $, make } from "./dom.js";
import { Fields, Unfinished, digits } from "./fields.js";
import { Pairs } from "./pairs.js";
import { reviewers } from "./reviewers.js";
import { Shelf } from "./shelf.js";

const COUNTS = ["Found by the first search", "Found by the second search", "Found by both"];

export class Desk {
  /** `changed` is called when a file or a verdict has changed. */
  constructor(kind, changed) {
    const matches = kind.command === "lists";
    this.kind = kind;
    this.reviewers = reviewers();
    this.fields = new Fields(kind.name, kind.options, { include: this.reviewers });
    this.counts = kind.command === "counts" ? COUNTS.map(() => make("input", { inputMode: "numeric" })) : [];
    this.shelf = new Shelf(matches ? kind.roles : null, () => {
      this.reviewers.doubt();
      changed();
    });
    this.pairs = new Pairs(changed);
  }

  /** Put this desk on the page, in place of any other. */
  show() {
    for (const input of this.counts) input.setAttribute("aria-describedby", "shared");
    $("counts").replaceChildren(...this.counts.map((input, place) => make("label", {}, COUNTS[place], input)));
    $("typed").hidden = $("estimate").hidden = !this.counts.length;
    $("dropped").hidden = !$("typed").hidden;
    $("invitation").textContent = this.kind.invitation;
    $("choose-folder").hidden = !this.shelf.many;
    for (const box of document.querySelectorAll("[data-group]")) {
      const fields = this.fields.of(box.dataset.group);
      box.querySelector(".fields").replaceChildren(...fields.map((field) => field.element));
      box.hidden = !fields.length;
    }
    this.refresh();
  }

  refresh() {
    for (const box of document.querySelectorAll("details[data-group]")) {
      const changed = this.fields.changed(box.dataset.group);
      box.querySelector("summary small").textContent = changed ? ` ${changed} set` : "";
    }
    this.shelf.draw();
    this.pairs.draw();
  }

  /** The form that the server reads. Throws if there is more to fill in. */
  describe(uploads) {
    const texts = this.counts.map((input) => input.value.trim());
    const hasData = this.counts.length ? texts[0] : uploads.some((upload) => upload.role !== "recheck");
    if (!hasData) throw new Unfinished(this.kind.wanted);
    const given = this.fields.given();
    // One search is enough for a check, or to plan one.
    if ((given.random_sample || given.recheck || given.rest || given.recall) && !texts[1] && !texts[2]) texts.splice(1);
    if (!texts.every(Boolean)) throw new Unfinished(this.kind.wanted);
    return {
      kind: this.kind.name,
      counts: texts.map((text, place) => digits(text, COUNTS[place])),
      given,
      verdicts: this.pairs.verdicts(),
      uploads: uploads.map(({ name, folder, role, files }) => ({ name, folder, role, paths: files.map((f) => f.path) })),
    };
  }

  get isEmpty() {
    return !this.counts.some((input) => input.value.trim()) && this.shelf.entries.every((entry) => entry.isExample);
  }

  clear() {
    for (const input of this.counts) input.value = "";
    this.shelf.clear();
    this.pairs.clear();
    this.fields.clear();
  }

  /** Take what a saved study or an example holds. */
  fill({ counts = [], given, uploads = [] }) {
    this.clear();
    counts.forEach((count, place) => (this.counts[place].value = count));
    if (given) this.fields.set(given);
    for (const upload of uploads) this.shelf.add(upload);
  }
}
