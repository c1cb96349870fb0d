// The share of a plot's pixels in which a sketch of these traces clearly differs from Plotly's own drawing.
async (plot, traces) => {
  const { sketch } = await import("/assets/drawing/sketch.js");
  const canvas = document.createElement("canvas");
  sketch(canvas, traces ?? plot.data, plot.layout, plot.data);
  const drawing = new Image();
  drawing.src = `data:image/svg+xml,${encodeURIComponent(new XMLSerializer().serializeToString(plot.querySelector(".main-svg")))}`;
  await drawing.decode();
  const [ours, theirs] = [canvas, drawing].map((image) => {
    const context = new OffscreenCanvas(plot.layout.width, plot.layout.height).getContext("2d");
    context.fillStyle = "white";
    context.fillRect(0, 0, plot.layout.width, plot.layout.height);
    context.drawImage(image, 0, 0);
    const { l, t, w, h } = plot._fullLayout._size;
    return context.getImageData(l + 2, t + 2, w - 4, h - 4).data;
  });
  let differing = 0;
  for (let i = 0; i < ours.length; i++) if (ours[i] - theirs[i] > 60 || theirs[i] - ours[i] > 60) differing++;
  return differing / ours.length;
}
