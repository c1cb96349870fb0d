// A heatmap as an image with a pixel for each cell, which may have more cells than its data.

import { channels } from "./look.js";

/** Red, green, blue and cover for each level. NaN is left clear. */
function coloured(levels, colorscale) {
  const stops = colorscale.map(([level, colour]) => [level, channels(colour)]);
  const colours = new Float32Array(4 * levels.length);
  levels.forEach((level, cell) => {
    if (Number.isNaN(level)) return;
    let above = 1;
    while (above < stops.length - 1 && stops[above][0] < level) above++;
    const [from, low] = stops[above - 1];
    const [to, high] = stops[above];
    for (let k = 0; k < 3; k++) colours[4 * cell + k] = low[k] + ((high[k] - low[k]) * (level - from)) / (to - from);
    colours[4 * cell + 3] = 255;
  });
  return colours;
}

/** Bilinear, from `columns` by `rows` cells of one or more values each. The corner cells stay put. */
function resampled(values, [columns, rows], [width, height]) {
  if (columns === width && rows === height) return values;
  const depth = values.length / columns / rows;
  const result = new Float32Array(depth * width * height);
  for (let j = 0, at = 0; j < height; j++) {
    const down = (j * (rows - 1)) / (height - 1);
    const v = down % 1;
    const below = v ? depth * columns : 0;
    for (let i = 0; i < width; i++) {
      const across = (i * (columns - 1)) / (width - 1);
      const u = across % 1;
      const beside = u ? depth : 0;
      const first = depth * (Math.floor(down) * columns + Math.floor(across));
      for (let a = first; a < first + depth; a++) {
        const upper = (1 - u) * values[a] + u * values[a + beside];
        const lower = (1 - u) * values[a + below] + u * values[a + below + beside];
        result[at++] = (1 - v) * upper + v * lower;
      }
    }
  }
  return result;
}

export function cellsOf({ z, colorscale }, width, height) {
  const levels = Float32Array.from([...z].reverse().flat(), (level) => level ?? NaN);
  const sizes = [[z[0].length, z.length], [width, height]];
  // An uneven scale is several in one, for different kinds of outcome. A level between two would be a third kind.
  const even = colorscale.every(([level], i) => Math.abs(level - i / (colorscale.length - 1)) < 1e-9);
  const colours = even ? coloured(resampled(levels, ...sizes), colorscale) : resampled(coloured(levels, colorscale), ...sizes);
  const image = new ImageData(width, height);
  // A clear cell counts as black, which must not darken its neighbours.
  for (let at = 0; at < colours.length; at++) image.data[at] = at % 4 === 3 ? colours[at] : (255 * colours[at]) / colours[at | 3];
  return image;
}
