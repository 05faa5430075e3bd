import { DatabaseError } from '../../storage/database-error.js';

export function invalidSyntax(type: string, text: string, code = '22P02'): DatabaseError {
  return new DatabaseError(code, `invalid input syntax for type ${type}: "${text}"`);
}

export function outOfRange(type: string): DatabaseError {
  return new DatabaseError('22003', `${type} out of range`);
}

export function datetimeOutOfRange(type: string): DatabaseError {
  return new DatabaseError('22008', `${type} out of range`);
}

export function divisionByZero(): DatabaseError {
  return new DatabaseError('22012', 'division by zero');
}

export function invalidParameter(message: string): DatabaseError {
  return new DatabaseError('22023', message);
}

export function invalidBinary(message = 'incorrect binary data format'): DatabaseError {
  return new DatabaseError('22P03', message);
}

/** Returns the bytes of a binary value once they are known to have the given length. */
export function exactly(length: number, bytes: Buffer): Buffer {
  if (bytes.length < length) throw new DatabaseError('08P01', 'insufficient data left in message');
  if (bytes.length > length) throw invalidBinary();
  return bytes;
}
