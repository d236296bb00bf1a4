import Proofs.Elimination

/-! With a cap for each user and slot, there is a best total, and a tariff that reaches it. -/

variable {K : Type} [OrderedField K] {n T : Nat} (G : Game K n T)
  {caps ν : Schedules K n T} {x y scale : Fin T → K}

theorem Game.sum_reachable (h : Reachable (G.Capped caps) x) : sum x = G.gN := by
  obtain ⟨ν, allowed, rfl⟩ := h
  exact (sum_comm ν).symm.trans (sum_congr fun i => (allowed i).1)

/-- Between totals with one sum, the cost changes by its tangent and a sum of squares. -/
theorem Game.cost_change (same : sum y = sum x) : G.cost y = G.cost x
    + 2 / T * (∑ t, G.supply x t * (y t - x t)) + ∑ t, (y t - x t) ^ 2 / T := by
  have centre : mean (G.supply y) = mean (G.supply x) := by
    simp only [mean, supply, sum_add, sum_sub, same]
  have balanced : ∑ t, (y t - x t) = 0 := by rw [sum_sub, same]; grind
  simp only [cost, variance, centre]
  generalize mean (G.supply x) = c
  have expand : ∑ t, (G.supply y t - c) ^ 2 = ∑ t, (G.supply x t - c) ^ 2
      + 2 * (∑ t, G.supply x t * (y t - x t)) + ∑ t, (y t - x t) ^ 2
      - 2 * c * ∑ t, (y t - x t) := by simp only [supply]; termwise
  have squares : ∑ t, (y t - x t) ^ 2 / T = (T : K)⁻¹ * ∑ t, (y t - x t) ^ 2 := by termwise
  simp only [mean, expand, balanced, squares]
  grind

/-- x is reachable, and towards no other reachable total does the cost start downhill. -/
def Game.Lowest (Allowed : Fin n → (Fin T → K) → Prop) (x : Fin T → K) : Prop :=
  Reachable Allowed x ∧ ∀ y, Reachable Allowed y → 0 ≤ ∑ t, G.supply x t * (y t - x t)

theorem Game.Lowest.best {G : Game K n T} (h : G.Lowest (G.Capped caps) x) :
    G.Best (G.Capped caps) x := by
  refine ⟨h.1, fun y hy differs => ?_⟩
  have slots : (0 : K) < T := cast_pos G.some_slot
  have tangent := mul_nonneg (div_nonneg (a := 2) (by grind) slots) (h.2 y hy)
  have squares := squares_pos (fun _ => slots) differs
  rw [G.cost_change ((G.sum_reachable hy).trans (G.sum_reachable h.1).symm)]
  generalize 2 / (T : K) * _ = rise at tangent
  grind

theorem Game.Best.le {G : Game K n T} {Allowed} (h : G.Best Allowed x) (hy : Reachable Allowed y) :
    G.cost x ≤ G.cost y := by
  have := h.2 y hy
  grind

/-- The reachable totals are cut out by inequalities. So treat them as the strategies of a single
user, whose marginal cost is the controllable supply. -/
theorem Game.exists_lowest_total (allowed : ∀ i, G.Capped caps i (ν i)) :
    ∃ x, G.Lowest (G.Capped caps) x := by
  obtain ⟨rows, cut⟩ := exists_rows G.demands (bounds caps) fun _ _ => 0
  have one (f : Fin 1 → K) : sum f = f 0 := sum_single 0 (by omega)
  let I : List (Constraint K 1 T) := rows.map fun r => ⟨fun _ => r.onTotal, r.bound⟩
  have reachable (z : Schedules K 1 T) : Below I z ↔ Reachable (G.Capped caps) (z 0) := by
    have := cut (z 0) 0
    simp only [← G.capped_iff, dot, Lean.Grind.Semiring.zero_mul, sum_zero, and_true] at this
    refine Iff.trans ?_ this
    simp only [Below, I, List.forall_mem_map, dot, one, Row.room]
    exact forall₂_congr fun _ _ => by grind
  obtain ⟨z, -, inside, lowest⟩ := exists_lowest (base := fun t => G.r t - G.w t) (E := [])
    (scale := fun _ => 2) (by grind) nofun ((reachable fun _ => total ν).mpr ⟨ν, allowed, rfl⟩)
  refine ⟨z 0, (reachable z).mp inside, fun y hy => ?_⟩
  have uphill := lowest (fun _ => y) nofun ((reachable _).mpr hy)
  have supply (t) : marginal (fun t => G.r t - G.w t) (fun _ => 2) z 0 t = G.supply (z 0) t := by
    simp only [marginal, total, one, Game.supply]; grind
  simpa only [slope, one, supply] using uphill

theorem exists_small {α : Type} (items : List α) (P : α → Prop) (value : α → K)
    (positive : ∀ p ∈ items, P p → 0 < value p) : ∃ ε, 0 < ε ∧ ∀ p ∈ items, P p → ε ≤ value p := by
  induction items with
  | nil => exact ⟨1, by grind, nofun⟩
  | cons a items ih =>
    obtain ⟨first, others⟩ := List.forall_mem_cons.mp positive
    obtain ⟨ε, _, small⟩ := ih others
    by_cases P a ∧ value a < ε
    · exact ⟨value a, by grind, by grind⟩
    · exact ⟨ε, by grind, by grind⟩

/-- If v can go no lower, some row that bounds it from below has no room. -/
theorem exists_tight {rows : List (Row K n T)} {v : K} (meets : ∀ r ∈ rows, 0 ≤ r.room x v)
    (least : ∀ u, (∀ r ∈ rows, 0 ≤ r.room x u) → v ≤ u) :
    ∃ r ∈ rows, r.onNumber < 0 ∧ r.room x v = 0 := by
  refine Classical.byContradiction fun loose => ?_
  obtain ⟨ε, positive, small⟩ := exists_small rows (·.onNumber < 0)
    (fun r => r.room x v / -r.onNumber) fun r hr _ => div_pos (by grind) (by grind)
  suffices v ≤ v - ε by grind
  refine least _ fun r hr => ?_
  have lowered : r.room x (v - ε) = r.room x v - ε * -r.onNumber := by
    simp only [Row.room]; grind
  rw [lowered]
  by_cases below : r.onNumber < 0
  · exact (le_div_iff (by grind)).mp (small r hr below)
  · have := meets r hr
    have := mul_nonneg (a := ε) (b := r.onNumber) (by grind) (by grind)
    grind

/-- Lagrange multipliers: a charge for each slot can replace the constraint on the total. They
are the weights of a tight row. -/
theorem exists_charges {E I : List (Constraint K n T)} {m : Schedules K n T}
    (meets : On E ν ∧ Below I ν)
    (least : ∀ μ, On E μ ∧ Below I μ → total μ = total ν → dot m ν ≤ dot m μ) :
    ∃ charge : Fin T → K, ∀ μ, On E μ ∧ Below I μ →
      0 ≤ dot m μ - dot m ν + ∑ t, charge t * (total μ t - total ν t) := by
  obtain ⟨rows, cut⟩ := exists_rows E I m
  obtain ⟨r, hr, below, tight⟩ := exists_tight ((cut _ _).mpr ⟨ν, meets, rfl, rfl⟩) fun u h => by
    obtain ⟨μ, meets, same, rfl⟩ := (cut _ _).mp h
    exact least μ meets same
  refine ⟨fun t => r.onTotal t / r.onNumber, fun μ hμ => ?_⟩
  have room := (cut _ _).mpr ⟨μ, hμ, rfl, rfl⟩ r hr
  have charged : ∑ t, r.onTotal t / r.onNumber * (total μ t - total ν t)
      = r.onNumber⁻¹ * (∑ t, r.onTotal t * total μ t - ∑ t, r.onTotal t * total ν t) := by termwise
  have : r.onNumber ≠ 0 := by grind
  have : dot m μ - dot m ν + ∑ t, r.onTotal t / r.onNumber * (total μ t - total ν t)
      = r.room (total μ) (dot m μ) / -r.onNumber := by
    rw [charged]
    simp only [Row.room] at tight ⊢; grind
  rw [this]
  exact div_nonneg room (by grind)

/-- Every reachable total is the users' only equilibrium under some tariff of any given scale. -/
theorem Game.exists_tariff (rising : ∀ t, 0 < scale t) (reachable : Reachable (G.Capped caps) x) :
    ∃ offset ν, StrictUniqueNash (G.Capped caps) (tariff offset scale) ν ∧ total ν = x := by
  obtain ⟨p, allowed, adds⟩ := reachable
  -- Split the total so that no other split lies downhill.
  let totals : List (Constraint K n T) := (List.finRange T).map fun t => ⟨column t, x t⟩
  have splits (μ) : On (totals ++ G.demands) μ ↔ total μ = x ∧ On G.demands μ := by
    simp only [On, totals, List.forall_mem_append, List.forall_mem_map, List.mem_finRange,
      forall_const, dot_column, funext_iff]
  obtain ⟨hE, hI⟩ := (G.capped_iff caps p).mp allowed
  obtain ⟨ν, hE, hI, lowest⟩ :=
    exists_lowest (base := fun _ => 0) rising ((splits p).mpr ⟨adds, hE⟩) hI
  obtain ⟨adds, hE⟩ := (splits ν).mp hE
  obtain ⟨charge, uphill⟩ := exists_charges (m := marginal (fun _ => 0) scale ν) ⟨hE, hI⟩
    fun μ hμ same => by
      have := lowest μ ((splits μ).mpr ⟨same.trans adds, hμ.1⟩) hμ.2
      rw [slope_eq] at this
      grind
  -- The charges become the price's base.
  refine ⟨fun t => charge t * scale t, ν, ?_, adds⟩
  have form : tariff (fun t => charge t * scale t) scale = linearPrice charge scale := by
    funext t z
    have : scale t ≠ 0 := by have := rising t; grind
    simp only [tariff, linearPrice]; grind
  rw [form]
  refine Stationary.strictUniqueNash rising (G.convex_capped caps) ?_
  refine stationary_of_lowest ((G.capped_iff caps ν).mpr ⟨hE, hI⟩) fun μ hμ => ?_
  have charged : ∑ t, charge t * (total μ t - total ν t)
      = ∑ i, ∑ t, charge t * (μ i t - ν i t) := by
    rw [sum_comm]; simp only [sum_mul, sum_sub, total]
  have := uphill μ ((G.capped_iff caps μ).mp hμ)
  rw [← slope_eq, charged] at this
  refine Std.le_trans this (Std.le_of_eq ?_)
  simp only [slope, marginal]; termwise
