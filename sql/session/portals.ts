import { DatabaseError } from '../../storage/database-error.js';
import { claimOneMore } from '../../storage/memory/budget.js';
import { sizeOf } from '../types/value-size.js';
import type { Portal } from './portal.js';

const NAMED_PORTALS = 10_000;
/** One that has been read from keeps the rest of a morsel's rows. */
const CURSOR_BYTES = 256 * 1024;

/** A session's portals by name. They end with the transaction or savepoint that made them, unless they are held. */
export class Portals {
  /** How many there have been. */
  made = 0;
  private unnamed: Portal | undefined;
  readonly named = new Map<string, Portal>();

  /** `pace` is called between the chunks of a cursor that is being held. */
  constructor(private readonly pace: () => Promise<void> | undefined) {}

  find(name: string): Portal | undefined {
    return name === '' ? this.unnamed : this.named.get(name);
  }

  /** `noun` is what the error calls it. */
  get(name: string, noun: 'portal' | 'cursor'): Portal {
    const portal = this.find(name);
    if (portal === undefined) throw new DatabaseError('34000', `${noun} "${name}" does not exist`);
    return portal;
  }

  /** The unnamed portal replaces the one before it. */
  add(name: string, portal: Portal): void {
    portal.serial = this.made++;
    if (name === '') {
      this.unnamed?.close();
      this.unnamed = portal;
      return;
    }
    if (this.named.has(name)) throw new DatabaseError('42P03', `cursor "${name}" already exists`);
    if (this.named.size >= NAMED_PORTALS) {
      throw new DatabaseError('54000', `a session can have at most ${NAMED_PORTALS} cursors`);
    }
    claimOneMore(this.named.size, CURSOR_BYTES + sizeOf(portal.parameters));
    this.named.set(name, portal);
  }

  close(name: string): void {
    const portal = this.find(name);
    if (name === '') this.unnamed = undefined;
    else this.named.delete(name);
    portal?.close();
  }

  closeSince(made: number): void {
    this.closeWhere((portal) => portal.serial >= made);
  }

  /** Leaves only the cursors to be held, and computes their rows. */
  beforeCommit(): Promise<void> | undefined {
    this.closeWhere(endsAtCommit);
    if (this.named.size === 0) return undefined;
    const asked = [...this.named.values()].filter((portal) => portal.hold === 'asked');
    return asked.length === 0 ? undefined : this.materialize(asked);
  }

  afterCommit(): void {
    if (this.named.size > 0) for (const portal of this.named.values()) portal.hold = 'held';
  }

  afterRollback(): void {
    this.closeWhere((portal) => portal.hold !== 'held');
  }

  private async materialize(portals: readonly Portal[]): Promise<void> {
    for (const portal of portals) await portal.materialize(this.pace);
  }

  private closeWhere(ends: (portal: Portal) => boolean): void {
    if (this.unnamed !== undefined && ends(this.unnamed)) this.close('');
    if (this.named.size === 0) return;
    for (const [name, portal] of this.named) if (ends(portal)) this.close(name);
  }
}

function endsAtCommit(portal: Portal): boolean {
  return portal.hold === 'no' || portal.broken;
}
