import { collectDefaultMetrics, type Metric, Registry } from 'prom-client';
import type { Engine } from '../../sql/session/engine.js';
import { readMetrics } from './read-metrics.js';

/** CPU time, resident memory, the heap and the event loop's lag. All servers in a process share them. */
const processMetrics = new Registry();
collectDefaultMetrics({ register: processMetrics });

/** The metrics in Prometheus's text format. */
export async function metricsPage(engine: Engine, isReady: boolean): Promise<{ type: string; text: string }> {
  const registry = Registry.merge([processMetrics]);
  for (const [shortName, type, help, samples] of readMetrics(engine, isReady)) {
    const name = `alluvium_${shortName}`;
    const values =
      typeof samples === 'number'
        ? [{ value: samples }]
        : samples.map(({ suffix = '', ...sample }) => ({ ...sample, metricName: name + suffix }));
    // The library's own classes would want a call for each query. Its registry needs only this much of them.
    registry.registerMetric({ name, get: () => ({ name, type, help, values }) } as unknown as Metric);
  }
  return { type: registry.contentType, text: await registry.metrics() };
}
