import Proofs

/-! Each theorem applied to a game in rational numbers, so that none has hypotheses that no game
meets. `decide +kernel` has Lean's kernel do the arithmetic. -/

/-- Two users and three slots. Renewable supply is 5, 4 and 3, and regular demand is constant. -/
def day (regular : Rat) : Game Rat 2 3 where
  w := triple 5 4 3
  r _ := regular
  g := pair 4 2
  cap := pair 2 4
  some_user := by decide
  some_slot := by decide
  demand_positive := by decide +kernel
  cap_suffices := by decide +kernel

def a₁ : Fin 3 → Rat := triple (-4) (-3) (-2)
def a₂ : Fin 3 → Rat := triple 0 0 9

theorem without_caps :
    StrictUniqueNash (day 3).Model6 ((day 3).price4 a₁ a₂) ((day 3).schedules7 a₁ a₂) :=
  proposition_3_1 _ _ _ (day 3) a₁ a₂ (by decide +kernel)

/-- Here (7) breaks both bounds, so the equilibrium of model (2) is another one. -/
theorem out_of_bounds :
    List.ofFn ((day 3).schedules7 a₁ a₂ 0) = [7 / 3, 7 / 3, -2 / 3] := by decide +kernel

theorem with_caps : ∃ ν, StrictUniqueNash (day 3).Model2 ((day 3).price4 a₁ a₂) ν :=
  proposition_3_2 _ _ _ (day 3) a₁ a₂ (by decide +kernel)

theorem flat_supply : (day 3).cost (total (day 3).schedules11) = 0 :=
  proposition_3_3 _ _ _ (day 3)

theorem optimal_price : (day 3).PerfectStackelberg (day 3).price9 (day 3).schedules11 :=
  (theorem_3_1 _ _ _ (day 3) (by unfold Game.Condition12; decide +kernel)).2

theorem renewables_alone : (day 2).PerfectStackelberg (day 2).price0 (day 2).χ :=
  (corollary_3_1 _ _ _ (day 2) (by unfold Game.Condition13 Game.Condition14; decide +kernel)).1

/-- The forecast b = 0 is off by δ = 1. -/
theorem forecast_error : (day 3).cost (total ((day 3).σ 0)) = 2 / 27 :=
  (theorem_3_2 _ _ _ (day 3) 0 (by unfold Game.Condition17; decide +kernel)).2.trans
    (by decide +kernel)

theorem out_of_reach : ∃ G : Game Rat 2 3, ∃ x, G.Allowed27 x
    ∧ ∀ π ν, Nash G.Model2 π ν → G.cost x < G.cost (total ν) := by
  obtain ⟨G, -, -, -, ⟨x, allowed, free⟩, bound, -⟩ := exactness_of_27_fails Rat
  exact ⟨G, x, allowed, fun _ ν nash => by have := bound ν nash.1; grind⟩

/-- In the game of that counterexample, the scale (1, 5, 2) has an offset that does best. -/
theorem exact_tariff : ∃ offset ν, (uneven Rat).Stackelberg (tariff offset (triple 1 5 2)) ν
    ∧ total ν = total (best Rat) := by
  obtain ⟨_, ν, -, lowest, stackelberg⟩ :=
    book_result_f _ _ _ (uneven Rat) (triple 1 5 2) (by decide +kernel)
  refine ⟨_, ν, stackelberg, Classical.byContradiction fun differs => ?_⟩
  have less := lowest.2 _ ⟨best Rat, best_stationary.1, rfl⟩ (Ne.symm differs)
  have := uneven_bound ν stackelberg.1.1
  rw [best_cost] at less
  grind

theorem flat_without_12 : ¬ (onEdge Rat).Condition12
    ∧ ∃ offset ν, (onEdge Rat).PerfectStackelberg (tariff offset fun _ => 2) ν :=
  ⟨onEdge_fails_12, ((book_result_d Rat).1 _ _ _).2.1 onEdge_reachable _ (by decide +kernel)⟩

/-- The early and the late car of the chapter on stays. -/
def cars : Game Rat 2 3 where
  w := triple 3 0 2
  r _ := 0
  g := pair 5 1
  cap := pair 5 1
  some_user := by decide
  some_slot := by decide
  demand_positive := by decide +kernel
  cap_suffices := by decide +kernel

def stays : Stays cars := ⟨pair 0 1, pair 2 3, by decide +kernel, by decide +kernel⟩

/-- The test finds nothing to save at these schedules, so their total is the best. -/
theorem best_with_stays : cars.Best stays.Model (total (pair (triple 4 1 0) (triple 0 0 1))) := by
  obtain ⟨x, lowest, -, -, test⟩ := book_result_j _ _ _ cars stays
  rwa [(test (total (pair (triple 4 1 0) (triple 0 0 1)))
    ⟨_, by unfold Stays.Model; decide +kernel, rfl⟩).2.mp (by decide +kernel)]

theorem charging_at_once : stays.bound (triple 5 1 0) = 16 / 3 := by decide +kernel

/-- Result J asks that numbers can be compared. That leaves out no ordered field. -/
theorem comparable (K : Type) [OrderedField K] : Nonempty (DecidableLE K) :=
  ⟨fun _ _ => Classical.propDecidable _⟩
