// The tabs under the headline. The arrow keys move between them.

import { $, make } from "./dom.js";

let wanted = "answer";

const buttons = () => [...$("tabs").children].filter((button) => !button.hidden);

export function build(titles) {
  for (const [name, title] of titles) {
    const button = make("button", { type: "button", id: `tab-${name}`, role: "tab", name, hidden: true }, title, make("span"));
    button.setAttribute("aria-controls", `panel-${name}`);
    button.onclick = () => choose(name);
    $("tabs").append(button);
    const panel = $(`panel-${name}`) ?? $("panels").appendChild(make("div", { id: `panel-${name}` }));
    Object.assign(panel, { role: "tabpanel", tabIndex: 0, hidden: true }).setAttribute("aria-labelledby", button.id);
    panel.prepend(make("div", { id: `part-${name}`, className: "omissions-report" }));
  }
  $("tabs").onkeydown = (event) => {
    const shown = buttons();
    const place = shown.indexOf(event.target);
    const next = { ArrowRight: place + 1, ArrowLeft: place - 1, Home: 0, End: -1 }[event.key];
    if (next === undefined) return;
    event.preventDefault();
    shown.at(next % shown.length).click();
    $("tabs").querySelector("[aria-selected=true]").focus();
  };
}

/** Offer a tab or take it away. `count` stands beside its title. */
export function offer(name, isOffered, count = 0) {
  $(`tab-${name}`).hidden = !isOffered;
  $(`tab-${name}`).lastChild.textContent = count ? ` (${count})` : "";
  choose(wanted);
}

/** While the tab that was chosen is away, the first stands in for it. */
export function choose(name) {
  wanted = name;
  const shown = buttons();
  const chosen = shown.find((button) => button.name === name) ?? shown[0];
  $("tabs").hidden = !chosen;
  for (const button of $("tabs").children) {
    Object.assign(button, { ariaSelected: String(button === chosen), tabIndex: button === chosen ? 0 : -1 });
    $(`panel-${button.name}`).hidden = button !== chosen;
  }
}
