import type { Node } from 'libpg-query';
import { DatabaseError, unsupported } from '../../../storage/database-error.js';
import { Options } from '../options.js';

/** PostgreSQL's parameters for its heap, vacuum and B-trees. None changes a result, so existing schemas keep them. */
const KNOWN = {
  table:
    /^(page_loadable|fillfactor|toast_tuple_target|parallel_workers|user_catalog_table|(toast\.)?(vacuum_(index_cleanup|truncate)|log_autovacuum_min_duration|autovacuum_(enabled|(vacuum|vacuum_insert|analyze)_(threshold|scale_factor)|vacuum_cost_(delay|limit)|(multixact_)?freeze_(min|max|table)_age)))$/,
  column: /^page_loadable$/,
  view: /^security_(barrier|invoker)$/,
  index: /^(fillfactor|deduplicate_items)$/,
  'paged index': /^page_rows$/,
};

export function storageParameters(nodes: readonly Node[] | undefined, of: keyof typeof KNOWN): Record<string, string> {
  const options = new Options(nodes);
  if (options.repeated) throw new DatabaseError('22023', `parameter "${options.repeated}" specified more than once`);
  const parameters: Record<string, string> = {};
  for (const name of options.names) {
    if (name === 'oids' && of === 'table') {
      if (options.boolean(name)) throw new DatabaseError('0A000', 'tables declared WITH OIDS are not supported');
      continue;
    }
    if (of === 'column' && name.startsWith('n_distinct')) throw unsupported(`the column option ${name}`);
    if (!KNOWN[of].test(name)) throw new DatabaseError('22023', `unrecognized parameter "${name}"`);
    parameters[name] = options.text(name, 'true') ?? '';
  }
  if (of === 'view') for (const [name, text] of Object.entries(parameters)) booleanParameter(name, text);
  if ('fillfactor' in parameters) integerParameter('fillfactor', parameters.fillfactor, 10, 100);
  if ('autovacuum_enabled' in parameters) parameters.autovacuum_enabled = String(options.boolean('autovacuum_enabled'));
  if ('page_loadable' in parameters)
    parameters.page_loadable = booleanParameter('page_loadable', parameters.page_loadable);
  return parameters;
}

function booleanParameter(name: string, text: string): string {
  if (/^(t|tr|tru|true|y|ye|yes|on|1)$/i.test(text)) return 'true';
  if (/^(f|fa|fal|fals|false|n|no|of|off|0)$/i.test(text)) return 'false';
  throw new DatabaseError('22023', `invalid value for boolean option "${name}": ${text}`);
}

export function integerParameter(name: string, text: string, least: number, most: number): number {
  const value = Math.round(Number(text));
  if (Number.isNaN(value)) throw new DatabaseError('22023', `invalid value for integer option "${name}": ${text}`);
  if (value >= least && value <= most) return value;
  throw new DatabaseError('22023', `value ${text} out of bounds for option "${name}"`, {
    detail: `Valid values are between "${least}" and "${most}".`,
  });
}

/** There is one tablespace, and one way to store a table. */
export function requireDefaultStorage(tablespace: string | undefined, accessMethod?: string): void {
  if (tablespace !== undefined && tablespace !== 'pg_default') {
    throw new DatabaseError('42704', `tablespace "${tablespace}" does not exist`);
  }
  if (accessMethod !== undefined && accessMethod !== 'heap') {
    throw new DatabaseError('42704', `access method "${accessMethod}" does not exist`);
  }
}
