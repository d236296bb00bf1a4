import Proofs.Sums

/-! Under a price that rises linearly with the total, the Nash equilibria are the schedules
at which no user can start downhill. They are strict, and there is at most one. -/

variable {K : Type} [OrderedField K] {n T : Nat}

/-- Every price in the paper has this form. -/
def linearPrice (base scale : Fin T → K) : Price K T := fun t x => base t + x / scale t

/-- What one more unit in slot t adds to the bill of user i. -/
def marginal (base scale : Fin T → K) (ν : Schedules K n T) : Schedules K n T :=
  fun i t => base t + (total ν t + ν i t) / scale t

/-- The first-order condition: towards any allowed strategy, the bill starts level or uphill. -/
def Stationary (Allowed : Fin n → (Fin T → K) → Prop) (base scale : Fin T → K)
    (ν : Schedules K n T) : Prop :=
  (∀ i, Allowed i (ν i))
  ∧ ∀ i x, Allowed i x → 0 ≤ ∑ t, marginal base scale ν i t * (x t - ν i t)

def Convex (Allowed : Fin n → (Fin T → K) → Prop) : Prop :=
  ∀ i x y (θ : K), Allowed i x → Allowed i y → 0 ≤ θ → θ ≤ 1 →
    Allowed i fun t => x t + θ * (y t - x t)

variable {Allowed : Fin n → (Fin T → K) → Prop} {base scale : Fin T → K} {ν : Schedules K n T}

theorem total_switch (i : Fin n) (x : Fin T → K) (t : Fin T) :
    total (switch ν i x) t = total ν t + (x t - ν i t) := by
  have : ∑ j, (switch ν i x j t - ν j t) = x t - ν i t := by
    rw [sum_single i fun j hj => by simp only [switch, if_neg hj]; grind]
    simp [switch]
  rw [sum_sub] at this
  grind [total]

/-- A switch changes the bill by a linear term and a sum of squares. -/
theorem bill_switch (i : Fin n) (x : Fin T → K) :
    bill (linearPrice base scale) (switch ν i x) i = bill (linearPrice base scale) ν i
      + ∑ t, marginal base scale ν i t * (x t - ν i t) + ∑ t, (x t - ν i t) ^ 2 / scale t := by
  have own : switch ν i x i = x := if_pos rfl
  simp only [bill, linearPrice, marginal, total_switch, own]
  termwise

theorem squares_nonneg (rising : ∀ t, 0 < scale t) (d : Fin T → K) : 0 ≤ ∑ t, d t ^ 2 / scale t :=
  sum_nonneg fun t => div_nonneg (sq_nonneg _) (rising t)

theorem squares_pos (rising : ∀ t, 0 < scale t) {x y : Fin T → K} (h : x ≠ y) :
    0 < ∑ t, (x t - y t) ^ 2 / scale t := by
  obtain ⟨t, differs⟩ := Classical.not_forall.mp (mt funext h)
  have := le_sum (fun t => div_nonneg (sq_nonneg (x t - y t)) (rising t)) t
  have := div_pos (sq_pos (a := x t - y t) (by grind)) (rising t)
  grind

/-- If a parabola starts downhill, a short enough step goes down. -/
theorem short_step {slope curve : K} (hs : slope < 0) (hc : 0 ≤ curve) :
    ∃ θ : K, 0 ≤ θ ∧ θ ≤ 1 ∧ θ * slope + θ ^ 2 * curve < 0 := by
  have hθ : 0 < -slope / (curve - slope) := div_pos (by grind) (by grind)
  have solves : -slope / (curve - slope) * (curve - slope) = -slope := by grind
  have rest : 0 ≤ curve / (curve - slope) := div_nonneg hc (by grind)
  have whole : -slope / (curve - slope) + curve / (curve - slope) = 1 := by grind
  generalize -slope / (curve - slope) = θ at *
  generalize curve / (curve - slope) = η at *
  have fall : 0 < θ * θ * -slope := mul_pos (mul_pos hθ hθ) (by grind)
  have : θ * slope + θ ^ 2 * curve = -(θ * θ * -slope) := by grind
  exact ⟨θ, by grind, by grind, by rw [this]; generalize θ * θ * -slope = z at fall; grind⟩

theorem Nash.stationary (rising : ∀ t, 0 < scale t) (convex : Convex Allowed)
    (nash : Nash Allowed (linearPrice base scale) ν) : Stationary Allowed base scale ν := by
  refine ⟨nash.1, fun i x hx => Classical.byContradiction fun downhill => ?_⟩
  obtain ⟨θ, h0, h1, falls⟩ := short_step
    (slope := ∑ t, marginal base scale ν i t * (x t - ν i t)) (by grind)
    (squares_nonneg rising fun t => x t - ν i t)
  have best := nash.2 i _ (convex i _ _ θ (nash.1 i) hx h0 h1)
  have linear : ∑ t, marginal base scale ν i t * (ν i t + θ * (x t - ν i t) - ν i t)
      = θ * ∑ t, marginal base scale ν i t * (x t - ν i t) := by termwise
  have square : ∑ t, (ν i t + θ * (x t - ν i t) - ν i t) ^ 2 / scale t
      = θ ^ 2 * ∑ t, (x t - ν i t) ^ 2 / scale t := by termwise
  rw [bill_switch, linear, square] at best
  grind

def dot (a x : Schedules K n T) : K := ∑ i, ∑ t, a i t * x i t

/-- All users' slopes together, on the way from x to y, at the marginal costs m. -/
def slope (m x y : Schedules K n T) : K := ∑ i, ∑ t, m i t * (y i t - x i t)

/-- Of two different schedules, at least one lies downhill from the other. -/
theorem slopes_neg (rising : ∀ t, 0 < scale t) {x y : Schedules K n T} (h : x ≠ y) :
    slope (marginal base scale x) x y + slope (marginal base scale y) y x < 0 := by
  have totals : ∑ i, ∑ t, (total x t - total y t) / scale t * (x i t - y i t)
      = ∑ t, (total x t - total y t) ^ 2 / scale t := by
    rw [sum_comm]
    refine sum_congr fun t => ?_
    rw [sum_mul, sum_sub, ← total, ← total]; grind
  have split : slope (marginal base scale x) x y + slope (marginal base scale y) y x
      + ∑ i, ∑ t, (total x t - total y t) / scale t * (x i t - y i t)
      = -1 * ∑ i, ∑ t, (x i t - y i t) ^ 2 / scale t := by
    simp only [slope, marginal]; termwise
  obtain ⟨i, differs⟩ := Classical.not_forall.mp (mt funext h)
  have := squares_pos rising differs
  have := le_sum (fun i => squares_nonneg rising fun t => x i t - y i t) i
  have := squares_nonneg rising fun t => total x t - total y t
  grind

theorem Stationary.unique (rising : ∀ t, 0 < scale t) {x y : Schedules K n T}
    (hx : Stationary Allowed base scale x) (hy : Stationary Allowed base scale y) : x = y := by
  refine Classical.byContradiction fun differ => ?_
  have : 0 ≤ slope (marginal base scale x) x y := sum_nonneg fun i => hx.2 i _ (hy.1 i)
  have : 0 ≤ slope (marginal base scale y) y x := sum_nonneg fun i => hy.2 i _ (hx.1 i)
  have := slopes_neg (base := base) rising differ
  grind

theorem Stationary.strictUniqueNash (rising : ∀ t, 0 < scale t) (convex : Convex Allowed)
    (h : Stationary Allowed base scale ν) :
    StrictUniqueNash Allowed (linearPrice base scale) ν := by
  refine ⟨⟨h.1, fun i x hx => ?_⟩, fun i x hx differs => ?_, fun ν' nash => ?_⟩
  · have := h.2 i x hx
    have := squares_nonneg rising fun t => x t - ν i t
    rw [bill_switch]; grind
  · have := h.2 i x hx
    have := squares_pos rising differs
    rw [bill_switch]; grind
  · exact (nash.stationary rising convex).unique rising h

/-- With one marginal cost in all slots, a user gains nothing by moving a fixed demand. -/
theorem stationary_of_level {demand : Fin n → K} (level : Fin n → K)
    (fixed : ∀ i x, Allowed i x → sum x = demand i) (allowed : ∀ i, Allowed i (ν i))
    (flat : ∀ i t, marginal base scale ν i t = level i) : Stationary Allowed base scale ν := by
  refine ⟨allowed, fun i x hx => ?_⟩
  simp only [flat, sum_mul, sum_sub, fixed i x hx, fixed i _ (allowed i)]
  grind

variable (G : Game K n T)

theorem Game.convex6 : Convex G.Model6 := by
  intro i x y θ hx hy _ _
  simp only [Model6, sum_add, sum_mul, sum_sub] at *
  grind

/-- Model (2) with a cap for each user and slot. It covers the paper's game and stays at once. -/
def Game.Capped (caps : Schedules K n T) (i : Fin n) (x : Fin T → K) : Prop :=
  ∑ t, x t = G.g i ∧ ∀ t, 0 ≤ x t ∧ x t ≤ caps i t

theorem Game.convex_capped (caps : Schedules K n T) : Convex (G.Capped caps) := by
  intro i x y θ hx hy h0 h1
  refine ⟨G.convex6 i x y θ hx.1 hy.1 h0 h1, fun t => ?_⟩
  have between {a b : K} (ha : 0 ≤ a) (hb : 0 ≤ b) : 0 ≤ (1 - θ) * a + θ * b := by
    have := mul_nonneg (a := 1 - θ) (by grind) ha
    have := mul_nonneg h0 hb
    grind
  have ⟨x_low, x_high⟩ := hx.2 t
  have ⟨y_low, y_high⟩ := hy.2 t
  have := between x_low y_low
  have := between (a := caps i t - x t) (b := caps i t - y t) (by grind) (by grind)
  constructor <;> grind

theorem Game.convex2 : Convex G.Model2 := G.convex_capped fun i _ => G.cap i

theorem Game.price4_eq (a₁ a₂ : Fin T → K) : G.price4 a₁ a₂
    = linearPrice (fun t => (G.r t + a₂ t) / (G.w t + a₁ t)) fun t => G.w t + a₁ t := by
  funext t x
  simp only [price4, linearPrice, Lean.Grind.Field.div_eq_mul_inv]
  generalize (G.w t + a₁ t)⁻¹ = inverse
  grind
