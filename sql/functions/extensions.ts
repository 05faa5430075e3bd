/** The extensions that can be created, and the functions of theirs that exist here. */
export const EXTENSIONS: ReadonlyMap<string, { version: string; comment: string; functions: readonly string[] }> =
  new Map([
    [
      'uuid-ossp',
      { version: '1.1', comment: 'generate universally unique identifiers (UUIDs)', functions: ['uuid_generate_v4'] },
    ],
    ['pgcrypto', { version: '1.3', comment: 'cryptographic functions', functions: ['gen_random_uuid'] }],
  ]);

export function extensionWith(functionName: string): string | undefined {
  for (const [name, { functions }] of EXTENSIONS) if (functions.includes(functionName)) return name;
  return undefined;
}
