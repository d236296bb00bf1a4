import Proofs.Counterexample
import Proofs.ExactPrice
import Proofs.Stays
import Proofs.Theorems

/-! The book's results F, D and J. -/

section
variable {K : Type} [OrderedField K] {n T : Nat} (G : Game K n T) {scale x : Fin T → K}

theorem Game.exact_price (rising : ∀ t, 0 < scale t) : ∃ offset ν,
    StrictUniqueNash G.Model2 (tariff offset scale) ν ∧ G.Best G.Model2 (total ν) := by
  obtain ⟨x, lowest⟩ := G.exists_lowest_total (caps := fun i _ => G.cap i) G.even_allowed
  obtain ⟨offset, ν, equilibrium, rfl⟩ := G.exists_tariff rising lowest.1
  exact ⟨offset, ν, equilibrium, lowest.best⟩

theorem Game.supply_target (t : Fin T) :
    G.supply G.scale10 t = G.gN / T + mean fun s => G.r s - G.w s := by
  simp only [supply, scale10]; grind

/-- The cost is the squared distance from the target, so only the target costs nothing. -/
theorem Game.eq_target (reachable : Reachable G.Model2 x) (free : G.cost x = 0) :
    x = G.scale10 := by
  have same := (G.sum_reachable (caps := fun i _ => G.cap i) reachable).trans G.sum_scale10.symm
  refine Classical.byContradiction fun differs => ?_
  have squares := squares_pos (K := K) (fun _ => cast_pos G.some_slot) differs
  have change := G.cost_change same
  have balanced : ∑ t, (x t - G.scale10 t) = 0 := by rw [sum_sub, same]; grind
  simp only [free, G.cost_flat _ G.supply_target, G.supply_target, sum_mul, balanced,
    Lean.Grind.Semiring.mul_zero] at change
  grind

theorem Game.perfect_of_reachable (reachable : G.TargetReachable) (scale : Fin T → K)
    (rising : ∀ t, 0 < scale t) : ∃ offset ν, G.PerfectStackelberg (tariff offset scale) ν := by
  obtain ⟨offset, ν, equilibrium, adds⟩ :=
    G.exists_tariff (caps := fun i _ => G.cap i) rising reachable
  exact ⟨offset, ν, G.perfect equilibrium.1 (adds ▸ G.cost_flat _ G.supply_target)⟩

/-- The chapter's two users, with the target (4, 1, 1). -/
def onEdge (K : Type) [OrderedField K] : Game K 2 3 := { uneven K with w := triple 4 1 1 }

theorem onEdge_target : (onEdge K).scale10 = triple 4 1 1 := by
  simp only [funext_iff, forall_three, Game.scale10, Game.gN, mean, sum_two, sum_three, cast_three,
    onEdge, uneven, pair, triple]
  grind

theorem onEdge_reachable : (onEdge K).TargetReachable := by
  refine ⟨pair (triple 2 1 1) (triple 2 0 0), ?_, ?_⟩
  · simp only [Game.Model2, Fin.forall_fin_two, forall_three, sum_three, onEdge, uneven, pair,
      triple]
    grind
  · simp only [onEdge_target, funext_iff, forall_three, total, sum_two, pair, triple]; grind

theorem onEdge_fails_12 : ¬ (onEdge K).Condition12 := fun fits => by
  have share := (fits 0 0).2
  rw [onEdge_target] at share
  simp only [Game.gN, sum_two, onEdge, uneven, pair, triple] at share
  rw [show (2 : K) / 4 * (4 + 2) = 3 by grind] at share
  grind

variable [DecidableLE K] {G} (S : Stays G)

/-- The saving is at least what a change to any reachable total y would save. -/
theorem Stays.le_saving (x : Fin T → K) {y : Fin T → K} (hy : Reachable S.Model y) :
    0 ≤ S.saving x + ∑ t, G.supply x t * (y t - x t) := by
  have cheapest := S.cheap_total (G.supply x) hy
  have : S.saving x + ∑ t, G.supply x t * (y t - x t)
      = ∑ t, G.supply x t * y t - ∑ t, G.supply x t * total (S.cheap (G.supply x)) t := by
    simp only [saving]; termwise
  grind

theorem Stays.loss_le {y : Fin T → K} (hx : Reachable S.Model x) (hy : Reachable S.Model y) :
    G.cost x - G.cost y ≤ 2 / T * S.saving x := by
  have slots : (0 : K) < T := cast_pos G.some_slot
  have tangent := mul_nonneg (div_nonneg (a := 2) (by grind) slots) (S.le_saving x hy)
  have squares := squares_nonneg (fun _ => slots) fun t => y t - x t
  rw [G.cost_change ((G.sum_reachable (caps := S.cap) hy).trans
    (G.sum_reachable (caps := S.cap) hx).symm)]
  generalize 2 / (T : K) = factor at tangent
  grind

theorem Stays.saving_zero_iff {best : Fin T → K} (lowest : G.Lowest S.Model best)
    (hx : Reachable S.Model x) : S.saving x = 0 ↔ x = best := by
  constructor
  · intro zero
    have := S.loss_le hx lowest.1
    have := (lowest.best (caps := S.cap)).2 x hx
    rw [zero, Lean.Grind.Semiring.mul_zero] at *
    grind
  · rintro rfl
    have low := S.le_saving x hx
    have still : ∑ t, G.supply x t * (x t - x t) = 0 :=
      (sum_congr fun _ => by grind).trans sum_zero
    have high := lowest.2 _ ⟨_, S.cheap_allowed (G.supply x), rfl⟩
    have : ∑ t, G.supply x t * (total (S.cheap (G.supply x)) t - x t) = -1 * S.saving x := by
      simp only [saving]; termwise
    grind
end

theorem book_result_f : Book_result_F := by
  intro K _ n T G scale rising
  obtain ⟨offset, ν, equilibrium, best⟩ := G.exact_price rising
  refine ⟨fun t => tariff offset scale t (total ν t), ν, ?_⟩
  have same : (fun t => tariff offset scale t (total ν t) * scale t - total ν t) = offset := by
    funext t
    have : scale t ≠ 0 := by have := rising t; grind
    simp only [tariff]; grind
  simp only [same]
  exact ⟨equilibrium, best, equilibrium.1, fun _ μ nash => best.le ⟨μ, nash.1, rfl⟩⟩

theorem book_result_d : Book_result_D := by
  refine fun K _ => ⟨fun n T G => ?_, onEdge K, onEdge_reachable, onEdge_fails_12⟩
  have on_target {π ν} (h : G.PerfectStackelberg π ν) : total ν = G.scale10 :=
    G.eq_target ⟨ν, h.1.1.1, rfl⟩ h.2
  have reachable {π ν} (h : G.PerfectStackelberg π ν) : G.TargetReachable :=
    ⟨ν, h.1.1.1, on_target h⟩
  refine ⟨fun π ν h => ⟨reachable h, fun s t => ?_⟩, G.perfect_of_reachable,
    fun fits => reachable (theorem_3_1 K n T G fits).2⟩
  rw [on_target h, G.supply_target, G.supply_target]

theorem book_result_j : Book_result_J := by
  intro K _ _ n T G S
  obtain ⟨best, lowest⟩ := G.exists_lowest_total (caps := S.cap) (S.cheap_allowed fun _ => 0)
  exact ⟨best, lowest.best, fun _ rising => G.exists_tariff rising lowest.1, S.cheap_nash,
    fun x hx => ⟨S.loss_le hx lowest.1, S.saving_zero_iff lowest hx⟩⟩
