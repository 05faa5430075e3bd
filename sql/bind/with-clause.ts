import type { CommonTableExpr, RangeVar, WithClause } from 'libpg-query';
import type { Relation } from '../plan/logical.js';
import type { Place } from './binder.js';
import type { BoundBody } from './bound-statement.js';
import { closeSelect, computeOutputs, type OpenQuery } from './open-query.js';
import { forEachProperty, unwrapAll } from './parse-tree.js';
import { bindRecursiveQuery, type SelfReference } from './recursive-query.js';
import { Scope, type Source } from './scope.js';
import { renamed } from './source.js';
import { freeColumns, isVolatile } from './traverse.js';

type CommonRows = Pick<Source, 'relation' | 'columns' | 'origins'>;

/** A name that WITH defines. */
export interface CommonTable {
  read(reader: Scope, place: Place): CommonRows;
}

/** What a walk over a statement's syntax tells before any of it is bound. */
interface Survey {
  /** How often each unqualified name occurs in FROM. Shadowing can only make that too many. */
  readonly mentions: Map<string, number>;
  /** Some part runs as a plan of its own, which no `with` node could enclose. */
  hasSeparatePlans: boolean;
}

/** Defines the names of the statement's WITH clause in `scope`. */
export function bindWithClause(statement: { withClause?: WithClause }, scope: Scope): CommonTables | undefined {
  return statement.withClause && new CommonTables(statement.withClause, survey(statement), scope);
}

/**
 * The queries of one WITH clause. One that is read once is inlined there. Another is computed once: by a `with` node,
 * or as an input of the statement if it writes or if a separate plan may read it.
 */
class CommonTables {
  private readonly shared: { name: number; definition: Relation }[] = [];
  /** The queries that are being bound, the innermost last. */
  private readonly open: CommonTableExpr[] = [];
  /** Holds the names alone: the queries do not see the FROM clause of their statement. */
  private readonly scope: Scope;

  constructor(
    private readonly clause: WithClause,
    private readonly statement: Survey,
    private readonly owner: Scope,
  ) {
    this.scope = new Scope(owner.binder, owner.parent);
    const names = (owner.commonTables = this.scope.commonTables = new Map<string, CommonTable>());
    const queries = unwrapAll(clause.ctes, 'CommonTableExpr');
    const seen = new Set<string>();
    for (const { ctename, location } of queries) {
      if (seen.has(ctename!))
        throw owner.binder.error('42712', `WITH query name "${ctename}" specified more than once`, location);
      seen.add(ctename!);
    }
    // Under RECURSIVE a query may read a later one, which is then bound on demand.
    const unbound = new Set(queries);
    const define = (query: CommonTableExpr): CommonTable => {
      if (unbound.delete(query)) names.set(query.ctename!, this.bind(query));
      return names.get(query.ctename!)!;
    };
    if (clause.recursive) {
      for (const query of queries)
        names.set(query.ctename!, { read: (reader, place) => define(query).read(reader, place) });
    }
    queries.forEach(define);
  }

  around(input: Relation): Relation {
    return this.shared.reduceRight<Relation>(
      (inner, { name, definition }) => ({ kind: 'with', name, definition, input: inner }),
      input,
    );
  }

  aroundQuery(query: OpenQuery): OpenQuery {
    if (this.shared.length === 0) return query;
    // The outputs may hold subqueries that read the shared rows.
    const { input, outputs } = computeOutputs(this.scope.binder, query.input, query.outputs);
    return { input: this.around(input), outputs };
  }

  private bind(query: CommonTableExpr): CommonTable {
    const { binder } = this.scope;
    const { ctename: name = '', location } = query;
    if (query.search_clause) throw binder.unsupported('SEARCH in a WITH query', query.search_clause);
    if (query.cycle_clause) throw binder.unsupported('CYCLE in a WITH query', query.cycle_clause);
    const ownMentions = survey(query).mentions.get(name) ?? 0;
    const body = this.bindBody(query, this.clause.recursive === true && ownMentions > 0);
    const result = body.columns ?? [];
    const alias = { aliasname: name, colnames: query.aliascolnames };
    const shape = body.columns ? renamed(binder, result, alias, 'WITH query', location) : [];
    const origins = result.map(({ origin }) => origin);

    if (body.kind === 'select') {
      const reads = (this.statement.mentions.get(name) ?? 0) - ownMentions;
      const relation = body.query as Relation & { kind: 'project' };
      if (reads === 0 || (reads === 1 && query.ctematerialized !== 'CTEMaterializeAlways' && !isVolatile(relation))) {
        const columns = relation.columns.map(({ id, type }, index) => ({ id, type, name: shape[index].name }));
        return { read: () => ({ relation, columns, origins }) };
      }
      if (!this.statement.hasSeparatePlans) {
        const id = binder.nextId();
        this.shared.push({ name: id, definition: relation });
        return {
          read: () => {
            const columns = shape.map((column) => binder.column(column.name, column.type));
            return { relation: { kind: 'shared', name: id, columns }, columns, origins };
          },
        };
      }
      const [outer] = freeColumns(relation);
      if (outer) throw binder.unsupported('a correlated WITH query beside FOR UPDATE or FOR SHARE', outer);
    }

    const index = binder.inputs.push(body) - 1;
    return {
      read: (_, place) => {
        if (!body.columns) throw binder.error('0A000', `WITH query "${name}" does not have a RETURNING clause`, place);
        const relation = binder.readInput(index, name, shape);
        return { relation, columns: relation.columns, origins };
      },
    };
  }

  private bindBody(query: CommonTableExpr, mentionsItself: boolean): BoundBody {
    const { binder } = this.scope;
    const node = query.ctequery!;
    const name = query.ctename!;
    const onSelfReference: SelfReference = (read) =>
      this.scope.commonTables!.set(name, {
        read: (reader, place) => {
          if (this.open.at(-1) !== query)
            throw binder.error('0A000', 'mutual recursion between WITH items is not implemented', query.location);
          return read(reader, place);
        },
      });
    if (this.clause.recursive) {
      const problem =
        'SelectStmt' in node
          ? 'does not have the form non-recursive-term UNION [ALL] recursive-term'
          : 'must not contain data-modifying statements';
      onSelfReference(() => {
        throw binder.error('42P19', `recursive query "${name}" ${problem}`, query.location);
      });
    }

    this.open.push(query);
    let body: BoundBody;
    if (!('SelectStmt' in node)) {
      const message = 'WITH clause containing a data-modifying statement must be at the top level';
      if (this.owner.parent) throw binder.error('0A000', message, query.location);
      body = binder.grammar.statement(node, new Scope(binder, this.scope));
    } else if (mentionsItself && node.SelectStmt.op === 'SETOP_UNION') {
      const scope = new Scope(binder, this.scope);
      const inner = bindWithClause(node.SelectStmt, scope);
      const recursive = bindRecursiveQuery(query, node.SelectStmt, scope, onSelfReference);
      body = closeSelect(binder, inner ? inner.aroundQuery(recursive) : recursive);
    } else {
      body = closeSelect(binder, this.scope.subquery(node.SelectStmt));
    }
    this.open.pop();
    return body;
  }
}

function survey(syntax: object): Survey {
  const found: Survey = { mentions: new Map(), hasSeparatePlans: false };
  forEachProperty(syntax, (key, value) => {
    if (key === 'RangeVar') {
      const { schemaname, relname } = value as RangeVar;
      if (!schemaname) found.mentions.set(relname!, (found.mentions.get(relname!) ?? 0) + 1);
    } else if (['returningClause', 'onConflictClause', 'mergeWhenClauses', 'joinCondition'].includes(key)) {
      forEachProperty(value as object, (inner) => (found.hasSeparatePlans ||= inner === 'SubLink'));
    } else if (key === 'lockingClause' || key === 'InsertStmt' || key === 'UpdateStmt' || key === 'DeleteStmt') {
      found.hasSeparatePlans = true;
    }
  });
  return found;
}
