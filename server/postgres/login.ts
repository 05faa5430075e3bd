import type { MessageBuffer } from '../../sql/execute/data-rows.js';
import type { SessionOptions } from '../../sql/session/session.js';
import type { ScramExchange } from '../auth/scram-exchange.js';
import { Backend, writeFields } from './backend-messages.js';
import type { MessageReader } from './message-reader.js';

const SASL = 10;
const SASL_CONTINUE = 11;
const SASL_FINAL = 12;

/** The messages between a start-up packet and its session, on a server that wants passwords. */
export class Login {
  constructor(
    private readonly options: SessionOptions,
    private readonly exchange: ScramExchange,
    private readonly output: MessageBuffer,
  ) {
    writeFields(output, Backend.authentication, [SASL], [...exchange.mechanisms, '']);
  }

  /** Answers the client's message. Once that has proved the password, returns the options for its session. */
  answer(input: MessageReader): SessionOptions | undefined {
    const { exchange } = this;
    if (exchange.hasChallenged) {
      const { roleOid, reply } = exchange.verify(input.rest().toString());
      this.send(SASL_FINAL, reply);
      return { ...this.options, roleOid };
    }
    const mechanism = input.string();
    const message = input.slice(input.int32()).toString();
    input.finish();
    this.send(SASL_CONTINUE, exchange.challenge(mechanism, message));
    return undefined;
  }

  private send(step: number, text: string): void {
    const { output } = this;
    output.begin(Backend.authentication);
    output.int32(step);
    output.bytes(Buffer.from(text));
    output.finish();
  }
}
