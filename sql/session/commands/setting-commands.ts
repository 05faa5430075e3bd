import { DatabaseError, unsupported } from '../../../storage/database-error.js';
import type { ResultColumn } from '../../bind/bound-statement.js';
import { cursorOver } from '../../statements/cursors.js';
import type { Assignment } from '../../statements/session/session-command.js';
import type { StatementResult } from '../../statements/statement.js';
import { TEXT } from '../../types/sql-type.js';
import type { SessionContext } from '../session-context.js';
import { SETTINGS } from '../setting-registry.js';
import { requireSettable, unknownSetting } from '../settings.js';
import { TRANSACTION_MODES } from '../transaction-block.js';
import { tagged } from './tagged.js';
import { warnOutsideBlock } from './transaction-commands.js';

export function set(
  context: SessionContext,
  changes: readonly Assignment[],
  local: boolean,
  tag: string,
): StatementResult {
  if (local) warnOutsideBlock(context, 'SET LOCAL');
  assign(context, changes, local);
  return tagged(tag);
}

export function setFromCurrent(context: SessionContext, name: string, local: boolean): StatementResult {
  context.changeSetting(name, valueOf(context, name), local);
  return tagged('SET');
}

export function assign(context: SessionContext, changes: readonly Assignment[], local: boolean): void {
  for (const { name, values } of changes) context.changeSetting(name, values ? joinItems(name, values) : null, local);
}

export function storedSetting(
  context: SessionContext,
  name: string,
  items: readonly string[] | 'current' | undefined,
): { name: string; value?: string } {
  const key = name.toLowerCase();
  requireSettable(key, context.authority);
  if (key === 'session_authorization' || TRANSACTION_MODES.includes(key)) throw unsupported(`ALTER ROLE … SET ${key}`);
  const value = items === 'current' ? valueOf(context, name) : items && joinItems(name, items);
  if (value !== undefined) context.settings.check(name, value, context.setting(key) ?? '');
  return { name: SETTINGS.get(key)?.name ?? key, value };
}

function joinItems(name: string, items: readonly string[]): string {
  const list = SETTINGS.get(name.toLowerCase())?.list;
  if (!list && items.length > 1) throw new DatabaseError('22023', `SET ${name} takes only one argument`);
  return (list === 'names' ? items.map(quoteIfNeeded) : items).join(', ');
}

function quoteIfNeeded(name: string): string {
  return /^[a-z_][a-z0-9_]*$/.test(name) ? name : `"${name.replaceAll('"', '""')}"`;
}

export function showColumns(name: string | undefined): ResultColumn[] {
  const names =
    name === undefined ? ['name', 'setting', 'description'] : [SETTINGS.get(name.toLowerCase())?.name ?? name];
  return names.map((column) => ({ name: column, type: TEXT }));
}

export function show(context: SessionContext, name: string | undefined): StatementResult {
  const rows = name === undefined ? allSettings(context) : [[valueOf(context, name)]];
  return { ...tagged('SHOW'), rows: cursorOver(rows) };
}

function allSettings(context: SessionContext): string[][] {
  return [...SETTINGS]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([key, { name, description }]) => [name, valueOf(context, key), description]);
}

function valueOf(context: SessionContext, name: string): string {
  const value = context.setting(name);
  if (value === undefined) throw unknownSetting(name);
  return value;
}
