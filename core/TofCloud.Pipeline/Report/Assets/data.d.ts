// The data that the report's sections write for their charts, and the little of Plotly that the scripts call.

type Numbers = number[] | Float32Array | Float64Array;

/** From and to. */
type Span = number[];

type Stage = 'before' | 'after';

/** Names by the laboratory's place in the summary. */
type Labs = { count: number; [lab: number]: string };

type Layout = { legend?: object; [attribute: string]: unknown };

interface Plot extends HTMLElement {
  layout: Record<string, { range: Span }>;
  on(event: 'plotly_relayout', listener: (change: object) => unknown): void;
  on(event: 'plotly_click', listener: (click: { points: { customdata: number }[] }) => unknown): void;
}

declare const Plotly: { react(plot: Plot, traces: object[], layout: Layout, config: object): Promise<Plot> };

/** Heights are in the file's unit. Each table of the line shape serves an equal share of the peaks. */
interface FittedPeaks { places: Numbers; heights: Numbers; widths: Float32Array; distances: Numbers; shapes: { heights: Numbers }[] }

interface PackedTrace {
  path: string;
  position: number;
  lab: number;
  isAligned: boolean;
  isList: boolean;
  pointsPerKnot: number;
  levels: Uint16Array;
  /** The highest point in the file's unit, and the same over the total ion current. */
  top: number;
  gain: number;
  before?: Numbers;
  after: Numbers;
  fit?: FittedPeaks;
}

interface Trace extends PackedTrace { heights: Float32Array }

/** A value per listed spectrum, but for the names that `lab` and `plate` number. A row of -1 means no spot. */
interface SpectrumIndex {
  labs: string[];
  plates: string[];
  positions: number[];
  paths: string[];
  files: (string | null)[];
  parts: (string | null)[];
  samples: string[];
  flags: (string | null)[];
  messages: (string | null)[];
  lab: number[];
  plate: number[];
  rows: number[];
  columns: number[];
  peaks: number[];
  errorPpm: Numbers;
  resolvingPower: Numbers;
  snr: Numbers;
}

interface Peaks {
  decimals: number;
  places: Numbers;
  tops: Numbers;
  heights: Numbers;
  widths: Numbers;
  sigmas: Numbers;
  snrs: Numbers;
  states: (string | null)[];
}

interface Curve { places: Numbers; values: Numbers }

interface RawSpectrum {
  name: string;
  note: string;
  peakName: string;
  isMass: boolean;
  isList: boolean;
  range: Span;
  places: Numbers;
  intensities: Numbers;
  peaks: Peaks;
  baseline?: Curve;
  width?: Curve;
  masked?: { range: Span }[];
}

interface Colouring { name: string; isLab: boolean; values: (string | null)[] }

interface DrawnIon { place: number; row: number; label: string; note: string }

/** A value per test, in the order of the comparison table. `molecules`, the limits, `ions` and `labs` cover only the leading ones. */
interface Contrast {
  name: string;
  features: number[];
  molecules: number[];
  places: Numbers;
  folds: Numbers;
  lows: Numbers;
  highs: Numbers;
  p: Numbers;
  q: Numbers;
  ions: (string | null)[];
  labs: string[];
}

interface Volcano { isMass: boolean; decimals: number; contrasts: Contrast[] }

/** `levels` holds the cells feature by feature, one for each of `paths`. */
interface Features {
  isMass: boolean;
  firstColumn: number;
  features: number[];
  names: string[];
  ions: (string | null)[];
  spectra: number[];
  places: Numbers;
  fwhms: Numbers;
  tops: Numbers;
  levels: Uint16Array;
  paths: string[];
  lab: number[];
  columns: Colouring[];
}

type Chart<Data> = (figure: HTMLElement, data: Data) => unknown;

interface FilterStages { isMass: boolean; range: Span; stages: { name: string; places: Numbers; intensities: Numbers }[] }

interface Charts {
  stages: Chart<FilterStages>;
  plates: Chart<{ fullPpm: number }>;
  volcano: Chart<Volcano>;
  feature: Chart<Features>;
  lookup: Chart<{ isMass: boolean; total: number }>;
  overlay: Chart<{
    isMass: boolean; labs: Labs; shown: number[]; stages: Stage[]; range: Span; windows: { name: string; isStrongest: boolean; range: Span }[];
  }>;
  corrections: Chart<{
    labs: Labs; lab: number[]; paths: string[]; acquiredMs: Numbers; offsetNs: Numbers; scalePpm: Numbers; shiftPpm: Numbers;
  }>;
  scatter: Chart<{
    isMass: boolean; hasTrend: boolean; afterName: string; places: Numbers; spectra: number[]; snr: Numbers;
    beforePpm: Numbers; afterPpm: Numbers; predictedPpm: Numbers;
  }>;
  gel: Chart<{ isMass: boolean; labs: Labs; stages: Stage[]; range: Span }>;
  components: Chart<{
    lab: number[]; paths: string[]; samples: string[]; components: { share: number; scores: Numbers }[]; columns: Colouring[];
  }>;
  spectrum: Chart<{ spectra: RawSpectrum[] }>;
  charges: Chart<{
    isMass: boolean; decimals: number; molecules: { place: number; ions: (Omit<DrawnIon, 'row'> & { isMultimer: boolean })[] }[];
  }>;
  calibration: Chart<{ mz: Numbers; names: string[]; paths: string[]; storedPpm: Numbers; residualPpm: Numbers; leaveOneOutPpm: Numbers }>;
  fragments: Chart<{ paths: string[]; fragments: number[]; charges: number[]; precursorMz: Numbers; minutes: Numbers }>;
}
