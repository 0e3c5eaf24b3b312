import type { Connection } from '../sqlite.ts';

/** "FlFl" in the file's header. */
export const APPLICATION_ID = 0x466c466c;

const TABLES = `PRAGMA application_id = ${APPLICATION_ID};

  CREATE TABLE fleet (
    id INTEGER PRIMARY KEY CHECK (id = 1),
    timezone TEXT NOT NULL, sources TEXT NOT NULL, suspicions TEXT NOT NULL
  ) STRICT;

  CREATE TABLE clusters (
    id TEXT PRIMARY KEY, owner TEXT NOT NULL, version TEXT,
    last_success_at REAL, clock_offset REAL NOT NULL, replaced INTEGER NOT NULL,
    target TEXT NOT NULL, fault TEXT, attempts TEXT NOT NULL, traces TEXT NOT NULL, suspicions TEXT NOT NULL
  ) STRICT;

  CREATE TABLE jobs (
    cluster TEXT NOT NULL, id TEXT NOT NULL, name TEXT NOT NULL, owner TEXT NOT NULL,
    source TEXT NOT NULL, cluster_name TEXT NOT NULL, clock_offset REAL NOT NULL,
    state TEXT NOT NULL, type TEXT, started_at REAL NOT NULL,
    outcome TEXT, ended_at REAL, witness TEXT, dropped_at REAL,
    details TEXT NOT NULL,
    PRIMARY KEY (cluster, id)
  ) STRICT;
  CREATE INDEX jobs_by_name ON jobs (name);
  CREATE INDEX jobs_by_drop ON jobs (dropped_at);

  CREATE TABLE job_progress (
    cluster TEXT NOT NULL, job_id TEXT NOT NULL,
    seen_at REAL, counted_until REAL, restore TEXT NOT NULL, records TEXT NOT NULL,
    PRIMARY KEY (cluster, job_id),
    FOREIGN KEY (cluster, job_id) REFERENCES jobs ON DELETE CASCADE
  ) STRICT;

  CREATE TABLE record_totals (
    source TEXT NOT NULL, owner TEXT NOT NULL, records REAL NOT NULL,
    PRIMARY KEY (source, owner)
  ) STRICT, WITHOUT ROWID;

  CREATE TABLE days (
    date TEXT PRIMARY KEY, timezone TEXT NOT NULL, updated_at REAL NOT NULL,
    job_seconds REAL NOT NULL, measured_seconds REAL NOT NULL, measured_until REAL NOT NULL, versions TEXT
  ) STRICT, WITHOUT ROWID;

  CREATE TABLE day_owners (
    date TEXT NOT NULL, owner TEXT NOT NULL, records REAL NOT NULL, hours TEXT NOT NULL,
    PRIMARY KEY (date, owner)
  ) STRICT, WITHOUT ROWID;

  CREATE TABLE day_jobs (
    date TEXT NOT NULL, owner TEXT NOT NULL, job_name TEXT NOT NULL, records REAL NOT NULL, hours TEXT NOT NULL,
    PRIMARY KEY (date, owner, job_name)
  ) STRICT, WITHOUT ROWID;

  CREATE TABLE day_findings (
    date TEXT NOT NULL, problem TEXT NOT NULL, cluster TEXT NOT NULL, subject TEXT NOT NULL,
    job_id TEXT, job_name TEXT, owner TEXT NOT NULL, severity TEXT NOT NULL, summary TEXT NOT NULL,
    size REAL, average_size REAL,
    PRIMARY KEY (date, problem, cluster, subject)
  ) STRICT, WITHOUT ROWID;

  CREATE TABLE day_failures (
    date TEXT NOT NULL, cause TEXT NOT NULL, owner TEXT NOT NULL, job_name TEXT NOT NULL, failures INTEGER NOT NULL,
    PRIMARY KEY (date, cause, owner, job_name)
  ) STRICT, WITHOUT ROWID;

  CREATE TABLE day_capacity (
    date TEXT NOT NULL, source TEXT NOT NULL, capacity TEXT NOT NULL,
    PRIMARY KEY (date, source)
  ) STRICT, WITHOUT ROWID;

  CREATE TABLE checkpoint_audit (
    cluster TEXT NOT NULL, job_id TEXT NOT NULL, issue TEXT NOT NULL, first_date TEXT NOT NULL, last_date TEXT NOT NULL,
    job_name TEXT NOT NULL, owner TEXT NOT NULL,
    PRIMARY KEY (cluster, job_id, issue, first_date)
  ) STRICT, WITHOUT ROWID;
  CREATE INDEX checkpoint_audit_by_end ON checkpoint_audit (last_date);`;

export function toFormat1(connection: Connection): void {
  connection.exec(TABLES);
}
