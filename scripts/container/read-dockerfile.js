import { readFileSync } from 'node:fs';

/** The stages of docker/Dockerfile, each as `{ image, name, steps: [{ instruction, text }] }`. */
export function readDockerfile() {
  const lines = readFileSync('docker/Dockerfile', 'utf8').replaceAll('\\\n', '').split('\n');
  const stages = [];
  for (const line of lines.filter(isContent)) {
    const [, instruction, text] = /^(\w+) (.*)$/.exec(line);
    if (instruction === 'FROM') {
      const [image, , name = 'image'] = text.split(' ');
      stages.push({ image, name, steps: [] });
    } else {
      stages.at(-1).steps.push({ instruction, text });
    }
  }
  return stages;
}

/** The files and folders that .dockerignore lets through. It must exclude everything and then name them. */
export function readContext() {
  const [first, ...rest] = readFileSync('.dockerignore', 'utf8').split('\n').filter(isContent);
  if (first !== '*' || !rest.every((line) => /^![\w./-]+$/.test(line))) throw new Error('.dockerignore has a new form');
  return rest.map((line) => line.slice(1));
}

function isContent(line) {
  return line.trim() !== '' && !line.startsWith('#');
}
