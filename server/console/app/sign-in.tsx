import type { JSX } from 'preact/jsx-runtime';

export interface Credentials {
  readonly user: string;
  readonly password: string;
  readonly database: string;
}

interface SignInProperties {
  readonly database: string;
  /** Why the last attempt failed. */
  readonly problem: string | undefined;
  onSubmit(credentials: Credentials): void;
}

export function SignIn({ database, problem, onSubmit }: SignInProperties): JSX.Element {
  const submit = (event: SubmitEvent): void => {
    event.preventDefault();
    const fields = new FormData(event.currentTarget as HTMLFormElement);
    const [user, password, database] = ['user', 'password', 'database'].map((name) => fields.get(name) as string);
    onSubmit({ user, password, database });
  };
  return (
    <form class="card sign-in" onSubmit={submit}>
      <h1>
        <img src="icon.svg" alt="" />
        Alluvium
      </h1>
      <label>
        User
        <input name="user" autocomplete="username" defaultValue="postgres" required />
      </label>
      <label>
        Password
        <input name="password" type="password" autocomplete="current-password" autofocus />
      </label>
      <label>
        Database
        <input name="database" defaultValue={database} required />
      </label>
      {problem && <p role="alert">{problem}</p>}
      <button type="submit">Sign in</button>
    </form>
  );
}
