import { useEffect, useState } from 'preact/hooks';
import type { Database, DatabaseError } from '../../../client/index.js';

/** The rows of a live query, or undefined until the first result. */
export function useLive<Row>(db: Database, sql: string): Row[] | undefined {
  const [rows, setRows] = useState<Row[]>();
  useEffect(() => {
    const closer = new AbortController();
    db.live<Row>(sql, (result) => setRows(result.rows), { signal: closer.signal }).catch((error: DatabaseError) => {
      // A role sees what it may, and the rest stays empty. Signing out may close the connection first.
      if (!closer.signal.aborted && error.code !== '42501' && error.code !== '08003') console.error(error);
    });
    return () => closer.abort();
  }, [db, sql]);
  return rows;
}
