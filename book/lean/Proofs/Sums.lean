import Statements

/-! Signs of products, finite sums and the variance: what a library would supply. -/

open Lean.Grind
variable {K : Type} [OrderedField K] {m n T : Nat}

theorem mul_nonneg {a b : K} (ha : 0 ≤ a) (hb : 0 ≤ b) : 0 ≤ a * b :=
  OrderedRing.mul_nonneg ha hb

theorem mul_pos {a b : K} (ha : 0 < a) (hb : 0 < b) : 0 < a * b :=
  OrderedRing.mul_pos ha hb

theorem div_nonneg {a b : K} (ha : 0 ≤ a) (hb : 0 < b) : 0 ≤ a / b := by
  rw [Field.div_eq_mul_inv]
  exact mul_nonneg ha (Field.IsOrdered.inv_nonneg_iff.mpr (by grind))

theorem div_pos {a b : K} (ha : 0 < a) (hb : 0 < b) : 0 < a / b := by
  rw [Field.div_eq_mul_inv]
  exact mul_pos ha (Field.IsOrdered.inv_pos_iff.mpr hb)

theorem sq_nonneg (a : K) : 0 ≤ a ^ 2 := OrderedRing.sq_nonneg

theorem sq_pos {a : K} (h : a ≠ 0) : 0 < a ^ 2 := OrderedRing.sq_pos h

theorem cast_pos (h : 0 < m) : (0 : K) < m := OrderedRing.pos_natCast_of_pos m h

theorem sum_empty (f : Fin 0 → K) : sum f = 0 := by simp [sum]

theorem sum_succ (f : Fin (m + 1) → K) : sum f = f 0 + ∑ k, f k.succ := by
  simp [sum, List.ofFn_succ]

theorem sum_congr {f g : Fin m → K} (h : ∀ k, f k = g k) : sum f = sum g :=
  congrArg sum (funext h)

theorem sum_const (c : K) : sum (fun _ : Fin m => c) = m * c := by
  induction m with
  | zero => grind [sum_empty, Semiring.natCast_zero]
  | succ m ih => rw [sum_succ, ih, Semiring.natCast_succ]; grind

theorem sum_zero : sum (fun _ : Fin m => (0 : K)) = 0 := by rw [sum_const]; grind

theorem sum_add (f g : Fin m → K) : ∑ k, (f k + g k) = sum f + sum g := by
  induction m with
  | zero => simp only [sum_empty]; grind
  | succ m ih => simp only [sum_succ, ih]; grind

theorem sum_mul (c : K) (f : Fin m → K) : ∑ k, c * f k = c * sum f := by
  induction m with
  | zero => simp only [sum_empty]; grind
  | succ m ih => simp only [sum_succ, ih]; grind

theorem sum_sub (f g : Fin m → K) : ∑ k, (f k - g k) = sum f - sum g := by
  have := sum_add (fun k => f k - g k) g
  have : ∑ k, (f k - g k + g k) = sum f := sum_congr (by grind)
  grind

/-- Prove an identity of sums: gather each side into one sum, and compare the terms. -/
macro "termwise" : tactic => `(tactic| (
  try simp only [← sum_mul, ← sum_add, ← sum_sub]
  repeat (apply sum_congr; intro _)
  grind))

theorem sum_comm (f : Fin n → Fin m → K) : ∑ i, ∑ k, f i k = ∑ k, ∑ i, f i k := by
  induction n with
  | zero => simp only [sum_empty, sum_zero]
  | succ n ih => simp only [sum_succ, sum_add, ih]

theorem sum_single (j : Fin m) {f : Fin m → K} (h : ∀ k, k ≠ j → f k = 0) : sum f = f j := by
  induction m with
  | zero => exact j.elim0
  | succ m ih =>
    rw [sum_succ]
    cases j using Fin.cases with
    | zero => rw [sum_congr fun k => h k.succ (Fin.succ_ne_zero k), sum_zero]; grind
    | succ j =>
      rw [ih j fun k hk => h k.succ (by simpa using hk), h 0 (Fin.succ_ne_zero j).symm]
      grind

theorem sum_nonneg {f : Fin m → K} (h : ∀ k, 0 ≤ f k) : 0 ≤ sum f := by
  induction m with
  | zero => grind [sum_empty]
  | succ m ih =>
    have := ih fun k => h k.succ
    have := h 0
    rw [sum_succ]; grind

theorem le_sum {f : Fin m → K} (h : ∀ k, 0 ≤ f k) (j : Fin m) : f j ≤ sum f := by
  have one : ∑ k, (if k = j then f k else 0) = f j := by rw [sum_single j] <;> grind
  have rest : 0 ≤ ∑ k, (f k - if k = j then f k else 0) := sum_nonneg (by grind)
  rw [sum_sub, one] at rest
  grind

theorem sum_pos {f : Fin m → K} (hm : 0 < m) (h : ∀ k, 0 < f k) : 0 < sum f := by
  have := le_sum (f := f) (by grind) ⟨0, hm⟩
  grind

theorem sum_le_sum {f g : Fin m → K} (h : ∀ k, f k ≤ g k) : sum f ≤ sum g := by
  have := sum_nonneg (f := fun k => g k - f k) (by grind)
  rw [sum_sub] at this
  grind

theorem variance_nonneg (hT : 0 < T) (x : Fin T → K) : 0 ≤ variance x :=
  div_nonneg (sum_nonneg fun _ => sq_nonneg _) (cast_pos hT)

/-- A shift leaves the variance alone, and a factor enters it squared. -/
theorem variance_affine (hT : 0 < T) {x y : Fin T → K} (a c : K) (h : ∀ t, y t = a * x t + c) :
    variance y = a ^ 2 * variance x := by
  have : (0 : K) < T := cast_pos hT
  have centre : mean y = a * mean x + c := by
    simp only [mean, h, sum_add, sum_mul, sum_const]; grind
  have : ∑ t, (y t - mean y) ^ 2 = a ^ 2 * ∑ t, (x t - mean x) ^ 2 := by
    simp only [centre, h]; termwise
  rw [variance, variance, mean.eq_1 fun t => (y t - mean y) ^ 2, this]
  simp only [mean]; grind
