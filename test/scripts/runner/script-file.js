// Reads and writes the script format, which docs/testing.md describes.

const OUTPUT = /^\w*>( |$)/;
const PREFIX = /^(?:([a-z]\w*): )?(?:\[([a-z, ]+)\] )?/;
const OPTIONS = ['types', 'message', 'details', 'notices', 'unordered', 'own'];
// Comments and quoted text. One that is still open runs to the end.
const OPAQUE =
  /--.*|\/\*[^]*?(?:\*\/|$)|\b[eE]'(?:\\[^]|''|[^'\\])*(?:'|$)|'[^']*(?:'|$)|"[^"]*(?:"|$)|(\$(?:[a-zA-Z_]\w*)?\$)[^]*?(?:\1|$)/g;

const codeOf = (sql) => sql.replace(OPAQUE, (text) => (text.startsWith('--') ? ' ' : '_'));

function hasOrder(sql) {
  let code = codeOf(sql);
  if (/^\s*(fetch|explain)\b/i.test(code)) return true;
  if (!/^\s*copy\b/i.test(code)) while (/\([^()]*\)/.test(code)) code = code.replace(/\([^()]*\)/g, ' ');
  return /\border\s+by\b/i.test(code);
}

function parseOptions(text, line) {
  const names = text.split(/[, ]+/).filter(Boolean);
  const unknown = names.find((name) => !OPTIONS.includes(name));
  if (unknown) throw new Error(`line ${line}: unknown option "${unknown}"; there are ${OPTIONS.join(', ')}`);
  return names;
}

/** `source` of a step holds its lines and the comments above them; `trailer` is what follows the last step. */
export function parseScript(text) {
  const lines = text.trimEnd().split('\n');
  const steps = [];
  let defaults = [];
  let start = 0;
  let next = 0;
  while (next < lines.length) {
    const first = lines[next++];
    const line = next;
    if (/^\s*(--|$)/.test(first)) continue;
    if (/^\\options\b/.test(first)) {
      defaults = parseOptions(first.slice('\\options'.length), line);
      continue;
    }
    if (OUTPUT.test(first)) throw new Error(`line ${line}: output without a statement right above it`);
    const take = (wanted) => {
      if (next === lines.length) throw new Error(`line ${line}: the file ends before this statement's ${wanted}`);
      return lines[next++];
    };

    const [prefix, client = '', optionText = ''] = PREFIX.exec(first);
    const options = new Set([...defaults, ...parseOptions(optionText, line)]);
    let sql = first.slice(prefix.length);
    while (!sql.startsWith('\\') && !codeOf(sql).trimEnd().endsWith(';')) sql += `\n${take('semicolon')}`;
    let input = '';
    if (/\bfrom\s+stdin\b/i.test(codeOf(sql))) {
      for (let row = take('\\.'); row !== '\\.'; row = take('\\.')) input += `${row}\n`;
    }
    const source = lines.slice(start, next);
    const expected = [];
    while (next < lines.length && OUTPUT.test(lines[next])) expected.push(lines[next++]);
    start = next;
    const ordered = hasOrder(sql) && !options.has('unordered');
    steps.push({ line, source, client, options, sql, input, ordered, expected });
  }
  return { steps, trailer: lines.slice(start) };
}

/** The script's text with `outputs`, a list of lines per step, in place of its expectations. */
export function formatScript({ steps, trailer }, outputs) {
  return `${[...steps.flatMap((step, index) => [...step.source, ...outputs[index]]), ...trailer].join('\n')}\n`;
}
