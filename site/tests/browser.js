// A server for the built site, Chromium, and pages on which any console error fails the test.

import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import path from 'node:path';
import { after, before } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';

import { chromium } from 'playwright-core';
import { PNG } from 'pngjs';

export const BACKENDS = ['gl', 'wgpu'];
export const SITE = process.env.CHIARO_SITE ?? assert.fail('run these tests with scripts/web --test');

/** Only a failing test waits this long, in milliseconds. */
const PATIENCE = 120_000;
const TYPES = { '.css': 'text/css', '.html': 'text/html', '.js': 'text/javascript', '.wasm': 'application/wasm' };
/** WebGL 2 and WebGPU on SwiftShader, which needs no GPU, and no request of the browser's own. */
const FLAGS = [
  '--enable-unsafe-swiftshader', '--use-angle=swiftshader',
  '--enable-unsafe-webgpu', '--use-webgpu-adapter=swiftshader', '--enable-features=Vulkan', '--use-vulkan=swiftshader',
  '--disable-background-networking', '--disable-component-update', '--disable-quic', '--disable-sync',
];

/** Files that are served beside the site's, by their paths. */
export const served = new Map();

const server = createServer(async (request, response) => {
  const name = decodeURIComponent(new URL(request.url, 'http://127.0.0.1').pathname);
  const body = served.get(name) ?? await readFile(path.join(SITE, path.normalize(name))).catch(() => null);
  const type = TYPES[path.extname(name)] ?? 'application/octet-stream';
  response.writeHead(body ? 200 : 404, { 'Content-Type': type, 'Content-Length': Buffer.byteLength(body ?? '') });
  response.end(body);
});

/** A browser for each device pixel ratio. An emulated ratio would not change the pixels that a canvas is given. */
const browsers = new Map();
/** Pages share a context, since each new one is a window that costs Chromium a second. */
const contexts = new Map();

function browserWith(ratio) {
  const executablePath = execFileSync('sh', ['-c', 'command -v chromium']).toString().trim();
  const args = [...FLAGS, `--force-device-scale-factor=${ratio}`];
  if (!browsers.has(ratio)) browsers.set(ratio, chromium.launch({ executablePath, args }));
  return browsers.get(ratio);
}

async function contextWith(ratio, hasTouch) {
  const key = `${ratio} ${hasTouch}`;
  if (!contexts.has(key)) {
    const context = await (await browserWith(ratio)).newContext({ deviceScaleFactor: ratio, hasTouch });
    // The window would close with its last page.
    await context.newPage();
    contexts.set(key, context);
  }
  return contexts.get(key);
}

before(() => new Promise((resolve) => server.listen(0, '127.0.0.1', resolve)));
after(async () => {
  for (const browser of browsers.values()) await (await browser).close();
  server.close();
});

/** A page reports a refused WebGL or WebGPU call only as a warning. */
const isError = (message) =>
  message.type() === 'error' || /GL_INVALID|WebGL: INVALID|is invalid|Invalid [A-Z]/.test(message.text());

/** Opens an address of the site, and runs a test on it. `expected` matches the console errors that it provokes. */
export async function withPage(address, options, test) {
  const { size = [320, 200], ratio = 1, hasTouch = false, prepare, expected } = options;
  const page = await (await contextWith(ratio, hasTouch)).newPage();
  const errors = [];
  try {
    await page.setViewportSize({ width: size[0], height: size[1] });
    page.setDefaultTimeout(PATIENCE);
    const failed = new Promise((_, reject) => {
      const note = (text) => expected?.test(text) || errors.push(text) && reject(new Error(`in the console: ${text}`));
      page.on('console', (message) => isError(message) && note(message.text()));
      page.on('pageerror', (error) => note(error.message));
    });
    if (prepare) await page.addInitScript(prepare);
    await Promise.race([failed, page.goto(`http://127.0.0.1:${server.address().port}/${address}`).then(() => test(page))]);
    assert.deepEqual(errors, []);
  } finally {
    await page.close();
  }
}

/** What the page shows. */
export async function screenshot(page) {
  return PNG.sync.read(await page.screenshot());
}

/** Waits until the page shows a picture that passes a test, and gives it. */
export async function waitToSee(page, what, test) {
  for (const end = Date.now() + PATIENCE; Date.now() < end; await sleep(50)) {
    const picture = await screenshot(page);
    if (test(picture)) return picture;
  }
  assert.fail(`waited in vain for ${what}`);
}

/** The backend that has the page's canvas, which keeps the first kind of context that it is given. */
export function backendOf(page) {
  return page.evaluate(() => (document.querySelector('canvas').getContext('webgl2') ? 'gl' : 'wgpu'));
}
