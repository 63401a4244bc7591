// Runs the checks of `src/checks.rs`.

import assert from 'node:assert/strict';
import { test } from 'node:test';

import { BACKENDS, served, waitToSee, withPage } from './browser.js';
import { square } from './models.js';
import { blob, isRed } from './pictures.js';

served.set('/checks.html', `<!doctype html><link rel="icon" href="data:,"><body style="margin: 0">
  <canvas width="100" height="60"></canvas><pre id="chiaro-error"></pre>`);
const files = Object.entries(square());
for (const [name, bytes] of files) served.set(`/models/${name}`, bytes);

/** These take no arguments. */
const PLAIN_CHECKS = [
  'pictures_are_read_back',
  'every_format_is_read_back',
  'a_skinned_mesh_with_every_attribute_is_drawn',
  'crossing_panes_are_laid_over_each_other',
  'a_drink_shows_in_its_tumbler',
  'caps_have_the_areas_of_their_sections',
];

function call(page, name, ...values) {
  return page.evaluate(async ([name, values]) => {
    const checks = await (await import('./page.js')).load('checks');
    return checks[name](...values);
  }, [name, values]);
}

for (const backend of BACKENDS) {
  const address = `checks.html?backend=${backend}`;
  for (const name of PLAIN_CHECKS) {
    test(`${name.replaceAll('_', ' ')} on ${backend}`, () => withPage(address, {}, (page) => call(page, name)));
  }

  test(`a renderer takes an existing canvas on ${backend}`, () =>
    withPage(address, { ratio: 2 }, async (page) => {
      assert.equal(await call(page, 'draw_into', await page.$('canvas')), backend);
      // The square is half as high as the canvas, which has 200 by 120 pixels.
      const square = blob(await waitToSee(page, 'the square', (picture) => blob(picture, isRed).area > 0), isRed);
      assert.deepEqual(square, { area: 60 * 60, x: 69.5, y: 29.5 });
    }));
}

test('files load with progress', () => {
  const bytes = files.reduce((sum, [, content]) => sum + content.length, 0);
  return withPage('checks.html', {}, (page) => call(page, 'files_load_with_progress', 'models', bytes));
});
