// The types that the scripts' comments name. Only the type checker reads this file.

declare const Chart: any;

type Child = Node | string | false | null;
type Cell = string | number | null;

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
  range?: boolean;  // in a row chart: join the points; of three, the outer two are an interval's ends
  style?: 'curve' | 'level' | 'marks' | 'rings';  // in a line chart; a level is a bare line to compare with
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
interface Plot { height: number; config: object; remark?: string }
interface Drawing { title: string; caption: string; plot: Plot; csv(): Cell[][] }

// What page.cpp puts in the page

type Kind = 'ratio' | 'share' | 'seconds' | 'joules' | 'number' | 'flag' | 'factor';
interface TableEntry { key: string; name: string; heading: string; kind: Kind; better: number; ignores_rejections: boolean }
interface Results {
  kind: string;
  measure_table: TableEntry[];
  name: string;
  version: string;
  scenario: {text: string; whole: boolean};
  thinned: string[];
}
interface Account { label: string; knows: string[]; notes: string[] }
interface SkippedRows { reason: string; rows: number; first_lines: number[]; by_request: boolean }

// run_data.cpp

interface Timeline { time: number[]; offered: number[]; utilization: number[]; optimum_utilization: (number | null)[] }
interface HeatMap { hosts: string[]; time: number[]; thousandths: number[][] }
interface Losses {
  rejected: number; failed: number; rejection_rate: number; mean_wait: number; p95_wait: number; max_wait: number | null;
}
interface ClassMeasure { key: keyof Losses; name: string; title: string; unit(largest: number): Unit }
interface ResourceUse { utilization: number[]; stranded: number[]; causes: {name: string; share: number}[] }
interface Waits { jobs: number; mean_wait: number; p95_wait: number; max_wait: number }
interface UserWaits extends Waits { user: string | null }
interface SizeWaits extends Waits { least_slots: number; most_slots: number }
interface Recorded extends Waits { idle_wait_share: number | null; note: string | null; waits_by_size: SizeWaits[] }
interface VersusRecorded {
  jobs: number; only_recorded: number; only_simulated: number;
  mean_wait_ratio: number | null; median_start_error: number | null; rank_correlation: number | null;
}
interface LeastMeanWait { lower: number; upper: number; exact: boolean; max_wait: number; split: string }
type QueueColumn = 'queue_length' | 'jobs' | 'mean_wait' | 'offline_queue_length' | 'recorded_queue_length' |
  'recorded_jobs' | 'recorded_mean_wait';
interface Waiting extends Record<QueueColumn, (number | null)[]> { time: number[] }
interface Limit { per: string; running_jobs: number | null; slots: number | null; resources: Record<string, number> }
interface Settings { [key: string]: number | boolean | string | null | Settings }
interface Queue {
  slurm: Settings | null; multifactor: Settings | null;
  order: string; priority: string; backfill: string; estimates: string; max_wait: number | null;
  oldest_first_after: number | null; per_partition: boolean; limits: Limit[];
}
interface RunPolicy extends Losses {
  label: string;
  placed: number;
  value: number;
  utilization: number;
  cells: (number | null)[];  // for each of the run's columns
  optimum: {
    lower: number; upper: number; exact: boolean; utilization: number; placed: number; bottleneck_resource: string | null;
    resources: Record<string, {utilization: number}> | null;
  } | null;
  optimum_note: string | null;
  ratio: number | null;
  guarantee: number | null;
  guarantee_source: string | null;
  guarantee_note: string | null;
  knows: string[];
  notes: string[];
  classes: (Losses & {name: string; jobs: number})[];
  groups: (number | null)[];
  timeline: Timeline | null;
  heat_map: HeatMap | null;
  uses: ResourceUse[] | null;  // for each of the run's resources
  queue: Queue | null;
  waits_by_user: UserWaits[] | null;
  worst_user: UserWaits | null;
  waits_by_size: SizeWaits[] | null;
  waiting: Waiting | null;
  least_mean_wait: LeastMeanWait | null;
  least_mean_wait_note: string | null;
  versus_recorded: VersusRecorded | null;
}
interface Run extends Results {
  kind: 'run';
  seed: string;
  capacity: string;
  objective: string;
  when_full: string;
  warm_up: number;
  by_wait: boolean;
  objective_resource: string | null;
  utilization_is_value: boolean;
  curve_is_bound: boolean;  // no policy's utilization can be above the offline one, at any time
  columns: TableEntry[];
  resources: string[];  // with the slots; none where nothing can be stranded
  warnings: string[];
  notes: string[];
  instance: {
    hosts: number; slots: number; jobs: number; k: number; d: number; offered_load: number | null; outages: number;
    left_out: SkippedRows[];
  };
  recorded: Recorded | null;
  policy_count: number;
  policies: RunPolicy[];
  groups: {name: string; hosts: number; slots: number; bottleneck_hosts: number | null; optimum_utilization: number | null}[];
}

// sweep_data.cpp

type Estimate = [mean: number, ci95: number | null];
interface Measure {
  key: string; name: string; short?: string; better: number; ignores_rejections?: boolean; unit(largest: number): Unit;
}
interface Varied { path: string; values: (string | number)[] }
interface Standing { seeds: number; rank: number | null; lead: Estimate | null }
interface Sweep extends Results {
  kind: 'sweep';
  seed: string;
  seeds: number;
  runs: number;
  vary: Varied[];
  failed_runs: number;
  failures: {values: object; seed: string; error: string}[];
  notes: string[];
  policies: (Account & {guarantee_note: string | null; guarantee_sources: string[]})[];
  setting_count: number;
  settings: {
    ranked_by: string;
    baseline: string | null;
    // `means` and `differences` are in the order of `measure_table`.
    rows: (Standing & {policy: number; means: (Estimate | null)[]; differences: (Estimate | null)[]})[];
  }[];
}

// A sweep as the scripts use it

type Part = 'means' | 'differences';
interface StudyRow extends Standing, Record<Part, Record<string, Estimate | null>> {
  label: string;
  at: number[];
  rankedBy: string;
  baseline: string | null;
}
interface View { measure: Measure; held: number[]; guarantees: boolean }  // what the reader chose
interface Study { sweep: Sweep; rows: StudyRow[]; measures: Measure[]; bestFirst: string[]; bounded: boolean }

// plan_data.cpp

interface Target { measure: string; class: string | null; at_most: number }
interface Trial { sizes: number[]; cost: number | null; mean: number; upper95: number | null; met: number | null }
interface PlanPolicy extends Account {
  needed: number[] | null;  // for each varied path
  reason: string | null;
  cost: number | null;
  proven_cheapest: boolean | null;
  measures: {mean: number; upper95: number | null}[];  // for each target
  trials: Trial[][];                                   // the same
}
interface Knob { path: string; group: string; unit: string; range: number[]; step: number | null }
interface Answer extends PlanPolicy { needed: number[]; outlay: number }
interface Plan extends Results {
  kind: 'plan';
  warnings: string[];
  seed: string;
  seeds: number;
  vary: Knob[];
  targets: Target[];
  policies: PlanPolicy[];
  offline: {needed_at_least: number | null; note: string | null; trials: Trial[][]};
}
