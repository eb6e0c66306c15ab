// @ts-check
// The page that `-o report.html` writes.

import { html, pageData } from "./dom.js";
import { Header } from "./header.js";
import { Palette } from "./palette.js";
import { Report } from "./report.js";
import { ArchiveSource } from "./sources.js";
import { graphFacts } from "./words.js";

export function showReport() {
  /** @type {ReportView} */
  const view = pageData();
  const report = new Report(new Palette(), new ArchiveSource(view));
  const header = new Header(report.search.element);
  document.body.append(header.element, html("main", { class: "single" }, report.element, report.notes));
  header.show(view.graph.id, graphFacts(view.graph));
  report.show(view);
}
