import Proofs.Equilibrium

/-! Proposition 3.2: model (2) has an equilibrium. An ordered field need not have limits, so we
build it by algebra: solve the problem with no constraint, and add the constraints one by one. -/

variable {K : Type} [OrderedField K] {n T : Nat} {base scale : Fin T → K}

/-- It compares the weighted sum `dot weight x` with a bound. -/
structure Constraint (K : Type) (n T : Nat) where
  weight : Schedules K n T
  bound : K

def On (equalities : List (Constraint K n T)) (x : Schedules K n T) : Prop :=
  ∀ c ∈ equalities, dot c.weight x = c.bound

def Below (inequalities : List (Constraint K n T)) (x : Schedules K n T) : Prop :=
  ∀ c ∈ inequalities, dot c.weight x ≤ c.bound

def line (x y : Schedules K n T) (θ : K) : Schedules K n T :=
  fun i t => x i t + θ * (y i t - x i t)

variable {E I : List (Constraint K n T)} {c : Constraint K n T} {x y : Schedules K n T}

theorem on_cons : On (c :: E) x ↔ dot c.weight x = c.bound ∧ On E x := List.forall_mem_cons

theorem below_cons : Below (c :: I) x ↔ dot c.weight x ≤ c.bound ∧ Below I x :=
  List.forall_mem_cons

theorem slope_eq (m x y : Schedules K n T) : slope m x y = dot m y - dot m x := by
  simp only [slope, dot]; termwise

theorem dot_line (a x y : Schedules K n T) (θ : K) :
    dot a (line x y θ) = dot a x + θ * (dot a y - dot a x) := by
  simp only [dot, line]; termwise

theorem marginal_line (x y z : Schedules K n T) (θ : K) :
    dot (marginal base scale (line x y θ)) z = dot (marginal base scale x) z
      + θ * (dot (marginal base scale y) z - dot (marginal base scale x) z) := by
  have totals (t) : total (line x y θ) t = total x t + θ * (total y t - total x t) := by
    simp only [total, line, sum_add, sum_mul, sum_sub]
  simp only [dot, marginal, totals]
  simp only [line]; termwise

theorem On.line (hx : On E x) (hy : On E y) (θ : K) : On E (line x y θ) := by
  intro c hc
  rw [dot_line, hx c hc, hy c hc]; grind

theorem Below.line (hx : Below I x) (hy : Below I y) {θ : K} (h0 : 0 ≤ θ) (h1 : θ ≤ 1) :
    Below I (line x y θ) := by
  intro c hc
  have := hx c hc
  have := hy c hc
  have := mul_nonneg (a := 1 - θ) (b := c.bound - dot c.weight x) (by grind) (by grind)
  have := mul_nonneg (a := θ) (b := c.bound - dot c.weight y) h0 (by grind)
  rw [dot_line]; grind

/-- With no constraint, the marginal costs can be brought to any values m. -/
theorem marginal_onto (rising : ∀ t, 0 < scale t) (m : Schedules K n T) :
    ∃ x, marginal base scale x = m := by
  obtain ⟨u, hu⟩ : ∃ u : Schedules K n T, ∀ i t, u i t = scale t * (m i t - base t) :=
    ⟨_, fun _ _ => rfl⟩
  refine ⟨fun i t => u i t - total u t / (n + 1), funext fun i => funext fun t => ?_⟩
  have : (0 : K) < n := cast_pos i.pos
  have : (n : K) + 1 ≠ 0 := by grind
  have : scale t ≠ 0 := by grind
  simp only [marginal, total, sum_sub, sum_const, hu i t]
  grind

/-- Under equalities alone, for any added charge q, there is a point x where the marginal costs
plus q are level in every allowed direction. -/
theorem exists_level (rising : ∀ t, 0 < scale t) {p : Schedules K n T} (hp : On E p)
    (q : Schedules K n T) : ∃ x, On E x ∧ ∀ y z, On E y → On E z →
      slope (marginal base scale x) y z + slope q y z = 0 := by
  induction E generalizing q with
  | nil =>
    obtain ⟨x, hx⟩ := marginal_onto (base := base) rising fun i t => -q i t
    refine ⟨x, nofun, fun y z _ _ => ?_⟩
    have : slope (fun i t => -q i t) y z = -1 * slope q y z := by simp only [slope]; termwise
    rw [hx, this]; grind
  | cons c E ih =>
    -- Solve without the new equality twice: as it is, and with its weights added to the charge.
    obtain ⟨p_meets, hp⟩ := on_cons.mp hp
    obtain ⟨x₀, on₀, level₀⟩ := ih hp q
    obtain ⟨x₁, on₁, level₁⟩ := ih hp fun i t => q i t + c.weight i t
    have added (y z) : slope (fun i t => q i t + c.weight i t) y z
        = slope q y z + slope c.weight y z := by simp only [slope]; termwise
    simp only [added] at level₁
    -- Some point on the line through the two answers meets the equality.
    obtain ⟨θ, meets⟩ : ∃ θ, dot c.weight (line x₀ x₁ θ) = c.bound := by
      simp only [dot_line]
      by_cases same : x₀ = x₁
      · have h₀ := level₀ x₀ p on₀ hp
        have h₁ := level₁ x₀ p on₀ hp
        rw [← same, slope_eq c.weight] at h₁
        exact ⟨0, by clear level₀ level₁ ih added; grind⟩
      · have h₀ := level₀ x₀ x₁ on₀ on₁
        have h₁ := level₁ x₁ x₀ on₁ on₀
        have := slopes_neg (base := base) rising same
        simp only [slope_eq] at h₀ h₁ this
        clear level₀ level₁ ih added
        have : dot c.weight x₁ - dot c.weight x₀ ≠ 0 := by grind
        exact ⟨(c.bound - dot c.weight x₀) / (dot c.weight x₁ - dot c.weight x₀), by grind⟩
    refine ⟨line x₀ x₁ θ, on_cons.mpr ⟨meets, on₀.line on₁ θ⟩, fun y z hy hz => ?_⟩
    obtain ⟨y_meets, hy⟩ := on_cons.mp hy
    obtain ⟨z_meets, hz⟩ := on_cons.mp hz
    have h₀ := level₀ y z hy hz
    have h₁ := level₁ y z hy hz
    simp only [slope_eq, marginal_line] at h₀ h₁ ⊢
    clear level₀ level₁ ih added
    grind

/-- A segment from within a bound to beyond it crosses the bound before its end. -/
theorem crossing (inside : dot c.weight y ≤ c.bound) (outside : c.bound < dot c.weight x) :
    ∃ θ, 0 ≤ θ ∧ θ < 1 ∧ dot c.weight (line y x θ) = c.bound := by
  simp only [dot_line]
  generalize dot c.weight y = low at *
  generalize dot c.weight x = high at *
  have : high - low ≠ 0 := by grind
  have rest : 0 < (high - c.bound) / (high - low) := div_pos (by grind) (by grind)
  have : (c.bound - low) / (high - low) = 1 - (high - c.bound) / (high - low) := by grind
  refine ⟨(c.bound - low) / (high - low), div_nonneg (by grind) (by grind), ?_, by grind⟩
  generalize (high - c.bound) / (high - low) = η at rest this
  rw [this]; grind

/-- If the constraints can be met at all, some point meets them from which no way leads down. -/
theorem exists_lowest (rising : ∀ t, 0 < scale t) {p : Schedules K n T} (hE : On E p)
    (hI : Below I p) : ∃ x, On E x ∧ Below I x ∧
      ∀ y, On E y → Below I y → 0 ≤ slope (marginal base scale x) x y := by
  induction I generalizing E p with
  | nil =>
    obtain ⟨x, hx, level⟩ := exists_level (base := base) rising hE fun _ _ => 0
    refine ⟨x, hx, nofun, fun y hy _ => ?_⟩
    have := level x y hx hy
    have : slope (fun _ _ => 0) x y = 0 := by simp only [slope, sum_mul]; grind
    grind
  | cons c I ih =>
    obtain ⟨p_inside, hI⟩ := below_cons.mp hI
    obtain ⟨x₀, on₀, below₀, lowest₀⟩ := ih hE hI
    by_cases inside : dot c.weight x₀ ≤ c.bound
    · exact ⟨x₀, on₀, below_cons.mpr ⟨inside, below₀⟩,
        fun y hE hI => lowest₀ y hE (below_cons.mp hI).2⟩
    -- The old answer breaks the new bound, so solve again with the bound as an equality.
    have outside : c.bound < dot c.weight x₀ := by grind
    obtain ⟨θ, h0, h1, meets⟩ := crossing p_inside outside
    obtain ⟨x₁, on₁, below₁, lowest₁⟩ :=
      ih (on_cons.mpr ⟨meets, hE.line on₀ θ⟩) (hI.line below₀ h0 (by grind))
    obtain ⟨x₁_meets, on₁⟩ := on_cons.mp on₁
    refine ⟨x₁, on₁, below_cons.mpr ⟨by grind, below₁⟩, fun y hE hI => ?_⟩
    -- From x₁ the way to x₀ leads down. If that to y did too, so would a way along the bound.
    obtain ⟨y_inside, hI⟩ := below_cons.mp hI
    obtain ⟨η, h0, h1, meets⟩ := crossing y_inside outside
    have along := lowest₁ _ (on_cons.mpr ⟨meets, hE.line on₀ η⟩) (hI.line below₀ h0 (by grind))
    have down : 0 ≤ -slope (marginal base scale x₁) x₁ x₀ := by
      have := lowest₀ x₁ on₁ below₁
      have := slopes_neg (base := base) (x := x₀) (y := x₁) rising (by grind)
      grind
    refine Classical.byContradiction fun _ => ?_
    have first := mul_nonneg h0 down
    have second := mul_pos (a := 1 - η) (b := -slope (marginal base scale x₁) x₁ y)
      (by grind) (by grind)
    simp only [slope_eq, dot_line] at along first second
    clear ih lowest₀ lowest₁
    grind

/-- Weights on the slots of user i alone. -/
def only (i : Fin n) (a : Fin T → K) : Schedules K n T := fun j t => if j = i then a t else 0

theorem dot_only (i : Fin n) (a : Fin T → K) : dot (only i a) x = ∑ t, a t * x i t := by
  rw [dot, sum_single i fun j hj => by simp only [only, if_neg hj, sum_mul]; grind]
  simp [only]

theorem dot_entry (i : Fin n) (t : Fin T) (a : K) :
    dot (only i fun s => if s = t then a else 0) x = a * x i t := by
  rw [dot_only, sum_single t] <;> grind

variable (G : Game K n T)

def Game.demands : List (Constraint K n T) :=
  (List.finRange n).map fun i => ⟨only i fun _ => 1, G.g i⟩

def bounds (caps : Schedules K n T) : List (Constraint K n T) :=
  (List.finRange n).flatMap fun i => (List.finRange T).flatMap fun t =>
    [⟨only i fun s => if s = t then -1 else 0, 0⟩,
     ⟨only i fun s => if s = t then 1 else 0, caps i t⟩]

theorem Game.capped_iff (caps x : Schedules K n T) :
    (∀ i, G.Capped caps i (x i)) ↔ On G.demands x ∧ Below (bounds caps) x := by
  simp only [Capped, On, Below, demands, bounds, List.forall_mem_map, List.forall_mem_flatMap,
    List.forall_mem_cons, List.mem_finRange, forall_const, dot_entry]
  simp only [dot_only, sum_mul]
  grind

/-- Spreading each demand evenly is allowed. This is where the caps must suffice. -/
theorem Game.even_allowed (i : Fin n) : G.Model2 i fun _ => G.g i / T := by
  have slots : (0 : K) < T := cast_pos G.some_slot
  have := G.demand_positive i
  exact ⟨by rw [sum_const]; grind, fun _ => ⟨div_nonneg (by grind) slots, G.cap_suffices i⟩⟩

/-- If no way leads down for all users together, none does for one user alone. -/
theorem stationary_of_lowest {Allowed : Fin n → (Fin T → K) → Prop} (allowed : ∀ i, Allowed i (x i))
    (lowest : ∀ y, (∀ i, Allowed i (y i)) → 0 ≤ slope (marginal base scale x) x y) :
    Stationary Allowed base scale x := by
  refine ⟨allowed, fun i z hz => ?_⟩
  have := lowest (switch x i z) (by grind [switch])
  rw [slope, sum_single i fun j hj => ?_] at this
  · simpa [switch] using this
  · refine (sum_congr fun t => ?_).trans sum_zero
    simp only [switch, if_neg hj]; grind

theorem Game.exists_stationary (rising : ∀ t, 0 < scale t) :
    ∃ ν, Stationary G.Model2 base scale ν := by
  have model := G.capped_iff fun i _ => G.cap i
  obtain ⟨hE, hI⟩ := (model _).mp G.even_allowed
  obtain ⟨ν, hE, hI, lowest⟩ := exists_lowest (base := base) rising hE hI
  exact ⟨ν, stationary_of_lowest ((model ν).mpr ⟨hE, hI⟩) fun y hy =>
    lowest y ((model y).mp hy).1 ((model y).mp hy).2⟩

theorem proposition_3_2 : Proposition_3_2 := by
  intro K _ n T G a₁ a₂ rising
  rw [G.price4_eq]
  exact (G.exists_stationary rising).imp fun _ h => h.strictUniqueNash rising G.convex2
