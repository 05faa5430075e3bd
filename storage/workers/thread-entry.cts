/**
 * What Piscina loads in a thread. It tries `require` first, and Node 20 ends the whole process if a thread is stopped
 * while `require` links an ES module. So this file is CommonJS, and the rest comes through `import`.
 */
export = { runTask: import('./run-task.js').then(({ runTask }) => runTask) as Promise<unknown> };
