import type { Frame } from './compile-scalar.js';

/** For evaluating immutable expressions while planning. They read none of it. */
export const IMMUTABLE_FRAME: Frame = {
  parameters: [],
  environment: {
    timeZone: 'UTC',
    dateStyle: 'ISO, MDY',
    intervalStyle: 'postgres',
    extraFloatDigits: 1,
    transactionStart: 0,
    statementStart: 0,
  },
};
