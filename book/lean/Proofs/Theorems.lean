import Proofs.Equilibrium

/-! The optimal price, and its variants. In each of them every user follows the shape of the
price's scale, so one lemma gives all three equilibria. -/

section
variable {K : Type} [OrderedField K] {n T : Nat} (G : Game K n T)

theorem Game.gN_pos : 0 < G.gN := sum_pos G.some_user G.demand_positive

theorem Game.total_shares (S : K) (scale : Fin T → K) (t : Fin T) :
    total (fun i t => G.g i / S * scale t) t = G.gN / S * scale t := by
  have : ∑ i, G.g i / S * scale t = scale t / S * ∑ i, G.g i := by termwise
  rw [total, this, ← gN]; grind

/-- If the shares fit under the caps, they are the equilibrium, whatever the price's constant. -/
theorem Game.shares_equilibrium (constant : K) {S : K} {scale : Fin T → K} (adds : sum scale = S)
    (fits : ∀ t i, 0 < scale t ∧ scale t ≤ G.cap i / G.g i * S) :
    StrictUniqueNash G.Model2 (fun t x => constant + x / scale t)
      fun i t => G.g i / S * scale t := by
  have rising (t) : 0 < scale t := (fits t ⟨0, G.some_user⟩).1
  have hS : 0 < S := adds ▸ sum_pos G.some_slot rising
  have : S ≠ 0 := by grind
  refine Stationary.strictUniqueNash (base := fun _ => constant) rising G.convex2 ?_
  refine stationary_of_level (fun i => constant + (G.gN + G.g i) / S) (fun _ _ h => h.1)
    (fun i => ⟨by rw [sum_mul, adds]; grind, fun t => ?_⟩) fun i t => ?_
  · have share : 0 ≤ G.g i / S := by have := div_pos (G.demand_positive i) hS; grind
    have : G.g i ≠ 0 := by have := G.demand_positive i; grind
    refine ⟨mul_nonneg share (by grind), ?_⟩
    calc G.g i / S * scale t
      _ ≤ G.g i / S * (G.cap i / G.g i * S) :=
        Lean.Grind.OrderedRing.mul_le_mul_of_nonneg_left (fits t i).2 share
      _ = G.cap i := by grind
  · have : scale t ≠ 0 := by grind
    simp only [marginal, G.total_shares]; grind

/-- No variance is below zero, so no price can do better than a cost of zero. -/
theorem Game.perfect {π : Price K T} {ν : Schedules K n T} (nash : Nash G.Model2 π ν)
    (free : G.cost (total ν) = 0) : G.PerfectStackelberg π ν :=
  ⟨⟨nash, fun _ _ _ => free ▸ variance_nonneg G.some_slot _⟩, free⟩

theorem Game.cost_flat {x : Fin T → K} (c : K) (flat : ∀ t, G.supply x t = c) : G.cost x = 0 := by
  rw [cost, variance_affine G.some_slot (x := x) 0 c (by grind)]; grind

theorem Game.sum_scale10 : sum G.scale10 = G.gN := by
  have : (0 : K) < T := cast_pos G.some_slot
  show ∑ t, G.scale10 t = _
  simp only [scale10, mean, sum_add, sum_sub, sum_const]; grind

theorem Game.sum_scale15 (b : K) : sum (G.scale15 b) = G.gN + T * G.δ b := by
  have : (0 : K) < T := cast_pos G.some_slot
  show ∑ t, G.scale15 b t = _
  simp only [scale15, δ, mean, sum_add, sum_sub, sum_const]; grind
end

theorem proposition_3_3 : Proposition_3_3 := by
  intro K _ n T G
  have := G.gN_pos
  refine G.cost_flat (G.gN / T + mean fun s => G.r s - G.w s) fun t => ?_
  unfold Game.supply Game.schedules11
  rw [G.total_shares, Game.scale10]; grind

theorem theorem_3_1 : Theorem_3_1 := by
  intro K _ n T G fits
  have equilibrium := G.shares_equilibrium (1 + 1 / n) G.sum_scale10 fits
  exact ⟨equilibrium, G.perfect equilibrium.1 (proposition_3_3 K n T G)⟩

theorem corollary_3_1 : Corollary_3_1 := by
  intro K _ n T G ⟨fits, balanced⟩
  have adds : ∑ t, (G.w t - G.r t) = G.gN := by rw [sum_sub, balanced]; grind
  have none (t) : G.supply (total G.χ) t = 0 := by
    have := G.gN_pos
    unfold Game.supply Game.χ
    rw [G.total_shares]; grind
  exact ⟨G.perfect (G.shares_equilibrium (1 + 1 / n) adds fits).1 (G.cost_flat 0 none), none⟩

theorem theorem_3_2 : Theorem_3_2 := by
  intro K _ n T G b fits
  refine ⟨G.shares_equilibrium (1 + 1 / n) (G.sum_scale15 b) fun t i => ?_, ?_⟩
  · rw [Lean.Grind.CommSemiring.mul_comm]; exact fits t i
  have : 0 < G.gN + T * G.δ b :=
    G.sum_scale15 b ▸ sum_pos G.some_slot fun t => (fits t ⟨0, G.some_user⟩).1
  have : G.gN + T * G.δ b ≠ 0 := by grind
  -- The supply is a multiple of the surplus, plus a constant.
  have supply (t) : G.supply (total (G.σ b)) t
      = -(T * G.δ b / (G.gN + T * G.δ b)) * (G.w t - G.r t)
        + G.gN / (G.gN + T * G.δ b) * (G.gN / T + b) := by
    unfold Game.supply Game.σ
    rw [G.total_shares, Game.scale15]; grind
  rw [Game.cost, variance_affine G.some_slot _ _ supply, Game.cost18]
  clear supply
  grind
