/** The statements whose node is not named after their keywords. */
const IRREGULAR: Readonly<Record<string, string>> = {
  CompositeTypeStmt: 'a composite type',
  ConstraintsSetStmt: 'SET CONSTRAINTS',
  CreateFunctionStmt: 'CREATE FUNCTION or PROCEDURE',
  CreateRangeStmt: 'a range type',
  CreateStatsStmt: 'CREATE STATISTICS',
  CreateTrigStmt: 'CREATE TRIGGER',
  DefineStmt: 'CREATE AGGREGATE, COLLATION, OPERATOR or TYPE',
  RuleStmt: 'CREATE RULE',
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
