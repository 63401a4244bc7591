// Gives the viewer the model that the address names, and the files that a visitor drops or chooses.

import { load, query } from './page.js';
import { showFailure, showProgress } from './viewer-page.js';

const element = (id) => document.getElementById(id);
const started = load('viewer');

/** Each file in or below an entry of a drop, as its path and its `File`. */
async function* filesOf(entry) {
  if (entry.isFile) {
    yield [entry.fullPath.slice(1), await new Promise((resolve, reject) => entry.file(resolve, reject))];
    return;
  }
  const reader = entry.createReader();
  // A folder's entries come in batches, and the last one is empty.
  for (;;) {
    const batch = await new Promise((resolve, reject) => reader.readEntries(resolve, reject));
    if (batch.length === 0) return;
    for (const child of batch) yield* filesOf(child);
  }
}

/** Opens the model among some sources, each of which gives paths with their files. */
async function open(sources) {
  const viewer = await started;
  if (!viewer || sources.length === 0) return;
  showProgress('Reading the files');
  const files = new viewer.Files();
  try {
    for (const source of sources) {
      for await (const [path, file] of source) files.add(path, new Uint8Array(await file.arrayBuffer()));
    }
    viewer.openFiles(files);
  } catch (error) {
    showFailure(element('chiaro-error').textContent || `The files cannot be read: ${error.message}`);
  } finally {
    files.free();
  }
}

const alone = (file) => [[file.webkitRelativePath || file.name, file]];

addEventListener('dragover', (event) => event.preventDefault());
addEventListener('drop', (event) => {
  event.preventDefault();
  // The items are gone once this handler returns.
  const items = [...event.dataTransfer.items].filter((item) => item.kind === 'file');
  open(items.map((item) => {
    const entry = item.webkitGetAsEntry();
    return entry ? filesOf(entry) : alone(item.getAsFile());
  }));
});
for (const input of [element('files'), element('folder')]) {
  input.addEventListener('change', () => open([...input.files].map(alone)));
}
element('play').addEventListener('click', async ({ target }) => {
  const plays = target.textContent === 'Play';
  target.textContent = plays ? 'Pause' : 'Play';
  (await started).play(plays);
});

if (query.has('model')) {
  showProgress(query.get('model'));
  (await started)?.openUrl(query.get('model'));
}
