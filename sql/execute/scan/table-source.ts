import type { NodeId, TableScan } from '../../plan/physical.js';
import type { Execution } from '../run/execution.js';
import type { OpenSource } from '../run/open-source.js';
import { PartitionScan } from './partition-scan.js';
import { ScanSetup, type Sieves } from './scan-setup.js';

/** Large enough to outweigh taking it, small enough that workers finish together. */
const MORSEL_BLOCKS = 16;

export function openTableScan(
  scan: TableScan & { readonly node: NodeId },
  execution: Execution,
  sieves?: Sieves,
): OpenSource {
  const setup = new ScanSetup(scan, execution, sieves);
  const partitions = setup.table.partitions.map((_partition, index) => new PartitionScan(setup, index));
  // Morsels depend on row counts alone, so that all threads agree on them.
  const morselsOf = (partition: PartitionScan): number => Math.ceil(partition.blocks / MORSEL_BLOCKS);
  return {
    layout: setup.layout,
    morsels: partitions.reduce((sum, partition) => sum + morselsOf(partition), 0),
    work: (enough) => partitions.reduce((sum, partition) => sum + partition.work(enough - sum), 0),
    read(morsel, push) {
      for (const partition of partitions) {
        if (morsel < morselsOf(partition))
          return partition.read(morsel * MORSEL_BLOCKS, (morsel + 1) * MORSEL_BLOCKS, push);
        morsel -= morselsOf(partition);
      }
    },
    sieves: () =>
      partitions.map((partition) =>
        setup.tests.map((test) =>
          !test.cells?.exact && partition.canSieve(test) ? partition.newSieve(test) : undefined,
        ),
      ),
  };
}
