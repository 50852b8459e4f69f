// One run's map: the landscape, the points of a step, and the arrows of one planet.
const BANDS = 12;
const MOST_ZOOM = 2000;
const TOUCH_RADIUS = 26; // pixels

const channels = (colour) => [1, 3, 5].map((k) => parseInt(colour.slice(k, k + 2), 16));
function shades(low, high) {
  const [first, last] = [channels(low), channels(high)];
  return Array.from({ length: 256 }, (_, height) => {
    const share = Math.floor((height * BANDS) / 256) / (BANDS - 1);
    return first.map((value, k) => value + share * (last[k] - value));
  });
}

// The part of the line from a to b that lies in the square from 0 to size, or null.
function visiblePart(a, b, size) {
  let [enter, leave] = [0, 1];
  for (const k of [0, 1]) {
    const ends = [-2, size + 2].map((edge) => (edge - a[k]) / (b[k] - a[k]));
    enter = Math.max(enter, Math.min(...ends));
    leave = Math.min(leave, Math.max(...ends));
  }
  const at = (share) => [0, 1].map((k) => a[k] + share * (b[k] - a[k]));
  return enter < leave ? [at(enter), at(leave)] : null;
}

class RunMap {
  constructor(scene, grid, onPick) {
    this.scene = scene;
    this.grid = grid;
    this.whole = { x: 0, y: 0, size: scene.side };
    this.view = this.whole;
    this.shades = shades(scene.colours.low, scene.colours.high);
    this.greys = shades(scene.colours.infeasible, "#e4e1dd");
    this.canvas = html("canvas");
    this.marks = svg("svg", { role: "img" });
    this.square = html("div", { class: "square" }, this.canvas, this.marks);
    this.axes = ["x", "y"].map((name) => html("div", { class: `axis ${name}` }));
    this.element = html("div", { class: "map" }, this.axes[1], this.square, this.axes[0]);
    this.square.addEventListener("click", (event) => {
      const { left, top } = this.square.getBoundingClientRect();
      onPick([event.clientX - left, event.clientY - top]);
    });
  }

  toPixels([x, y]) {
    const scale = this.pixels / this.view.size;
    return [(x - this.view.x) * scale, this.pixels - (y - this.view.y) * scale];
  }

  // The number of the step's point whose planet is nearest to a click, or null.
  nearest(step, click, radius = TOUCH_RADIUS) {
    const gaps = step.points.map((_, i) => distance(this.toPixels(ownerOf(step, i)), click));
    return Math.min(...gaps) <= radius ? gaps.indexOf(Math.min(...gaps)) : null;
  }

  // `followed` has the points that the zoom follows, or is null.
  viewFor(step, chosen, followed) {
    const side = this.scene.side;
    const path = chosen === null ? [] : pathOf(step, chosen);
    const hasArrows = path.some((point) => distance(point, path[0]));
    if (!hasArrows && !followed) return this.whole;
    const shown = hasArrows ? withSunIfNear(path, step.sun) : [...followed, step.best];
    const [xs, ys] = [0, 1].map((k) => shown.map((p) => clamp(p[k], -0.3 * side, 1.3 * side)));
    const [left, bottom] = [Math.min(...xs), Math.min(...ys)];
    const [width, height] = [Math.max(...xs) - left, Math.max(...ys) - bottom];
    const extent = Math.max(width, height);
    const isInside = [...xs, ...ys].every((value) => value >= 0 && value <= side);
    const size = Math.max(extent * (hasArrows && isInside ? 2.2 : 1.35), side / MOST_ZOOM);
    if (isInside && size > 0.9 * side) return this.whole;
    const corner = (middle) => (isInside ? clamp(middle - size / 2, 0, side - size) : middle - size / 2);
    return { x: corner(left + width / 2), y: corner(bottom + height / 2), size };
  }

  // With `before`, the step that came just before, the planets glide to their new positions.
  show(step, chosen, followed, before = null) {
    const [from, to] = [this.view, this.viewFor(step, chosen, followed)];
    const isSame = from.x === to.x && from.y === to.y && from.size === to.size;
    const started = performance.now();
    const frame = () => {
      const time = isSame || prefersStill() ? 1 : Math.min((performance.now() - started) / 250, 1);
      const between = (key) => from[key] + (to[key] - from[key]) * time * (2 - time);
      this.view = time < 1 ? { x: between("x"), y: between("y"), size: between("size") } : to;
      this.draw(step, chosen, isSame ? before : null);
      this.element.setAttribute("aria-busy", time < 1);
      if (time < 1) this.request = requestAnimationFrame(frame);
    };
    cancelAnimationFrame(this.request);
    frame();
  }

  draw(step, chosen, before) {
    this.pixels = this.square.clientWidth;
    if (!this.pixels) return;
    this.marks.style.setProperty("--size", this.pixels < 200 ? 0.7 : 1);
    this.drawAxes();
    this.drawLandscape();
    const parts = step.planets ? this.planetMarks(step, before) : [];
    if (!step.kept) parts.push(...this.pointMarks(step));
    const all = svg("g", { class: chosen === null ? "" : "faded" }, ...parts);
    const sun = step.sun ? [mark("sun", this.toPixels(step.sun))] : [];
    this.marks.replaceChildren(all, mark("best", this.toPixels(step.best)), ...sun);
    if (chosen !== null) this.drawArrows(step, chosen);
    this.square.classList.toggle("pickable", Boolean(step.planets));
  }

  drawAxes() {
    this.scene.axes.forEach(({ name, low, high }, k) => {
      const start = [this.view.x, this.view.y][k];
      const at = (place) => low + ((high - low) * place) / this.scene.side;
      const ends = [at(start), at(start + this.view.size)];
      const ratio = Math.max(...ends.map(Math.abs)) / (ends[1] - ends[0]) || 1;
      const digits = clamp(3 + Math.floor(Math.log10(Math.max(ratio, 1))), 3, 14);
      const [first, last] = ends.map((end) => String(Number(end.toPrecision(digits))));
      this.axes[k].replaceChildren(...[first, name, last].map((text) => html("span", {}, text)));
    });
  }

  drawLandscape() {
    const size = Math.round(this.pixels * Math.min(devicePixelRatio * 1.5, 2));
    const key = JSON.stringify([this.view, size, this.grid.complete]);
    if (key === this.drawnKey) return;
    this.drawnKey = key;
    this.canvas.width = this.canvas.height = size;
    const context = this.canvas.getContext("2d", { willReadFrequently: true });
    const scale = size / this.pixels;
    const [left, top] = this.toPixels([0, this.scene.side]).map((value) => value * scale);
    const width = (size * this.scene.side) / this.view.size;
    if (!this.grid.naturalWidth) {
      context.fillStyle = "#e3edf7";
      return context.fillRect(left, top, width, width);
    }
    // The grid's red is the height, and its green is above the middle where infeasible.
    context.drawImage(this.grid, left, top, width, width);
    const picture = context.getImageData(0, 0, size, size);
    const data = picture.data;
    for (let k = 0; k < data.length; k += 4) {
      const colour = (data[k + 1] > 127 ? this.greys : this.shades)[data[k]];
      [data[k], data[k + 1], data[k + 2]] = colour;
    }
    context.putImageData(picture, 0, 0);
  }

  pointMarks(step) {
    const kind = (i) => (step.feasible?.[i] === "0" ? "infeasible" : "");
    return step.points.map((point, i) => mark("point", this.toPixels(point), kind(i)));
  }

  planetMarks(step, before) {
    const planets = step.planets.map((planet, i) => {
      const at = this.toPixels(planet);
      const element = mark("planet", at, step.stays?.[i] === "0" ? "removed" : "");
      const origin = before && originOf(planet, before);
      const glide = { transform: [moved(this.toPixels(origin ?? planet)), moved(at)] };
      if (origin && !prefersStill()) element.animate(glide, { duration: 220, easing: "ease-out" });
      return element;
    });
    if (!step.kept) return planets;
    const [below, above] = [0, 1].map(() => svg("g", { class: before ? "appearing" : "" }));
    step.points.forEach((point, i) => {
      const [at, owner] = [this.toPixels(point), ownerOf(step, i)];
      const isKept = step.kept[i] === "1";
      const part = owner && visiblePart(this.toPixels(owner), at, this.pixels);
      const hasLine = step.stage !== "opposition" && (isKept || step.stage === "cloud");
      if (part && hasLine) below.prepend(line(...part, isKept ? "way" : "way unused"));
      (isKept ? above : below).append(mark(isKept ? "kept" : "rejected", at));
    });
    if (step.stage === "opposition") below.prepend(this.boxAround(step.planets));
    return [below, ...planets, above];
  }

  boxAround(planets) {
    const at = planets.map((planet) => this.toPixels(planet));
    const [xs, ys] = [0, 1].map((k) => at.map((p) => clamp(p[k], -5, this.pixels + 5)));
    const [x, y] = [Math.min(...xs), Math.min(...ys)];
    return svg("rect", { class: "box", x, y, width: Math.max(...xs) - x, height: Math.max(...ys) - y });
  }

  drawArrows(step, chosen) {
    const path = pathOf(step, chosen).map((point) => this.toPixels(point));
    const trial = mark(step.kept[chosen] === "1" ? "kept" : "rejected", path.at(-1), "chosen");
    const arrows = svg("g");
    this.marks.append(arrows, mark("planet", path[0], "chosen"), trial);
    const taken = path.map(([x, y]) => ({ x: x - 8, y: y - 8, width: 16, height: 16 }));
    const headings = [];
    step.arrows[chosen].slice(1).forEach(([key], k) => {
      const part = visiblePart(path[k], path[k + 1], this.pixels);
      if (!part || distance(...part) < 2) return;
      const { name, colour } = this.scene.terms[key];
      const [[x1, y1], [x2, y2]] = part;
      const length = distance(...part);
      const heading = Math.atan2(y2 - y1, x2 - x1);
      // An arrow that goes back along an earlier one is bent, so that both can be seen.
      const goesBack = headings.some((earlier) => Math.cos(heading - earlier) < -0.97);
      const bend = goesBack ? clamp(length / 7, 9, 24) : 0;
      headings.push(heading);
      const transform = `translate(${x1} ${y1}) rotate(${degrees(heading)})`;
      const strokes = ["halo", "arrow"].map((kind) => arrow(length, bend, kind));
      arrows.append(svg("g", { transform, color: colour }, ...strokes));
      this.placeLabel(svg("text", { class: "label", fill: colour }, name), part, bend, taken);
    });
  }

  // Put a label beside its arrow, where it covers no other label and no end of an arrow.
  placeLabel(label, [a, b], bend, taken) {
    this.marks.append(label);
    const [width, height] = [label.getComputedTextLength(), 15];
    const normal = [b[1] - a[1], a[0] - b[0]].map((value) => value / distance(a, b));
    const reach = (Math.abs(normal[0]) * width + Math.abs(normal[1]) * height) / 2;
    const gaps = bend ? [4, 20, 36].map((gap) => bend + gap) : [6, -6, 22, -22, 40, -40];
    const places = gaps.map((gap) => {
      const away = gap + Math.sign(gap) * reach;
      const [x, y] = [0, 1].map((k) => (a[k] + b[k]) / 2 + normal[k] * away);
      const left = clamp(x - width / 2, 3, this.pixels - width - 3);
      return { x: left, y: clamp(y - height / 2, 2, this.pixels - height - 2), width, height };
    });
    const overlap = (p, q) =>
      p.x < q.x + q.width && q.x < p.x + p.width && p.y < q.y + q.height && q.y < p.y + p.height;
    const place = places.find((p) => !taken.some((q) => overlap(p, q))) ?? places[0];
    taken.push(place);
    fill(label, { x: place.x, y: place.y + 12 }, []);
  }
}

const ownerOf = (step, i) => step.planets[step.owners?.[i] ?? i];
const pathOf = (step, i) => [ownerOf(step, i), ...step.arrows[i].slice(1).map((a) => a.slice(1))];

function withSunIfNear(path, sun) {
  const length = Math.max(...path.map((point) => distance(point, path[0])));
  return distance(sun, path[0]) < 3 * length ? [...path, sun] : path;
}

// Where a planet was, if the step before has moved it here.
function originOf(planet, before) {
  if (!before.kept || before.stage === "opposition") return null;
  const i = before.points.findIndex((point, k) => before.kept[k] === "1" && !distance(point, planet));
  return i < 0 ? null : ownerOf(before, i);
}
