import { outputOf } from '../../plan/columns.js';
import { constant } from '../../plan/expressions.js';
import { passesTests } from '../../plan/partitions/pruning.js';
import type { NodeId, TableScan } from '../../plan/physical.js';
import type { Execution } from '../run/execution.js';
import type { OpenSource } from '../run/open-source.js';
import { Layout } from '../vectors/batch.js';
import { cellSetOf } from './cell-set.js';
import { PartitionScan } from './partition-scan.js';
import { ScanSetup, type Sieves } from './scan-setup.js';

export function openTableScan(
  scan: TableScan & { readonly node: NodeId },
  execution: Execution,
  sieves?: Sieves,
): OpenSource {
  if (scan.leaf && !passesTests(scan.leaf.tests, execution)) {
    return { layout: Layout.of(outputOf(scan)), morsels: 0, work: () => 0, read() {} };
  }
  const setup = new ScanSetup(scan, execution, sieves);
  const { firstRowId } = scan;
  const all = setup.table.partitions.map((_partition, index) =>
    scan.only && scan.only.partition !== index ? undefined : new PartitionScan(setup, index, scan.only?.positions),
  );
  const partitions = all.filter((partition) => partition !== undefined);
  const wanted = all.filter((own, index): own is PartitionScan => {
    if (!own) return false;
    const partition = setup.table.partitions[index];
    return !firstRowId || (partition.rowCount > 0 && partition.rowIdAt(partition.rowCount - 1) >= firstRowId);
  });
  return {
    layout: setup.layout,
    morsels: wanted.reduce((sum, partition) => sum + partition.morsels, 0),
    work: (enough) => wanted.reduce((sum, partition) => sum + partition.work(enough - sum), 0),
    read(morsel, push) {
      for (const partition of wanted) {
        if (morsel < partition.morsels) return partition.read(morsel, push);
        morsel -= partition.morsels;
      }
    },
    narrow(column, { operator, value, keepsNull }) {
      if (column === scan.columns.length) return;
      const restriction = { kind: 'compare', operator, value: constant(value, scan.columns[column].type) } as const;
      const [range] = cellSetOf(restriction, setup.columns[column].codec, execution)?.ranges ?? [];
      if (range) for (const { filters } of partitions) filters.narrow(column, range, keepsNull);
    },
    sieves: () =>
      all.map((own) => ({
        matches: own?.matches,
        tests: setup.tests.map((test) =>
          own && !own.matches && !test.cells?.exact && own.filters.canSieve(test)
            ? own.filters.newSieve(test)
            : undefined,
        ),
      })),
  };
}
