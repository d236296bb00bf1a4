// The figure of "Why it works". Its first state comes from the cell that draws the still picture.
(() => {
  "use strict";

  const { add, ticks, write } = window.live;
  const { loadOf, gameOf, fixedTariff, papersTariff, takeTurns } = window.turnsGame;
  const root = document.getElementById("live-turns");
  const find = (selector) => root.querySelector(selector);
  const controls = find("form").elements;
  const start = JSON.parse(root.dataset.start);
  const slots = start.renewable.length;
  const MARGIN = { left: 28, right: 10, top: 8, bottom: 36 };
  const MOST_RENEWABLE = 1.5 * Math.max(...start.renewable);
  const DRAG_STEP = 0.25;
  const GRIP_HEIGHT = 28;
  const TOO_SMALL_TO_SEE = 0.02;
  const reducedMotion = matchMedia("(prefers-reduced-motion: reduce)");

  let renewable, game, tariff, turns, shownTurn, timer, dayAxes, grabbedAt;

  // The first rounding drops the error of the turns, which would decide a tie such as 3.625.
  const rounded = (value, digits = 2) => `${+(+value.toFixed(6)).toFixed(digits)}`.replace("-", "−");
  const hourOf = (edge) => (24 * edge) / slots;
  const nameOf = (first, last = first) => `${hourOf(first)}–${hourOf(last + 1)} h`;
  const supplyOf = (schedules) => loadOf(schedules).map((load, t) => load - game.surplus[t]);
  const tariffOf = (name) => (name in start.fixed ? fixedTariff(start.fixed[name]) : papersTariff(game));
  const isSettled = () => shownTurn === turns.length - 1;

  // Clears a chart and draws its axes. What it returns draws in the chart's own units.
  function axes(name, [low, high], options = {}) {
    const { right = 24, marks = [0, 6, 12, 18, 24], label = "Hour of the day", headroom = MARGIN.top } = options;
    const layer = find(`[data-chart=${name}] .drawn`);
    const { width, height } = layer.ownerSVGElement.getBoundingClientRect();
    const bottom = height - MARGIN.bottom;
    const x = (value) => MARGIN.left + ((width - MARGIN.left - MARGIN.right) * value) / right;
    const y = (value) => bottom - ((bottom - headroom) * (value - low)) / (high - low);
    const put = (tag, attributes, text) => add(layer, tag, attributes, text);
    const through = (pairs) => pairs.map(([across, up]) => `${x(across)},${y(up)}`).join(" ");
    const stairs = (values) => values.flatMap((value, t) => [[hourOf(t), value], [hourOf(t + 1), value]]);
    const line = (kind, pairs) => put("polyline", { class: kind, points: through(pairs) });
    const area = (kind, floor, top) =>
      put("polygon", { class: kind, points: through([...stairs(top), ...stairs(floor).reverse()]) });

    layer.replaceChildren();
    for (const level of ticks([low, high], 5)) {
      line(level ? "rule" : "zero", [[0, level], [right, level]]);
      put("text", { class: "level", x: x(0) - 6, y: y(level) }, rounded(level));
    }
    for (const mark of marks) put("text", { x: x(mark), y: bottom + 15 }, rounded(mark));
    put("text", { x: x(right / 2), y: bottom + 31 }, label);
    return { x, y, put, line, area, steps: (kind, values) => line(kind, stairs(values)) };
  }

  function drawDay() {
    dayAxes = axes("day", [0, MOST_RENEWABLE]);
    dayAxes.area("regular", renewable.map(() => 0), start.regular);
    dayAxes.steps("renewable", renewable);
    for (const [t, handle] of handles.entries()) {
      const width = dayAxes.x(hourOf(1)) - dayAxes.x(0);
      handle.setAttribute("transform", `translate(${dayAxes.x(hourOf(t + 0.5))} ${dayAxes.y(renewable[t])})`);
      handle.querySelector("rect").setAttribute("x", -width / 2);
      handle.querySelector("rect").setAttribute("width", width);
      handle.setAttribute("aria-valuenow", renewable[t]);
    }
  }

  function drawSchedules({ schedules = [], mover }) {
    const { target, limit, tooLow, tooHigh } = game;
    const chart = axes("schedules", [Math.min(0, ...target), 1.1 * Math.max(MOST_RENEWABLE, limit, ...target)]);
    let floor = target.map(() => 0);
    chart.area("band", floor, target.map(() => limit));
    for (const [user, own] of schedules.entries()) {
      const top = floor.map((below, t) => below + own[t]);
      const strip = chart.area(user === mover && !isSettled() ? "user mover" : "user", floor, top);
      strip.style.setProperty("--depth", `${100 - (70 * user) / schedules.length}%`);
      floor = top;
    }
    chart.steps("target", target);
    for (const t of [...tooLow, ...tooHigh]) {
      chart.put("text", { class: "outside", x: chart.x(hourOf(t + 0.5)), y: chart.y(target[t]) }, "×");
    }
  }

  // The tariffs that are not chosen stay in the chart, at their equilibria, for comparison.
  function drawSupply({ schedules }) {
    const curves = [...controls.tariff].flatMap(({ value, checked }) => {
      const other = !checked && tariffOf(value);
      const shown = checked ? schedules : other && [...takeTurns(game, other)].at(-1).schedules;
      return shown ? [[checked ? `${value} chosen` : value, supplyOf(shown)]] : [];
    });
    const values = curves.flatMap(([, supply]) => supply);
    const chart = axes("supply", [Math.min(0, ...values), Math.max(MOST_RENEWABLE, ...values)]);
    for (const [kind, supply] of curves) chart.steps(kind, supply);
  }

  function drawPrices({ schedules }) {
    const loads = schedules ? loadOf(schedules) : [];
    const priceAt = (t, load) => tariff[t].base + tariff[t].slope * load;
    const right = 1.15 * Math.max(...game.target, ...loads);
    const top = Math.max(4, ...loads.map((load, t) => priceAt(t, load)));
    const label = "The users' load in the slot (MWh)";
    const chart = axes("prices", [0, top], { right, marks: ticks([0, right], 5), label, headroom: 22 });
    const endOf = (t) => Math.min(right, (top - tariff[t].base) / tariff[t].slope);
    for (const t of loads.keys()) chart.line("slope", [0, endOf(t)].map((load) => [load, priceAt(t, load)]));
    for (const [t, load] of loads.entries()) {
      const dot = chart.put("circle", { class: "paid", cx: chart.x(load), cy: chart.y(priceAt(t, load)), r: 4 });
      add(dot, "title", {}, nameOf(t));
    }
    if (!schedules || controls.tariff.value in start.fixed) return;
    const [least, most] = [Math.min, Math.max].map((pick) => game.target.indexOf(pick(...game.target)));
    const name = (t, below) => {
      const [x, y] = [Math.min(chart.x(endOf(t)), chart.x(right) - 16), chart.y(priceAt(t, endOf(t))) + below];
      if (y < chart.y(0)) chart.put("text", { class: "name", x, y }, nameOf(t));
    };
    // No dot lies above the end of the steepest line, or under the gentlest.
    name(least, -9);
    if (most !== least) name(most, 24);
  }

  // Names slots by their hours, with neighbours joined.
  function where(failing) {
    const lasts = failing.filter((t) => !failing.includes(t + 1));
    const firsts = failing.filter((t) => !failing.includes(t - 1));
    return firsts.map((first, run) => nameOf(first, lasts[run])).join(", ");
  }

  function supplyInWords(schedules) {
    const [low, high] = [Math.min, Math.max].map((pick) => pick(...supplyOf(schedules)));
    const shape = high - low < 0.005 ? `is flat at ${rounded(low)}` : `swings from ${rounded(low)} to ${rounded(high)}`;
    const storage = rounded(low).startsWith("−") ? " Below zero, energy goes into storage." : "";
    return `Supply ${shape} MWh.${storage}`;
  }

  function story({ schedules, mover }) {
    if (!tariff) {
      const cause = `It divides by the target, which is not above zero at ${where(game.tooLow)}.`;
      return `The paper's tariff does not exist. ${cause} Raise the renewables there.`;
    }
    if (shownTurn === 0) return "At the start, each user takes the same energy in every slot.";
    if (!isSettled()) return `Turn ${shownTurn}: user ${mover + 1} picks their cheapest schedule, given the others'.`;
    const supply = supplyInWords(schedules);
    if (controls.tariff.value === "same") return `Every schedule has the same bill, so nobody moves. ${supply}`;
    if (controls.tariff.value === "noon") return `Everybody takes all that they can at noon. ${supply}`;
    if (game.tooHigh.length) {
      return `Condition (12) fails: the target is above what the caps allow at ${where(game.tooHigh)}. ${supply}`;
    }
    const price = tariff[0].base + tariff[0].slope * loadOf(schedules)[0];
    return `The users have settled on the target, and every slot's price is ${rounded(price, 3)}. ${supply}`;
  }

  function draw() {
    const turn = turns[shownTurn];
    drawDay();
    drawSchedules(turn);
    drawSupply(turn);
    drawPrices(turn);
    root.dataset.tariff = controls.tariff.value;
    for (const name of ["users", "capRatio"]) write(find(`[data-shows=${name}]`), controls[name].value);
    controls.play.disabled = controls.step.disabled = !tariff;
    write(find(".story"), story(turn));
  }

  function showTurn(index, { playing = false } = {}) {
    clearTimeout(timer);
    shownTurn = index;
    const goesOn = playing && !isSettled();
    find(".story").setAttribute("aria-busy", goesOn);
    draw();
    // The first sweep is slow enough to follow, and each later one is quicker.
    const pause = 2400 / game.demands.length / Math.max(1, turns[index].sweep) ** 1.5;
    if (goesOn) timer = setTimeout(() => showTurn(index + 1, { playing }), pause);
  }

  function solve() {
    const [users, capRatio] = [controls.users.valueAsNumber, controls.capRatio.valueAsNumber];
    game = gameOf({ ...start, renewable, users, capRatio });
    tariff = tariffOf(controls.tariff.value);
    const all = tariff ? [...takeTurns(game, tariff)] : [{}];
    // The last sweeps move too little to be seen, so the figure skips from there to the end.
    const lastSeen = all.findLast(({ change }) => change > TOO_SMALL_TO_SEE)?.sweep ?? 1;
    turns = [...all.slice(0, -1).filter(({ sweep }) => sweep <= lastSeen), all.at(-1)];
    showTurn(turns.length - 1);
  }

  function bringUsersIntoSight() {
    find("[data-panel=schedules]").scrollIntoView({ block: "nearest" });
  }

  function step() {
    bringUsersIntoSight();
    showTurn((shownTurn + 1) % turns.length);
  }

  function play() {
    bringUsersIntoSight();
    if (!reducedMotion.matches) showTurn(0, { playing: true });
  }

  function setRenewable(t, value) {
    renewable[t] = Math.min(MOST_RENEWABLE, Math.max(0, DRAG_STEP * Math.round(value / DRAG_STEP)));
    solve();
  }

  function reset() {
    renewable = [...start.renewable];
    controls.users.value = start.users;
    controls.capRatio.value = start.capRatio;
    controls.tariff.value = "paper";
    solve();
  }

  const day = find("[data-chart=day]");
  const handles = start.renewable.map((_, t) => {
    const range = { "aria-valuemin": 0, "aria-valuemax": MOST_RENEWABLE };
    const label = `Renewable supply, ${nameOf(t)}`;
    const handle = add(day, "g", { class: "handle", tabindex: 0, role: "slider", "aria-label": label, ...range });
    add(handle, "rect", { y: -GRIP_HEIGHT / 2, height: GRIP_HEIGHT });
    add(handle, "circle", { r: 6 });
    handle.addEventListener("pointerdown", (event) => grab(event, t));
    // This keeps the page still under a finger on the curve. Not every browser reads touch-action inside an SVG.
    handle.addEventListener("touchstart", (event) => event.preventDefault(), { passive: false });
    handle.addEventListener("keydown", (event) => {
      const steps = { ArrowUp: 1, ArrowRight: 1, ArrowDown: -1, ArrowLeft: -1, Home: -Infinity, End: Infinity };
      if (!(event.key in steps)) return;
      event.preventDefault();
      setRenewable(t, renewable[t] + steps[event.key] * DRAG_STEP);
    });
    return handle;
  });

  function pointedAt({ clientX, clientY }) {
    const { left, top } = day.getBoundingClientRect();
    const { x, y } = dayAxes;
    const slot = Math.floor((slots * (clientX - left - x(0))) / (x(24) - x(0)));
    return { slot, value: (clientY - top - y(0)) / (y(1) - y(0)) };
  }

  // The curve keeps its distance from the pointer, so that taking hold of it changes nothing.
  function grab(event, t) {
    if (event.button !== 0) return;
    grabbedAt = pointedAt(event).value - renewable[t];
    day.setPointerCapture(event.pointerId);
  }

  // A drag sets whichever slot is under the pointer, so one stroke can draw a whole day.
  day.addEventListener("pointermove", (event) => {
    if (!day.hasPointerCapture(event.pointerId)) return;
    const { slot, value } = pointedAt(event);
    if (slot in renewable) setRenewable(slot, value - grabbedAt);
  });
  find("form").addEventListener("input", (event) => {
    solve();
    if (event.target.name === "tariff") play();
  });
  controls.play.addEventListener("click", play);
  controls.step.addEventListener("click", step);
  controls.restore.addEventListener("click", reset);

  root.hidden = false;
  reset();
  new ResizeObserver(draw).observe(day);
})();
