import Proofs.Existence

/-! Fourier and Motzkin's elimination. Linear inequalities tie some schedules to a total and one
further number. Removing the schedules, entry by entry, leaves inequalities on those two alone. -/

variable {K : Type} [OrderedField K] {n T : Nat}

/-- If no low value exceeds a high one, some number lies between the two kinds. -/
theorem exists_between {α : Type} (items : List α) (Low High : α → Prop) (value : α → K)
    (ordered : ∀ p ∈ items, ∀ q ∈ items, Low p → High q → value p ≤ value q) :
    ∃ s, ∀ p ∈ items, (Low p → value p ≤ s) ∧ (High p → s ≤ value p) := by
  induction items with
  | nil => exact ⟨0, nofun⟩
  | cons a items ih =>
    obtain ⟨s, parts⟩ := ih fun p hp q hq => ordered p (.tail _ hp) q (.tail _ hq)
    by_cases fits : (Low a → value a ≤ s) ∧ (High a → s ≤ value a)
    · exact ⟨s, List.forall_mem_cons.mpr ⟨fits, parts⟩⟩
    refine ⟨value a, List.forall_mem_cons.mpr ⟨by grind, fun p hp => ?_⟩⟩
    have := parts p hp
    have := ordered a (.head _) p (.tail _ hp)
    have := ordered p (.tail _ hp) a (.head _)
    grind

/-- An inequality on the schedules ν, a total x and a number v. It asks for a slack of 0 or more. -/
structure Row (K : Type) (n T : Nat) where
  onSchedules : Schedules K n T
  onTotal : Fin T → K
  onNumber : K
  bound : K

def Row.slack (r : Row K n T) (ν : Schedules K n T) (x : Fin T → K) (v : K) : K :=
  r.bound - dot r.onSchedules ν - ∑ t, r.onTotal t * x t - r.onNumber * v

def Meets (rows : List (Row K n T)) (ν : Schedules K n T) (x : Fin T → K) (v : K) : Prop :=
  ∀ r ∈ rows, 0 ≤ r.slack ν x v

def Row.mix (a : K) (p : Row K n T) (b : K) (q : Row K n T) : Row K n T :=
  ⟨fun i t => a * p.onSchedules i t + b * q.onSchedules i t,
    fun t => a * p.onTotal t + b * q.onTotal t,
    a * p.onNumber + b * q.onNumber, a * p.bound + b * q.bound⟩

theorem Row.slack_mix (a b : K) (p q : Row K n T) (ν x v) :
    (mix a p b q).slack ν x v = a * p.slack ν x v + b * q.slack ν x v := by
  have first : dot (mix a p b q).onSchedules ν
      = a * dot p.onSchedules ν + b * dot q.onSchedules ν := by simp only [dot, mix]; termwise
  have second : ∑ t, (mix a p b q).onTotal t * x t
      = a * (∑ t, p.onTotal t * x t) + b * ∑ t, q.onTotal t * x t := by simp only [mix]; termwise
  rw [slack, first, second]
  simp only [slack, mix]; grind

/-- The schedules ν, with s added to the entry of user i in slot t. -/
def nudge (ν : Schedules K n T) (i : Fin n) (t : Fin T) (s : K) : Schedules K n T :=
  fun j u => ν j u + only i (fun u => if u = t then s else 0) j u

theorem Row.slack_nudge (r : Row K n T) (ν i t s x v) :
    r.slack (nudge ν i t s) x v = r.slack ν x v - s * r.onSchedules i t := by
  have : dot r.onSchedules (nudge ν i t s) = dot r.onSchedules ν + s * r.onSchedules i t := by
    rw [← dot_entry (x := r.onSchedules)]
    simp only [dot, nudge]; termwise
  rw [slack, this, slack]
  grind

theorem le_div_iff {s a k : K} (hk : 0 < k) : s ≤ a / k ↔ 0 ≤ a - s * k := by
  have := Lean.Grind.Field.IsOrdered.le_mul_inv_iff_mul_le s a hk
  rw [Lean.Grind.Field.div_eq_mul_inv, this]
  grind

theorem div_le_iff {s a k : K} (hk : k < 0) : a / k ≤ s ↔ 0 ≤ a - s * k := by
  have flipped := le_div_iff (s := -s) (a := a) (k := -k) (by grind)
  have quotient : a / -k = -(a / k) := by grind
  have product : -s * -k = s * k := by grind
  rw [quotient, product] at flipped
  rw [← flipped]
  generalize a / k = z
  grind

/-- Each row bounds the entry from below, from above or not at all. Pair the first two kinds. -/
theorem eliminate_entry (rows : List (Row K n T)) (i : Fin n) (t : Fin T) :
    ∃ rest, ∀ ν x v, Meets rest ν x v ↔ ∃ s, Meets rows (nudge ν i t s) x v := by
  classical
  obtain ⟨k, hk⟩ : ∃ k : Row K n T → K, ∀ r, r.onSchedules i t = k r := ⟨_, fun _ => rfl⟩
  refine ⟨rows.filter (k · = 0) ++ (rows.filter (k · < 0)).flatMap fun p =>
    (rows.filter (0 < k ·)).map fun q => .mix (-(k p)⁻¹) p (k q)⁻¹ q, fun ν x v => ?_⟩
  have paired (a b c d : K) : 0 ≤ -c⁻¹ * a + d⁻¹ * b ↔ a / c ≤ b / d := by
    simp only [Lean.Grind.Field.div_eq_mul_inv]
    generalize c⁻¹ = c, d⁻¹ = d
    grind
  simp only [Meets, List.forall_mem_append, List.forall_mem_flatMap, List.forall_mem_map,
    List.forall_mem_filter, decide_eq_true_eq, Row.slack_mix, Row.slack_nudge, hk, paired]
  constructor
  · intro ⟨free, ordered⟩
    obtain ⟨s, parts⟩ := exists_between rows (k · < 0) (0 < k ·) (fun r => r.slack ν x v / k r)
      fun p hp q hq low high => ordered p hp low q hq high
    refine ⟨s, fun r hr => ?_⟩
    obtain low | high | zero : k r < 0 ∨ 0 < k r ∨ k r = 0 := by grind
    · exact (div_le_iff low).mp ((parts r hr).1 low)
    · exact (le_div_iff high).mp ((parts r hr).2 high)
    · have := free r hr zero
      rw [zero]; grind
  · intro ⟨s, meets⟩
    refine ⟨fun r hr zero => ?_, fun p hp low q hq high => ?_⟩
    · have := meets r hr
      rw [zero] at this; grind
    · exact Std.le_trans ((div_le_iff low).mpr (meets p hp)) ((le_div_iff high).mpr (meets q hq))

theorem eliminate_entries (rows : List (Row K n T)) (entries : List (Fin n × Fin T)) :
    ∃ rest, ∀ ν x v, Meets rest ν x v ↔
      ∃ μ, (∀ i t, (i, t) ∉ entries → μ i t = ν i t) ∧ Meets rows μ x v := by
  induction entries with
  | nil =>
    refine ⟨rows, fun ν x v => ⟨fun h => ⟨ν, fun _ _ _ => rfl, h⟩, fun ⟨μ, same, h⟩ => ?_⟩⟩
    have : μ = ν := funext fun i => funext fun t => same i t List.not_mem_nil
    exact this ▸ h
  | cons entry entries ih =>
    obtain ⟨i, t⟩ := entry
    obtain ⟨middle, before⟩ := ih
    obtain ⟨rest, after⟩ := eliminate_entry middle i t
    refine ⟨rest, fun ν x v => ?_⟩
    simp only [after, before, nudge, only]
    exact ⟨fun ⟨s, μ, same, h⟩ => ⟨μ, fun j u _ => by have := same j u; grind, h⟩,
      fun ⟨μ, same, h⟩ => ⟨μ i t - ν i t, μ, fun j u _ => by have := same j u; grind, h⟩⟩

/-- The slack of a row in which the schedules no longer matter. -/
def Row.room (r : Row K n T) (x : Fin T → K) (v : K) : K :=
  r.bound - ∑ t, r.onTotal t * x t - r.onNumber * v

theorem dot_zero (a : Schedules K n T) : dot a (fun _ _ => 0) = 0 := by
  simp only [dot, Lean.Grind.Semiring.mul_zero, sum_zero]

theorem eliminate (rows : List (Row K n T)) :
    ∃ rest : List (Row K n T), ∀ x v, (∀ r ∈ rest, 0 ≤ r.room x v) ↔ ∃ ν, Meets rows ν x v := by
  obtain ⟨rest, same⟩ :=
    eliminate_entries rows ((List.finRange n).flatMap fun i => (List.finRange T).map (i, ·))
  refine ⟨rest, fun x v => ?_⟩
  have room (r : Row K n T) : r.room x v = r.slack (fun _ _ => 0) x v := by
    rw [Row.slack, dot_zero, Row.room]; grind
  simp only [room]
  exact (same _ x v).trans (by simp [List.mem_finRange])

/-- The weights that add up the users' total in slot t. -/
def column (t : Fin T) : Schedules K n T := fun _ s => if s = t then 1 else 0

theorem dot_column (t : Fin T) (ν : Schedules K n T) : dot (column t) ν = total ν t :=
  sum_congr fun i => by rw [sum_single t] <;> grind [column]

/-- Take the schedules that meet some constraints. Their totals, each with the value of one
weighted sum, are cut out by finitely many inequalities. -/
theorem exists_rows (E I : List (Constraint K n T)) (m : Schedules K n T) :
    ∃ rows : List (Row K n T), ∀ x v, (∀ r ∈ rows, 0 ≤ r.room x v) ↔
      ∃ ν, (On E ν ∧ Below I ν) ∧ total ν = x ∧ dot m ν = v := by
  let plain (c : Constraint K n T) : Row K n T := ⟨c.weight, fun _ => 0, 0, c.bound⟩
  let adds (t : Fin T) : Row K n T := ⟨column t, fun s => if s = t then -1 else 0, 0, 0⟩
  let weighs : Row K n T := ⟨m, fun _ => 0, -1, 0⟩
  let both (r : Row K n T) := [r, .mix (-1) r 0 r]
  obtain ⟨rows, same⟩ := eliminate (((E.flatMap fun c => both (plain c)) ++ I.map plain)
    ++ (((List.finRange T).flatMap fun t => both (adds t)) ++ both weighs))
  refine ⟨rows, fun x v => (same x v).trans (exists_congr fun ν => ?_)⟩
  have equality (r) : (∀ p ∈ both r, 0 ≤ p.slack ν x v) ↔ r.slack ν x v = 0 := by
    simp only [both, List.forall_mem_cons, Row.slack_mix]; grind
  simp only [Meets, List.forall_mem_append, List.forall_mem_flatMap, List.forall_mem_map, equality,
    List.mem_finRange, forall_const, On, Below, funext_iff]
  have single (t) : ∑ s, (if s = t then -1 else 0) * x s = -x t := by rw [sum_single t] <;> grind
  simp only [Row.slack, plain, adds, weighs, single, dot_column, Lean.Grind.Semiring.zero_mul,
    sum_zero]
  refine and_congr (and_congr ?_ ?_) (and_congr (forall_congr' fun _ => ?_) ?_)
  · exact forall₂_congr fun _ _ => by grind
  · exact forall₂_congr fun _ _ => by grind
  · grind
  · grind
