// Draws the results that book/tools/extension/explorer.py computed. Nothing is solved here.
(() => {
  "use strict";

  const { add, ticks } = window.live;
  const { stops, texts, days } = window.explorerData;
  const root = document.getElementById("live-explorer");
  const sliders = [...root.querySelectorAll("input")];
  const MARGIN = { left: 34, right: 8, top: 26, bottom: 36 };
  const buttons = [...root.querySelectorAll(".experiments button")];
  const TARIFFS = ["exact", "forecast", "no-forecast"];
  const LAYERS = ["regular", "renewable", "uniform", ...TARIFFS];

  const write = (selector, text) => window.live.write(root.querySelector(selector), text);
  const curve = (layer, chart) => layer[chart]?.map((hundredths) => hundredths / 100) ?? [];
  const everyLayer = days.flat().flatMap((day) => Object.values(day).flat());

  function extent(layers, chart, low = 0, high = 0) {
    const curves = layers.map((layer) => curve(layer, chart));
    return [
      Math.min(low, ...curves.map((values) => Math.min(...values))),
      Math.max(high, ...curves.map((values) => Math.max(...values))),
    ];
  }

  // The energy axes stay still as the sliders move. Prices differ too widely for that.
  const CHARTS = {
    demand: {
      title: "Renewables and demand (GWh per slot)",
      range: extent(everyLayer, "demand", 0, 15),
    },
    supply: { title: "Controllable supply (GWh per slot)", range: extent(everyLayer, "supply", -2) },
    price: { title: "Price (no unit)" },
  };

  function draw(svg, layers) {
    const chart = svg.dataset.chart;
    const { title, range = extent(Object.values(layers), chart, 1, 3) } = CHARTS[chart];
    const { width, height } = svg.getBoundingClientRect();
    const [right, bottom] = [width - MARGIN.right, height - MARGIN.bottom];
    const slots = layers.exact[chart].length;
    const x = (edge) => MARGIN.left + ((right - MARGIN.left) * edge) / slots;
    const [low, high] = range;
    const y = (value) => bottom - ((bottom - MARGIN.top) * (value - low)) / (high - low);

    svg.replaceChildren();
    add(svg, "text", { class: "title", x: 0, y: 14 }, title);
    for (const level of ticks(range, 7)) {
      const at = y(level);
      add(svg, "line", { class: level ? "rule" : "zero", x1: x(0), x2: right, y1: at, y2: at });
      add(svg, "text", { class: "level", x: x(0) - 6, y: at }, `${level}`.replace("-", "−"));
    }
    for (const slot of [1, 6, 12, 18, 24]) {
      add(svg, "text", { x: x(slot - 0.5), y: bottom + 15 }, slot);
    }
    add(svg, "text", { x: x(slots / 2), y: bottom + 30 }, "Slot (one hour each)");

    const described = [];
    for (const name of LAYERS.filter((name) => layers[name][chart])) {
      const values = curve(layers[name], chart);
      const points = values.flatMap((value, t) => [x(t), y(value), x(t + 1), y(value)]);
      if (name === "regular") points.push(right, y(0), x(0), y(0));
      add(svg, "polyline", { class: name, points: points.join(" ") });
      const label = root.querySelector(`.key.${name}`).textContent;
      described.push(`${label}: from ${Math.min(...values)} to ${Math.max(...values)}.`);
    }
    svg.setAttribute("aria-label", `${title}. ${described.join(" ")}`);
  }

  function update() {
    for (const slider of sliders) {
      const label = stops[slider.name][slider.value].replace("-", "−");
      slider.previousElementSibling.textContent = label;
      slider.setAttribute("aria-valuetext", label);
    }
    const [share, cap, error] = sliders.map((slider) => slider.valueAsNumber);
    const layers = { ...days[share][cap], forecast: days[share][cap].forecast[error] };
    for (const svg of root.querySelectorAll("svg[data-chart]")) draw(svg, layers);
    for (const name of TARIFFS) {
      const { text, cost } = layers[name];
      const [grade, headline, explanation] = texts[text];
      root.querySelector(`.outcome.${name}`).dataset.grade = grade;
      write(`.outcome.${name} .cost`, cost ? `cost ${cost}` : "");
      write(`.outcome.${name} .status`, headline);
      write(`.outcome.${name} .why`, explanation);
    }
    write(".baseline .cost", `${layers.uniform.cost} GWh²`);

    const chosen = buttons.find((button) => button.value === `${share} ${cap} ${error}`);
    for (const button of buttons) button.setAttribute("aria-pressed", button === chosen);
    root.querySelector(".experiments a").href = `#${chosen?.name ?? "what-to-look-for"}`;
  }

  for (const button of buttons) {
    button.addEventListener("click", () => {
      button.value.split(" ").forEach((position, k) => (sliders[k].value = position));
      update();
    });
  }

  root.hidden = false;
  root.addEventListener("input", update);
  new ResizeObserver(update).observe(root.querySelector(".charts"));
  update();
})();
