// Measures pictures.

export const pixel = ({ data, width }, x, y) => [...data.subarray(4 * (y * width + x)).subarray(0, 3)];

/** The share of pixels in which no channel differs by more than the tolerance; 0 if the sizes differ. */
export function shareWithin(a, b, tolerance) {
  if (a.width !== b.width || a.height !== b.height) return 0;
  let close = 0;
  for (let at = 0; at < a.data.length; at += 4) {
    close += [0, 1, 2].every((channel) => Math.abs(a.data[at + channel] - b.data[at + channel]) <= tolerance);
  }
  return close / (a.width * a.height);
}

/** The number of the pixels that pass a test, and their mean column and row. */
export function blob(picture, test) {
  const found = { area: 0, x: 0, y: 0 };
  for (let y = 0; y < picture.height; y++) {
    for (let x = 0; x < picture.width; x++) {
      if (!test(pixel(picture, x, y))) continue;
      found.area += 1;
      found.x += x;
      found.y += y;
    }
  }
  return { area: found.area, x: found.x / found.area, y: found.y / found.area };
}

export const isRed = ([red, green, blue]) => red > 240 && green < 16 && blue < 16;
