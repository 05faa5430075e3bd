export { startServer } from './start-server.js';
export type { LogLevel, ServerOptions } from './server-options.js';
export type { RunningServer } from './start-server.js';
