// The game behind the figure of "Why it works". tests/site/test_turns.py holds it to gridlib.
window.turnsGame = (() => {
  "use strict";

  const ROUNDING = 1e-9;
  const sum = (values) => values.reduce((total, value) => total + value, 0);
  const loadOf = (schedules) => schedules[0].map((_, t) => sum(schedules.map((own) => own[t])));

  // The users' demands are as 1 : 2 : ... : n, and a cap is capRatio times the user's mean load.
  function gameOf({ renewable, regular, need, users, capRatio }) {
    const slots = renewable.length;
    const demands = Array.from({ length: users }, (_, i) => (2 * need * (i + 1)) / (users * (users + 1)));
    const surplus = renewable.map((supply, t) => supply - regular[t]);
    const target = surplus.map((value) => value + (need - sum(surplus)) / slots);
    const limit = (capRatio * need) / slots;
    const slotsWhere = (test) => [...target.keys()].filter((t) => test(target[t]));
    return {
      demands,
      caps: demands.map((demand) => (capRatio * demand) / slots),
      surplus,
      target,
      limit,
      // Where the lower and the upper bound of (12) fail.
      tooLow: slotsWhere((value) => value <= ROUNDING),
      tooHigh: slotsWhere((value) => value > limit + ROUNDING),
    };
  }

  // A tariff has a line for each slot: price = base + slope * load.
  const fixedTariff = (prices) => prices.map((base) => ({ base, slope: 0 }));

  function papersTariff({ demands, target, tooLow }) {
    if (tooLow.length) return null;
    return target.map((wanted) => ({ base: 1 + 1 / demands.length, slope: 1 / wanted }));
  }

  // Under fixed prices a user fills the cheapest slots first, and spreads evenly over a tie.
  function cheapestFirst(tariff, demand, cap) {
    const count = (test) => tariff.filter(test).length;
    return tariff.map(({ base }) => {
      const left = Math.max(0, demand - cap * count((other) => other.base < base));
      return Math.min(cap, left / count((other) => other.base === base));
    });
  }

  // Under rising prices a user fills each slot up to one marginal cost, which bisection finds.
  function levelMarginalCost(tariff, others, demand, cap) {
    const takenAt = (level) =>
      tariff.map(({ base, slope }, t) => Math.min(cap, Math.max(0, ((level - base) / slope - others[t]) / 2)));
    let low = 0;
    let high = Math.max(...tariff.map(({ base, slope }, t) => base + slope * (others[t] + 2 * cap)));
    for (let halving = 0; halving < 60; halving++) {
      const middle = (low + high) / 2;
      if (sum(takenAt(middle)) < demand) low = middle;
      else high = middle;
    }
    return takenAt(high);
  }

  // Algorithm 1. It yields uniform use and each turn, and ends after a sweep with no change.
  function* takeTurns({ demands, caps }, tariff) {
    let schedules = demands.map((demand) => tariff.map(() => demand / tariff.length));
    const isFixed = tariff.every(({ slope }) => slope === 0);
    yield { schedules, sweep: 0 };
    for (let sweep = 1, change = Infinity; change > ROUNDING; sweep++) {
      change = 0;
      for (const [mover, before] of [...schedules.entries()]) {
        const others = loadOf(schedules).map((load, t) => load - before[t]);
        const best = isFixed
          ? cheapestFirst(tariff, demands[mover], caps[mover])
          : levelMarginalCost(tariff, others, demands[mover], caps[mover]);
        change += sum(best.map((taken, t) => Math.abs(taken - before[t])));
        schedules = schedules.map((own, user) => (user === mover ? best : own));
        yield { schedules, sweep, mover, change };
      }
    }
  }

  return { loadOf, gameOf, fixedTariff, papersTariff, takeTurns };
})();
