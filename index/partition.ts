/** A table is a list of partitions: mains, which never change, and deltas, which only grow. */
import { DeltaPartition, type DeltaHandle } from './delta-partition.js';
import { MainPartition, type MainHandle } from './main-partition.js';

export { DeltaPartition, type DeltaHandle } from './delta-partition.js';
export { MainPartition, type BuiltIndex, type MainHandle } from './main-partition.js';
export type { MainIndex, PartitionIndex } from './partition-index.js';

export type Partition = MainPartition | DeltaPartition;
export type PartitionHandle = MainHandle | DeltaHandle;

/** Opens a partition in any thread. Columns are opened as they are asked for. */
export function openPartition(handle: MainHandle): MainPartition;
export function openPartition(handle: DeltaHandle): DeltaPartition;
export function openPartition(handle: PartitionHandle): Partition;
export function openPartition(handle: PartitionHandle): Partition {
  return handle.kind === 'main' ? new MainPartition(handle) : DeltaPartition.open(handle);
}
