import type { EncodedRows, Row, RowFormat } from '../../sql/execute/query.js';
import { convertDataRows } from '../../sql/execute/convert-data-rows.js';
import { MessageBuffer } from '../../sql/execute/data-rows.js';
import type { FrontEnd, NoticeSeverity, ResultShape } from '../../sql/session/front-end.js';
import type { Encoding } from '../../sql/types/encodings.js';
import type { Environment } from '../../sql/types/value.js';
import { DatabaseError, type ErrorFields } from '../../storage/database-error.js';
import {
  Backend,
  writeCopyResponse,
  writeEmpty,
  writeFields,
  writeReport,
  writeRowDescription,
} from './backend-messages.js';
import { CopyIn } from './copy-in.js';
import { encodingOf } from './result-encoding.js';
import { FLUSH_BYTES, type Transport } from './transport.js';

/** A listener that falls this far behind with reading its notifications is disconnected. */
const UNREAD_NOTIFICATION_BYTES = 64 * 1024 * 1024;

/** What the front end needs of its connection. */
export interface Conversation {
  readonly signal: AbortSignal;
  /** Of the client's text, unless that is UTF-8. */
  readonly encoding: Encoding | undefined;
  /** The output holds something that the client should not have to wait for. */
  sendSoon(): void;
  terminate(reason: DatabaseError): void;
}

/** Writes what a session has to say as protocol messages. */
export class WireFrontEnd implements FrontEnd {
  private readonly output: MessageBuffer;
  private copy: CopyIn | undefined;

  constructor(
    private readonly transport: Transport,
    private readonly conversation: Conversation,
  ) {
    this.output = transport.output;
  }

  get peer(): FrontEnd['peer'] {
    return this.transport.peer;
  }

  rowFormat({ binary }: ResultShape): RowFormat {
    return binary;
  }

  describe({ columns, binary }: ResultShape): void {
    const { encoding } = this.conversation;
    if (columns === undefined) writeEmpty(this.output, Backend.noData);
    else if (encoding) writeRowDescription(this.output, columns, binary, encoding);
    else this.output.append(encodingOf(columns, binary).description);
  }

  rows(shape: ResultShape, rows: Row[] | EncodedRows, environment: Environment): Promise<void> | undefined {
    const { encoding } = this.conversation;
    if (encoding) return this.convertRows(shape, rows, environment, encoding);
    if (Array.isArray(rows)) return this.writeRows(shape, rows, 0, environment);
    this.transport.send(rows.bytes);
    return this.transport.yieldTurn(this.conversation.signal);
  }

  complete(tag: string | undefined): void {
    const { output } = this;
    if (tag === undefined) return writeEmpty(output, Backend.emptyQuery);
    output.begin(Backend.commandComplete);
    output.string(tag);
    output.finish();
  }

  suspend(): void {
    writeEmpty(this.output, Backend.portalSuspended);
  }

  pace(): Promise<void> | undefined {
    return this.transport.pace(this.conversation.signal);
  }

  notice(severity: NoticeSeverity, code: string, message: string, fields: ErrorFields = {}): void {
    writeReport(this.output, Backend.notice, severity, { code, message, fields }, this.conversation.encoding);
    this.conversation.sendSoon();
  }

  settingChanged(name: string, value: string): void {
    writeFields(this.output, Backend.parameterStatus, [], [name, value], this.conversation.encoding);
  }

  notification(processId: number, channel: string, payload: string): void {
    if (this.transport.unsent > UNREAD_NOTIFICATION_BYTES) {
      return this.terminate(new DatabaseError('54000', 'the client does not read its notifications'));
    }
    writeFields(this.output, Backend.notification, [processId], [channel, payload], this.conversation.encoding);
    this.conversation.sendSoon();
  }

  terminate(reason: DatabaseError): void {
    this.conversation.terminate(reason);
  }

  copyIn(columns: number, binary: boolean): AsyncIterable<Buffer> {
    writeCopyResponse(this.output, Backend.copyInResponse, columns, binary);
    this.transport.flush();
    this.stopCopyIn();
    return (this.copy = new CopyIn(this.transport, this.conversation.signal));
  }

  stopCopyIn(): void {
    this.copy?.stop();
    this.copy = undefined;
  }

  async copyOut(columns: number, binary: boolean, messages: AsyncIterable<Uint8Array>): Promise<void> {
    const { output, conversation } = this;
    writeCopyResponse(output, Backend.copyOutResponse, columns, binary);
    for await (const batch of messages) {
      this.transport.send(batch);
      await this.transport.yieldTurn(conversation.signal);
      conversation.signal.throwIfAborted();
    }
    writeEmpty(output, Backend.copyDone);
  }

  private convertRows(
    { columns, binary }: ResultShape,
    rows: Row[] | EncodedRows,
    environment: Environment,
    encoding: Encoding,
  ): Promise<void> | undefined {
    const plain = new MessageBuffer();
    if (Array.isArray(rows)) for (const row of rows) encodingOf(columns!, binary).writeRow(plain, row, environment);
    const types = columns!.map((column) => column.type);
    this.output.append(convertDataRows(Array.isArray(rows) ? plain.take() : rows.bytes, types, binary, encoding));
    return this.pace();
  }

  private writeRows(
    shape: ResultShape,
    rows: Row[],
    from: number,
    environment: Environment,
  ): Promise<void> | undefined {
    const { output } = this;
    const { writeRow } = encodingOf(shape.columns!, shape.binary);
    let next = from;
    while (next < rows.length && output.length < FLUSH_BYTES) writeRow(output, rows[next++], environment);
    const waiting = this.pace();
    return next === rows.length ? waiting : this.writeRowsAfter(waiting, shape, rows, next, environment);
  }

  private async writeRowsAfter(
    waiting: Promise<void> | undefined,
    ...rest: Parameters<WireFrontEnd['writeRows']>
  ): Promise<void> {
    await waiting;
    return this.writeRows(...rest);
  }
}
