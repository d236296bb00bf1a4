import Proofs.Equilibrium

/-! A game in which problem (27) promises a cost that no price delivers. -/

variable {K : Type} [OrderedField K]

def pair {α : Type} (a b : α) : Fin 2 → α | 0 => a | 1 => b
def triple (a b c : K) : Fin 3 → K | 0 => a | 1 => b | 2 => c

theorem sum_two (f : Fin 2 → K) : sum f = f 0 + f 1 := by
  simp [sum_succ, sum_empty]; grind

theorem sum_three (f : Fin 3 → K) : sum f = f 0 + f 1 + f 2 := by
  simp [sum_succ, sum_empty]; grind

theorem forall_three {P : Fin 3 → Prop} : (∀ t, P t) ↔ P 0 ∧ P 1 ∧ P 2 := by
  simp [Fin.forall_fin_succ]

theorem cast_three : ((3 : Nat) : K) = 3 := (Lean.Grind.Semiring.ofNat_eq_natCast 3).symm

/-- Its two users have unequal ratios of cap to demand. -/
def uneven (K : Type) [OrderedField K] : Game K 2 3 where
  w := triple 5 1 0
  r _ := 0
  g := pair 4 2
  cap := pair 2 4
  some_user := by decide
  some_slot := by decide
  demand_positive := by simp only [Fin.forall_fin_two, pair]; grind
  cap_suffices := by simp only [Fin.forall_fin_two, pair, cast_three]; grind

theorem uneven_cost (x : Fin 3 → K) (adds : x 0 + x 1 + x 2 = 6) :
    (uneven K).cost x = 1 / 2 + (4 - x 0) + (4 - x 0) ^ 2 / 2 + (x 1 - x 2 - 1) ^ 2 / 6 := by
  simp only [Game.cost, variance, mean, Game.supply, sum_three, cast_three, uneven, triple]
  grind

/-- Slot 1 can receive only 4: the first user's cap and the second user's whole demand. -/
theorem uneven_bound (ν : Schedules K 2 3) (allowed : ∀ i, (uneven K).Model2 i (ν i)) :
    1 / 2 ≤ (uneven K).cost (total ν) := by
  simp only [Game.Model2, Fin.forall_fin_two, forall_three, sum_three, uneven, pair] at allowed
  have short : total ν 0 ≤ 4 := by simp only [total, sum_two]; grind
  rw [uneven_cost _ (by simp only [total, sum_two]; grind)]
  have first := sq_nonneg (4 - total ν 0)
  have second := sq_nonneg (total ν 1 - total ν 2 - 1)
  generalize (4 - total ν 0) ^ 2 = a at first
  generalize (total ν 1 - total ν 2 - 1) ^ 2 = b at second
  clear allowed
  grind

def best (K : Type) [OrderedField K] : Schedules K 2 3 :=
  pair (triple 2 (3 / 2) (1 / 2)) (triple 2 0 0)

theorem best_cost : (uneven K).cost (total (best K)) = 1 / 2 := by
  rw [uneven_cost] <;> simp only [total, sum_two, best, pair, triple] <;> grind

theorem best_stationary : Stationary (uneven K).Model2 (triple 0 5 7) (fun _ => 1) (best K) := by
  simp only [Stationary, Game.Model2, Fin.forall_fin_two, forall_three, marginal, total, sum_two,
    sum_three, uneven, best, pair, triple]
  refine ⟨by grind, fun x _ => by grind, fun x _ => by grind⟩

theorem exactness_of_27_fails : Exactness_of_27_fails := by
  intro K _
  have rising (_ : Fin 3) : (0 : K) < 1 := by grind
  have nash := ((best_stationary (K := K)).strictUniqueNash rising (uneven K).convex2).1
  refine ⟨uneven K, rfl, rfl, ?_, ⟨triple 5 1 0, ?_, ?_⟩, uneven_bound,
    _, best K, ⟨nash, fun _ ν other => ?_⟩, best_cost⟩
  · simp [List.ofFn_succ, uneven, triple]; grind
  · simp only [Game.Allowed27, Game.gN, forall_three, sum_two, sum_three, uneven, pair, triple]
    grind
  · rw [uneven_cost] <;> simp only [triple] <;> grind
  · rw [best_cost]; exact uneven_bound ν other.1
