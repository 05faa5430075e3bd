/** What file-support.ts loads. */
export { FileArea } from './file-area.js';
export { FileCatalog } from './file-catalog.js';
export { FILE_FORMATS } from './file-formats.js';
export { distinctInFiles, selectivityInFiles } from './file-profile.js';
export { openFileScan } from './file-source.js';
export { FileTable } from './file-table.js';
export { openScans } from './open-scans.js';
