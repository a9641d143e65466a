// The bodies of the routes that the portal calls; /api/openapi.json describes them in full.

type Child = Node | string;
type Query = Record<string, string | number | null | undefined>;
type Row = Record<string, string | number | boolean | null>;

interface Caller { role: 'lab' | 'reader' | 'admin'; lab: string | null }
interface TokenInfo extends Caller { id: string; note: string | null; created_at: string; revoked_at: string | null; token: string }
interface Rows { columns: string[]; rows: Row[]; next?: string | null }
interface Configuration { sheet: string | null; calibrants: string | null; compare: string | null; quiet_minutes: number }
interface FailedFile { path: string; cause: string }
interface LabList { labs: LabState[]; failures: FailedFile[] }
interface StoredFile { path: string; size: number; md5: string | null }
interface FileAddress { path: string; url: string; size: number }

interface DatasetInfo {
  name: string;
  published_run: number | null;
  active_run: number | null;
  queued_run: number | null;
  has_changes: boolean;
}

interface LabState {
  lab: string;
  files: number;
  bytes: number;
  last_upload: string | null;
  spectra: number | null;
  flagged: number | null;
  failed: number | null;
  verdict: string | null;
}

interface RunSummary {
  spectra: number;
  flagged: number;
  failed: number;
  features: number;
  scatter_after_ppm: number | null;
  warnings: string[];
}

interface RunInfo {
  run: number;
  state: string;
  finished_at: string | null;
  progress: { step: string; step_number: number; steps: number; chunk: number; chunks: number } | null;
  message: string | null;
  summary: RunSummary | null;
}

interface DatasetStatus {
  dataset: DatasetInfo;
  configuration: Configuration;
  published: RunInfo | null;
  latest: RunInfo | null;
  quarantined: FailedFile[];
}

interface SpotCheck {
  path: string;
  file: string;
  sample: string;
  plate: string | null;
  spot: string | null;
  row: number | null;
  column: number | null;
  acquired: string | null;
  verdict: 'good' | 'again' | 'failed';
  reasons: string[];
  advice: string | null;
}

interface SpotChecks { spots: SpotCheck[]; run: number | null; unchecked: number }

interface Movement { median_size: number; size_95: number }
interface RunChanges {
  previous: number | null;
  changes: {
    spectra: { old: number; new: number; added: string[]; removed: string[]; status_changed: { path: string; old: string; new: string }[] };
    features: { kept: string[]; new: string[]; gone: string[]; split: unknown[]; merged: unknown[] };
    mass_ppm: Movement | null;
    intensity_percent: Movement | null;
    settings: { name: string; old: string | null; new: string | null }[];
  } | null;
}

interface ErasurePlan {
  labs: string[];
  spectra: number;
  files: number;
  paths: string[];
  sheet_rows: number;
  runs: number[];
  obstacles: string[];
  notes: string[];
}

interface ErasureReceipt { kind: string; state: string; lab: string | null; started_at: string; files: number; message: string | null }

/** A file of the user's, and its path within the laboratory. */
interface LocalFile { path: string; file: File; md5?: string }

/** What a screen is given. `signal` is aborted when the user leaves it. */
interface Visit { caller: Caller; dataset: string; lab: string; query: URLSearchParams; signal: AbortSignal }

/** A screen without a `tab` stands outside any dataset. */
interface PortalScreen { title: string; tab?: 'dataset' | 'lab'; roles?: Caller['role'][]; show(visit: Visit): Promise<Child[]> }
