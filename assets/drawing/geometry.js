// Between a figure's data and its pixels. Every figure has fixed margins and explicit ranges.

function scale(axis, from, to) {
  const [start, end] = (axis.domain ?? [0, 1]).map((share) => from + share * (to - from));
  const [low, high] = axis.range;
  const log = axis.type === "log";
  return {
    start,
    end,
    holds: (pixel) => Math.min(start, end) - 0.5 <= pixel && pixel <= Math.max(start, end) + 0.5,
    clamp: (pixel) => Math.max(Math.min(start, end), Math.min(Math.max(start, end), pixel)),
    pixel: (value) => start + (((log ? Math.log10(value) : value) - low) / (high - low)) * (end - start),
    /** Rounded to the digits that one pixel can tell apart. */
    value(pixel) {
      const along = low + ((pixel - start) / (end - start)) * (high - low);
      if (log) return Number((10 ** along).toPrecision(3));
      const unit = 10 ** Math.floor(Math.log10((high - low) / 100));
      const rounded = Number((Math.round(along / unit) * unit).toPrecision(12));
      return Math.min(high, Math.max(low, rounded));
    },
  };
}

/** The scales of a pair of axes, named as in a trace. */
export function subplot(layout, x = "x", y = "y") {
  const { margin, width, height } = layout;
  return {
    x: scale(layout[`xaxis${x.slice(1)}`], margin.l, width - margin.r),
    y: scale(layout[`yaxis${y.slice(1)}`], height - margin.b, margin.t),
  };
}

/** The scales of each of a figure's plots. */
export function subplots(layout) {
  const found = [subplot(layout)];
  for (let number = 2; layout[`xaxis${number}`]; number += 1) found.push(subplot(layout, `x${number}`, `y${number}`));
  return found;
}

/** The four ends of a box that the user dragged, x first, from Plotly's relayout event. */
export function zoomedTo(event, layout) {
  return ["x", "y"].flatMap((letter) =>
    [0, 1].map((end) => {
      const value = Object.entries(event).find(([key]) => key[0] === letter && key.endsWith(`.range[${end}]`))?.[1];
      if (value === undefined) return undefined;
      const { type, range } = layout[`${letter}axis`];
      const inside = Math.min(range[1], Math.max(range[0], value));
      if (type === "log") return Number((10 ** inside).toPrecision(6));
      const unit = 10 ** Math.floor(Math.log10((range[1] - range[0]) / 1000));
      const rounded = Number((Math.round(inside / unit) * unit).toPrecision(14));
      return Math.min(range[1], Math.max(range[0], rounded));
    }),
  );
}
