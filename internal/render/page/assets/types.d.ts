// What the pages are given. Package view defines these, and explains them.

interface GraphInfo {
  id: string;
  version: number;
  nodes: number;
  edges: number;
  components: number;
  weighted: boolean;
  time?: string;
}

interface ReportView {
  graph: GraphInfo;
  notes: string[];
  error?: string;
  containing?: string;
  pendingProofs: number;
  curve: Curve;
  communities: Community[];
  unlisted: number;
  drawing?: Drawing;
}

interface Curve {
  points: CurvePoint[];
  peaks: number;
  from: number;
  to: number;
  logarithmic: boolean;
  ticks: number[];
}

interface CurvePoint {
  k: number;
  alpha: number;
  peak?: boolean;
}

interface Community {
  id: string;
  k: number;
  members: string[];
  internal: number;
  cut: number;
  alpha: number;
  stay: number;
  conductance: number;
  nap: number;
  status: "optimal" | "bounded" | "heuristic";
  upper_bound?: number;
  followed?: boolean;
  parts?: string[];
  onCurve: boolean;
  drawing?: Drawing;
}

interface Drawing {
  labels: string[];
  ends: number[];
  weights?: number[];
  edges: number;
  members: number;
  border: number;
}

interface TimelineView {
  graph: string;
  notes: string[];
  steps: Step[];
  events: GroupEvent[];
}

// The dashboard knows no counts of earlier versions.
interface Step {
  version: number;
  time?: string;
  nodes?: number;
  edges?: number;
  error?: string;
}

type EventKind = "birth" | "growth" | "contraction" | "merge" | "split" | "death" | "resurgence";

interface GroupEvent {
  sequence: number;
  version: number;
  time?: string;
  kind: EventKind;
  community: string;
  alpha: number;
  from?: string[];
  members: Labels;
  joined: Labels;
  left: Labels;
}

interface Labels {
  count: number;
  first: string[];
}

// What the scripts pass between them.

interface Point {
  x: number;
  y: number;
}

type Child = Node | string | false | null | undefined;
type Attributes = Record<string, string | number | boolean | undefined>;
