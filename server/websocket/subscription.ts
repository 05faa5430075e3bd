import type { LiveQueries } from '../../sql/live/live-queries.js';
import type { LiveRequest, Subscriber } from '../../sql/live/live-query.js';
import type { LiveResult } from '../../sql/live/result-collector.js';
import type { DatabaseError } from '../../storage/database-error.js';
import type { Conversation } from './connection.js';
import { describeColumns } from './output.js';

/** One client's share of a live query. It has no queue: a client that is behind gets the latest result when it asks. */
export class Subscription implements Subscriber {
  private credit = 1;
  private latest: LiveResult | undefined;
  private sentDigest: string | undefined;
  private readonly unsubscribe: () => void;

  constructor(
    private readonly id: number,
    private readonly conversation: Conversation,
    liveQueries: LiveQueries,
    request: LiveRequest,
  ) {
    this.unsubscribe = liveQueries.subscribe(request, this);
  }

  update(result: LiveResult): void {
    this.latest = result.digest === this.sentDigest ? undefined : result;
    this.offer();
  }

  grant(count: number): void {
    this.credit += count;
    this.offer();
  }

  /** Sends the latest result, if the client lacks it and is ready for it. */
  offer(): void {
    const { latest, conversation, id } = this;
    if (latest === undefined || this.credit === 0 || conversation.output.isCongested) return;
    this.credit--;
    this.latest = undefined;
    this.sentDigest = latest.digest;
    const error = latest.error && conversation.report(latest.error);
    conversation.output.send({
      type: 'result',
      id,
      columns: describeColumns(latest.columns),
      batches: latest.batches,
      error,
    });
  }

  cancel(): void {
    this.end();
  }

  end(reason?: DatabaseError): void {
    const { conversation, id } = this;
    this.unsubscribe();
    conversation.forget(id);
    conversation.output.send({ type: 'done', id, status: 'idle', error: reason && conversation.report(reason) });
  }
}
