/** The console: a page that knows the server only through the SDK. Values reach the page as text nodes, never as markup. */
import { render } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { JSX } from 'preact/jsx-runtime';
import { connect, type Database } from '../../../client/index.js';
import { EngineView } from './engine-view.js';
import { SchemaBrowser, useSchema } from './schema-browser.js';
import { useLive } from './use-live.js';
import { type Draft, Workbench } from './workbench.js';

const DATABASES = 'select datname as name from pg_database where datallowconn order by 1';
const database = new URLSearchParams(location.search).get('database') ?? 'postgres';

function Console(): JSX.Element {
  const [db, setDb] = useState<Database>();
  const [state, setState] = useState('connecting');
  useEffect(() => {
    const url = location.origin + location.pathname;
    const settings = { application_name: 'Alluvium console' };
    connect(url, { database, settings, onStateChange: setState }).then(setDb, (error: Error) =>
      setState(error.message),
    );
  }, []);
  return db ? <Connected db={db} state={state} /> : <p class="empty">{state}</p>;
}

function Connected({ db, state }: { db: Database; state: string }): JSX.Element {
  const tables = useSchema(db);
  const databases = useLive<{ name: string }>(db, DATABASES) ?? [{ name: database }];
  const [draft, setDraft] = useState<Draft>();
  return (
    <div class="console">
      <aside>
        <h1>
          <img src="icon.svg" alt="" />
          Alluvium
        </h1>
        <select
          aria-label="Database"
          value={database}
          onChange={({ currentTarget }) =>
            (location.search = `${new URLSearchParams({ database: currentTarget.value })}`)
          }
        >
          {databases.map(({ name }) => (
            <option value={name}>{name}</option>
          ))}
        </select>
        <SchemaBrowser tables={tables ?? []} onOpen={(sql) => setDraft({ sql, view: 'Table', isLive: false })} />
        <p class={`connection ${state}`}>{state === 'connected' ? location.host : state}</p>
      </aside>
      <main>
        {tables && <Workbench db={db} tables={tables} opened={draft} />}
        <EngineView db={db} />
      </main>
    </div>
  );
}

render(<Console />, document.body);
