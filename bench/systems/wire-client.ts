import { createReadStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import pg from 'pg';
import { from as copyFrom } from 'pg-copy-streams';
import type { Rows } from '../answers.js';

const AS_TEXT = { getTypeParser: () => (text: string) => text };

/** node-postgres, with every value left as the text that the server sent. */
export class WireClient {
  private constructor(private readonly client: pg.Client) {}

  static async connect(url: string): Promise<WireClient> {
    const client = new pg.Client({ connectionString: url, types: AS_TEXT });
    // A lost connection also fails the next query, which is where it gets reported.
    client.on('error', () => {});
    await client.connect();
    return new WireClient(client);
  }

  async query(text: string): Promise<Rows> {
    return (await this.client.query({ text, rowMode: 'array' })).rows;
  }

  /** The first row of the result. */
  async numbers(text: string): Promise<number[]> {
    return (await this.query(text))[0].map(Number);
  }

  async load(table: string, file: string): Promise<void> {
    const copy = this.client.query(copyFrom(`copy ${table} from stdin (delimiter '|')`));
    await pipeline(createReadStream(file), copy);
  }

  close(): Promise<void> {
    return this.client.end();
  }
}
