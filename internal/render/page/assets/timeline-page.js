// @ts-check
// The page that `replay -o timeline.html` writes.

import { html, pageData } from "./dom.js";
import { Header, noteList } from "./header.js";
import { History } from "./history.js";
import { Palette } from "./palette.js";
import { count, stepNamer } from "./words.js";

export function showTimeline() {
  /** @type {TimelineView} */
  const { graph, notes, steps, events } = pageData();
  const header = new Header();
  const history = new History(new Palette(), false);
  document.body.append(header.element, html("main", { class: "replay" }, history.element, noteList(notes)));

  const name = stepNamer(steps);
  header.show(graph, [`${name(steps[0])} to ${name(steps[steps.length - 1])}`, count(steps.length, "step"), count(events.length, "event")]);
  history.wanted = events.length ? { version: events[0].version } : undefined;
  history.show(steps, events, []);
}
