// The model viewer: loading, input, the loss of its device, and files that are damaged or hostile.

import assert from 'node:assert/strict';
import { mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';

import { BACKENDS, SITE, backendOf, screenshot, served, waitToSee, withPage } from './browser.js';
import { square } from './models.js';
import { blob, isRed, shareWithin } from './pictures.js';

const MARKUP = '<img src=x onerror=alert(1)>';

function serve(folder, files) {
  for (const [name, bytes] of Object.entries(files)) served.set(`/${folder}/${name}`, bytes);
}
serve('good', square());
serve('cut', { ...square(), 'square.bin': square()['square.bin'].subarray(0, 50) });
serve('warned', square({ extensionsUsed: ['KHR_materials_unlit', MARKUP] }));
serve('refused', square({ extensionsRequired: [MARKUP] }));
serve('prying', square({ buffers: [{ uri: '../good/square.bin', byteLength: 120 }] }));

const red = (picture) => blob(picture, isRed);
const state = (page, name) => page.waitForSelector(`html[data-chiaro="${name}"]`, { state: 'attached' });

/** Runs a test on the viewer once it shows the red square, and gives it that picture. */
function withSquare(backend, options, check) {
  return withPage(`viewer.html?model=good/square.gltf&backend=${backend}`, options, async (page) => {
    await state(page, 'ready');
    await check(page, await screenshot(page));
  });
}

/** Waits for a picture that passes a test and has stopped changing. */
function waitToSettle(page, what, check) {
  let last;
  return waitToSee(page, what, (picture) => {
    const isAtRest = last?.data.equals(picture.data);
    last = picture;
    return isAtRest && check(red(picture));
  });
}

/** Puts down a finger for each path, and moves them along together. */
async function swipe(page, ...paths) {
  const session = await page.context().newCDPSession(page);
  const send = (type, touchPoints) => session.send('Input.dispatchTouchEvent', { type, touchPoints });
  const at = (share) => paths.map(([from, to], id) => ({ id, x: from + share * (to - from), y: 100 }));
  await send('touchStart', at(0));
  for (const share of [0.5, 1]) await send('touchMove', at(share));
  await send('touchEnd', []);
}

/** Keeps each WebGPU device, so that a test can destroy it. */
function keepDevices() {
  const request = GPUAdapter.prototype.requestDevice;
  GPUAdapter.prototype.requestDevice = async function (wishes) {
    return (window.device = await request.call(this, wishes));
  };
}

for (const backend of BACKENDS) {
  test(`a model fills the window on ${backend}, stands still, and is fitted again after a resize`, () =>
    withSquare(backend, {}, async (page, first) => {
      assert.equal(await backendOf(page), backend);
      assert.deepEqual(await page.locator('canvas').boundingBox(), { x: 0, y: 0, width: 320, height: 200 });
      assert.ok(red(first).area > 0.2 * 320 * 200);
      await sleep(500);
      assert.equal(shareWithin(await screenshot(page), first, 0), 1);
      await page.setViewportSize({ width: 640, height: 400 });
      await waitToSettle(page, 'it at twice the size', ({ area }) => Math.abs(area / red(first).area - 4) < 0.2);
    }));

  test(`the mouse turns, pans and zooms on ${backend}`, () =>
    withSquare(backend, {}, async (page, first) => {
      const drag = async (button, by) => {
        await page.mouse.move(160, 100);
        await page.mouse.down({ button });
        await page.mouse.move(160 + by, 100, { steps: 2 });
        await page.mouse.up({ button });
      };
      await page.mouse.move(160, 100);
      await page.mouse.wheel(0, 500);
      // Five notches double the distance.
      const far = red(await waitToSettle(page, 'a zoom', ({ area }) => Math.abs(area / red(first).area - 0.25) < 0.04));
      await drag('right', 40);
      const panned = red(await waitToSettle(page, 'a pan', ({ x }) => Math.abs(x - far.x - 40) < 3));
      await drag('left', -38);
      await waitToSettle(page, 'a turn', ({ area }) => area < 0.8 * panned.area);
    }));

  test(`one finger turns on ${backend}, and two pan and pinch`, () =>
    withSquare(backend, { hasTouch: true }, async (page, first) => {
      await swipe(page, [80, 120], [240, 200]);
      const far = red(await waitToSettle(page, 'a pinch', ({ area }) => Math.abs(area / red(first).area - 0.25) < 0.04));
      await swipe(page, [100, 140], [200, 240]);
      const panned = red(await waitToSettle(page, 'a pan', ({ x }) => Math.abs(x - far.x - 40) < 3));
      await swipe(page, [160, 122]);
      await waitToSettle(page, 'a turn', ({ area }) => area < 0.8 * panned.area);
    }));

  test(`the picture comes back after each loss of the device on ${backend}`, () =>
    withSquare(backend, { prepare: keepDevices }, async (page, first) => {
      for (let loss = 0; loss < 2; loss++) {
        const noticed = page.waitForEvent('console', (message) => message.text().includes('device was lost'));
        await page.evaluate(() => {
          const canvas = document.querySelector('canvas');
          window.loser = canvas.getContext('webgl2')?.getExtension('WEBGL_lose_context');
          if (window.loser) window.loser.loseContext();
          else window.device.destroy();
          // This wipes the canvas, so the old picture cannot pass for a new one.
          canvas.width = 1;
        });
        await noticed;
        await page.evaluate(() => window.loser?.restoreContext());
        await waitToSee(page, 'the picture', (picture) => shareWithin(picture, first, 0) === 1);
      }
    }));

  test(`a damaged file is explained on ${backend}, and a dropped folder then opens`, () =>
    withPage(`viewer.html?model=cut/square.gltf&backend=${backend}`, {}, async (page) => {
      await state(page, 'error');
      assert.match(await page.innerText('#chiaro-error'), /cut\/square\.gltf.*50/s);

      const folder = path.join(SITE, '..', 'web-test-output', 'dropped');
      mkdirSync(path.join(folder, 'maps'), { recursive: true });
      for (const [name, bytes] of Object.entries(square())) writeFileSync(path.join(folder, name), bytes);
      const session = await page.context().newCDPSession(page);
      for (const type of ['dragEnter', 'dragOver', 'drop']) {
        const data = { items: [], files: [folder], dragOperationsMask: 1 };
        await session.send('Input.dispatchDragEvent', { type, x: 20, y: 20, data });
      }
      await state(page, 'ready');
      assert.ok(red(await screenshot(page)).area > 0.2 * 320 * 200);
      assert.equal(await page.isVisible('#chiaro-error'), false);
    }));
}

test('what a file says is shown as text', async () => {
  for (const [folder, outcome, place] of [['warned', 'ready', '#warnings'], ['refused', 'error', '#chiaro-error']]) {
    await withPage(`viewer.html?model=${folder}/square.gltf&backend=gl`, {}, async (page) => {
      await state(page, outcome);
      assert.ok((await page.textContent(place)).includes(MARKUP));
      assert.equal(await page.locator('img').count(), 0);
    });
  }
});

test('a missing model, and one that reaches outside its folder, are explained', async () => {
  for (const [folder, message] of [['absent', /absent\/square\.gltf.*404/], ['prying', /outside the model's folder/]]) {
    await withPage(`viewer.html?model=${folder}/square.gltf&backend=gl`, { expected: /status of 404/ }, async (page) => {
      await state(page, 'error');
      assert.match(await page.innerText('#chiaro-error'), message);
    });
  }
});
