/** The statements whose node is not named after their keywords. */
const IRREGULAR: Readonly<Record<string, string>> = {
  AlterEnumStmt: 'ALTER TYPE',
  AlterObjectSchemaStmt: 'SET SCHEMA',
  AlterOwnerStmt: 'OWNER TO',
  AlterSeqStmt: 'ALTER SEQUENCE',
  CompositeTypeStmt: 'CREATE TYPE',
  ConstraintsSetStmt: 'SET CONSTRAINTS',
  CreateEnumStmt: 'CREATE TYPE',
  CreateFunctionStmt: 'CREATE FUNCTION or PROCEDURE',
  CreateRangeStmt: 'CREATE TYPE',
  CreateSeqStmt: 'CREATE SEQUENCE',
  CreateStatsStmt: 'CREATE STATISTICS',
  CreateTrigStmt: 'CREATE TRIGGER',
  DefineStmt: 'CREATE AGGREGATE, COLLATION, OPERATOR or TYPE',
  GrantStmt: 'GRANT or REVOKE',
  RefreshMatViewStmt: 'REFRESH MATERIALIZED VIEW',
  RuleStmt: 'CREATE RULE',
  ViewStmt: 'CREATE VIEW',
};

/** `SetTableSpace` as `SET TABLE SPACE`. */
export function capitalWords(name: string): string {
  return name.replace(/(?<=[a-z])(?=[A-Z])/g, ' ').toUpperCase();
}

/** What users call a kind of statement node. */
export function statementWords(kind: string): string {
  return IRREGULAR[kind] ?? capitalWords(kind.replace(/Stmt$/, ''));
}

/** `OBJECT_FOREIGN_TABLE` as `FOREIGN TABLE`. */
export function objectWords(type = ''): string {
  return type === 'OBJECT_MATVIEW' ? 'MATERIALIZED VIEW' : type.replace('OBJECT_', '').replaceAll('_', ' ');
}
