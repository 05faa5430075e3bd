import type { Environment, ObjectNames } from '../types/value.js';
import type { SettingsState } from './settings.js';

/** `objects` is no property of its own, so the copy that a worker gets is plain data without it. */
export class SessionEnvironment implements Environment {
  readonly timeZone: string;
  readonly dateStyle: string;
  readonly intervalStyle: string;
  readonly extraFloatDigits: number;
  readonly #objects: ObjectNames;

  constructor(
    settings: SettingsState,
    objects: ObjectNames,
    readonly transactionStart: number,
    readonly statementStart: number,
  ) {
    this.timeZone = settings.timeZone;
    this.dateStyle = settings.dateStyle;
    this.intervalStyle = settings.intervalStyle;
    this.extraFloatDigits = settings.extraFloatDigits;
    this.#objects = objects;
  }

  get objects(): ObjectNames {
    return this.#objects;
  }
}
