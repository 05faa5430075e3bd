import type { DeclareCursorStmt, FetchStmt, Node, TransactionStmt, TypeName, VariableSetStmt } from 'libpg-query';
import { DatabaseError, unsupported } from '../../../storage/database-error.js';
import { bindTypeName } from '../../bind/bind-statement.js';
import type { ParsedStatement } from '../../bind/parse.js';
import { bindContext } from '../contexts.js';
import type { Assignment, FetchCommand, SessionCommand } from './session-command.js';

const CURSOR_BINARY = 0x1;
const CURSOR_SCROLL = 0x2;
const CURSOR_HOLD = 0x20;
/** How the parser writes the count of FETCH ALL. */
const FETCH_ALL = 0x7fffffff;

const DISCARD_TARGETS = {
  DISCARD_ALL: 'ALL',
  DISCARD_PLANS: 'PLANS',
  DISCARD_SEQUENCES: 'SEQUENCES',
  DISCARD_TEMP: 'TEMP',
} as const;

const FETCH_DIRECTIONS = {
  FETCH_FORWARD: 'forward',
  FETCH_BACKWARD: 'backward',
  FETCH_ABSOLUTE: 'absolute',
  FETCH_RELATIVE: 'relative',
} as const;

/** Undefined for a statement that is not about the session. */
export function toSessionCommand(parsed: ParsedStatement): SessionCommand | undefined {
  const { node, text } = parsed;
  if ('TransactionStmt' in node) return transactionCommand(node.TransactionStmt);
  if ('VariableSetStmt' in node) return setCommand(node.VariableSetStmt);
  if ('VariableShowStmt' in node) {
    const { name } = node.VariableShowStmt;
    return { kind: 'show', name: name === 'all' ? undefined : name };
  }
  if ('PrepareStmt' in node) {
    const { name = '', argtypes = [], query } = node.PrepareStmt;
    const typeNames = argtypes.map((type) => (type as { TypeName: TypeName }).TypeName);
    return {
      kind: 'prepare',
      name,
      query: { ...parsed, node: query! },
      parameterTypes: (context) => typeNames.map((type) => bindTypeName(type, bindContext(context, text))),
    };
  }
  if ('ExecuteStmt' in node) {
    const { name = '', params = [] } = node.ExecuteStmt;
    const targetList = params.map((val) => ({ ResTarget: { val } }));
    const select: Node = { SelectStmt: { targetList, op: 'SETOP_NONE', limitOption: 'LIMIT_OPTION_DEFAULT' } };
    const untyped = params.map((value) => 'A_Const' in value && Boolean(value.A_Const.sval ?? value.A_Const.isnull));
    return { kind: 'execute', name, arguments: { ...parsed, node: select }, untyped };
  }
  if ('DeallocateStmt' in node) return { kind: 'deallocate', name: node.DeallocateStmt.name };
  if ('DeclareCursorStmt' in node) return declareCommand(node.DeclareCursorStmt, parsed);
  if ('FetchStmt' in node) return fetchCommand(node.FetchStmt);
  if ('ClosePortalStmt' in node) return { kind: 'close', name: node.ClosePortalStmt.portalname };
  if ('DiscardStmt' in node) return { kind: 'discard', target: DISCARD_TARGETS[node.DiscardStmt.target!] };
  if ('ListenStmt' in node) return { kind: 'listen', name: node.ListenStmt.conditionname! };
  if ('UnlistenStmt' in node) return { kind: 'unlisten', name: node.UnlistenStmt.conditionname };
  if ('NotifyStmt' in node) {
    return { kind: 'notify', name: node.NotifyStmt.conditionname!, payload: node.NotifyStmt.payload ?? '' };
  }
  return undefined;
}

function transactionCommand(statement: TransactionStmt): SessionCommand {
  const { chain = false, savepoint_name: name = '' } = statement;
  switch (statement.kind) {
    case 'TRANS_STMT_BEGIN':
      return { kind: 'begin', tag: 'BEGIN', modes: transactionModes(statement.options) };
    case 'TRANS_STMT_START':
      return { kind: 'begin', tag: 'START TRANSACTION', modes: transactionModes(statement.options) };
    case 'TRANS_STMT_COMMIT':
      return { kind: 'commit', chain };
    case 'TRANS_STMT_ROLLBACK':
      return { kind: 'rollback', chain };
    case 'TRANS_STMT_SAVEPOINT':
      return { kind: 'savepoint', name };
    case 'TRANS_STMT_RELEASE':
      return { kind: 'release', name };
    case 'TRANS_STMT_ROLLBACK_TO':
      return { kind: 'rollback to', name };
    default:
      throw unsupported('two-phase commit');
  }
}

/** The grammar names each mode after its setting, such as `transaction_isolation`. */
function transactionModes(options: readonly Node[] = []): Assignment[] {
  return options.flatMap((option) =>
    'DefElem' in option ? [{ name: option.DefElem.defname!, values: [constantText(option.DefElem.arg!)] }] : [],
  );
}

export function setCommand({ kind, name = '', args = [], is_local: local = false }: VariableSetStmt): SessionCommand {
  switch (kind) {
    case 'VAR_SET_VALUE':
      return { kind: 'set', tag: 'SET', local, changes: [{ name, values: args.map(constantText) }] };
    case 'VAR_SET_DEFAULT':
      return { kind: 'set', tag: 'SET', local, changes: [{ name }] };
    case 'VAR_RESET':
      return { kind: 'set', tag: 'RESET', local, changes: [{ name }] };
    case 'VAR_SET_CURRENT':
      return { kind: 'set from current', name, local };
    case 'VAR_RESET_ALL':
      return { kind: 'reset all' };
    default: {
      if (name === 'TRANSACTION') return { kind: 'set transaction', modes: transactionModes(args) };
      if (name !== 'SESSION CHARACTERISTICS') throw unsupported(`SET ${name}`);
      const changes = transactionModes(args).map((mode) => ({ ...mode, name: `default_${mode.name}` }));
      return { kind: 'set', tag: 'SET', local, changes };
    }
  }
}

function constantText(node: Node): string {
  // Only SET TIME ZONE INTERVAL has a cast.
  if ('TypeCast' in node) return `INTERVAL '${constantText(node.TypeCast.arg!)}'`;
  if (!('A_Const' in node)) throw new DatabaseError('42601', 'SET takes only constants');
  const { sval, fval, ival } = node.A_Const;
  return sval ? (sval.sval ?? '') : (fval?.fval ?? String(ival?.ival ?? 0));
}

function declareCommand(statement: DeclareCursorStmt, parsed: ParsedStatement): SessionCommand {
  const { portalname: name = '', options = 0, query } = statement;
  const scroll = (options & CURSOR_SCROLL) !== 0;
  const hold = (options & CURSOR_HOLD) !== 0;
  const select = query && 'SelectStmt' in query ? query.SelectStmt : {};
  if (select.intoClause) throw new DatabaseError('42601', 'SELECT ... INTO is not allowed here');
  if (hold && select.lockingClause) throw unsupported('DECLARE CURSOR WITH HOLD ... FOR UPDATE');
  if (scroll && select.lockingClause) throw unsupported('DECLARE SCROLL CURSOR ... FOR UPDATE');
  if (select.withClause?.ctes?.some((cte) => 'CommonTableExpr' in cte && !isSelect(cte.CommonTableExpr.ctequery!))) {
    throw new DatabaseError('0A000', 'DECLARE CURSOR must not contain data-modifying statements in WITH');
  }
  return {
    kind: 'declare',
    name,
    query: { ...parsed, node: query! },
    binary: (options & CURSOR_BINARY) !== 0,
    hold,
    scroll,
  };
}

function isSelect(node: Node): boolean {
  return 'SelectStmt' in node;
}

function fetchCommand({ portalname = '', direction = 'FETCH_FORWARD', howMany, ismove }: FetchStmt): FetchCommand {
  const given = Number(howMany ?? 0);
  const count = given >= FETCH_ALL ? Infinity : given;
  return { kind: 'fetch', name: portalname, direction: FETCH_DIRECTIONS[direction], count, move: ismove === true };
}
