// The examples in a browser: their pictures, the gallery, and what an `App` does with its canvas.

import assert from 'node:assert/strict';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';

import { PNG } from 'pngjs';

import { BACKENDS, SITE, backendOf, screenshot, served, waitToSee, withPage } from './browser.js';
import { blob, shareWithin } from './pictures.js';

/** The stored pictures come from another rasteriser, and this is the agreement that is promised between drivers. */
const TOLERANCE = 8;
const LEAST_SHARE = 0.99;
/** These are mostly edges, and SwiftShader places a vertex to 1/16 of a pixel where Mesa places it to 1/256. */
const LEAST_SHARES = { points_and_lines: 0.975, shapes: 0.975 };
const FRAMES = 4;

// A page with no canvas and no place for errors.
served.set('/bare.html', `<!doctype html><link rel="icon" href="data:,"><body><script type="module">
  import start, { run } from './wasm/gallery.js'; await start(); run('spinning_cube');</script>`);

const examples = JSON.parse(readFileSync(path.join(SITE, 'examples.json')));
const lit = (picture) => blob(picture, (color) => color.some((channel) => channel > 40));
const captured = (page) => page.waitForSelector(`canvas[data-chiaro-frames="${FRAMES}"]`);

for (const backend of BACKENDS) {
  for (const { name } of examples) {
    test(`${name} shows its stored picture on ${backend}`, (t) =>
      withPage(`example.html?name=${name}&backend=${backend}&frames=${FRAMES}`, {}, async (page) => {
        await captured(page);
        const shown = await screenshot(page);
        const folder = path.join(SITE, '..', 'web-test-output');
        mkdirSync(folder, { recursive: true });
        writeFileSync(path.join(folder, `${name}-${backend}.png`), PNG.sync.write(shown));
        const stored = PNG.sync.read(readFileSync(path.join(SITE, 'examples', `${name}.png`)));
        const share = shareWithin(shown, stored, TOLERANCE);
        t.diagnostic(`${(100 * share).toFixed(2)}% of pixels are within ${TOLERANCE}/255`);
        assert.ok(share >= (LEAST_SHARES[name] ?? LEAST_SHARE), `only ${share} of the pixels agree; see ${folder}`);
        assert.equal(await backendOf(page), backend);
      }));
  }

  test(`keys reach an app on ${backend}`, () =>
    withPage(`example.html?name=first_triangle&backend=${backend}`, {}, async (page) => {
      const start = lit(await waitToSee(page, 'the triangle', (picture) => lit(picture).area > 1000));
      await page.focus('canvas');
      await page.keyboard.down('ArrowRight');
      const moved = lit(await waitToSee(page, 'it to move', (picture) => lit(picture).x > start.x + 5));
      assert.ok(Math.abs(moved.y - start.y) < 2);
    }));

  test(`a click reaches an egui panel on ${backend}`, () =>
    withPage(`example.html?name=panels&backend=${backend}`, { size: [640, 400] }, async (page) => {
      const ball = (picture) => blob(picture, ([red, green, blue]) => red > 150 && green < red / 2 && blue < red / 2);
      await waitToSee(page, 'the ball', (picture) => ball(picture).area > 1000);
      await page.mouse.click(15, 11);
      await waitToSee(page, 'the ball to be hidden', (picture) => ball(picture).area === 0);
    }));

  test(`a canvas has a pixel for each of a dense display's on ${backend}, and follows a resize`, () =>
    withPage(`example.html?name=first_triangle&backend=${backend}`, { ratio: 2 }, async (page) => {
      for (const [width, height] of [[320, 200], [150, 260]]) {
        await page.setViewportSize({ width, height });
        await page.waitForSelector(`canvas[width="${2 * width}"][height="${2 * height}"]`);
        // The triangle is 0.4 of the width by 0.45 of the height.
        const area = (4 * width * height * 0.4 * 0.45) / 2;
        await waitToSee(page, 'the triangle at its size', (picture) => Math.abs(lit(picture).area / area - 1) < 0.05);
      }
    }));
}

test('WebGPU is preferred, and WebGL takes over where it is missing or cannot draw', async () => {
  for (const [prepare, backend] of [
    [undefined, 'wgpu'],
    [() => delete Navigator.prototype.gpu, 'gl'],
    [() => (GPU.prototype.requestAdapter = async () => null), 'gl'],
    [() => (GPURenderPassEncoder.prototype.draw = () => {}), 'gl'],
  ]) {
    await withPage(`example.html?name=first_triangle&frames=${FRAMES}`, { prepare }, async (page) => {
      await captured(page);
      assert.ok(lit(await screenshot(page)).area > 1000);
      assert.equal(await backendOf(page), backend, String(prepare));
    });
  }
});

test('with neither backend, the page says why', () => {
  const prepare = () => {
    delete Navigator.prototype.gpu;
    HTMLCanvasElement.prototype.getContext = () => null;
  };
  return withPage('bare.html', { prepare, expected: /no graphics backend starts/ }, async (page) => {
    assert.match(await page.textContent('#chiaro-error'), /no graphics backend starts.*no WebGL 2 context/s);
  });
});

test('an app that finds no canvas makes one, which keeps its size on a dense display', () => {
  return withPage('bare.html', { size: [1000, 640], ratio: 2 }, async (page) => {
    await waitToSee(page, 'the cube', (picture) => blob(picture, ([red, , blue]) => blue > red + 60).area > 1000);
    const sizes = await page.$eval('canvas', (it) => [it.clientWidth, it.clientHeight, it.width, it.height]);
    assert.deepEqual(sizes, [960, 600, 1920, 1200]);
  });
});

test('the gallery runs an example beside its source', () =>
  withPage('index.html?backend=gl', { size: [1280, 720] }, async (page) => {
    await page.waitForSelector('nav a');
    assert.equal(await page.locator('nav a').count(), examples.length);
    await page.click('nav a[href="#first_triangle"]');
    await page.waitForFunction(() => document.getElementById('source').textContent.includes('First triangle'));
    assert.equal(await page.textContent('#source'), readFileSync(path.join(SITE, 'examples', 'first_triangle.rs'), 'utf8'));
    await page.frameLocator('#running').locator('canvas[alt="First triangle"][width]').waitFor();
  }));
