// The types that the scripts' comments name. Only the type checker reads this file.

declare const Chart: any;

type Child = Node | string | false | null;
type Cell = string | number | null;
type NumberKeys<T> = {[Key in keyof T]: T[Key] extends number | null ? Key : never}[keyof T];

interface Choice<Item> { control: Child; chosen(): Item }
interface Field<Row> { key: string; value(row: Row): Cell }
interface Column<Row> extends Field<Row> {
  title: string;
  words?: boolean;
  show?: (value: any, row: Row) => Child;
  alsoSaved?: Field<Row>[];
}

// Charts

interface Unit { name: string; size: number }
interface Look { colour: string; shape: string; dash: number[] }
interface Point { x: number; y: number | null; low?: number; high?: number }
interface Series {
  label: string;
  look: Look;
  points: Point[];
  range?: boolean;  // in a row chart: join the points
  level?: boolean;  // in a line chart: a line to compare with, without marks
}
interface Axis {
  title: string;
  unit?: Unit;
  including?: number[];
  ceiling?: number;      // no tick above this
  signed?: boolean;      // may go below zero, which is marked
  whole?: boolean;
  tight?: boolean;       // no margin round the data
  names?: string[];      // in place of numbers
  doublings?: number[];  // a logarithmic axis with these ticks
}
interface Rows {
  names: string[];
  suffixes?: string[];  // a second line under each name
  figures?: string[];   // at the right
  spread?: boolean;     // every series has a mark in every row
}
interface Plot { height: number; config: object }
interface Drawing { title: string; caption: string; plot: Plot; csv(): Cell[][] }

// What page.cpp puts in the page

interface Results {
  kind: string;
  name: string;
  version: string;
  scenario: {text: string; whole: boolean};
  thinned: string[];
}
interface SkippedRows { reason: string; rows: number; first_lines: number[]; by_request: boolean }

// run_data.cpp

interface Timeline { time: number[]; offered: number[]; utilization: number[]; optimum_utilization: (number | null)[] }
interface HeatMap { hosts: string[]; time: number[]; thousandths: number[][] }
interface Losses { rejected: number; failed: number; rejection_rate: number; mean_wait: number; p95_wait: number }
interface ClassMeasure { key: keyof Losses; name: string; title: string; unit(largest: number): Unit }
interface RunPolicy extends Losses {
  label: string;
  placed: number;
  value: number;
  utilization: number;
  energy: number | null;
  optimum: {lower: number; upper: number; exact: boolean; utilization: number; placed: number} | null;
  optimum_note: string | null;
  ratio: number | null;
  makespan: number;
  makespan_at_least: number | null;
  guarantee: number | null;
  guarantee_note: string | null;
  knows: string[];
  notes: string[];
  classes: (Losses & {name: string; jobs: number})[];
  groups: (number | null)[];
  timeline: Timeline | null;
  heat_map: HeatMap | null;
}
interface Run extends Results {
  kind: 'run';
  seed: string;
  capacity: string;
  objective: string;
  when_full: string;
  warm_up: number;
  by_wait: boolean;
  warnings: string[];
  notes: string[];
  instance: {
    hosts: number; slots: number; jobs: number; k: number; d: number; offered_load: number | null; outages: number;
    left_out: SkippedRows[];
  };
  policy_count: number;
  policies: RunPolicy[];
  groups: {name: string; hosts: number; slots: number; bottleneck_hosts: number | null; optimum_utilization: number | null}[];
}
