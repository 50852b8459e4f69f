// The player: its panels, its controls, and one clock that counts evaluations.
const ICONS = {
  play: "M8 5v14l11-7z",
  pause: "M7 5h4v14H7zM13 5h4v14h-4z",
  back: "M7 6h2v12H7zM18 6v12l-8-6z",
  forward: "M15 6h2v12h-2zM6 6v12l8-6z",
};
const icon = (name) => svg("svg", { viewBox: "0 0 24 24" }, svg("path", { d: ICONS[name] }));

function legend(scene) {
  const steps = scene.runs.flatMap((run) => run.steps);
  const item = (shape, name, kind) =>
    html("span", {}, svg("svg", { viewBox: "-12 -12 24 24" }, mark(shape, [0, 0], kind)), name);
  const patch = (colour, name) => html("span", {}, html("i", { style: `background: ${colour}` }), name);
  const { low, high, infeasible } = scene.colours;
  const hasPlanets = steps.some((step) => step.planets);
  const plain = steps.filter((step) => !step.kept && step.points.length);
  const items = [
    hasPlanets && item("planet", "planet"),
    hasPlanets && item("sun", "Sun"),
    hasPlanets && item("kept", "kept"),
    hasPlanets && item("rejected", "rejected"),
    steps.some((step) => step.stays) && item("planet", "removed", "removed"),
    plain.length && item("point", "just evaluated"),
    plain.length && scene.constrained && item("point", "breaks a constraint", "infeasible"),
    item("best", "best so far"),
    scene.landscape && patch(`linear-gradient(90deg, ${low}, ${high})`, "low to high value"),
    scene.landscape && scene.constrained && patch(infeasible, "infeasible"),
  ];
  return html("div", { class: "legend" }, ...items.filter(Boolean));
}

// One run: its name, the steps of an iteration, its map, and a caption.
class Panel {
  constructor(scene, run, grid, onPick) {
    this.scene = scene;
    this.run = run;
    this.map = new RunMap(scene, grid, (click) => onPick(this, click));
    this.status = html("span", { class: "status" });
    this.stages = html("div", { class: "stages" });
    this.caption = html("p", { class: "caption" });
    const name = html("b", { class: "name", title: run.label }, run.label);
    const parts = [html("header", {}, name, this.status), this.stages, this.map.element, this.caption];
    this.element = html("section", { class: "panel", style: `--own: ${run.colour}` }, ...parts);
  }

  show(clock, chosen, zoomed) {
    const steps = this.run.steps;
    const index = steps.findLastIndex((step) => step.nfev <= clock);
    const step = steps[Math.max(index, 0)];
    const state = JSON.stringify([index, chosen, zoomed, this.map.square.clientWidth, this.map.grid.complete]);
    if (state === this.state) return;
    const before = index === this.index + 1 ? this.step : null;
    Object.assign(this, { state, index, step });
    const keys = this.run.stages.includes(step.stage) ? this.run.stages : [step.stage];
    const chip = (key) => html("span", { "aria-current": key === step.stage }, this.scene.stages[key].name);
    this.stages.replaceChildren(...keys.map(chip));
    this.element.classList.toggle("waiting", index < 0);
    this.status.textContent = index < 0 ? "" : step.value;
    this.caption.replaceChildren(...(chosen === null ? this.ofStep(step) : this.ofPlanet(step, chosen)));
    if (index < 0) this.caption.textContent = `Its first step takes ${counted(step.nfev)} evaluations.`;
    this.map.marks.setAttribute("aria-label", `${this.run.label}: ${this.caption.textContent}`);
    // Without planets, a step may have only one point, so the zoom follows the last few steps.
    const recent = steps.slice(Math.max(index - 2, 0), index + 1).flatMap(({ points }) => points);
    this.map.show(step, chosen, zoomed ? (step.planets ?? recent) : null, before);
  }

  ofStep(step) {
    const when = step.iteration ? `Iteration ${counted(step.iteration)}` : `${counted(step.nfev)} evaluations`;
    const kept = step.kept ? `: ${step.keptCount} of ${step.count} kept` : "";
    const end = step === this.run.steps.at(-1) && step.stage !== "cut" ? " This is the end of the run." : "";
    return [html("b", {}, `${when}${kept}. `), this.scene.stages[step.stage].text + end];
  }

  ofPlanet(step, chosen) {
    const [move, ...arrows] = step.arrows[chosen];
    const path = pathOf(step, chosen);
    const terms = arrows.flatMap(([key], k) => {
      const { name, colour } = this.scene.terms[key];
      const isHidden = !key.endsWith("0") && !distance(path[k], path[k + 1]);
      const text = isHidden ? `${name} (too short to draw)` : name;
      return [" + ", html("b", { class: "term", style: `--own: ${colour}` }, text)];
    });
    const isInfeasible = step.feasible?.[chosen] === "0";
    const verdict = step.kept[chosen] === "1" ? "It is kept." : "It is rejected.";
    const trial = isInfeasible ? "an infeasible trial" : "its trial";
    return [`This planet makes ${this.scene.moves[move]}: position`, ...terms, ` = ${trial}. ${verdict}`];
  }
}

function showPlayer(host, scene, startClock = 0) {
  const first = Math.max(...scene.runs.map((run) => run.steps[0].nfev));
  const allTimes = scene.runs.flatMap((run) => run.steps.map((step) => step.nfev));
  const times = [...new Set(allTimes)].sort((a, b) => a - b);
  const pause = clamp(40000 / times.length, 70, 700); // milliseconds for each step
  let now = times.findLastIndex((time) => time <= Math.max(startClock, first));
  let choice = null; // the panel, the step and the point whose arrows are shown
  let zoomed = false;
  let timer = null;

  const button = (name, action, content = name) => {
    const element = html("button", { type: "button", "aria-label": name, title: name }, content);
    element.addEventListener("click", action);
    return element;
  };
  const grid = new Image();
  const panels = scene.runs.map((run) => new Panel(scene, run, grid, pick));
  const withArrows = panels.filter(({ run }) => run.steps.some((step) => step.arrows));
  const chart = svg("svg", { role: "img", "aria-label": `${scene.chart.name} against evaluations` });
  const play = button("Play", () => setPlaying(!timer), icon("play"));
  const zoom = button("Zoom", () => ((zoomed = !zoomed), (choice = null), render()));
  const slider = html("input", { type: "range", max: times.length - 1, "aria-label": "Evaluations" });
  const clock = html("output");
  slider.addEventListener("input", () => goTo(slider.valueAsNumber));

  function render() {
    for (const panel of panels) {
      const chosen = choice?.panel === panel ? choice.point : null;
      panel.element.classList.toggle("open", chosen !== null);
      panel.show(times[now], chosen, zoomed);
    }
    drawChart(chart, scene, times[now]);
    slider.value = now;
    clock.textContent = `${counted(times[now])} of ${counted(scene.total)} evaluations`;
    slider.setAttribute("aria-valuetext", clock.textContent);
    zoom.setAttribute("aria-pressed", zoomed);
    host.dataset.evaluations = times[now];
  }

  function goTo(index, keepPlaying = false) {
    if (!keepPlaying) setPlaying(false);
    now = clamp(index, 0, times.length - 1);
    choice = null;
    render();
  }

  function setPlaying(on) {
    if (on === Boolean(timer)) return;
    clearInterval(timer);
    const advance = () => goTo(now + 1, now + 2 < times.length && host.isConnected);
    timer = on ? setInterval(advance, pause) : null;
    fill(play, { "aria-label": on ? "Pause" : "Play", title: on ? "Pause" : "Play" }, []);
    play.replaceChildren(icon(on ? "pause" : "play"));
    if (on) goTo(now + 1 < times.length ? now + 1 : 0, true);
  }

  // Show the arrows of one point. If this step is not a move, go to the run's next move first.
  function choose(panel, pointIn) {
    const moves = panel.run.steps.filter((step) => step.arrows);
    const step = moves.find((step) => step.nfev >= panel.step.nfev) ?? moves.at(-1);
    if (!step) return;
    const point = pointIn(step);
    goTo(step === panel.step ? now : times.indexOf(step.nfev));
    choice = point === null ? null : { panel, point };
    render();
  }

  function pick(panel, click) {
    const isNear = (planet) => distance(panel.map.toPixels(planet), click) <= TOUCH_RADIUS;
    if (!panel.step.planets?.some(isNear)) return goTo(now);
    const chosen = choice?.panel === panel ? choice.point : null;
    choose(panel, (step) => {
      const point = panel.map.nearest(step, click, Infinity);
      return point === chosen ? null : point;
    });
  }

  // Go through the planets of each map in turn.
  function nextPlanet(direction) {
    if (!withArrows.length) return;
    const point = (choice?.point ?? -1) + direction;
    if (choice?.panel.step.arrows[point]) return choose(choice.panel, () => point);
    const place = choice ? withArrows.indexOf(choice.panel) + direction : 0;
    const panel = withArrows.at(place % withArrows.length);
    choose(panel, (step) => (direction > 0 ? 0 : step.arrows.length - 1));
  }

  const keys = {
    " ": () => setPlaying(!timer),
    ArrowLeft: () => goTo(now - 1),
    ArrowRight: () => goTo(now + 1),
    ArrowUp: () => nextPlanet(-1),
    ArrowDown: () => nextPlanet(1),
    Home: () => goTo(0),
    End: () => goTo(times.length - 1),
    Escape: () => goTo(now),
  };
  const controls = html("div", { class: "controls" }, play);
  controls.append(button("Step back", keys.ArrowLeft, icon("back")));
  controls.append(button("Step forward", keys.ArrowRight, icon("forward")), slider, clock, zoom);
  if (withArrows.length) controls.append(button("Next planet", keys.ArrowDown));
  const hints = withArrows.length ? ["Click a planet to see how it gets its trial."] : [];
  const heading = html("header", {}, html("b", { class: "name plain", title: scene.title }, scene.title));
  const subheading = html("div", { class: "stages" }, `${scene.chart.name} so far (lower is better)`);
  const curves = html("section", { class: "chart" }, heading, subheading, html("div", {}, chart));
  const stage = html("div", { class: `stage of-${panels.length}` }, ...panels.map((p) => p.element), curves);
  const notes = html("p", { class: "notes" }, [...scene.notes, ...hints].join(" "));
  const colours = Object.entries(scene.colours).map(([name, value]) => `--${name}: ${value}`);
  const attributes = { class: "player", tabindex: 0, role: "group", "aria-label": "Player" };
  const player = html("div", { ...attributes, style: colours.join(";") });
  player.append(controls, stage, legend(scene), notes);
  player.addEventListener("keydown", (event) => {
    const pressesButton = event.key === " " && event.target.tagName === "BUTTON";
    if (!keys[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
    event.stopPropagation();
    if (pressesButton) return;
    event.preventDefault();
    keys[event.key]();
  });

  // A shadow root hides the host's picture, and keeps our styles and the page's apart.
  const root = host.shadowRoot ?? host.attachShadow({ mode: "open" });
  root.replaceChildren(html("style", {}, STYLE), player);
  host.dataset.lmSuppressShortcuts = "true"; // or JupyterLab takes the arrow keys
  grid.addEventListener("load", render);
  if (scene.landscape) grid.src = scene.landscape;
  new ResizeObserver(render).observe(stage);
  render();
}
