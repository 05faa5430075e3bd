import { useEffect, useState } from 'preact/hooks';
import type { JSX } from 'preact/jsx-runtime';
import type { Database, DatabaseError, QueryResult } from '../../../client/index.js';
import { Chart } from './chart.js';
import { examplesFor } from './examples.js';
import { count } from './format.js';
import { ResultGrid } from './result-grid.js';
import type { Table } from './schema-browser.js';
import { SqlEditor } from './sql-editor.js';

const VIEWS = ['Table', 'Line', 'Bar'] as const;
/** A live result is drawn at most this often. The server keeps only the latest in between. */
const FRAME_MILLISECONDS = 100;
/** Beyond it a result is cut off, so that a query of a whole table does not take the page down. */
const MOST_ROWS = 100_000;

export interface Draft {
  readonly sql: string;
  readonly view: (typeof VIEWS)[number];
  readonly isLive: boolean;
}

interface Outcome {
  readonly result?: QueryResult<unknown[]>;
  readonly error?: DatabaseError;
  readonly summary: string;
  /** Present while the statement runs. */
  readonly stop?: () => void;
}

/** Runs a draft until `signal` fires. */
async function run(db: Database, draft: Draft, signal: AbortSignal, show: (outcome: Outcome) => void): Promise<void> {
  const rowsOf = ({ rowCount }: QueryResult<unknown[]>): string =>
    `${count(rowCount)} ${rowCount === 1 ? 'row' : 'rows'}`;
  const fail = (error: unknown): void => show({ error: error as DatabaseError, summary: '' });
  const stopper = new AbortController();
  const options = { rowMode: 'array', signal: AbortSignal.any([signal, stopper.signal]) } as const;
  const start = performance.now();
  let updates = 0;
  const update = (result: QueryResult<unknown[]>): Promise<void> => {
    show({ result, summary: `${rowsOf(result)} · update ${count(++updates)}` });
    return new Promise((resolve) => setTimeout(resolve, FRAME_MILLISECONDS));
  };
  show({ summary: 'running', stop: () => stopper.abort() });
  try {
    if (draft.isLive) return void (await db.live(draft.sql, update, { ...options, onError: fail }));
    const result = await db.query<unknown[]>(draft.sql, { ...options, maxRows: MOST_ROWS });
    const cut = result.rows.length < result.rowCount ? `, the first ${count(MOST_ROWS)} shown` : '';
    const what = result.columns.length > 0 ? rowsOf(result) + cut : result.tag;
    show({ result, summary: `${what} · ${count(Math.ceil(performance.now() - start))} ms` });
  } catch (error) {
    fail(error);
  }
}

export function Workbench({ db, tables, opened }: { db: Database; tables: Table[]; opened?: Draft }): JSX.Element {
  const examples = examplesFor(tables);
  const [draft, setDraft] = useState(Object.values(examples)[0]);
  /** Each new object is run once. */
  const [submitted, setSubmitted] = useState<Draft | undefined>(draft);
  const [outcome, setOutcome] = useState<Outcome>({ summary: '' });
  const submit = (next: Draft): void => (setDraft(next), setSubmitted({ ...next }));
  const edit = (change: Partial<Draft>): void => setDraft((before) => ({ ...before, ...change }));

  useEffect(() => opened && submit(opened), [opened]);
  useEffect(() => {
    const ender = new AbortController();
    if (submitted) void run(db, submitted, ender.signal, (next) => ender.signal.aborted || setOutcome(next));
    return () => ender.abort();
  }, [submitted]);

  // Turning it off runs nothing: the editor may hold a write by now.
  const switchLive = (isLive: boolean): void => {
    if (isLive) return submit({ ...draft, isLive });
    edit({ isLive });
    setSubmitted(undefined);
    setOutcome({ ...outcome, stop: undefined, summary: 'paused' });
  };

  return (
    <section class="card workbench">
      <header>
        <button class="primary" title="Ctrl+Enter" onClick={outcome.stop ?? (() => submit(draft))}>
          {outcome.stop ? 'Cancel' : 'Run'}
        </button>
        <label class="switch">
          <input
            type="checkbox"
            role="switch"
            checked={draft.isLive}
            onChange={(event) => switchLive(event.currentTarget.checked)}
          />
          Live
        </label>
        <span class="spacer" />
        {Object.entries(examples).map(([title, example]) => (
          <button class="chip" aria-pressed={example.sql === draft.sql} onClick={() => submit(example)}>
            {title}
          </button>
        ))}
      </header>
      <SqlEditor
        text={draft.sql}
        tables={tables}
        onChange={(sql) => edit({ sql })}
        onRun={(sql) => submit({ ...draft, sql })}
      />
      <header>
        <div class="tabs">
          {VIEWS.map((view) => (
            <button aria-pressed={view === draft.view} onClick={() => edit({ view })}>
              {view}
            </button>
          ))}
        </div>
        <span class="spacer" />
        <output>{outcome.summary}</output>
      </header>
      <Result outcome={outcome} view={draft.view} />
    </section>
  );
}

function Result({ outcome: { result, error }, view }: { outcome: Outcome; view: Draft['view'] }): JSX.Element {
  if (error) {
    const hint = error.code === '42809' && !error.hint ? 'Only a SELECT can run with Live on.' : error.hint;
    return (
      <div class="result">
        <p class="error" role="alert">
          <b>{error.code}</b> {[error.message, error.detail, hint].filter(Boolean).join('\n')}
        </p>
      </div>
    );
  }
  if (!result || result.columns.length === 0) return <p class="result empty">{result?.tag}</p>;
  return view === 'Table' ? (
    <ResultGrid result={result} />
  ) : (
    <Chart key={view} result={result} isBar={view === 'Bar'} />
  );
}
