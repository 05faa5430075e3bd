import { type DatabaseError, unsupported } from '../../storage/database-error.js';
import type { FrontEnd } from './front-end.js';

/** For a session without a client: it takes rows as arrays, and has nobody to tell the rest. */
export abstract class SilentFrontEnd implements FrontEnd {
  abstract rows(...chunk: Parameters<FrontEnd['rows']>): Promise<void> | undefined;
  abstract terminate(reason: DatabaseError): void;

  rowFormat(): undefined {}
  pace(): undefined {}
  describe(): void {}
  complete(): void {}
  suspend(): void {}
  notice(): void {}
  settingChanged(): void {}
  notification(): void {}

  copyIn(): never {
    throw unsupported('COPY without a client');
  }

  copyOut(): never {
    return this.copyIn();
  }
}
