// Tick boxes for the reviewers, and for the decisions that mean included. They make the words of `include`.

import { make } from "./dom.js";
import { Unfinished } from "./fields.js";

const LIKELY = /^(1|y|yes|true|in|incl?|included?|relevant|keep|maybe)$/i;

export function reviewers() {
  const element = make("div", { className: "reviewers" });
  // What the files hold, and what is ticked. `names` is null until the user or a saved study has said.
  let offered = null;
  let names = null;
  let values = null;
  // A saved study may give each reviewer values of their own, which the boxes cannot show.
  let saved = [];

  const ticked = () => names ?? new Set(offered?.votes ? offered.columns.map((column) => column.name) : []);
  const chosen = () => offered?.columns.filter((column) => ticked().has(column.name)) ?? [];
  const decisions = () => [...new Set(chosen().flatMap((column) => column.values))];
  const meant = () => values ?? new Set(decisions().filter((value) => LIKELY.test(value)));

  function boxes(legend, entries, set, keep) {
    const box = ([name, hint]) => {
      const input = make("input", { type: "checkbox", checked: set.has(name) });
      input.oninput = () => {
        set[input.checked ? "add" : "delete"](name);
        saved = [];
        keep(set);
      };
      return make("label", { className: "tick" }, input, make("span", { dir: "auto" }, name, hint && make("small", {}, ` (${hint})`)));
    };
    return make("fieldset", {}, make("legend", {}, legend), ...entries.map(box));
  }

  const second = make("div");
  function drawDecisions() {
    const entries = offered.votes ? [] : decisions().map((value) => [value]);
    second.replaceChildren(entries.length ? boxes("Decisions that mean included", entries, meant(), (set) => (values = set)) : "");
  }

  function draw() {
    if (!offered?.columns.length) return element.replaceChildren();
    const legend = offered.votes ? "Reviewers to compare" : "Reviewers to compare: tick their columns";
    const keep = (set) => {
      names = set;
      drawDecisions();
    };
    drawDecisions();
    element.replaceChildren(boxes(legend, offered.columns.map(({ name, hint }) => [name, hint]), ticked(), keep), second);
  }

  return {
    element,
    /** Say what the files hold. Boxes that are on show stay, so that the keyboard keeps its place. */
    offer(found) {
      if (JSON.stringify(found) === JSON.stringify(offered)) return;
      offered = found;
      draw();
    },
    get() {
      if (saved.length) return saved;
      if (!names || !offered) return [];
      if (offered.votes && !chosen().length) throw new Unfinished("Tick the reviewers to compare.");
      const included = decisions().filter((value) => offered.votes || meant().has(value));
      if (chosen().length && !included.length) throw new Unfinished("Tick the decisions that mean included.");
      return chosen().flatMap(({ name }) => included.map((value) => `${name}=${value}`));
    },
    set(words) {
      const parts = (saved = words).map((word) => word.match(/^([^=]*)=?(.*)$/s).slice(1));
      [names, values] = [0, 1].map((side) => (words.length ? new Set(parts.map((part) => part[side].trim())) : null));
      offered = null;
      draw();
    },
    /** The files have changed, so the boxes may be for columns that have gone. */
    doubt() {
      offered = null;
      draw();
    },
  };
}
