// @ts-check
// The page that `replay -o timeline.html` writes.

import { html, pageData } from "./dom.js";
import { Header, noteList } from "./header.js";
import { History } from "./history.js";
import { Palette } from "./palette.js";
import { Search } from "./search.js";
import { count, stepNamer } from "./words.js";

export function showTimeline() {
  /** @type {TimelineView} */
  const { graph, notes, steps, events } = pageData();
  const history = new History(new Palette(), false);
  const caveat = "The members that this page lists at the chosen step are searched.";
  const search = new Search(async () => ({ matches: history.candidates(), caveat }), ({ id }) => {
    history.wanted &&= { version: history.wanted.version };
    history.pin(id);
  });
  const header = new Header(search.element);
  document.body.append(header.element, html("main", { class: "replay" }, history.element, noteList(notes)));

  const name = stepNamer(steps);
  header.show(graph, [`${name(steps[0])} to ${name(steps[steps.length - 1])}`, count(steps.length, "step"), count(events.length, "event")]);
  history.wanted = events.length ? { version: events[0].version } : undefined;
  history.show(steps, events, new Map());
}
