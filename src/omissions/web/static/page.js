// Joins the form to the server, and the server's replies to the page.

import { Desk } from "./desk.js";
import { $, make, say } from "./dom.js";
import { Unfinished } from "./fields.js";
import * as picking from "./picking.js";
import * as results from "./results.js";
import * as server from "./server.js";
import * as tabs from "./tabs.js";

// In milliseconds: a pause in typing.
const PAUSE = 350;

const about = await server.about();
const desks = Object.fromEntries(about.kinds.map((kind) => [kind.name, new Desk(kind, ask)]));
let desk, running, typing;

function turnTo(name) {
  desk = desks[name];
  $("form").elements.kind.value = name;
  say($("credit"), "");
  say($("refused"), "");
  results.waiting(desk.kind.wanted);
  tabs.choose("answer");
  desk.show();
}

/** Give up earlier work. */
function restart() {
  clearTimeout(typing);
  running?.abort();
  return (running = new AbortController()).signal;
}

/** Ask for the answer to the form as it stands, or for one of its files. */
async function ask(download = "") {
  // Otherwise an answer that is out of date would be left on show.
  if (download && $("results").classList.contains("stale")) await ask();
  const signal = restart();
  const uploads = desk.shelf.uploads();
  const warnings = [];
  desk.refresh();
  try {
    const form = { ...desk.describe(uploads), download };
    results.begin(!download);
    const blobs = uploads.flatMap((upload) => upload.files.map((file) => file.blob));
    for await (const event of server.work(form, blobs, signal)) {
      if (signal.aborted) return;
      if (event.progress) results.progress(event.progress);
      if (event.warning) warnings.push(event.warning);
      if (event.read) onRead(uploads[event.read.upload].entry, event.read);
      if (event.reviewers) desk.reviewers.offer(event.reviewers);
      // The boxes can be read only once the server has said what the files hold.
      if (event.again || (event.reviewers && String(desk.reviewers.get()) !== String(form.given.include ?? ""))) {
        return ask(download);
      }
      if (event.waiting) results.waiting(event.waiting);
      if (event.question) askAbout(event.question, uploads);
      if (event.download) onDownload(event);
      if (event.result) {
        desk.pairs.update(event.result.pairs ?? []);
        results.show(event.result, warnings, ask);
        results.explainCommand(uploads, Object.keys(form.verdicts).length);
        desk.pairs.draw();
      }
    }
  } catch (error) {
    if (signal.aborted) return;
    if (error instanceof Unfinished) results.waiting(error.message);
    else onFailure(error.message, download);
  }
  if (!signal.aborted) results.end();
}

function onFailure(text, download) {
  const { shelf } = desk;
  results.failure(text, Boolean(download) && !$("result").hidden);
  if (!shelf.many && shelf.chosen && !download) shelf.tell(shelf.chosen, { text: "It gave no answer. The message says why." });
  if (text === server.STOPPED) results.offer("Try again", () => ask(download));
  if (shelf.sheet && text.startsWith(shelf.sheet.name)) {
    results.offer("Download that sheet, and go on without it", () => {
      results.save(shelf.sheet.name, shelf.sheet.files[0].blob);
      shelf.change(() => shelf.remove(shelf.sheet));
    });
  }
  openFieldsIn(text);
  const other = about.kinds.find((kind) => kind !== desk.kind && text.includes(`“${kind.title}”`));
  if (!other || !shelf.entries.length) return;
  results.offer(`Open it as “${other.title}”`, () => {
    for (const entry of shelf.many ? [...shelf.entries] : [shelf.chosen]) {
      shelf.remove(entry);
      desks[other.name].shelf.add({ ...entry, read: null, role: "" });
    }
    turnTo(other.name);
    ask();
  });
}

/** A message names a field by its label. */
function openFieldsIn(text) {
  for (const field of desk.fields.fields) {
    if (text.includes(`“${field.label}”`)) field.element.closest("details")?.setAttribute("open", "");
  }
}

function onRead(entry, read) {
  const { shelf, pairs } = desk;
  if (read.pairs) {
    const opposed = pairs.adopt(read.pairs);
    shelf.remove(entry);
    say($("credit"), `Decisions taken from ${entry.name}: ${read.pairs.length - opposed}.`);
    if (opposed) {
      say($("refused"), `${entry.name} contradicts ${opposed} of the decisions on the page. Those were left as they were, so check them.`);
    }
  } else if (read.sheet) {
    const replace = (old) => confirm(`${old.name} has judgements that ${entry.name} lacks. Use ${entry.name} all the same?`);
    shelf.takeAsSheet(entry, read.sheet.keeps || !shelf.sheet || replace(shelf.sheet));
  } else shelf.tell(entry, read);
  if (read.error) openFieldsIn(read.error);
}

/** A new file may be the final list, and it may be an update of an `earlier` file. */
function askAbout({ upload, earlier, final }, uploads) {
  const { shelf } = desk;
  const [entry, old] = [uploads[upload].entry, uploads[earlier]?.entry];
  const use = (role) => () => shelf.change(() => (entry.role = role));
  const no = [final ? "No, it is a search" : "No, use both", use("search")];
  if (old) {
    results.question(
      `Is ${entry.name} an update of ${old.name}?`,
      `${final ? "Its name suggests so" : "It repeats that file's records"}. Counted as one more search, an update would give a wrong answer.`,
      [["Yes, use it in its place", () => shelf.change(() => shelf.replace(old, entry))], no],
    );
  } else {
    results.question(
      `Is ${entry.name} your final list of included studies?`,
      "Its name suggests so. A final list says which records are relevant. Counted as one more search, it would give a wrong answer.",
      [["Yes, it is the final list", use("relevant")], no],
    );
  }
}

function onDownload({ download: name, blob, role }) {
  results.save(name, blob);
  if (role === "study" || role === "decisions") desk.pairs.unsaved = false;
  if (role !== "recheck" || desk.shelf.sheet) return;
  // The order was drawn once, and belongs to the study from now on.
  desk.shelf.add({ name, folder: false, role, files: [{ path: name, blob }] });
  setTimeout(ask);
}

async function openStudy(picked) {
  const signal = restart();
  results.begin(false);
  try {
    const form = { kind: "open", uploads: [{ name: picked.name, folder: false, paths: [picked.name] }] };
    for await (const { study, blob } of server.work(form, [picked.files[0].blob], signal)) {
      if (!study) continue;
      if (!desks[study.kind].isEmpty && !confirm(`Replace what is on the page with ${picked.name}?`)) break;
      let end = 0;
      const file = ([path, size]) => ({ path, blob: blob.slice(end, (end += size)) });
      desks[study.kind].fill({ ...study, uploads: study.uploads.map((each) => ({ ...each, files: each.files.map(file) })) });
      turnTo(study.kind);
      say($("credit"), `Opened ${picked.name}.`);
    }
  } catch (error) {
    say($("refused"), error.message);
  }
}

async function add(picked) {
  const refused = [];
  say($("refused"), "");
  const studies = await Promise.all(picked.map(picking.isStudy));
  // First, so that exports that come with it are added to it.
  for (const study of picked.filter((_, place) => studies[place])) await openStudy(study);
  for (const each of picked.filter((_, place) => !studies[place])) {
    if (desk.counts.length) turnTo("lists");
    const files = [...(desk.shelf.many ? desk.shelf.entries : []), each].flatMap((entry) => entry.files);
    const bytes = files.reduce((sum, file) => sum + file.blob.size, 0);
    if (bytes > about.limits.bytes || files.length > about.limits.files) {
      refused.push(`${each.name} was not added. ${about.limits.message}`);
      continue;
    }
    try {
      desk.shelf.add(await picking.copied(each));
      desk.reviewers.doubt();
    } catch {
      refused.push(`${each.name} could not be opened. Close it in any other program, and try again.`);
    }
  }
  if (refused.length) say($("refused"), refused.join(" "));
  ask();
}

const mayDiscard = () => !desk.pairs.unsaved || confirm("Discard your decisions on the near matches?");

async function loadExample() {
  const own = desk.shelf.entries.some((entry) => !entry.isExample);
  if ((own && !confirm("Replace your files with the example?")) || !mayDiscard()) return;
  const { name, example } = desk.kind;
  const signal = restart();
  results.begin(true);
  const fetched = async ([path, address]) => ({ path, blob: await server.exampleFile(address) });
  const load = async ({ paths, ...rest }) => ({ ...rest, isExample: true, files: await Promise.all(paths.map(fetched)) });
  try {
    desks[name].fill({ ...example, uploads: await Promise.all((example.files ?? []).map(load)) });
    if (signal.aborted) return;
    say($("credit"), example.credit);
    say($("refused"), "");
    ask();
  } catch (error) {
    results.end();
    results.failure(error.message);
  }
}

$("kinds").append(
  ...about.kinds.map(({ name, title, blurb }) =>
    make("label", {}, make("input", { type: "radio", name: "kind", value: name }), make("b", {}, title), make("small", {}, blurb)),
  ),
);
$("form").addEventListener("input", ({ target }) => {
  if (target.closest("#files") || target.type === "file") return;
  if (target.name === "kind") turnTo(target.value);
  if (target.type !== "text") return ask();
  restart();
  $("results").classList.add("stale");
  typing = setTimeout(ask, PAUSE);
});
$("form").onsubmit = async (event) => {
  event.preventDefault();
  await ask();
  // On a phone the answer is below the form.
  if ($("results").getBoundingClientRect().top > innerHeight / 2) $("results").scrollIntoView();
};
$("example").onclick = loadExample;
$("clear").onclick = () => {
  if (!mayDiscard()) return;
  desk.clear();
  turnTo(desk.kind.name);
  ask();
};
$("save").onclick = () => ask(about.downloads.study);
$("get-sheet").onclick = () => ask(about.downloads.sheet);
$("enter-check").onclick = () => {
  $("checks").open = true;
  $("checks").querySelector("input").focus();
};
for (const id of ["choose", "open", "bring-sheet"]) $(id).onclick = () => $(id === "open" ? "study-picker" : "picker").click();
$("choose-folder").onclick = () => $("folder-picker").click();
const asStudy = (files) => picking.fromPicker(files).map((each) => ({ ...each, isStudy: true }));
for (const [id, read] of [["picker", picking.fromPicker], ["folder-picker", picking.fromFolderPicker], ["study-picker", asStudy]]) {
  $(id).onchange = async () => {
    await add(read($(id).files));
    $(id).value = "";
  };
}
// A file may be dropped anywhere, since one that missed the box would otherwise replace the page.
document.ondragover = (event) => {
  event.preventDefault();
  document.body.classList.add("dragging");
};
document.ondragleave = () => document.body.classList.remove("dragging");
document.ondrop = async (event) => {
  document.body.classList.remove("dragging");
  if (!event.dataTransfer.types.includes("Files")) return;
  event.preventDefault();
  add(await picking.fromDrop(event.dataTransfer));
};
addEventListener("beforeunload", (event) => Object.values(desks).some(({ pairs }) => pairs.unsaved) && event.preventDefault());

$("version").textContent = about.version;
turnTo(about.kinds[0].name);
ask();
