import js from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';
import { noImportCycle } from './scripts/no-import-cycle.js';

// A folder may import from those after it, never from those before it.
const LAYERS = ['bench', 'server', 'sql', 'txn', 'index', 'storage', 'client'];
const PARSER_USERS = ['sql/bind/**', 'sql/statements/**'];

function restrictImports(layer, patterns) {
  const above = LAYERS.slice(0, LAYERS.indexOf(layer));
  const upward = { regex: `^(\\.\\./)+(${above.join('|')})/`, message: `${layer}/ may not import from a layer above.` };
  return { 'no-restricted-imports': ['error', { patterns: [upward, ...patterns] }] };
}

const parser = { regex: '^(libpg-query|@pgsql/)', message: 'Only sql/bind and sql/statements see the parse tree.' };

export default typescript.config(
  { ignores: ['dist', 'data'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: 'error' } },
  {
    files: ['**/*.{ts,tsx,cts}'],
    extends: [typescript.configs.recommended],
    plugins: { local: { rules: { 'no-import-cycle': noImportCycle } } },
    rules: {
      'local/no-import-cycle': 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
    },
  },
  LAYERS.slice(1).map((layer) => ({ files: [`${layer}/**/*.ts`], rules: restrictImports(layer, [parser]) })),
  { files: PARSER_USERS, rules: restrictImports('sql', []) },
);
