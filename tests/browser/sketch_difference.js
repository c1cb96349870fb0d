// The share of a plot's pixels in which a sketch clearly differs from Plotly's own drawing.
async (plot) => {
  const { sketch } = await import("/assets/drawing/sketch.js");
  const holder = document.createElement("div");
  sketch(holder, plot.data, plot.layout);
  for (const image of holder.querySelectorAll("image")) image.style.imageRendering = "pixelated";
  const pixels = async (svg) => {
    const image = new Image();
    image.src = `data:image/svg+xml,${encodeURIComponent(new XMLSerializer().serializeToString(svg))}`;
    await image.decode();
    const context = new OffscreenCanvas(plot.layout.width, plot.layout.height).getContext("2d");
    context.fillStyle = "white";
    context.fillRect(0, 0, plot.layout.width, plot.layout.height);
    context.drawImage(image, 0, 0);
    const { l, t, w, h } = plot._fullLayout._size;
    return context.getImageData(l + 2, t + 2, w - 4, h - 4).data;
  };
  const [ours, theirs] = await Promise.all([holder.firstChild, plot.querySelector(".main-svg")].map(pixels));
  return ours.filter((level, i) => Math.abs(level - theirs[i]) > 60).length / ours.length;
}
