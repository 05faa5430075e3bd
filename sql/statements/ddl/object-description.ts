import type { ObjectDefinition } from '../../catalog/definitions.js';
import type { Address } from '../../catalog/dependencies.js';
import { quoteIdentifier } from '../../types/identifiers.js';
import { viewOf } from '../contexts.js';
import { kindOfRelation } from '../relations.js';
import type { StatementContext } from '../statement.js';

/** As messages about dependencies name it: `default value for column a of table s.t`. */
export function describeAddress(address: Address, context: StatementContext): string {
  const object = viewOf(context).object(context.databaseOid, address.oid)!;
  const whole = describeObject(object, context);
  switch (address.part) {
    case undefined:
      return whole;
    case 'constraint':
      return `constraint ${address.name} on ${whole}`;
    case 'index':
      return `index ${visibleName({ ...object, name: address.name }, context)}`;
    default: {
      const column =
        object.kind === 'table'
          ? object.columns.find(({ number }) => number === address.number)
          : object.kind === 'view' && object.columns[address.number - 1];
      return `${address.part === 'default' ? 'default value for ' : ''}column ${column ? column.name : address.number} of ${whole}`;
    }
  }
}

function describeObject(object: ObjectDefinition, context: StatementContext): string {
  if (object.kind === 'schema' || object.kind === 'extension') return `${object.kind} ${object.name}`;
  return `${object.kind === 'enum' ? 'type' : kindOfRelation(object, object.name)} ${visibleName(object, context)}`;
}

/** Qualified unless the search path finds it. */
function visibleName(object: ObjectDefinition, context: StatementContext): string {
  const { databaseOid, searchPath } = context;
  const view = viewOf(context);
  const { name } = object;
  const isTaken = (schema: string): unknown =>
    object.kind === 'enum' ? view.enumNamed(databaseOid, schema, name) : view.owner(databaseOid, schema, name);
  const isVisible = object.kind === 'schema' || searchPath.find(isTaken) === object.schema;
  return (isVisible ? [name] : [object.schema, name]).map(quoteIdentifier).join('.');
}
