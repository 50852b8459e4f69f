// The convergence curves: pale for the whole run, and strong up to the clock.
function drawChart(picture, scene, clock) {
  const { width, height } = picture.getBoundingClientRect();
  if (!width) return;
  const left = 10 + 6.5 * Math.max(...scene.chart.ticks.map(([, text]) => text.length));
  const [right, top, bottom] = [width - 14, 8, height - 34];
  const x = (evaluations) => left + ((right - left) * evaluations) / scene.total;
  const y = (share) => bottom - (bottom - top) * share;
  const text = (x, y, anchor, words) => svg("text", { x, y, "text-anchor": anchor }, words);
  const stairs = (corners) =>
    corners.map(([time, share], k) => (k ? `H${x(time)}V${y(share)}` : `M${x(time)} ${y(share)}`));

  picture.replaceChildren(text((left + right) / 2, height - 3, "middle", "evaluations"));
  for (const [share, label] of scene.chart.ticks) {
    picture.append(line([left, y(share)], [right, y(share)], "grid"));
    picture.append(text(left - 6, y(share) + 4, "end", label));
  }
  for (const [time, label] of scene.chart.times) {
    picture.append(text(x(time), bottom + 15, time === scene.total ? "end" : "middle", label));
  }
  picture.append(line([x(clock), top], [x(clock), bottom], "now"));
  for (const { curve, colour } of scene.runs.filter((run) => run.curve.length)) {
    const group = svg("g", { style: `--own: ${colour}` });
    picture.append(group);
    group.append(svg("path", { class: "curve pale", d: stairs(curve).join("") }));
    const past = curve.filter(([time]) => time <= clock);
    if (!past.length) continue;
    const now = [Math.min(clock, curve.at(-1)[0]), past.at(-1)[1]];
    group.append(svg("path", { class: "curve", d: stairs([...past, now]).join("") }));
    group.append(svg("circle", { class: "tip", cx: x(now[0]), cy: y(now[1]), r: 4 }));
  }
}
