// The answer's side of the page.

import { $, make, say } from "./dom.js";
import * as tabs from "./tabs.js";

// In milliseconds. Quicker work shows no bar.
const QUIET_FOR = 300;
const TABS = [
  ["answer", "Answer"],
  ["notes", "Warnings"],
  ["near", "Near matches"],
  ["next", "Narrow it"],
  ["data", "Data"],
  ["models", "Models"],
  ["paper", "For your paper"],
  ["keep", "Downloads"],
];

let timer;

tabs.build(TABS);

/** With `stale`, what is shown is about to be replaced. */
export function begin(stale) {
  clearTimeout(timer);
  progress({ task: "Starting", share: 0 });
  timer = setTimeout(() => ($("progress").hidden = false), QUIET_FOR);
  $("results").ariaBusy = "true";
  $("results").classList.toggle("stale", stale);
}

export function progress({ task, share }) {
  $("task").textContent = `${task}…`;
  const bar = $("progress").querySelector("progress");
  if (share) bar.value = share;
  else bar.removeAttribute("value");
}

export function end() {
  clearTimeout(timer);
  $("progress").hidden = true;
  $("results").ariaBusy = "false";
  $("results").classList.remove("stale");
}

/** The near matches stay, since a verdict may be the cause of an error. */
function only(shown) {
  for (const id of ["error", "empty", "question", "result"]) $(id).hidden = id !== shown;
  if (shown === "result") return;
  $("spoken").textContent = "";
  for (const [name] of TABS) if (name !== "near") tabs.offer(name, false);
}

export function waiting(text) {
  $("wanted").textContent = text;
  only("empty");
}

/** A download that fails leaves the answer as it was. */
export function failure(text, keepAnswer) {
  $("error").querySelector("p").textContent = text;
  $("remedy").replaceChildren();
  if (keepAnswer) $("error").hidden = false;
  else only("error");
}

/** It goes when it is pressed, so the keyboard's focus must go somewhere. */
function passing(title, act, className = "") {
  const onclick = () => {
    $("results").focus();
    act();
  };
  return make("button", { type: "button", className, onclick }, title);
}

/** A button under the error. */
export function offer(title, act) {
  $("remedy").append(passing(title, act));
}

/** Ask before answering. `replies` are pairs of a title and what to do, with the likeliest first. */
export function question(title, text, replies) {
  const buttons = replies.map(([reply, act], place) => passing(reply, act, place ? "" : "main"));
  $("question").replaceChildren(make("h2", {}, title), make("p", {}, text), make("p", { className: "actions" }, ...buttons));
  only("question");
  $("spoken").textContent = title;
}

export function show(result, warnings, download) {
  // The server has escaped all of the user's text, and the page's policy lets no inline script run.
  $("headline").textContent = $("spoken").textContent = result.headline;
  const urgent = new Set([...result.warnings, ...warnings]);
  $("warnings").replaceChildren(...[...urgent].map((text) => make("p", { className: "warning" }, text)));
  for (const [name] of TABS) {
    if (name === "near") continue;
    $(`part-${name}`).innerHTML = result.parts[name] ?? "";
    tabs.offer(name, name in result.parts || name === "keep" || (name === "next" && result.sheet), name === "notes" && result.notes);
  }
  $("command").textContent = result.command;
  const row = ([name, title, meaning]) =>
    make("li", {}, make("button", { type: "button", onclick: () => download(name) }, title), make("span", {}, meaning));
  $("downloads").replaceChildren(...result.downloads.map(row));
  $("sheet").hidden = !result.sheet;
  only("result");
}

export function explainCommand(uploads, hasVerdicts) {
  const sentences = ["This command gives the same result."];
  if (uploads.length) sentences.push("Type it in the folder that holds your files, under the names shown here.");
  for (const { name } of uploads.filter((each) => each.joined)) {
    sentences.push(`Put the files that you joined in a folder called “${name}”.`);
  }
  if (hasVerdicts) sentences.push("Save the decisions there too.");
  say($("about-command"), sentences.join(" "));
}

export function save(name, blob) {
  const link = make("a", { href: URL.createObjectURL(blob), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
