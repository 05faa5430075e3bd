import { resolve } from 'node:path';
import { verifyFolder } from '../../txn/verify.js';
import { requireDataFolder } from './require-data-folder.js';

export async function verify(data: string): Promise<void> {
  const folder = resolve(data);
  await requireDataFolder(folder);
  const { problems, summary } = await verifyFolder(folder);
  if (problems.length > 0) throw new Error(problems.join('\nalluvium: '));
  console.log(`${folder} is sound (${summary})`);
}
