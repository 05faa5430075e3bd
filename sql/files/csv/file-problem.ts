import { DatabaseError } from '../../../storage/database-error.js';

const SHOWN_CHARACTERS = 60;

/** A value in a message: short, on one line, and without the control characters that a terminal would obey. */
export function shown(value: string): string {
  const text = value.length > SHOWN_CHARACTERS ? `${value.slice(0, SHOWN_CHARACTERS)}...` : value;
  return JSON.stringify(text).replace(/\p{Cc}/gu, '?');
}

export function fileProblem(file: string, line: number | undefined, problem: string, code = '22P04'): DatabaseError {
  return new DatabaseError(code, `${file}${line === undefined ? '' : `, line ${line}`}: ${problem}`);
}

export function counted(count: number, thing: string): string {
  return `${count.toLocaleString('en-US')} ${thing}${count === 1 ? '' : 's'}`;
}
