// A panel's figure as a file, with the legend and marker that the page draws outside Plotly.

const SIZE = { width: 860, height: 520 };

function markerTraces({ marker, figure }) {
  if (!marker || marker.x === null || marker.caveat) return [];
  const name = "This scenario";
  if (marker.line) {
    const line = { color: "#8e3b9c", width: 1.5 };
    return [{ x: [marker.x, marker.x], y: figure.layout.yaxis.range, mode: "lines", line, name }];
  }
  const ring = { size: 12, color: "#fff", line: { color: "#1c2530", width: 2 } };
  const left = { x: [marker.x], y: [marker.y], mode: "markers", marker: ring, name };
  const right = { ...left, xaxis: "x2", yaxis: "y2", showlegend: false };
  return figure.layout.xaxis2 ? [left, right] : [left];
}

export function savePicture(plot, format, filename) {
  const { data, layout } = structuredClone(plot.figure);
  // A trace that is hidden on the page is there to be a key in the picture.
  for (const trace of data) trace.visible = true;
  const scaled = data.find((trace) => trace.colorbar);
  if (scaled) scaled.showscale = true;
  Object.assign(layout, {
    showlegend: true,
    legend: { orientation: "h", x: 0, y: 1.02, yanchor: "bottom" },
    margin: { l: 70, r: 70, t: 60, b: 55 },
    font: { ...layout.font, size: 13 },
  });
  const figure = { data: [...data, ...markerTraces(plot)], layout };
  return Plotly.downloadImage(figure, { ...SIZE, format, filename, scale: format === "png" ? 3 : 1 });
}
