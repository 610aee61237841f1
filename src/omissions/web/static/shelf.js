// The files of one kind of data, and what was read from each.

import { $, make } from "./dom.js";

let serial = 0;

export class Shelf {
  /** With `roles`, every file is used as one of them. Otherwise one file is used, and the rest wait. */
  constructor(roles, changed) {
    Object.assign(this, { roles, many: Boolean(roles), changed }).clear();
  }

  /** `sheet` is that of the records to recheck. */
  clear() {
    Object.assign(this, { entries: [], chosen: null, sheet: null });
  }

  add(picked) {
    const name = this.freeName(picked.name);
    const files = picked.files.map(({ path, blob }) => ({ path: name === picked.name ? path : name + path.slice(picked.name.length), blob }));
    const entry = { role: "", ...picked, name, files, ownName: picked.name, id: `file-${++serial}`, partOf: null };
    if (entry.role === "recheck") this.sheet = entry;
    else this.entries.push((this.chosen = entry));
  }

  /** The file has proved to be a sheet of records to recheck. It replaces the earlier one, or is dropped. */
  takeAsSheet(entry, isWanted) {
    this.remove(entry);
    const { ownName: name, files } = entry;
    if (isWanted) this.add({ name, folder: false, role: "recheck", files: [{ ...files[0], path: name }] });
  }

  /** The update takes the place and the role of the `old` file, and of any that were joined to it. */
  replace(old, update) {
    const place = this.entries.indexOf(old);
    for (const each of [update, old, ...this.entries.filter(({ partOf }) => partOf === old)]) this.remove(each);
    const files = update.files.map(({ path, blob }) => ({ path: update.ownName + path.slice(update.name.length), blob }));
    this.add({ name: update.ownName, folder: update.folder, role: old.role, files });
    this.entries.splice(place, 0, this.entries.pop());
  }

  // Databases give every export the same name.
  freeName(name) {
    let free = name;
    for (let copy = 2; this.entries.some((entry) => entry.name === free); copy++) {
      free = name.replace(/(\.[^.]*)?$/, ` (${copy})$1`);
    }
    return free;
  }

  remove(entry) {
    if (this.sheet === entry) this.sheet = null;
    this.entries = this.entries.filter((each) => each !== entry);
    for (const each of this.entries) if (each.partOf === entry) each.partOf = null;
    if (this.chosen === entry) this.chosen = this.entries.at(-1) ?? null;
  }

  /** What to send. Files that were joined go as one folder, which is how the command would take them. */
  uploads() {
    const heads = this.many ? this.entries.filter((entry) => !entry.partOf) : [this.chosen].filter(Boolean);
    return [...heads, this.sheet].filter(Boolean).map((entry) => {
      const parts = this.entries.filter((each) => each.partOf === entry);
      const upload = { entry, name: entry.name, folder: entry.folder, files: entry.files, role: entry.role };
      if (!parts.length) return upload;
      const name = `${entry.name.replace(/\.[^./\\]*$|[/\\]$/, "")} and more`;
      // In a study from the command, a name may begin with the folders that led to it.
      const within = (each, path) => (path.startsWith(each.name) ? path.slice(each.name.search(/[^/\\]*[/\\]?$/)) : path);
      const moved = (each) => each.files.map(({ path, blob }) => ({ path: `${name}/${within(each, path)}`, blob }));
      return { ...upload, name, folder: true, joined: true, files: [entry, ...parts].flatMap(moved) };
    });
  }

  draw() {
    const focused = document.activeElement?.id;
    $("files").replaceChildren(...[...this.entries, this.sheet].filter(Boolean).map((entry) => this.card(entry)));
    if (focused?.startsWith("file-")) ($(focused) ?? $("choose")).focus();
  }

  /** Say what was read, without disturbing a control that is in use. */
  tell(entry, read) {
    const parts = this.entries.filter((each) => each.partOf === entry);
    const faulty = parts.find((each) => read?.error?.includes(`/${each.name}`));
    entry.read = faulty ? { text: `This search is left out, since ${faulty.name} could not be read.` } : read;
    for (const each of parts) each.read = each === faulty ? { ...read, inPart: true } : null;
    for (const each of [entry, ...parts]) $(`${each.id}-read`)?.replaceWith(this.reading(each));
  }

  reading(entry) {
    const { text, first, notes = [], error } = ((!entry.partOf || entry.read?.inPart) && entry.read) || {};
    return make(
      "div",
      { id: `${entry.id}-read` },
      text && make("p", {}, text),
      first && make("p", { className: "hint first", dir: "auto" }, `The first is: ${first}`),
      ...notes.map((note) => make("p", { className: "hint" }, note)),
      error && make("p", { className: "problem", role: "alert" }, error),
    );
  }

  card(entry) {
    const remove = make("button", { type: "button", id: `${entry.id}-remove`, ariaLabel: `Remove ${entry.name}` }, "Remove");
    remove.onclick = () => this.change(() => this.remove(entry));
    const top = make("div", { className: "top" }, make("b", { dir: "auto" }, entry.name), remove);
    const use = entry === this.sheet ? null : this.many ? this.role(entry) : this.choice(entry);
    return make("li", {}, top, this.reading(entry), use);
  }

  role(entry) {
    const others = this.entries.filter((each) => each !== entry && !each.partOf);
    const select = make(
      "select",
      { id: `${entry.id}-role`, ariaLabel: `What ${entry.name} is` },
      ...this.roles.map(([role, title]) => new Option(title, role)),
      ...others.map((each) => new Option(`More of ${each.name}`, each.id)),
    );
    select.value = entry.partOf?.id ?? (entry.role || "search");
    select.onchange = () =>
      this.change(() => {
        entry.partOf = others.find((each) => each.id === select.value) ?? null;
        entry.role = entry.partOf ? "search" : select.value;
        for (const each of this.entries) if (entry.partOf && each.partOf === entry) each.partOf = entry.partOf;
      });
    return select;
  }

  choice(entry) {
    if (this.entries.length < 2) return null;
    const properties = { type: "radio", name: "chosen", id: `${entry.id}-use`, checked: entry === this.chosen };
    const radio = make("input", { ...properties, ariaLabel: `Use this file: ${entry.name}` });
    radio.onchange = () => this.change(() => (this.chosen = entry));
    return make("label", { className: "tick" }, radio, "Use this file");
  }

  change(how) {
    how();
    this.draw();
    this.changed();
  }
}
