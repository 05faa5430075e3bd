/** The extensions that can be created, and the functions of theirs that exist here. */
export const EXTENSIONS: ReadonlyMap<string, { version: string; comment: string; functions: readonly string[] }> =
  new Map([
    [
      'uuid-ossp',
      { version: '1.1', comment: 'generate universally unique identifiers (UUIDs)', functions: ['uuid_generate_v4'] },
    ],
    // Schema dumps ask for it whether or not they define a function.
    ['plpgsql', { version: '1.0', comment: 'PL/pgSQL procedural language', functions: [] }],
    ['pgcrypto', { version: '1.3', comment: 'cryptographic functions', functions: ['gen_random_uuid'] }],
  ]);

export function extensionWith(functionName: string): string | undefined {
  for (const [name, { functions }] of EXTENSIONS) if (functions.includes(functionName)) return name;
  return undefined;
}
