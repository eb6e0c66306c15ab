// @ts-check
// The one script of all three pages.

import { Dashboard } from "./dashboard-page.js";
import { showReport } from "./report-page.js";
import { showTimeline } from "./timeline-page.js";

switch (document.body.dataset.page) {
  case "report":
    showReport();
    break;
  case "timeline":
    showTimeline();
    break;
  default:
    new Dashboard().route();
}
