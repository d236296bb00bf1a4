/-! The game of arXiv:2407.09948, its main results with the
paper's numbers, and the book's results D, F and J.
`book/lean.md` shows this file, and says how to read it. -/

-- # Numbers
open Std Lean.Grind in
/-- `K` is any ordered field, such as the real numbers. -/
class OrderedField (K : Type) extends
  Field K, LE K, LT K, IsLinearOrder K, LawfulOrderLT K,
  OrderedRing K
-- Lean knows that the rationals obey these rules.
instance : OrderedField Rat where
-- n and T also count as numbers.
attribute [instance] Lean.Grind.Semiring.natCast
variable {K : Type} [OrderedField K] {n T : Nat}

/-- `∑ t, x t` adds up the list of x's values.
It ends at the next + or -. -/
def sum {m : Nat} (f : Fin m → K) : K := (List.ofFn f).sum
macro "∑ " k:ident ", " term:term:67 : term =>
  `(sum fun $k => $term)
def mean (x : Fin T → K) : K := (∑ t, x t) / T
def variance (x : Fin T → K) : K :=
  mean fun t => (x t - mean x) ^ 2

-- # The game
structure Game (K : Type) [OrderedField K] (n T : Nat) where
  -- uncontrollable supply and regular demand in each slot
  (w r : Fin T → K)
  -- each user's demand, and the most that they take in a slot
  (g cap : Fin n → K)
  some_user : 0 < n
  some_slot : 0 < T
  demand_positive : ∀ i, 0 < g i
  cap_suffices : ∀ i, g i / T ≤ cap i

/-- `ν i t` is what user i takes in slot t. -/
abbrev Schedules (K : Type) (n T : Nat) := Fin n → Fin T → K
/-- `π t x` is the price in slot t if the users take x in
total: any rule at all. -/
abbrev Price (K : Type) (T : Nat) := Fin T → K → K

/-- The users' total in slot t, and the bill of user i. -/
def total (ν : Schedules K n T) (t : Fin T) : K := ∑ i, ν i t
def bill (π : Price K T) (ν : Schedules K n T) (i : Fin n) :=
  ∑ t, π t (total ν t) * ν i t

-- Each `Game.name` below is used as `G.name`.
variable (G : Game K n T)
/-- The demand of all users together. -/
def Game.gN : K := ∑ i, G.g i
/-- The controllable supply c(t) and the leader's cost (1),
at the users' total x. -/
def Game.supply (x : Fin T → K) (t : Fin T) : K :=
  x t + G.r t - G.w t
def Game.cost (x : Fin T → K) : K := variance (G.supply x)
/-- The strategies x that user i may choose in model (6),
and in model (2). -/
def Game.Model6 (i : Fin n) (x : Fin T → K) : Prop :=
  ∑ t, x t = G.g i
def Game.Model2 (i : Fin n) (x : Fin T → K) : Prop :=
  ∑ t, x t = G.g i ∧ ∀ t, 0 ≤ x t ∧ x t ≤ G.cap i

-- # Equilibria
/-- User i switches to x. The others keep their strategies. -/
def switch (ν : Schedules K n T) (i : Fin n) (x : Fin T → K) :
    Schedules K n T :=
  fun j => if j = i then x else ν j

variable (Allowed : Fin n → (Fin T → K) → Prop)
  (π : Price K T) (ν : Schedules K n T)
/-- (3): every strategy is allowed, and no user lowers their
bill by a switch. -/
def Nash : Prop :=
  (∀ i, Allowed i (ν i))
  ∧ ∀ i x, Allowed i x → bill π ν i ≤ bill π (switch ν i x) i

/-- Also, each switch raises the bill, and there is no other
Nash equilibrium. -/
def StrictUniqueNash : Prop :=
  Nash Allowed π ν
  ∧ (∀ i x, Allowed i x → x ≠ ν i →
      bill π ν i < bill π (switch ν i x) i)
  ∧ ∀ ν', Nash Allowed π ν' → ν' = ν

/-- No equilibrium of the users, under any price, costs the
leader less. -/
def Game.Stackelberg : Prop :=
  Nash G.Model2 π ν
  ∧ ∀ π' ν', Nash G.Model2 π' ν' →
      G.cost (total ν) ≤ G.cost (total ν')

def Game.PerfectStackelberg : Prop :=
  G.Stackelberg π ν ∧ G.cost (total ν) = 0

-- # Proposition 3.1
def Game.price4 (a₁ a₂ : Fin T → K) : Price K T :=
  fun t x => (x + G.r t + a₂ t) / (G.w t + a₁ t)

def Game.schedules7 (a₁ a₂ : Fin T → K) : Schedules K n T :=
  -- (5), with a prime for the paper's tilde
  let w' t := G.w t + a₁ t
  let r' t := G.r t + a₂ t
  fun i t => w' t / (∑ s, w' s) * G.g i
    + 1 / ((n + 1) * ∑ s, w' s)
      * ∑ s, w' s * w' t * (r' s / w' s - r' t / w' t)

def Proposition_3_1 : Prop :=
  ∀ K [OrderedField K] n T (G : Game K n T) a₁ a₂,
  (∀ t, 0 < G.w t + a₁ t) →
  StrictUniqueNash G.Model6
    (G.price4 a₁ a₂) (G.schedules7 a₁ a₂)

-- # Proposition 3.2
def Proposition_3_2 : Prop :=
  ∀ K [OrderedField K] n T (G : Game K n T) a₁ a₂,
  (∀ t, 0 < G.w t + a₁ t) →
  ∃ ν, StrictUniqueNash G.Model2 (G.price4 a₁ a₂) ν

-- # Proposition 3.3
/-- The denominator of (9): in (10), w* with a tilde. -/
def Game.scale10 (t : Fin T) : K :=
  G.gN / T + G.w t - G.r t + mean fun s => G.r s - G.w s
def Game.schedules11 : Schedules K n T :=
  fun i t => G.g i / G.gN * G.scale10 t

def Proposition_3_3 : Prop :=
  ∀ K [OrderedField K] n T (G : Game K n T),
  G.cost (total G.schedules11) = 0

-- # Theorem 3.1
def Game.price9 : Price K T :=
  fun t x => 1 + 1 / n + x / G.scale10 t
def Game.Condition12 : Prop := ∀ t i,
  0 < G.scale10 t ∧ G.scale10 t ≤ G.cap i / G.g i * G.gN

def Theorem_3_1 : Prop :=
  ∀ K [OrderedField K] n T (G : Game K n T),
  G.Condition12 →
  StrictUniqueNash G.Model2 G.price9 G.schedules11
  ∧ G.PerfectStackelberg G.price9 G.schedules11

-- # Corollary 3.1
def Game.Condition13 : Prop := ∀ t i,
  0 < G.w t - G.r t ∧ G.w t - G.r t ≤ G.cap i / G.g i * G.gN
def Game.Condition14 : Prop := ∑ t, G.w t = G.gN + ∑ t, G.r t
def Game.price0 : Price K T :=
  fun t x => 1 + 1 / n + x / (G.w t - G.r t)
def Game.χ : Schedules K n T :=
  fun i t => G.g i / G.gN * (G.w t - G.r t)

def Corollary_3_1 : Prop :=
  ∀ K [OrderedField K] n T (G : Game K n T),
  G.Condition13 ∧ G.Condition14 →
  G.PerfectStackelberg G.price0 G.χ
  ∧ ∀ t, G.supply (total G.χ) t = 0

-- # Theorem 3.2
/-- The denominator of (15), at the forecast b. -/
def Game.scale15 (b : K) (t : Fin T) : K :=
  G.w t - G.r t + G.gN / T + b
def Game.price15 (b : K) : Price K T :=
  fun t x => 1 + 1 / n + x / G.scale15 b t
/-- The forecast's error (16). -/
def Game.δ (b : K) : K := b - mean fun s => G.r s - G.w s
def Game.σ (b : K) : Schedules K n T :=
  fun i t => G.g i / (G.gN + T * G.δ b) * G.scale15 b t
def Game.Condition17 (b : K) : Prop := ∀ t i,
  0 < G.scale15 b t
  ∧ G.scale15 b t ≤ (G.gN + T * G.δ b) * (G.cap i / G.g i)
def Game.cost18 (b : K) : K :=
  (T * G.δ b / (G.gN + T * G.δ b)) ^ 2
  * variance fun t => G.w t - G.r t

def Theorem_3_2 : Prop :=
  ∀ K [OrderedField K] n T (G : Game K n T) b,
  G.Condition17 b →
  StrictUniqueNash G.Model2 (G.price15 b) (G.σ b)
  ∧ G.cost (total (G.σ b)) = G.cost18 b

-- # Exactness of (27)
/-- The totals among which (27) seeks the least cost. -/
def Game.Allowed27 (x : Fin T → K) : Prop :=
  ∑ t, x t = G.gN ∧ ∀ t, 0 ≤ x t ∧ x t ≤ ∑ i, G.cap i

def Exactness_of_27_fails : Prop :=
  ∀ K [OrderedField K], ∃ G : Game K 2 3,
  List.ofFn G.g = [4, 2] ∧ List.ofFn G.cap = [2, 4]
  ∧ List.ofFn (fun t => G.w t - G.r t) = [5, 1, 0]
  ∧ (∃ x, G.Allowed27 x ∧ G.cost x = 0)
  ∧ (∀ ν, (∀ i, G.Model2 i (ν i)) → 1 / 2 ≤ G.cost (total ν))
  ∧ ∃ π ν, G.Stackelberg π ν ∧ G.cost (total ν) = 1 / 2

-- # The best total
/-- Some allowed schedules add up to x. -/
def Reachable (x : Fin T → K) : Prop :=
  ∃ ν, (∀ i, Allowed i (ν i)) ∧ total ν = x

/-- x is reachable, and each other such total costs more. -/
def Game.Best (x : Fin T → K) : Prop :=
  Reachable Allowed x
  ∧ ∀ y, Reachable Allowed y → y ≠ x → G.cost x < G.cost y

/-- A price of the paper's form, written as in (28). -/
def tariff (offset scale : Fin T → K) : Price K T :=
  fun t x => (x + offset t) / scale t

-- # Book result F
def Book_result_F : Prop :=
  ∀ K [OrderedField K] n T (G : Game K n T) scale,
  (∀ t, 0 < scale t) →
  ∃ (price : Fin T → K) (ν : Schedules K n T),
    let offset t := price t * scale t - total ν t
    StrictUniqueNash G.Model2 (tariff offset scale) ν
    ∧ G.Best G.Model2 (total ν)
    ∧ G.Stackelberg (tariff offset scale) ν

-- # Book result D
def Game.TargetReachable : Prop := Reachable G.Model2 G.scale10
def Game.Flat (x : Fin T → K) : Prop :=
  ∀ s t, G.supply x s = G.supply x t

def Book_result_D : Prop := ∀ K [OrderedField K],
  (∀ n T (G : Game K n T),
    (∀ π ν, G.PerfectStackelberg π ν →
      G.TargetReachable ∧ G.Flat (total ν))
    ∧ (G.TargetReachable → ∀ scale, (∀ t, 0 < scale t) →
      ∃ offset ν, G.PerfectStackelberg (tariff offset scale) ν)
    ∧ (G.Condition12 → G.TargetReachable))
  ∧ ∃ G : Game K 2 3, G.TargetReachable ∧ ¬ G.Condition12

-- # Stays
/-- Times count from 0, so slot t runs from t to t + 1. -/
structure Stays (G : Game K n T) where
  (arrival departure : Fin n → K)
  within_slots : ∀ i, 0 ≤ arrival i ∧ departure i ≤ T
  stay_suffices : ∀ i,
    G.g i ≤ (departure i - arrival i) * G.cap i

variable [DecidableLE K] {G} (S : Stays G)
def clip (x low high : K) : K :=
  if x ≤ low then low else if x ≤ high then x else high

/-- The part of slot t for which user i is present. -/
def Stays.τ (i : Fin n) (t : Fin T) : K :=
  clip (t.val + 1 : K) (S.arrival i) (S.departure i)
  - clip (t.val : K) (S.arrival i) (S.departure i)
def Stays.cap (i : Fin n) (t : Fin T) : K := S.τ i t * G.cap i
/-- The strategies x that user i may choose. -/
def Stays.Model (i : Fin n) (x : Fin T → K) : Prop :=
  ∑ t, x t = G.g i ∧ ∀ t, 0 ≤ x t ∧ x t ≤ S.cap i t

-- # The test of a total
/-- At the fixed prices c, each user fills the cheapest slots
first, until done. In a tie the earlier slot comes first. -/
def Stays.cheap (c : Fin T → K) : Schedules K n T := fun i t =>
  let first s := c s ≤ c t ∧ (c t ≤ c s → s < t)
  let filled := ∑ s, (if first s then S.cap i s else 0)
  clip (G.g i - filled) 0 (S.cap i t)

/-- What that saves, if the supply at x is the price. -/
def Stays.saving (x : Fin T → K) : K :=
  let c := G.supply x
  ∑ t, c t * (x t - total (S.cheap c) t)
def Stays.bound (x : Fin T → K) : K := 2 / T * S.saving x

-- # Book result J
def Book_result_J : Prop :=
  ∀ K [OrderedField K] [DecidableLE K] n T
    (G : Game K n T) (S : Stays G),
  ∃ best, G.Best S.Model best
  ∧ (∀ scale, (∀ t, 0 < scale t) → ∃ offset ν,
      StrictUniqueNash S.Model (tariff offset scale) ν
      ∧ total ν = best)
  ∧ (∀ c, Nash S.Model (fun t _ => c t) (S.cheap c))
  ∧ ∀ x, Reachable S.Model x →
      G.cost x - G.cost best ≤ S.bound x
      ∧ (S.saving x = 0 ↔ x = best)
