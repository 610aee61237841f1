// The form's fields, made from the server's table of options. Each gives its words as the command spells them.

import { make } from "./dom.js";

const BLANK = /\{(#?)([^}]+)\}/g;

/** A field that is not yet filled in well enough to be sent. */
export class Unfinished extends Error {}

/** 1.200 and 1,200 each mean two things, in different countries. */
export function digits(text, label) {
  if (!/^\d{1,30}$/.test(text)) throw new Error(`“${label}” must be a whole number, written with digits alone, such as 1200.`);
  return text;
}

function tick({ label }) {
  const box = make("input", { type: "checkbox" });
  return {
    element: make("label", { className: "tick" }, box, make("span", {}, label)),
    get: () => (box.checked ? ["yes"] : []),
    set: (words) => (box.checked = words.length > 0),
  };
}

function line({ label, several, suggestions, keyword }, kind) {
  const input = make("input");
  const list = suggestions && make("datalist", { id: `${kind}-${keyword}` }, ...suggestions.map((each) => new Option(each)));
  if (list) input.setAttribute("list", list.id);
  return {
    element: make("div", {}, make("label", {}, label, input), list),
    get: () => (several ? input.value.split(";") : [input.value]).map((text) => text.trim()).filter(Boolean),
    set: (words) => (input.value = (several ? words : words.slice(-1)).join("; ")),
  };
}

/** A spelling may have blanks. With only one spelling, there is nothing to choose and the blanks stand alone. */
function choice({ label, choices }) {
  const alone = choices.length === 1;
  const select = make("select", {}, ...choices.map(([spelling, title]) => new Option(title, spelling)));
  const blanksOf = (spelling) => [...spelling.matchAll(BLANK)].map((found) => found[2]);
  const inputs = new Map();
  for (const [, numeric, name] of choices.flatMap(([spelling]) => [...spelling.matchAll(BLANK)])) {
    if (!inputs.has(name)) inputs.set(name, make("input", { inputMode: numeric ? "numeric" : "text" }));
  }
  const labels = new Map([...inputs].map(([name, input]) => [name, make("label", {}, name, input)]));
  const blanks = make("div", { className: "pair" });
  const arrange = () => blanks.replaceChildren(...blanksOf(select.value).map((name) => labels.get(name)));
  select.addEventListener("input", arrange);
  const title = alone ? make("legend", {}, label) : make("label", {}, label, select);
  return {
    element: make(alone ? "fieldset" : "div", { className: "field" }, title, blanks),
    get() {
      const text = (name) => inputs.get(name).value.trim();
      if (!select.value || (alone && !blanksOf(select.value).some(text))) return [];
      const filled = (_, numeric, name) => {
        if (!text(name)) throw new Unfinished(`Fill in “${name}”, under “${label}”.`);
        return numeric ? digits(text(name), name) : text(name);
      };
      return [select.value.replace(BLANK, filled)];
    },
    set(words) {
      const word = words ? (words.at(-1) ?? "") : alone ? "" : choices[0][0];
      // Blanks that stand alone take whatever was typed, so that it can be put right.
      const blank = (_, numeric) => (numeric && !alone ? "(\\d+)" : "(.+)");
      const match = (spelling) => word.match(`^${spelling.replaceAll(".", "\\.").replace(BLANK, blank)}$`);
      let found = choices.map(([spelling]) => spelling).find(match);
      // A saved study may spell a value in a way that no choice does.
      if (found === undefined && !alone) select.add(new Option(word, (found = word)));
      select.value = found ?? choices[0][0];
      for (const input of inputs.values()) input.value = "";
      blanksOf(found ?? "").forEach((name, place) => (inputs.get(name).value = match(found)[place + 1].trim()));
      arrange();
    },
  };
}

export class Fields {
  /** `own` has the fields that the table cannot describe, by keyword. */
  constructor(kind, options, own = {}) {
    this.fields = options.map((option) => {
      const build = option.choices.length ? choice : option.switch ? tick : line;
      return { ...option, ...(own[option.keyword] ?? build(option, kind)) };
    });
    this.clear();
  }

  of = (group) => this.fields.filter((field) => field.group === group);

  /** Throws if a field is unfinished or wrong. */
  given() {
    return Object.fromEntries(this.fields.map((field) => [field.keyword, field.get()]).filter(([, words]) => words.length));
  }

  /** How many fields of a group are not as they started. */
  changed(group) {
    const differs = (field) => {
      try {
        return field.get().join() !== field.start;
      } catch {
        return true;
      }
    };
    return this.of(group).filter(differs).length;
  }

  set(given) {
    for (const field of this.fields) field.set(given[field.keyword] ?? []);
  }

  clear() {
    for (const field of this.fields) {
      field.set(field.choices.length ? null : []);
      field.start = field.get().join();
    }
  }
}
