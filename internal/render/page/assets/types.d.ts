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
  tracked: boolean;
  judged: boolean;
  division: DivisionView;
  curveOff: boolean;
  curve: Curve;
  communities: Community[];
  unlisted: number;
  drawing?: Drawing;
}

interface DivisionView {
  summary: string[];
  counts: number[];
  groups: Group[];
  links: Edges;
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

interface NodeSet {
  id: string;
  k: number;
  internal: number;
  cut: number;
  alpha: number;
  stay: number;
  conductance: number;
  nap: number;
  significant: boolean;
  followed?: boolean;
}

interface Group extends NodeSet {
  level: number;
  parent?: string;
  hubs?: string[];
}

interface Community extends NodeSet {
  members: string[];
  status: "optimal" | "bounded" | "heuristic";
  upper_bound?: number;
  gap?: number;
  prover?: string;
  made_of?: Share[];
  shares: number;
  parts?: string[];
  onCurve: boolean;
}

interface Share {
  group: string;
  nodes: number;
  k: number;
}

interface Edges {
  ends: number[];
  weights?: number[];
  edges: number;
}

interface Drawing extends Edges {
  labels: string[];
  homes: string[];
  members: number;
  border: number;
}

interface CloseUp {
  members: Labels;
  drawing?: Drawing;
}

interface Archive {
  closeUps: Record<string, CloseUp>;
  searchable: number;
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

/** Where a page gets what its view of a large graph lacks: from its own archive, or from the server. */
interface Source {
  closeUp(id: string): Promise<CloseUp | undefined>;
  /** Nodes that may be called this, and what to tell the reader about the search's reach. */
  candidates(text: string): Promise<{ matches: Iterable<Match>; caveat?: string }>;
  /** The group that a node is in now, where that can change. */
  home?(node: string): Promise<string | undefined>;
}

/** A node and the set that holds it, or with no node, just a set. */
interface Match {
  node?: string;
  id?: string;
}

/** A set can be both a group and a pick. */
interface Chosen {
  set: NodeSet;
  group?: Group;
  community?: Community;
}

/** What the panels of a report show. */
interface Showing {
  view: ReportView;
  division: import("./division.js").Division;
  level: number;
  /** The class that colours a group or a community. */
  hue(id: string): string;
  chosen?: Chosen;
  /** The id that the reader asked for, if the view lacks it. */
  missing?: string;
  /** The node that the reader asked for. */
  node?: string;
  /** Whether the drawing is of the chosen set alone. */
  opened: boolean;
  /** The groups that have changed lately, on the dashboard. */
  lately?: Set<string>;
  /** Of the chosen or missing set, once it is known. */
  closeUp?: CloseUp;
}

/** What the panels of a report can ask for. */
interface Actions {
  choose(id: string | undefined, node?: string): void;
  open(id: string | undefined, node?: string): void;
  close(): void;
  setLevel(level: number): void;
}

interface Point {
  x: number;
  y: number;
}

type Child = Node | string | false | null | undefined;
type Attributes = Record<string, string | number | boolean | undefined>;
