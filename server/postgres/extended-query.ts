import type { MessageBuffer } from '../../sql/execute/data-rows.js';
import { ALL_TEXT } from '../../sql/session/portal.js';
import type { Session } from '../../sql/session/session.js';
import { binaryInUtf8 } from '../../sql/types/convert-binary.js';
import { definitionOf } from '../../sql/types/registry.js';
import { FIRST_USER_OID, type SqlType, UNKNOWN } from '../../sql/types/sql-type.js';
import type { Value } from '../../sql/types/value.js';
import { DatabaseError } from '../../storage/database-error.js';
import type { Eventually } from '../../txn/transaction.js';
import { Backend, writeEmpty, writeParameterDescription } from './backend-messages.js';
import { type MessageReader, ProtocolViolation } from './message-reader.js';
import type { Transport } from './transport.js';
import type { WireFrontEnd } from './wire-front-end.js';

const STATEMENT = 0x53;
const PORTAL = 0x50;

/** The steps of the extended protocol. Each method reads the current message and answers it. */
export class ExtendedQuery {
  private readonly input: MessageReader;
  private readonly output: MessageBuffer;

  constructor(
    private readonly session: Session,
    private readonly frontEnd: WireFrontEnd,
    transport: Transport,
  ) {
    this.input = transport.input;
    this.output = transport.output;
  }

  parse(): Eventually<void> {
    const { input } = this;
    const name = input.string();
    const text = input.string();
    const types: (SqlType | undefined)[] = [];
    for (let count = input.int16(); count > 0; count--) types.push(declaredType(input.int32() >>> 0));
    input.finish();
    const parsing = this.session.parse(name, text, types);
    return parsing instanceof Promise ? parsing.then(() => this.parsed()) : this.parsed();
  }

  bind(): void {
    const { input, session } = this;
    const portalName = input.string();
    const name = input.string();
    const prepared = session.statement(name);
    const types = prepared.parameterTypes;
    const formats = this.readFormats();
    const count = input.int16();
    if (formats.length > 1 && formats.length !== count) {
      throw mismatch(`has ${formats.length} parameter formats but ${count} parameters`);
    }
    if (count !== types.length) {
      throw mismatch(`supplies ${count} parameters, but prepared statement "${name}" requires ${types.length}`);
    }
    const parameters: Value[] = [];
    for (let index = 0; index < count; index++) {
      const binary = formats.length > 0 && formats[formats.length === 1 ? 0 : index];
      parameters.push(this.readParameter(types[index], binary, portalName, index));
    }

    let binary = this.readFormats();
    input.finish();
    if (binary.length > 0) {
      const columns = session.columnsOf(prepared);
      if (columns === undefined) binary = ALL_TEXT;
      else if (binary.length === 1) binary = new Array<boolean>(columns.length).fill(true);
      else if (binary.length !== columns.length) {
        throw mismatch(`has ${binary.length} result formats but query has ${columns.length} columns`);
      }
    }
    session.bind(portalName, prepared, parameters, binary);
    writeEmpty(this.output, Backend.bindComplete);
  }

  describe(): void {
    const { input, session } = this;
    const kind = this.readKind('DESCRIBE');
    const name = input.string();
    input.finish();
    if (kind === PORTAL) return this.frontEnd.describe(session.portal(name));
    const prepared = session.statement(name);
    writeParameterDescription(this.output, prepared.parameterTypes);
    this.frontEnd.describe({ columns: session.columnsOf(prepared), binary: ALL_TEXT });
  }

  execute(): Eventually<void> {
    const { input, session } = this;
    const name = input.string();
    const limit = input.int32();
    input.finish();
    return session.execute(session.portal(name), limit > 0 ? limit : Infinity);
  }

  close(): void {
    const kind = this.readKind('CLOSE');
    const name = this.input.string();
    this.input.finish();
    if (kind === PORTAL) this.session.closePortal(name);
    else this.session.closeStatement(name);
    writeEmpty(this.output, Backend.closeComplete);
  }

  private parsed(): void {
    writeEmpty(this.output, Backend.parseComplete);
  }

  private readKind(message: string): number {
    const kind = this.input.byte();
    if (kind !== STATEMENT && kind !== PORTAL)
      throw new ProtocolViolation(`invalid ${message} message subtype ${kind}`);
    return kind;
  }

  /** True stands for binary. One format applies to all values; a single `text` comes back as none. */
  private readFormats(): readonly boolean[] {
    const count = this.input.int16();
    if (count === 0) return ALL_TEXT;
    if (count === 1) return this.readFormat() ? [true] : ALL_TEXT;
    const formats: boolean[] = [];
    while (formats.length < count) formats.push(this.readFormat());
    return formats;
  }

  private readFormat(): boolean {
    const code = this.input.int16();
    if (code > 1) throw new DatabaseError('22023', `unsupported format code: ${code}`);
    return code === 1;
  }

  private readParameter(type: SqlType, binary: boolean, portalName: string, index: number): Value {
    const { input } = this;
    const length = input.int32();
    if (length === -1) return null;
    try {
      // A value may keep the bytes that it was read from, so they are copied out of the input.
      if (binary)
        return definitionOf(type).receive(binaryInUtf8(type, Buffer.from(input.slice(length)), input.encoding));
      return definitionOf(type).parse(input.text(length), this.session.environment);
    } catch (error) {
      const portal = portalName === '' ? 'unnamed portal' : `portal "${portalName}"`;
      if (error instanceof DatabaseError) error.fields.context ??= `${portal} parameter $${index + 1}`;
      throw error;
    }
  }
}

function declaredType(oid: number): SqlType | undefined {
  if (oid === 0 || oid === UNKNOWN.oid) return undefined;
  const type = { oid, modifier: -1 };
  // Refuses an oid that names no built-in type. The binder looks up the others.
  if (oid < FIRST_USER_OID) definitionOf(type);
  return type;
}

/** Unlike a malformed message, this fails only the statement. */
function mismatch(problem: string): DatabaseError {
  return new DatabaseError('08P01', `bind message ${problem}`);
}
