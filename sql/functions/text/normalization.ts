import { invalidParameter } from '../../types/errors.js';
import { BOOLEAN, TEXT } from '../../types/sql-type.js';
import { immutable, withDefaults } from '../define.js';
import type { ScalarFunction } from '../definition.js';

function normalize(text: string, form: string): string {
  if (!/^NFK?[CD]$/i.test(form)) throw invalidParameter(`invalid normalization form: ${form}`);
  return text.normalize(form.toUpperCase());
}

export const NORMALIZATION_FUNCTIONS: readonly ScalarFunction[] = [
  ...withDefaults(immutable('normalize', [TEXT, TEXT], TEXT, normalize), 'NFC'),
  ...withDefaults(
    immutable('is_normalized', [TEXT, TEXT], BOOLEAN, (text: string, form: string) => normalize(text, form) === text),
    'NFC',
  ),
];
