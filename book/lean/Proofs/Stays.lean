import Proofs.Elimination

/-! A stay has room for its user's demand, and filling its cheapest slots first is cheapest. -/

variable {K : Type} [OrderedField K] {m n T : Nat}

theorem sum_steps (F : Nat → K) : sum (fun t : Fin m => F (t.val + 1) - F t.val) = F m - F 0 := by
  induction m generalizing F with
  | zero => grind [sum_empty]
  | succ m ih =>
    have := ih fun k => F (k + 1)
    simp only [sum_succ, Fin.val_succ, Fin.val_zero, this]; grind

section
variable (First : Fin m → Fin m → Prop) [DecidableRel First] (u : Fin m → K)

/-- The sum of u over the slots that come before t, in the order `First`. -/
def ahead (t : Fin m) : K := ∑ s, (if First s t then u s else 0)

structure IsOrder : Prop where
  irreflexive : ∀ t, ¬ First t t
  transitive : ∀ {r s t}, First r s → First s t → First r t
  total : ∀ s t, s ≠ t → First s t ∨ First t s

variable {First u}

/-- Slot s, and all that comes before it, lie within any set that holds them. -/
theorem ahead_add_le (order : IsOrder First) (nonneg : ∀ t, 0 ≤ u t) {s : Fin m}
    (P : Fin m → Prop) [DecidablePred P] (self : P s) (earlier : ∀ r, First r s → P r) :
    ahead First u s + u s ≤ ∑ r, (if P r then u r else 0) := by
  have own : u s = ∑ r, (if r = s then u r else 0) := by rw [sum_single s] <;> grind
  rw [own, ahead, ← sum_add]
  refine sum_le_sum fun r => ?_
  have := order.irreflexive s
  have := nonneg r
  have := earlier r
  grind
end

/-- Steps of the lengths u, taken in any order, lead from 0 to their sum. -/
theorem sum_steps_in_order {First : Fin m → Fin m → Prop} [DecidableRel First] {u : Fin m → K}
    (order : IsOrder First) (nonneg : ∀ t, 0 ≤ u t) (F : K → K) :
    ∑ t, (F (ahead First u t + u t) - F (ahead First u t)) = F (sum u) - F 0 := by
  induction m generalizing F with
  | zero => simp only [sum_empty]; grind
  | succ m ih =>
    classical
    let Rest (s t : Fin m) := First s.succ t.succ
    let v (t : Fin m) := u t.succ
    have rest : IsOrder Rest := ⟨fun _ => order.irreflexive _, order.transitive,
      fun s t h => order.total _ _ (by simpa using h)⟩
    have v_nonneg (t) : 0 ≤ v t := nonneg _
    obtain ⟨p, hp⟩ : ∃ p, ∑ s, (if First s.succ 0 then v s else 0) = p := ⟨_, rfl⟩
    have start : ahead First u 0 = p := by
      rw [ahead, sum_succ, if_neg (order.irreflexive 0), ← hp]
      exact Lean.Grind.AddCommMonoid.zero_add _
    have p_low : 0 ≤ p := hp ▸ sum_nonneg fun s => by have := v_nonneg s; split <;> grind only
    have p_high : p ≤ sum v := hp ▸ sum_le_sum fun s => by have := v_nonneg s; split <;> grind only
    -- Cut the step of slot 0, which starts at p, out of F.
    obtain ⟨H, early, late⟩ : ∃ H : K → K, (∀ z, z ≤ p → H z = F z)
        ∧ ∀ z, p ≤ z → H z = F (u 0 + z) - (F (p + u 0) - F p) := by
      refine ⟨fun z => if z ≤ p then F z else F (u 0 + z) - (F (p + u 0) - F p),
        fun z h => if_pos h, fun z h => ?_⟩
      show ite .. = _
      split
      next h' =>
        rw [Std.le_antisymm h' h, Lean.Grind.Semiring.add_comm (u 0)]
        grind only
      · rfl
    have others (t : Fin m) :
        F (ahead First u t.succ + u t.succ) - F (ahead First u t.succ)
        = H (ahead Rest v t + v t) - H (ahead Rest v t) := by
      have split : ahead First u t.succ = (if First 0 t.succ then u 0 else 0) + ahead Rest v t :=
        sum_succ _
      have := v_nonneg t
      by_cases after : First 0 t.succ
      · have : p ≤ ahead Rest v t := hp ▸ sum_le_sum fun s => by
          have := v_nonneg s
          have : First s.succ 0 → Rest s t := (order.transitive · after)
          grind only
        rw [split, if_pos after, late _ this, late _ (by grind only),
          Lean.Grind.Semiring.add_assoc]
        grind only
      · have before := (order.total _ _ (Fin.succ_ne_zero t)).resolve_right after
        have : ahead Rest v t + v t ≤ p := hp ▸ ahead_add_le rest v_nonneg (First ·.succ 0) before
          fun _ h => order.transitive h before
        rw [split, if_neg after, early _ this, early _ (by grind only),
          Lean.Grind.AddCommMonoid.zero_add]
    rw [sum_succ, sum_congr others, ih rest v_nonneg, start, late _ p_high, early _ p_low,
      show sum u = u 0 + sum v from sum_succ u]
    grind only

variable [DecidableLE K] {G : Game K n T} (S : Stays G)

omit [DecidableLE K] in
theorem Game.cap_pos (G : Game K n T) (i : Fin n) : 0 < G.cap i :=
  Std.lt_of_lt_of_le (div_pos (G.demand_positive i) (cast_pos G.some_slot)) (G.cap_suffices i)

omit [DecidableLE K] in
theorem Stays.in_order (i : Fin n) : S.arrival i ≤ S.departure i := by
  refine Classical.byContradiction fun _ => ?_
  have := mul_pos (a := S.arrival i - S.departure i) (by grind) (G.cap_pos i)
  have := S.stay_suffices i
  have := G.demand_positive i
  grind

theorem Stays.cap_nonneg (i : Fin n) (t : Fin T) : 0 ≤ S.cap i t := by
  refine mul_nonneg ?_ (Std.le_of_lt (G.cap_pos i))
  have := S.in_order i
  simp only [τ, clip]
  generalize (t.val : K) = time
  grind

theorem Stays.sum_τ (i : Fin n) : sum (S.τ i) = S.departure i - S.arrival i := by
  have steps := sum_steps (m := T) fun k => clip (k : K) (S.arrival i) (S.departure i)
  simp only [Lean.Grind.Semiring.natCast_succ, Lean.Grind.Semiring.natCast_zero] at steps
  refine steps.trans ?_
  have := S.in_order i
  have := S.within_slots i
  simp only [clip]
  generalize (T : K) = close at *
  grind

theorem Stays.demand_fits (i : Fin n) : G.g i ≤ sum (S.cap i) := by
  have : ∑ t, S.τ i t * G.cap i = G.cap i * sum (S.τ i) := by termwise
  rw [show sum (S.cap i) = _ from this, S.sum_τ, Lean.Grind.CommSemiring.mul_comm]
  exact S.stay_suffices i

abbrev Cheaper (c : Fin T → K) (s t : Fin T) : Prop := c s ≤ c t ∧ (c t ≤ c s → s < t)

omit [DecidableLE K] in
theorem cheaper_order (c : Fin T → K) : IsOrder (Cheaper c) :=
  ⟨by grind, by grind, by grind⟩

theorem Stays.cheap_eq (c : Fin T → K) (i : Fin n) (t : Fin T) :
    S.cheap c i t = clip (G.g i - ahead (Cheaper c) (S.cap i) t) 0 (S.cap i t) := rfl

theorem Stays.cheap_allowed (c : Fin T → K) (i : Fin n) : S.Model i (S.cheap c i) := by
  have steps := sum_steps_in_order (cheaper_order c) (S.cap_nonneg i)
    fun z => if z ≤ G.g i then z else G.g i
  refine ⟨((sum_congr fun t => ?_).trans steps).trans ?_, fun t => ?_⟩
  · have := S.cap_nonneg i t
    simp only [cheap_eq, clip]; grind
  · have := S.demand_fits i
    have := G.demand_positive i
    grind
  · have := S.cap_nonneg i t
    simp only [cheap_eq, clip]; grind

theorem Stays.cheap_cheapest (c : Fin T → K) {i : Fin n} {x : Fin T → K} (hx : S.Model i x) :
    ∑ t, c t * S.cheap c i t ≤ ∑ t, c t * x t := by
  -- Some level parts the prices of the slots in use from those of the slots with room.
  obtain ⟨level, parts⟩ := exists_between (List.finRange T) (0 < S.cheap c i ·)
    (fun t => S.cheap c i t < S.cap i t) c fun t _ s _ used room => by
      refine Classical.byContradiction fun dearer => ?_
      have first : Cheaper c s t := by grind
      have : _ ≤ ahead (Cheaper c) (S.cap i) t := ahead_add_le (cheaper_order c) (S.cap_nonneg i)
        (Cheaper c · t) first fun _ h => (cheaper_order c).transitive h first
      have := S.cap_nonneg i s
      simp only [cheap_eq, clip] at used room
      grind
  have allowed := S.cheap_allowed c i
  have uphill : 0 ≤ ∑ t, (c t - level) * (x t - S.cheap c i t) := sum_nonneg fun t => by
    have := parts t (List.mem_finRange t)
    have := hx.2 t
    obtain ⟨a, b⟩ | ⟨a, b⟩ : (0 ≤ c t - level ∧ 0 ≤ x t - S.cheap c i t)
        ∨ (0 ≤ level - c t ∧ 0 ≤ S.cheap c i t - x t) := by grind
    · exact mul_nonneg a b
    · exact Std.le_trans (mul_nonneg a b) (Std.le_of_eq (by grind))
  have expand : ∑ t, (c t - level) * (x t - S.cheap c i t)
      = ∑ t, c t * x t - ∑ t, c t * S.cheap c i t
        - level * (∑ t, x t - ∑ t, S.cheap c i t) := by termwise
  rw [expand, hx.1, allowed.1] at uphill
  grind

theorem Stays.cheap_nash (c : Fin T → K) : Nash S.Model (fun t _ => c t) (S.cheap c) :=
  ⟨S.cheap_allowed c, fun i x hx => by simpa [bill, switch] using S.cheap_cheapest c hx⟩

/-- No reachable total is cheaper than that of the cheapest schedules. -/
theorem Stays.cheap_total (c : Fin T → K) {y : Fin T → K} (hy : Reachable S.Model y) :
    ∑ t, c t * total (S.cheap c) t ≤ ∑ t, c t * y t := by
  obtain ⟨ν, allowed, rfl⟩ := hy
  simp only [total, ← sum_mul]
  rw [sum_comm, sum_comm fun t i => c t * ν i t]
  exact sum_le_sum fun i => S.cheap_cheapest c (allowed i)
