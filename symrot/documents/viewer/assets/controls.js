// The sliders, the buttons and the numbers. The functions whose names end in At are generated from the expression.

const byId = (id) => document.getElementById(id);
const model = JSON.parse(byId("model").textContent);
const { sliders, gimbal } = model;
const FIRST_VIEW = { azimuth: 0.95, elevation: 0.4 };
const TESTS = { "<": (x) => x < 0, "<=": (x) => x <= 1e-12, ">": (x) => x > 0, ">=": (x) => x >= -1e-12, "!=": (x) => x !== 0 };
const GLIDE_MILLISECONDS = 700;

const settings = sliders.map((slider) => slider.start);
const view = { ...FIRST_VIEW };
let glide = 0; // the pending frame of the way to a lock
let announced = ""; // a screen reader speaks the status each time that it is set

const inputs = () => settings.map((setting, k) => setting * sliders[k].unit);
const rounded = (x) => Number(x.toPrecision(6));
const isAt = (lock) => Math.abs(settings[gimbal.rings[1]] - lock.at) % 360 < 1e-6;

function printed(x) {
  if (!Number.isFinite(x)) return "?";
  const text = Math.abs(x) < 1e4 ? x.toFixed(3) : x.toExponential(1);
  return text.replace(/^-(?=0\.000$)/, "").replaceAll("-", "−");
}

function create(tag, properties) {
  return Object.assign(document.createElement(tag), properties);
}

/** Text nodes, with what follows a single letter and an underscore as a subscript. */
function withSubscripts(text) {
  const parts = text.includes("\\") ? [text] : text.split(/(?<=(?:^|[^\p{L}\d_])\p{L})_([\p{L}\d]+)(?![\p{L}\d_])/u);
  return parts.map((part, k) => (k % 2 ? create("sub", { textContent: part }) : part));
}

function addSlider({ name, low, high, step, sign, whole }, k) {
  const ring = gimbal ? gimbal.rings.indexOf(k) : -1;
  const className = ring < 0 ? "" : `ring${ring}`;
  const range = create("input", { type: "range", id: `slider${k}`, min: low, max: high, step, className });
  const box = create("input", { type: "number", id: `box${k}`, step: "any" });
  box.setAttribute("aria-label", sign ? `${name} in degrees` : name);
  for (const input of [range, box]) {
    input.addEventListener("input", () => {
      cancelAnimationFrame(glide);
      const typed = input.valueAsNumber;
      if (Number.isFinite(typed)) settings[k] = whole ? nearestStop(range, typed) : typed;
      update(input);
    });
  }
  box.addEventListener("change", () => update());
  const label = create("label", { htmlFor: range.id });
  label.append(...withSubscripts(name));
  byId("sliders").append(label, range, box, create("span", { textContent: sign }));
  return { range, box };
}

function nearestStop(range, x) {
  range.value = x;
  return range.valueAsNumber;
}

function showValue(value) {
  const rows = value.map((entries, i) => {
    const row = create("tr");
    if (model.parts) row.append(create("th", { textContent: model.parts[i] }));
    [entries].flat().forEach((x, j) => {
      const axis = model.arrows && i < 3 && j < 3 ? AXES[model.arrows === "rows" ? i : j] : "";
      const cell = create("td", { textContent: printed(x), className: axis });
      cell.dataset.value = x;
      row.append(cell);
    });
    return row;
  });
  byId("matrix").replaceChildren(...rows);
}

/** The three axes of turning, and a line in the solid that is square to the last of them. */
function ringAxes(pose) {
  const axes = [0, 1, 2].map((k) => columnOf(ratesAt(...inputs()), k));
  const inSolid = [0, 1, 2].map((k) => columnOf(pose, k));
  return [...axes, inSolid.find((line) => Math.abs(dot(line, axes[2])) < 0.65)];
}

function lockMessage() {
  const determinant = determinantAt(...inputs());
  byId("determinant").textContent = printed(determinant);
  byId("determinant").dataset.value = determinant;
  byId("gauge").value = Math.abs(determinant) || 0;
  if (!(Math.abs(determinant) < 1e-9)) return "";
  const [first, , last] = gimbal.rings.map((k) => sliders[k].name);
  const combination = gimbal.locks.find(isAt)?.combination;
  if (!combination) return "Gimbal lock: the three axes lie in one plane.";
  return `Gimbal lock: ${first} and ${last} turn about one line, and only ${combination} matters.`;
}

function solidMessage(pose) {
  if (!pose) return "It cannot be drawn at these values: something is undefined.";
  if (Math.abs(volumeOf(pose)) < 1e-12) return "The matrix is singular: the solid is flat.";
  return volumeOf(pose) < 0 ? "There is a mirror: the frame is left-handed." : "";
}

function brokenAssumptions() {
  const values = model.assumptions.length ? [assumedAt(...inputs())].flat() : [];
  const broken = model.assumptions.filter(({ relation }, k) => !TESTS[relation](values[k]));
  return broken.map(({ text }) => `The assumption ${text} fails here.`);
}

/** `typing` is the input that the user is changing, which is left alone. */
function update(typing) {
  widgets.forEach(({ range, box }, k) => {
    for (const input of [range, box]) if (input !== typing) input.value = rounded(settings[k]);
    range.setAttribute("aria-valuetext", rounded(settings[k]) + sliders[k].sign);
  });
  const value = valueAt(...inputs());
  const matrix = poseAt(...inputs());
  const pose = matrix.flat().every(Number.isFinite) ? matrix : null;
  showValue(value);
  const block = value.length === 2 ? [[...value[0], 0], [...value[1], 0], BASIS[2]] : value;
  byId("measure").textContent = model.parts
    ? `length = ${printed(Math.hypot(...value))}`
    : `determinant ${value.length >= 4 ? "of the 3×3 block " : ""}= ${printed(volumeOf(block))}`;
  const status = [gimbal && lockMessage(), solidMessage(pose), ...brokenAssumptions()].filter(Boolean).join(" ");
  if (status !== announced) byId("status").replaceChildren(...withSubscripts((announced = status)));
  const rings = gimbal && pose && { axes: ringAxes(pose), names: gimbal.rings.map((k) => sliders[k].name) };
  byId("scene").replaceChildren(...scene(view, pose, rings));
}

/** To the nearest lock, or from one lock to the other. */
function goToLock() {
  const k = gimbal.rings[1];
  const from = settings[k];
  const others = gimbal.locks.filter((lock) => !isAt(lock)).map((lock) => lock.at);
  const [to = from] = others.sort((a, b) => Math.abs(a - from) - Math.abs(b - from));
  const began = performance.now();
  const isStill = matchMedia("(prefers-reduced-motion: reduce)").matches;
  const advance = () => {
    const part = isStill ? 1 : Math.min(1, (performance.now() - began) / GLIDE_MILLISECONDS);
    settings[k] = part < 1 ? Math.round(from + (to - from) * part * (2 - part)) : to;
    update();
    if (part < 1) glide = requestAnimationFrame(advance);
  };
  cancelAnimationFrame(glide);
  advance();
}

function reset() {
  cancelAnimationFrame(glide);
  sliders.forEach((slider, k) => (settings[k] = slider.start));
  Object.assign(view, FIRST_VIEW);
  update();
}

function lookAround(right, down) {
  view.azimuth -= right;
  view.elevation = Math.max(-Math.PI / 2, Math.min(Math.PI / 2, view.elevation + down));
  update();
}

function watchPicture(picture) {
  let last = null;
  picture.addEventListener("pointerdown", (event) => {
    picture.setPointerCapture(event.pointerId);
    last = event;
  });
  picture.addEventListener("pointermove", (event) => {
    if (!picture.hasPointerCapture(event.pointerId)) return;
    lookAround((event.clientX - last.clientX) / 150, (event.clientY - last.clientY) / 150);
    last = event;
  });
  picture.addEventListener("keydown", (event) => {
    const turn = { ArrowLeft: [-0.1, 0], ArrowRight: [0.1, 0], ArrowUp: [0, -0.1], ArrowDown: [0, 0.1] }[event.key];
    if (!turn) return;
    event.preventDefault();
    lookAround(...turn);
  });
}

document.title = model.expression;
byId("expression").append(...withSubscripts(model.expression));
byId("context").textContent = model.context.join("\n");
byId("legend").textContent = model.legend;
const widgets = sliders.map(addSlider);
if (gimbal) {
  byId("rates").hidden = false;
  byId("lock").hidden = gimbal.locks.length === 0;
  byId("formula").append(...withSubscripts(`det E = ${gimbal.determinant}`));
}
byId("lock").addEventListener("click", goToLock);
byId("reset").addEventListener("click", reset);
watchPicture(byId("scene"));
update();
