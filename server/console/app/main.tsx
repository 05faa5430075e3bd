/** The console: a page that knows the server only through the SDK. Values reach the page as text nodes, never as markup. */
import { render } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { JSX } from 'preact/jsx-runtime';
import { connect, type Database, type DatabaseError } from '../../../client/index.js';
import { EngineView } from './engine-view.js';
import { SchemaBrowser, useSchema } from './schema-browser.js';
import { type Credentials, SignIn } from './sign-in.js';
import { useLive } from './use-live.js';
import { type Draft, Workbench } from './workbench.js';

const DATABASES = "select datname as name from pg_database where has_database_privilege(oid, 'connect') order by 1";
/** Invalid authorization, an unknown database, and one that the role may not enter. */
const REFUSED = /^(28...|3D000|42501)$/;

/** The password stays in the page's memory, for reconnecting and for changing the database. */
type Login = Pick<Credentials, 'database'> & Partial<Credentials>;

function Console(): JSX.Element {
  const [login, setLogin] = useState<Login>({
    database: new URLSearchParams(location.search).get('database') ?? 'postgres',
  });
  const [db, setDb] = useState<Database>();
  const [state, setState] = useState('connecting');
  const [refusal, setRefusal] = useState<{ problem?: string }>();
  useEffect(() => {
    const settings = { application_name: 'Alluvium console' };
    const onStateChange = (next: string): void => void (next === 'closed' || setState(next));
    const opening = connect(location.origin + location.pathname, { ...login, settings, onStateChange });
    const opened = (connected: Database): void => {
      history.replaceState(null, '', `?${new URLSearchParams({ database: login.database })}`);
      setRefusal(undefined);
      setDb(connected);
    };
    opening.then(opened, ({ code, message }: DatabaseError) => {
      const isFirstAsking = code === '28P01' && login.user === undefined;
      setRefusal(REFUSED.test(code) ? { problem: isFirstAsking ? undefined : message } : undefined);
      setState(message);
    });
    return () => {
      setDb(undefined);
      opening.then((connected) => connected.close()).catch(() => {});
    };
  }, [login]);
  if (db) return <Connected db={db} state={state} login={login} onChange={setLogin} />;
  if (refusal) return <SignIn database={login.database} problem={refusal.problem} onSubmit={setLogin} />;
  return <p class="empty">{state}</p>;
}

interface ConnectedProperties {
  readonly db: Database;
  readonly state: string;
  readonly login: Login;
  onChange(login: Login): void;
}

function Connected({ db, state, login, onChange }: ConnectedProperties): JSX.Element {
  const { database, user } = login;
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
          onChange={({ currentTarget }) => onChange({ ...login, database: currentTarget.value })}
        >
          {databases.map(({ name }) => (
            <option value={name}>{name}</option>
          ))}
        </select>
        <SchemaBrowser tables={tables ?? []} onOpen={(sql) => setDraft({ sql, view: 'Table', isLive: false })} />
        <p class={`connection ${state}`}>{state === 'connected' ? location.host : state}</p>
        {user && (
          <button class="sign-out" onClick={() => onChange({ database })}>
            Sign out {user}
          </button>
        )}
      </aside>
      <main>
        {tables && <Workbench db={db} tables={tables} opened={draft} />}
        <EngineView db={db} />
      </main>
    </div>
  );
}

render(<Console />, document.body);
