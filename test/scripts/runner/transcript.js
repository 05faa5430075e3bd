// Turns a server's reply into the lines that a script shows.

const TYPE_NAMES = {
  16: 'bool',
  17: 'bytea',
  19: 'name',
  20: 'int8',
  21: 'int2',
  23: 'int4',
  25: 'text',
  26: 'oid',
  114: 'json',
  700: 'float4',
  701: 'float8',
  1042: 'bpchar',
  1043: 'varchar',
  1082: 'date',
  1083: 'time',
  1114: 'timestamp',
  1184: 'timestamptz',
  1186: 'interval',
  1700: 'numeric',
  2950: 'uuid',
  3802: 'jsonb',
};

/** Quotes whatever could be mistaken for something else or be lost by an editor. */
function formatValue(value) {
  if (value === null) return 'NULL';
  return /^(NULL)?$|^[\s"]|\s$|[|\p{Cc}]/u.test(value) ? JSON.stringify(value) : value;
}

const formatColumn = ({ name, dataTypeID }) => `${name}:${TYPE_NAMES[dataTypeID] ?? dataTypeID}`;

const DETAILS = ['detail', 'hint', 'where', 'table', 'column', 'constraint'];

function formatError(error, options) {
  const head = `${error.severity} ${error.code}`;
  if (options.has('details')) {
    const parts = DETAILS.filter((field) => error[field]).map((field) => `  ${field}: ${error[field]}`);
    return [`${head}: ${error.message}`, ...parts].flatMap((part) => part.split('\n'));
  }
  return options.has('message') ? `${head}: ${error.message}`.split('\n') : [head];
}

export function transcript(messages, { options, ordered }) {
  const lines = [];
  let rows = [];
  let header = [];
  for (const message of messages) {
    if (message.name === 'rowDescription' && options.has('types')) {
      header = [message.fields.map(formatColumn).join(' | ')];
    } else if (message.name === 'dataRow') {
      rows.push(message.fields.map(formatValue).join(' | '));
    } else if (message.name === 'copyData') {
      rows = rows.concat(message.text.replace(/\n$/, '').split('\n'));
    } else if (message.name === 'commandComplete') {
      const implied = rows.length > 0 && message.text === `SELECT ${rows.length}`;
      lines.push(...header, ...(ordered ? rows : rows.sort()), ...(implied ? [] : [message.text]));
      [header, rows] = [[], []];
    } else if (message.name === 'error') {
      // How many rows come before an error depends on the plan, so they are left out.
      lines.push(...formatError(message, options));
    } else if (message.name === 'notice' && options.has('notices')) {
      lines.push(...formatError(message, options));
    } else if (message.name === 'emptyQuery') {
      lines.push('(empty query)');
    } else if (message.name === 'closed') {
      lines.push('(connection closed)');
    }
  }
  return lines;
}
