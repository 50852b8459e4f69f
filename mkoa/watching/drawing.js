// Helpers for the player's elements. Text is only ever added as text, never as HTML.
function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}
const html = (tag, attributes = {}, ...children) =>
  fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
const clamp = (x, least, most) => Math.min(Math.max(x, least), most);
const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
const counted = (number) => number.toLocaleString("en");
const prefersStill = () => matchMedia("(prefers-reduced-motion: reduce)").matches;

const SHAPES = {
  planet: "M-4.5 0a4.5 4.5 0 1 0 9 0a4.5 4.5 0 1 0-9 0",
  kept: "M-3.8 0a3.8 3.8 0 1 0 7.6 0a3.8 3.8 0 1 0-7.6 0",
  point: "M-3.5 0a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0-7 0",
  rejected: "M-2.7-2.7l5.4 5.4m0-5.4l-5.4 5.4",
  sun: "M0-10l2.6 6.4 6.9.5-5.3 4.5 1.7 6.7-5.9-3.7-5.9 3.7 1.7-6.7-5.3-4.5 6.9-.5z",
  best: "M-11 0a11 11 0 1 0 22 0a11 11 0 1 0-22 0",
};
const moved = ([x, y]) => `translate(${x}px, ${y}px) scale(var(--size, 1))`;
const mark = (shape, at, kind = "") =>
  svg("path", { class: `${shape} ${kind}`, d: SHAPES[shape], style: `transform: ${moved(at)}` });
const line = ([x1, y1], [x2, y2], kind) => svg("line", { class: kind, x1, y1, x2, y2 });
const degrees = (angle) => (angle * 180) / Math.PI;

// An arrow from (0, 0) to (length, 0), whose middle is `bend` pixels to its left.
function arrow(length, bend, kind) {
  const head = Math.min(11, length);
  const slope = Math.atan2(4 * bend, length);
  const neck = [length - head * Math.cos(slope), -head * Math.sin(slope)];
  const shaft = svg("path", { fill: "none", d: `M0 0Q${length / 2} ${-2 * bend} ${neck.join(" ")}` });
  const transform = `translate(${length} 0) rotate(${degrees(slope)})`;
  const tip = svg("path", { transform, d: `M0 0l${-head} ${head / 2.6}v${-head / 1.3}z` });
  return svg("g", { class: kind }, shaft, tip);
}
