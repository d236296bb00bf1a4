import Proofs.Equilibrium

/-! Proposition 3.1: at the schedules (7), each user has one marginal cost in all slots. -/

theorem proposition_3_1 : Proposition_3_1 := by
  intro K _ n T G a₁ a₂ rising
  rw [G.price4_eq]
  refine Stationary.strictUniqueNash rising G.convex6 ?_
  obtain ⟨W, hW⟩ : ∃ W, ∑ t, (G.w t + a₁ t) = W := ⟨_, rfl⟩
  obtain ⟨R, hR⟩ : ∃ R, ∑ t, (G.r t + a₂ t) = R := ⟨_, rfl⟩
  have : W ≠ 0 := by have := sum_pos G.some_slot rising; grind
  have : (n : K) + 1 ≠ 0 := by have : (0 : K) < n := cast_pos G.some_user; grind
  have nonzero (t) : G.w t + a₁ t ≠ 0 := by grind
  -- Carry out the sum in (7).
  have short : G.schedules7 a₁ a₂ = fun i t =>
      (G.g i + R / (n + 1)) / W * (G.w t + a₁ t) - 1 / (n + 1) * (G.r t + a₂ t) := by
    funext i t
    have inner : ∑ s, (G.w s + a₁ s) * (G.w t + a₁ t)
          * ((G.r s + a₂ s) / (G.w s + a₁ s) - (G.r t + a₂ t) / (G.w t + a₁ t))
        = (G.w t + a₁ t) * R - (G.r t + a₂ t) * W := by
      rw [← hW, ← hR]; termwise
    simp only [Game.schedules7, inner, hW]
    clear inner
    grind
  rw [short]
  clear short
  refine stationary_of_level (fun i => (G.gN + G.g i + R) / W) (fun _ _ h => h)
    (fun i => ?_) fun i t => ?_
  · simp only [Game.Model6, sum_sub, sum_mul, hW, hR]; grind
  · have : ∑ j, (G.g j + R / (n + 1)) / W * (G.w t + a₁ t)
        = (G.w t + a₁ t) / W * ∑ j, (G.g j + R / (n + 1)) := by termwise
    simp only [marginal, total, sum_sub, this]
    simp only [sum_add, sum_const, Game.gN]
    clear this
    have := nonzero t
    grind
