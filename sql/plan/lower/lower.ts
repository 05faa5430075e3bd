/** Makes the executable plan of an optimized relation, with a plan for each subquery that is left in it. */
import { functionById } from '../../functions/registry.js';
import { namesObjects } from '../../types/object-reference.js';
import { arrayOf, definitionOf } from '../../types/registry.js';
import { BIGINT } from '../../types/sql-type.js';
import { computed, idsOf, newColumn, outputOf, reference } from '../columns.js';
import { constant, isVolatile, ONE_ROW, scalarFunctionOf } from '../expressions.js';
import type { Column, ColumnId, Expression, Relation } from '../logical.js';
import type { JoinFilter, Pipeline, Plan, Stage, Subplan } from '../physical.js';
import { columnsUsedBy, dependsOn, mapOperands, outerColumnsOf, searchRelation } from '../traverse.js';
import { lowerRelation } from './lower-relation.js';
import { Lowering, NO_NODE, type Flow, type PlanNode } from './lowering.js';

export function lower(relation: Relation): { plan: Plan; root: PlanNode } {
  const lowering = new PlanLowering();
  const holder = holderOf(relation);
  lowering.store(lowering.flow(relation, holder), outputOf(relation));
  const stages = lowering.rootStages;
  const output = stages.pop() as Stage & Pipeline;
  return { plan: { stages, output, scans: lowering.scans, files: lowering.files }, root: holder.children[0] };
}

function holderOf(relation: Relation): PlanNode {
  return { id: NO_NODE, relation, children: [], subqueries: [] };
}

type Form = 'scalar' | 'exists' | 'array';

class PlanLowering extends Lowering {
  private nodeCount = 0;
  /** Inside a stage that only computes a value from the session, which must not be hoisted again. */
  private hoisting = false;

  flow(relation: Relation, parent: PlanNode, filters: readonly JoinFilter[] = []): Flow {
    const node: PlanNode = { id: this.nodeCount++, relation, children: [], subqueries: [] };
    parent.children.push(node);
    const flow = lowerRelation(this, node, filters);
    this.local ||= outputOf(relation).some(({ type }) => namesObjects(type));
    this.local ||= relation.kind === 'expand' && relation.calls.some((call) => 'needs' in functionById(call.function));
    return flow;
  }

  subplan(relation: Relation, parent: PlanNode): Subplan {
    const enclosing = this.stages;
    const stages: Stage[] = (this.stages = []);
    const columns = outputOf(relation).map(({ id, type, name }) => ({ id, type, name }));
    this.store(this.flow(relation, parent), columns);
    this.stages = enclosing;
    return {
      stages,
      columns,
      outer: [...outerColumnsOf(relation)].map(([id, { type }]) => ({ id, type })),
      volatile: searchRelation(relation, { expression: (node) => node.kind === 'call' && isVolatile(node) }),
    };
  }

  expression(root: Expression, row: readonly Column[], owner: PlanNode): Expression {
    if (root.kind === 'constant' || root.kind === 'column') return root;
    const visit = (node: Expression, varying: ReadonlySet<ColumnId>): Expression => {
      const needs = scalarFunctionOf(node)?.needs;
      if (needs === 'session' && !this.hoisting && !isVolatile(node) && columnsUsedBy(node).size === 0) {
        return this.hoist(node, owner);
      }
      if (needs || namesObjects(node.type)) this.local = true;
      if (node.kind === 'subquery') {
        const query = node.form === 'array' ? node.query : atMost(node.query, node.form === 'exists' ? 1 : 2);
        if (!dependsOn(query, varying)) return this.bind(query, node.form, newColumn('subquery', node.type), owner);
        return { kind: 'subplan', type: node.type, form: node.form, plan: this.perRow(query, owner) };
      }
      const declared = node.kind === 'anyRow' ? outputOf(node.query) : node.kind === 'anyElement' ? [node.element] : [];
      const inner = node.kind === 'let' ? [node.id] : declared.map((column) => column.id);
      const scope = inner.length > 0 ? new Set([...varying, ...inner]) : varying;
      const planned = mapOperands(node, (operand) => visit(operand, scope));
      if (planned.kind !== 'anyRow') return planned;
      const { query, test, type } = planned;
      const [element] = declared;
      if (declared.length !== 1 || dependsOn(query, varying) || !isElementType(element)) {
        return { kind: 'subplan', type, form: 'any', plan: this.perRow(query, owner), test };
      }
      const array = this.bind(query, 'array', newColumn('subquery', arrayOf(element.type)), owner);
      return {
        kind: 'anyElement',
        type,
        array,
        element: { id: element.id, type: element.type, name: element.name },
        test,
      };
    };
    return visit(root, idsOf(row));
  }

  private perRow(query: Relation, owner: PlanNode): Subplan {
    const holder = holderOf(query);
    const plan = this.subplan(query, holder);
    owner.subqueries.push({ label: 'SubPlan', root: holder.children[0] });
    return plan;
  }

  /** Runs a subquery that does not depend on the row once, ahead of the stage that needs it. */
  private bind(query: Relation, form: Form, column: Column, owner: PlanNode): Expression {
    const { stages, local } = this;
    const holder = holderOf(query);
    const plan = this.subplan(query, holder);
    const isIndependent =
      plan.outer.length === 0 && !searchRelation(query, { relation: (node) => node.kind === 'shared' });
    if (isIndependent) this.stages = this.rootStages;
    this.emit({ kind: 'bind', plan, form, column });
    if (this.stages === this.rootStages) this.local = local;
    this.stages = stages;
    owner.subqueries.push({ label: 'InitPlan', column, root: holder.children[0] });
    return reference(column);
  }

  /** Computes a value such as `current_user` first, so that the stage that uses it can still run on workers. */
  private hoist(node: Expression, owner: PlanNode): Expression {
    this.hoisting = true;
    const query: Relation = { kind: 'project', input: ONE_ROW, columns: [computed('value', node)] };
    const result = this.bind(query, 'scalar', newColumn('subquery', node.type), owner);
    this.hoisting = false;
    return result;
  }
}

function atMost(input: Relation, count: number): Relation {
  let below = input;
  while (below.kind === 'project') below = below.input;
  const isOneRow = below === ONE_ROW || (below.kind === 'aggregate' && below.keys.length === 0);
  return isOneRow ? input : { kind: 'limit', input, count: constant(count, BIGINT) };
}

function isElementType({ type }: Column): boolean {
  const { element, category } = definitionOf(type);
  return !element && category !== 'P' && category !== 'X';
}
