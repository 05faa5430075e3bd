import { isPasswordOf, makeVerifier, readVerifier } from '../../sql/access/scram-verifier.js';
import type { Catalog } from '../../sql/catalog/catalog.js';
import { POSTGRES } from '../../sql/catalog/roles.js';
import { Authenticator } from './authenticator.js';

function isLoopback(address: string): boolean {
  return /^(127\.|::1$|::ffff:127\.)/.test(address);
}

/** Gives `postgres` the password, if there is one. Throws if it has none, and others than this machine could connect. */
export async function setUpAuthentication(
  catalog: Catalog,
  address: string,
  password: string | undefined,
): Promise<Authenticator> {
  const role = catalog.view().role(POSTGRES.oid)!;
  const stored = readVerifier(role.verifier ?? '');
  if (password !== undefined && !(stored && (await isPasswordOf(stored, password)))) {
    // This is also the way back in, for whoever has locked that role out.
    await catalog.commitRole({ ...role, verifier: await makeVerifier(password), login: true, validUntil: undefined });
  } else if (!stored && !isLoopback(address)) {
    throw new Error(
      `will not listen on ${address} without a password: set ALLUVIUM_PASSWORD or ALLUVIUM_PASSWORD_FILE, or listen on loopback`,
    );
  }
  return new Authenticator(catalog, isLoopback(address));
}
