// Models for the tests.

import { PNG } from 'pngjs';

function redImage() {
  const image = new PNG({ width: 4, height: 2 });
  image.data.fill(Buffer.from([255, 0, 0, 255]));
  return PNG.sync.write(image);
}

/** The files of an unlit square that is red only if its texture is found, by their paths. */
export function square(changes = {}) {
  const corners = [[0, 0], [1, 0], [1, 1], [0, 0], [1, 1], [0, 1]];
  const floats = new Float32Array([...corners.flatMap((corner) => [...corner, 0]), ...corners.flat()]);
  const gltf = {
    asset: { version: '2.0' },
    extensionsUsed: ['KHR_materials_unlit'],
    scenes: [{ nodes: [0] }],
    nodes: [{ mesh: 0 }],
    meshes: [{ primitives: [{ attributes: { POSITION: 0, TEXCOORD_0: 1 }, material: 0 }] }],
    materials: [
      { doubleSided: true, pbrMetallicRoughness: { baseColorTexture: { index: 0 } }, extensions: { KHR_materials_unlit: {} } },
    ],
    textures: [{ source: 0 }],
    images: [{ uri: 'maps/red%20paint.png' }],
    accessors: [
      { bufferView: 0, componentType: 5126, count: 6, type: 'VEC3', min: [0, 0, 0], max: [1, 1, 0] },
      { bufferView: 0, byteOffset: 72, componentType: 5126, count: 6, type: 'VEC2' },
    ],
    bufferViews: [{ buffer: 0, byteLength: floats.byteLength }],
    buffers: [{ uri: 'square.bin', byteLength: floats.byteLength }],
    ...changes,
  };
  return {
    'square.gltf': Buffer.from(JSON.stringify(gltf)),
    'square.bin': Buffer.from(floats.buffer),
    'maps/red paint.png': redImage(),
  };
}
